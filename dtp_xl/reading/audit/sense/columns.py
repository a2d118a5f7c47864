"""A column of dates, bands or scenarios must not be added up, or made a free choice."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import numbered
from dtp_xl.reading import words
from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.audit.sense.bands import are_bands
from dtp_xl.reading.question import Choice, Finding, only_choices
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

_VERSIONS = words.split("scenario scenarios szenario escenario scénario version variant outlook")
_CASES = words.split(
    "base baseline high low best worst optimistic pessimistic realistic expected likely upside "
    "downside actual budget forecast case scenario mid medium normal peak"
)
_CHOSEN_FREELY = words.MODE | words.LANE | words.HAULAGE | words.MODES
_CHOSEN_FREELY |= words.split("vehicle haulier via tier size band forwarder equipment")


def mixed_versions(case: AuditCase) -> Iterator[Finding]:
    space = case.model.space
    spanned = {k for family in case.model.families for k in family.over}
    for k in range(2 * case.model.is_network, len(space.shape)):
        labels, line = space.labels[k], case.line_of(k)
        if len(labels) < 2 or line is None or (k not in spanned and are_bands(labels)):
            continue
        header = line.view.label(line.rows[0] - 1, line.columns[0])
        is_cases = words.mentions(header, _VERSIONS) or all(
            words.is_only(label, _CASES) for label in labels
        )
        is_counted = all(
            re.search(r"\d", label) and not re.search(r"[^\W\d]{4}", label) for label in labels
        )
        is_mode = words.mentions(header, _CHOSEN_FREELY) or any(
            words.mentions(label, words.MODES) for label in labels
        )
        shown = listing([quoted(label) for label in labels], 3)
        if k in spanned and is_cases and not is_mode and len(space.shape) > 2:
            why, kept = f"{shown} would be added up, as products are.", "Add them up"
        elif k not in spanned and not is_mode and (is_cases or is_counted or not line.view.swapped):
            if not _is_a_choice(case, k):
                continue
            why = f"Each route would take the cheapest of {shown}, as it does of road and rail."
            kept = "Any of them can be chosen"
        else:
            continue
        choices = [*only_choices(header, labels), Choice.checking(line.area, kept)]
        yield Finding(header, line.area, why, choices, is_question=True)


def _is_a_choice(case: AuditCase, k: int) -> bool:
    """It is none if each route has just one of these items, as each may have one carrier."""
    (others,) = numbered(np.delete(case.open_routes, k, axis=1))
    return bool(others.max(initial=0) + 1 < others.size)


def with_repeated_routes(case: AuditCase, unused: Sequence[Finding]) -> list[Finding]:
    """Where a route is listed twice, a column beside it may say when each cost holds."""
    costs: Area = case.reading.used[0].cells.area
    beside = [
        one
        for one in unused
        if (one.area.sheet, one.area.top, one.area.bottom) == (costs.sheet, costs.top, costs.bottom)
    ]
    if not beside:
        return list(unused)
    (numbers,) = numbered(case.open_routes)
    if np.unique(numbers).size == numbers.size:
        return list(unused)
    why = "Some routes are listed more than once, and this may say which cost holds."
    return [
        replace(one, why=why, is_question=True, is_harmless=False) if one in beside else one
        for one in unused
    ]
