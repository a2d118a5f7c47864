"""What a piece of text in a cell can mean: a number, a closed route, a sense or a label."""

import re
import unicodedata
from dataclasses import dataclass

CLOSED_MARKS = frozenset(
    {"-", "--", "---", "–", "—", "−", "x", "xx", "xxx", "×", "*", "m", "big m", "n/a", "na", "n.a."}
    | {"closed", "inf", "+inf", "infinity", "∞", "unlimited"}
)
UNLIMITED = frozenset({"inf", "+inf", "infinity", "∞", "unlimited"})
YES = frozenset(
    {"yes", "y", "true", "x", "✓", "✔", "ja", "j", "oui", "sí", "si", "sim", "да", "是"}
)
NO = frozenset({"no", "n", "false", "-", "–", "✗", "nein", "nee", "non", "não", "нет", "否"})
SENSES = {
    **dict.fromkeys(["<=", "=<", "≤", "≦", "⩽", "<", "at most"], "<="),
    **dict.fromkeys([">=", "=>", "≥", "≧", "⩾", ">", "at least"], ">="),
    **dict.fromkeys(["=", "==", "exactly"], "="),
}

LONGEST_LABEL = 5  # words of a label that is looked for in a title
OPPOSITE = {"<=": ">=", ">=": "<=", "=": "="}
_INVISIBLE = dict.fromkeys([0x200B, 0x200C, 0x200D, 0x200E, 0x200F, 0x2060, 0xFEFF, 0xAD])
_CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[€£¥₹₽₩₺₪₫₴₦₱฿¢]|(?:EUR|USD|GBP|CHF|JPY|CNY|INR|IDR|CAD|AUD|SEK|NOK|DKK|PLN"
    r"|CZK|BRL|MXN|ZAR|Rp|Rs|kr|zł|Kč)\.?)"
)
_SIMPLE = re.compile(r"-?\d+([.,])(?:\d{1,2}|\d{4,})", re.ASCII)  # most numbers, and quick to read
_DRESSED = re.compile(
    rf"(?P<sense><=|>=|≤|≥)? ?(?P<open>\()?(?P<sign>[-+])? ?(?P<before>{_CURRENCY})? ?(?P<late>-)?"
    rf"(?P<digits>[\d.,][\d.,' ]*?)(?P<power>[eE][-+]?\d{{1,3}})? ?(?P<after>{_CURRENCY})?"
    r"(?P<last>-)?(?(open)\))",
    re.ASCII,
)


def _style(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{group}' ])(?:\d{{2,3}}\1)*\d{{3}}"
    return re.compile(rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+")


_STYLES = {".": _style(".", ","), ",": _style(",", ".")}


@dataclass(frozen=True, slots=True)
class Numeral:
    """A number held as text: its value with a decimal point, and with a decimal comma."""

    with_point: float | None
    with_comma: float | None
    currency: str = ""
    sense: str | None = None

    @property
    def ambiguous(self) -> bool:
        return None not in (self.with_point, self.with_comma) and self.with_point != self.with_comma

    def value(self, decimal_mark: str = ".") -> float:
        first, second = self.with_point, self.with_comma
        if decimal_mark == ",":
            first, second = second, first
        return first if first is not None else second or 0.0


def clean(text: str) -> str:
    """Text without invisible characters and with single, plain spaces."""
    return " ".join((text if text.isascii() else text.translate(_INVISIBLE)).split())


def label_key(text: str) -> str:
    """Labels with the same key are the same item."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("’", "'")
    return clean(text).casefold().rstrip(":").rstrip() or text


def phrases(text: str) -> list[str]:
    """The keys that could be labels within a text, the longest first."""
    key = label_key(text)
    spans = [match.span() for match in re.finditer(r"[^\s,;:=()\[\]_/|]+", key)][:40]
    found = [
        key[spans[i][0] : end] for i in range(len(spans)) for _, end in spans[i : i + LONGEST_LABEL]
    ]
    found += [
        part
        for phrase in found
        if "-" in phrase and " " not in phrase
        for part in phrase.split("-")
    ]
    return sorted(dict.fromkeys([key, *found]), key=len, reverse=True)


def parse_numeral(text: str) -> Numeral | None:
    """Read `1,234.5`, `€ 17,25`, `(3)`, `5%` or `<= 40`; None if the text is not a number."""
    if text.isascii() and text.isdigit():
        return Numeral(float(text), float(text))
    if simple := _SIMPLE.fullmatch(text):
        value = float(text.replace(",", "."))
        return Numeral(value, None) if simple[1] == "." else Numeral(None, value)
    if text.rstrip().endswith("%") and (share := parse_numeral(text.rstrip()[:-1].strip())):
        point, comma = (
            v and float(f"{v / 100:.15g}") for v in (share.with_point, share.with_comma)
        )
        return Numeral(point, comma, "%")
    if not text.isascii():
        plain = "".join(str(unicodedata.decimal(c, c)) for c in text)
        text = plain.replace("−", "-").replace("–", "-").replace("’", "'").replace("\uff0e", ".")
    match = _DRESSED.fullmatch(clean(text).removeprefix("'"))
    if match is None:
        return None
    minuses = [match[part] in ("-", "(") for part in ("open", "sign", "late", "last")]
    if sum(minuses) > 1:
        return None
    currency, digits = match["before"] or match["after"] or "", match["digits"].strip()
    values: list[float | None] = []
    for mark, style in _STYLES.items():
        plain = re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + (match["power"] or "")
        values.append((-1) ** sum(minuses) * float(plain) if style.fullmatch(digits) else None)
    point, comma = values
    if point is None and comma is None:
        return None
    if point is not None and point != comma and (match["before"] in ("$", "£") or match["power"]):
        comma = None
    if match["power"] and "," in digits and "." not in digits and values[1] is not None:
        point, comma = None, values[1]
    return Numeral(point, comma, currency, SENSES.get(match["sense"]))
