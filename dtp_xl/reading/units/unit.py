"""The unit that a caption, a unit cell or a number format states."""

import re
from dataclasses import dataclass, fields, replace
from functools import lru_cache

from dtp_xl.reading import words
from dtp_xl.reading.hints import hint_of
from dtp_xl.reading.units import vocabulary as known
from dtp_xl.reading.units.kinds import Quantity
from dtp_xl.wording import number

_TOKEN = re.compile(r"m[3³]|[^\W\d_]+|['’]?\d[\d,.]*|[$€£¥₹¢%/()\[\]]")
_OPENING, _CLOSING = ("(", "["), (")", "]")
_NO_UNITS = words.PLACE | words.LANE | words.PRODUCT | words.MODE | words.FILLER | words.DATED
_NO_UNITS |= words.MODES | words.CAPTION | known.ANY | {"period", "est", "optional", "incl", "excl"}


@dataclass(frozen=True)
class Unit:
    """ "$000 per 100 kg a year". What is not stated is empty, or 1."""

    money: str = ""
    scale: float = 1.0  # 1000 for thousands
    measure: str = ""  # of an amount; a word that is not known stands for itself
    per: str = ""
    count: float = 1.0  # of `per`
    length: str = ""  # of a distance
    per_length: str = ""
    length_count: float = 1.0
    period: str = ""
    is_share: bool = False

    def __bool__(self) -> bool:
        return self != Unit()

    def __or__(self, other: "Unit") -> "Unit":
        """With what only the other states."""
        names = (field.name for field in fields(self))
        own = {
            n: getattr(other if getattr(self, n) == getattr(_NONE, n) else self, n) for n in names
        }
        for name, count in (("per", "count"), ("per_length", "length_count")):
            own[count] = getattr(
                self if getattr(self, name) or getattr(self, count) != 1 else other, count
            )
        return Unit(**own)

    @property
    def money_text(self) -> str:
        return _scaled(self.scale, self.money)

    @property
    def measure_text(self) -> str:
        name = self.measure
        plural = name if len(name) < 3 else f"{name}{'es' if name.endswith('x') else 's'}"
        return _scaled(self.scale, plural)

    @property
    def per_text(self) -> str:
        count = f"{number(self.count)} " if self.count != 1 else ""
        return f"per {count}{self.per or ('units' if count else 'unit')}"

    def text(self, kind: Quantity) -> str:
        """As in "thousand EUR per 100 kg"; empty if nothing is stated."""
        first = self.measure_text if kind == Quantity.AMOUNT else self.money_text
        per = f"a {self.period}" if self.period else ""
        if kind == Quantity.UNIT_COST:
            per = self.per_text if self.per or self.count != 1 else ""
        return f"{first} {per}".strip()

    def shown(self, value: float, kind: Quantity) -> str:
        return f"{number(float(value))} {self.text(kind)}".strip()


def _scaled(scale: float, name: str) -> str:
    word = {1: "", 0.01: "hundredth", 100: "hundred", 1e3: "thousand", 1e6: "million"}.get(scale)
    return f"{f'× {number(scale)}' if word is None else word} {name}".strip()


_NONE = Unit()


@lru_cache(maxsize=4096)
def unit_of(text: str) -> Unit:
    """
    >>> unit = unit_of("Rate (EUR/100 kg)")
    >>> unit.money, unit.count, unit.per
    ('EUR', 100.0, 'kg')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=\b[kKM])(?=EUR|USD|GBP)", " ", text)
    return _Parser(_TOKEN.findall(spaced)[:40]).unit()


def is_just_a_unit(text: str) -> bool:
    tokens = [token.casefold() for token in _TOKEN.findall(text)]
    named = known.MEASURES.keys() | known.MONEY.keys() | known.PERIODS.keys() | known.LENGTHS.keys()
    plain = named | known.SCALES.keys() | known.ANY | {"per", "/", "%", "in", *_OPENING, *_CLOSING}
    return not named.isdisjoint(tokens) and all(t in plain or t[-1].isdigit() for t in tokens)


def unit_of_format(code: str) -> Unit:
    """A number format's currency, or the words that it shows after the number."""
    first = re.sub(r"\[\$([^\]-]*)[^\]]*\]", r'"\1"', code.split(";")[0])
    first = re.sub(r"\[[^\]]*\]|[_*].", "", first)
    shown = "".join(a or b or c for a, b, c in re.findall(r'"([^"]*)"|\\(.)|([$€£¥₹%])', first))
    unit = unit_of(f"({shown})")
    # With trailing commas the format itself shows thousands, and the cell holds them in full.
    return replace(unit, scale=1.0) if re.search(r"[0#],(?![0#])", first) else unit


