"""What a caption suggests that its numbers are. The first rule that fits decides."""

import re
from collections.abc import Callable
from enum import StrEnum
from functools import lru_cache

from dtp_xl.reading import words
from dtp_xl.reading.words import is_only, mentions, words_in


class Hint(StrEnum):
    NONE = ""
    COST = "cost"
    RATE = "cost per distance"
    DISTANCE = "distance"
    CHARGE = "charge"
    SUPPLY = "supply"
    DEMAND = "demand"
    BOTH = "supply or demand"
    CAPACITY = "capacity"  # a supply at a source, and a limit elsewhere
    AMOUNT = "amount"
    QUANTITY = "quantity"  # an amount at a place, and a plan on routes
    MOST = "most"
    LEAST = "least"
    PLAN = "plan"
    USED = "sum of a plan"
    TOTAL = "total"
    YIELD = "yield"
    DATED = "year or version"  # says when, and leaves the what to its neighbours
    IDENTIFIER = "identifier"
    OTHER = "other figure"


AMOUNTS = frozenset({Hint.SUPPLY, Hint.DEMAND, Hint.BOTH, Hint.CAPACITY, Hint.AMOUNT})
PRICES = frozenset({Hint.COST, Hint.RATE, Hint.DISTANCE})
VAGUE = frozenset({Hint.NONE, Hint.AMOUNT, Hint.QUANTITY, Hint.DATED, Hint.TOTAL})

_YEAR = re.compile(r"(?<!\d)(?:19[89]|20\d)\d(?!\d)")
_PER = re.compile(
    r"(?:\bper\b|/)[\s_]*(?:[\d,]+ ?)?([^\W\d_]+)(?:[- ](?!per\b)([^\W\d_]+))?", re.IGNORECASE
)
_PLACE_NAME = re.compile(  # "Supply Depot" is a place, and no supply
    r"(?:supply|demand|production|stock|order) "
    r"(?:depot|point|node|cent(?:re|er)|site|plant|hub|zone|house)(?: \w{1,3})?",
    re.IGNORECASE,
)
_CODE = re.compile(
    r"(?i:[a-z][ _](?:id|no|nr|code|ref|date|line|#)|order[ _]?(?:number|id|no))\.?$|[a-z]ID$"
)
_COORDINATE = re.compile(
    r"[xy][ _-]?(?:coord\w*|pos\w*|\(\w+\))|(?:coord\w*|pos\w*|loc\w*)[ _-]?[xy]", re.IGNORECASE
)
_AMOUNT_WORDS = words.SUPPLY - {"production"} | words.DEMAND | words.CAPACITY


def _per(text: str) -> frozenset[str]:
    """What it is per: "km" in "Cost per km" and in "€/tonne-km"."""
    found = _PER.findall(text.replace("_", " "))
    return frozenset(word.casefold() for pair in found for word in pair if word)


def _is_money(text: str) -> bool:
    return mentions(text, words.COST) or any(sign in text for sign in "€$£¥₹")


def _is_cost(text: str) -> bool:
    own = words_in(text)
    parts = bool(own & words.COST_PART - {"production", "delivery", "shipping", "transportation"})
    unit = bool(_per(text) & {"unit", "pallet", "box", "case", "tonne", "ton", "kg", "t", "load"})
    if own & (_AMOUNT_WORDS | words.MINIMUM | words.MAXIMUM | words.DISTANCE | words.PLAN):
        return mentions(text, words.COST - {"freight", "rate", "eur", "usd", "gbp"})
    return (
        _is_money(text)
        or ("holding" in own and "_" in text and own - words.PLACE == {"holding"})
        or (parts and own - words.FILLER <= words.COST_PART | {"charge", "charges", "variable"})
        or (unit and bool(own & words.COST_PART))
        or (unit and own - words.FILLER <= _per(text))
    )


def _is_a_margin_of_profit(text: str) -> bool:
    said = words_in(text)
    return "contribution" in said or (
        "margin" in said and bool(said & {"gross", "net", "unit", "per"})
    )


def _is_charge(text: str) -> bool:
    fixed = mentions(text, words.FIXED) or {"set", "up"} <= words_in(text)
    once = bool(_per(text) & {"unit", "pallet", "box", "case", "tonne", "ton", "kg"})
    return fixed and not once and not mentions(text, _AMOUNT_WORDS)


def _is_share(text: str) -> bool:
    return "%" in text or mentions(text, frozenset({"percent", "percentage", "share", "ratio"}))


