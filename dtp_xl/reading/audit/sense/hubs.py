"""Columns that the lists of plants and of customers share must not become hubs unasked."""

from collections import defaultdict
from collections.abc import Iterator

from dtp_xl.reading import words
from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.hints import PRICES, hint_of, hint_of_title
from dtp_xl.reading.question import Choice, Finding
from dtp_xl.reading.result import Used
from dtp_xl.reading.selection import Role
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Cells
from dtp_xl.wording import listing


def headers_as_hubs(case: AuditCase) -> Iterator[Finding]:
    """Coordinates have the shape of two legs, so it takes some other sign of costs or of hubs."""
    if not case.model.is_network:
        return
    legs: dict[frozenset[str], list[tuple[Used, Cells]]] = defaultdict(list)
    for used in case.with_role(Role.COST):
        for line in used.labels:
            if line.view.swapped and not _is_called_costs(used):
                legs[frozenset(_labels(line))].append((used, line))
    for names, own in legs.items():
        lines = [line for _, line in own]
        if len(own) < 2 or any(words.mentions(name, words.PLACE) for name in names):
            continue
        others = (line for used in case.reading.used for line in used.labels if line not in lines)
        if any(not names.isdisjoint(_labels(line)) for line in others):
            continue  # another table has them as places
        shown = listing([*map(quoted, _labels(lines[0]))], 3)
        why = (
            f"{shown} would be hubs that goods pass through, and the figures under them costs. If "
            'they are coordinates, head them "Latitude" and "Longitude", or "X" and "Y".'
        )
        choices = [Choice.checking(lines[0].area, "They are hubs")]
        if len(case.with_role(Role.COST)) > len(own):
            choices.append(Choice.ignoring(*(used.cells.area for used, _ in own)))
        yield Finding("", lines[0].area, why, choices, is_question=True)


def _is_called_costs(used: Used) -> bool:
    titles = used.title, used.cells.view.sheet.name
    return used.is_given or not PRICES.isdisjoint(
        [hint_of(used.caption), *map(hint_of_title, titles)]
    )


def _labels(line: Cells) -> list[str]:
    return [line.view.label(row, line.columns[0]) for row in line.rows[:200].tolist()]