class _Parser:
    def __init__(self, tokens: list[str]) -> None:
        self._typed, self._tokens = tokens, [token.casefold().replace("³", "3") for token in tokens]
        self._found: dict[str, object] = {}

    def unit(self) -> Unit:
        place = 0
        while place < len(self._tokens):
            if self._at(place) in ("per", "/") or self._is_a_period(place):
                place = self._read_per(place + 1)
            else:
                self._read(place)
                place += 1
        return Unit(**self._found)  # type: ignore[arg-type]

    def _at(self, place: int) -> str:
        return self._tokens[place] if 0 <= place < len(self._tokens) else ""

    def _is_a_period(self, place: int) -> bool:
        return self._at(place) == "a" and self._at(place + 1) in ("year", "month", "week", "day")

    def _is_bracketed(self, place: int) -> bool:
        before = [token for token in self._tokens[:place] if token in (*_OPENING, *_CLOSING)]
        return bool(before) and before[-1] in _OPENING

    def _read(self, place: int) -> None:
        token, found = self._at(place), self._found
        before, after = self._at(place - 1), self._at(place + 1)
        is_marked = self._is_bracketed(place) or before == "in" or after in ("per", "/")
        if token in known.MONEY and (
            len(token) != 3 or is_marked or not self._typed[place].istitle()
        ):
            if token != "$" or "money" not in found:
                found["money"] = known.MONEY[token]
        elif scale := self._scale(place):
            found["scale"] = scale
        elif token in ("%", "percent", "percentage", "pct"):
            found["is_share"] = True
        elif token in known.ADJECTIVES:
            found["period"] = known.PERIODS[token]
        elif token in known.LENGTHS:
            found["length"] = known.LENGTHS[token]
        elif token in known.MEASURES:
            self._read_measure(place, is_marked)
        elif (
            before in (*_OPENING, "in")
            and after in (*_CLOSING, "/", "per")
            and _could_be_a_unit(token)
        ):
            found.setdefault("measure", token.removesuffix("s"))

    def _read_measure(self, place: int, is_marked: bool) -> None:
        token, typed, after = self._at(place), self._typed[place], self._at(place + 1)
        if after in ("rate", "rates", "price", "cost") and token in (
            "pallet",
            "ftl",
            "truckload",
            "container",
        ):
            self._found.setdefault("per", known.MEASURES[token])
        elif len(token) == 1 or token == "each":  # "Supply T" is of a product
            if token != "each" and (is_marked or (typed.islower() and not after)):
                self._found["measure"] = known.MEASURES[token]
        elif known.MEASURES[token] == self._found.get("per"):  # "per truck (whole trucks)"
            return
        elif is_marked or token in known.MEASURED or token.endswith("s"):
            self._found["measure"] = known.MEASURES[token]

    def _scale(self, place: int) -> float:
        token, beside = self._at(place), {self._at(place - 1), self._at(place + 1)}
        if token in known.SMALL_CHANGE and self._at(place - 1) != "per":
            return 0.01
        if token in ("k", "m", "mm") and beside & known.MONEY.keys():
            return 1e3 if token == "k" else 1e6
        if token == "k" and (
            self._at(place + 1) in known.ANY or self._at(place + 1) in known.MEASURES
        ):
            return 1e3
        digits = token.lstrip("'’").replace(",", "")
        is_marked = self._is_bracketed(place) or beside & {"in", "x", *known.MONEY}
        if digits in ("000", "000000") or (digits in ("1000", "1000000") and is_marked):
            return 1e3 if len(digits) < 6 else 1e6
        return known.SCALES.get(token, 0)

    def _read_per(self, place: int) -> int:
        """Returns the place after what it is per."""
        count, found = 1.0, self._found
        if self._at(place) == "cent":
            found["is_share"] = True
            return place + 1
        digits = self._at(place).lstrip("'’").replace(",", "")
        if digits.isdigit() or digits in ("hundred", "thousand"):
            count = float({"hundred": 100, "thousand": 1000, "000": 1000}.get(digits, digits))
            place += 1
        start = place
        while token := self._at(place):
            if token in known.LENGTHS or token == "tkm":
                found |= {"per_length": known.LENGTHS.get(token, "km"), "length_count": count}
                found |= {"per": "t"} if token == "tkm" else {}
            elif token in known.PERIODS and place == start:
                found["period"] = known.PERIODS[token]
            elif token in known.MEASURES and place == start:
                found |= {"per": known.MEASURES[token], "count": count}
            elif token in known.ANY and place == start:
                found["count"] = count
            elif place == start and _could_be_a_unit(token) and self._is_per(place):
                found |= {"per": token.removesuffix("s"), "count": count}
            elif token not in ("full", "metric"):
                break
            else:
                start += 1
                if token == "metric" and self._at(place + 1).startswith("ton"):
                    self._tokens[place + 1] = "t"
            count, place = (count if place < start else 1.0), place + 1
        return place

    def _is_per(self, place: int) -> bool:
        """ "Plant/Store" is not per anything."""
        before = self._tokens[:place]
        return (
            "per" in before[-2:]
            or self._is_bracketed(place)
            or not known.MONEY.keys().isdisjoint(before)
        )


def _could_be_a_unit(token: str) -> bool:
    is_word = token.isalpha() and len(token) > 1
    return is_word and not {token, token.removesuffix("s")} & _NO_UNITS and not hint_of(token)