def is_dated(text: str) -> bool:
    return bool(_YEAR.search(text)) or mentions(text, words.DATED - {"month", "week", "year"})


def _has(vocabulary: frozenset[str]) -> Callable[[str], bool]:
    return lambda text: mentions(text, vocabulary)


RULES: list[tuple[Hint, Callable[[str], bool]]] = [
    (Hint.NONE, lambda text: bool(_PLACE_NAME.fullmatch(text))),
    (Hint.IDENTIFIER, lambda text: bool(_CODE.search(text))),
    (Hint.OTHER, lambda text: mentions(text, words.SPOKEN_FOR) and not _is_money(text)),
    (Hint.OTHER, lambda text: mentions(text, words.SHORTAGE - {"short"})),
    (Hint.OTHER, lambda text: bool(_COORDINATE.fullmatch(text))),
    (Hint.SUPPLY, lambda text: {"on", "hand"} <= words_in(text)),
    (Hint.CHARGE, _is_charge),
    (Hint.RATE, lambda text: bool(_per(text) & words.LENGTH)),
    (Hint.OTHER, lambda text: mentions(text, words.SELLING) and _is_money(text)),
    (Hint.OTHER, lambda text: mentions(text, words.STATISTIC) and is_only(text, words.CAPTION)),
    (Hint.COST, lambda text: _is_cost(text) or _is_a_margin_of_profit(text)),
    (Hint.OTHER, lambda text: _is_share(text) and not mentions(text, words.YIELD)),
    (
        Hint.BOTH,
        lambda text: mentions(text, words.SUPPLY) and mentions(text, words.DEMAND - {"forecast"}),
    ),
    (
        Hint.USED,
        lambda text: (
            mentions(text, words.USED)
            and "be" not in words_in(text)
            and not mentions(text, words.MAXIMUM | words.MINIMUM)
        ),
    ),
    (Hint.SUPPLY, lambda text: mentions(text, words.SUPPLY) and "chain" not in words_in(text)),
    (Hint.DEMAND, _has(words.DEMAND)),
    (Hint.LEAST, lambda text: mentions(text, words.MINIMUM) and not mentions(text, words.DISTANCE)),
    (Hint.CAPACITY, _has(words.CAPACITY)),
    (Hint.MOST, _has(words.MAXIMUM)),
    (Hint.YIELD, _has(words.YIELD)),
    (Hint.DISTANCE, lambda text: bool(words_in(text) - _per(text) & words.DISTANCE)),
    (Hint.PLAN, _has(words.PLAN)),
    (Hint.AMOUNT, _has(words.AMOUNT)),
    (Hint.TOTAL, _has(words.TOTAL)),
    (Hint.QUANTITY, lambda text: mentions(text, words.QUANTITY) or is_only(text, words.UNITS)),
    (
        Hint.IDENTIFIER,
        lambda text: (
            text.strip() == "#"
            or (mentions(text, words.IDENTIFIER) and not re.search(r"[1-9]", text))
        ),
    ),
    (
        Hint.OTHER,
        lambda text: is_only(text, words.PLACE_FIGURE - {"x", "y"} | words.STATISTIC | {"pass"}),
    ),
    (
        Hint.DATED,
        lambda text: (
            bool(_YEAR.fullmatch(text.strip())) or (is_only(text, words.DATED) and is_dated(text))
        ),
    ),
]


@lru_cache(maxsize=1 << 16)
def hint_of(text: str) -> Hint:
    if len(text) > 120 or not (
        words_in(text) & _KNOWN or _YEAR.search(text) or _is_money(text) or "#" in text
    ):
        return Hint.NONE
    return next((hint for hint, fits in RULES if fits(text)), Hint.NONE)


def hint_of_title(text: str) -> Hint:
    """A sentence that mentions an amount or a limit in passing is not its caption."""
    hint, parts = hint_of(text), text.split()
    leads = len(parts) <= 5 or hint in PRICES or hint_of(" ".join(parts[:2]))
    return hint if leads else Hint.NONE


_KNOWN = words.CAPTION | words.COST_PART | words.PLAN | words.YIELD | words.IDENTIFIER
_KNOWN |= (
    words.PLACE_FIGURE
    | words.DATED
    | words.SPOKEN_FOR
    | words.SHORTAGE
    | {"per", "set", "hand", "contribution", "xcoord", "ycoord"}
)
