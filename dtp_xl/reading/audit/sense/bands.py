"""Bands that are written as text, such as "0-50 kg", must not become a free choice."""

import re
from collections.abc import Iterator, Sequence

from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.question import Choice, Finding, only_choices
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

_SPAN = re.compile(r"(\d[\d,.]*) ?[^\W\d]{0,7} ?(?:[-–—]|\.\.|\b(?:to|bis|à|a)\b) ?(\d[\d,.]*)")
_OPEN_ENDED = re.compile(
    r"(?:[<>≤≥]=?|\b(?:up to|under|below|over|above|from|than|bis|ab)) ?\d|\d ?[^\W\d]* ?\+"
)


def are_bands(labels: Sequence[str]) -> bool:
    """One of them may be a word, such as "Full load"."""
    bands = sum(map(_is_a_band, labels))
    return bands > 1 or (bands == 1 and len(labels) == 2)


def _is_a_band(label: str) -> bool:
    if span := _SPAN.search(label.casefold()):
        start, end = (float(re.sub(r"\D", "", one)) for one in span.groups())
        return start < end or "." in span[0]  # "2025-01" is a month
    return bool(_OPEN_ENDED.search(label.casefold()))


def bands_as_a_choice(case: AuditCase) -> Iterator[Finding]:
    space = case.model.space
    spanned = {k for family in case.model.families for k in family.over}
    pieces = case.reading.located.pieces if case.reading.located else ()
    is_banded = any(piece.role == "band-rate" for piece in pieces)
    for k in range(2, len(space.shape)):
        labels = space.labels[k]
        if k in spanned or is_banded or not are_bands(labels) or not (line := case.line_of(k)):
            continue
        header = line.view.label(line.rows[0] - 1, line.columns[0])
        why = (
            f"Each route would take the cheapest of {listing([*map(quoted, labels)], 3)}, whatever "
            "it carries. If they are bands of amounts, list each rate in a row, and replace this "
            'text by the number at which its band starts, under the header "From quantity".'
        )
        choices = only_choices(header, labels)
        choices.append(Choice.checking(line.area, "Any of them can be chosen"))
        yield Finding(header, line.area, why, choices, is_question=True)
