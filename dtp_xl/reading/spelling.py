"""Names that are spelt almost alike."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

from dtp_xl.reading.question import Choice
from dtp_xl.reading.selection import Flag, Statement
from dtp_xl.sheets.values import quoted

MOST_COMPARED = 5000
LEAST_LIKENESS = 0.7


def closest(name: str, others: Iterable[str]) -> str | None:
    """The one that it could be a slip for. "Plant 1" is none for "Plant 2"."""
    own, best = _words(name), (LEAST_LIKENESS, "")
    for other, _ in zip(others, range(MOST_COMPARED), strict=False):
        theirs = _words(other)
        if other == name or _numbers(own) != _numbers(theirs) or not (own and theirs):
            continue
        likeness = difflib.SequenceMatcher(None, "".join(own), "".join(theirs)).ratio()
        if set(own) < set(theirs) or set(theirs) < set(own):  # "Istra DC" beside "Istra"
            likeness = max(likeness, 0.8)
        best = max(best, (likeness, other))
    return best[1] or None


def same_choice(name: str, meant: str) -> Choice:
    text = f"Yes, {quoted(name)} is {quoted(meant)}"
    return Choice(text, [Statement(Flag.SAME, f"{name}={meant}")], is_likely=True)


def _words(name: str) -> list[str]:
    plain = (
        c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c)
    )
    return re.findall(r"[^\W\d_]+|\d+", "".join(plain))


def _numbers(words: list[str]) -> list[int | str]:
    """A last single letter counts things as a number does."""
    letter = [words[-1]] if len(words) > 1 and len(words[-1]) == 1 and words[-1].isalpha() else []
    return [*(int(word) for word in words if word.isdecimal()), *letter]
