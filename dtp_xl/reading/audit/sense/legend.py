"""A caption such as "Cost (0 = no lane)" gives a figure a meaning of its own."""

import re
from collections.abc import Iterator

from dtp_xl.reading import words
from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.question import Choice, Finding
from dtp_xl.reading.selection import Flag, Role, Statement
from dtp_xl.sheets.values import cell_list
from dtp_xl.sheets.view import Content

_LEGEND = re.compile(
    r"(?<![\w.,])(-?\d+|zeros?)['\"]? ?(?:=|means|if|for|where)\s*([^\W\d][^,;)]*)",
    re.IGNORECASE,
)
_REMARK = re.compile(r"[(\[*,:–-].*")


def unheeded_legends(case: AuditCase) -> Iterator[Finding]:
    for used in (used for used in case.reading.used if used.kind):
        for figure, meaning in _LEGEND.findall(f"{used.caption}; {used.title}"):
            value = float(figure) if figure[-1].isdigit() else 0.0
            held = (used.cells.roles == Content.NUMBER) & (used.cells.numbers == value)
            if held.any() and not (used.role == Role.COST and value in case.closed):
                cells = [used.cells.cell(*place) for place in zip(*held.nonzero(), strict=True)][
                    :12
                ]
                area = used.cells.area
                why = (
                    f'Its caption says that {figure} is "{meaning.strip()}", but in '
                    f"{cell_list(cells, int(held.sum()))} it is read as a number."
                )
                choices = [Choice.checking(area, f"{figure} is just a number")]
                if used.role == Role.COST:
                    said = [Statement(Flag.CLOSED, f"{value:g}")]
                    choices.insert(
                        0, Choice(f"A route with {figure} is closed", said, is_likely=True)
                    )
                yield Finding(used.name, area, why, choices, is_question=True)


def closed_by_name(case: AuditCase) -> Iterator[Finding]:
    """A label such as "Luton (closed)", whose routes are open."""
    for k, labels in enumerate(case.model.space.labels):
        remarks = ((item, _REMARK.search(label)) for item, label in enumerate(labels))
        for item, remark in remarks if k or not case.model.is_network else ():
            is_shut = remark is not None and words.mentions(remark[0], words.SHUT)
            if is_shut and item in case.open_routes[:, k] and (cell := case.cell_of(labels[item])):
                choices = [Choice.of_roles("It is closed", [cell], "closed", is_likely=True)]
                choices.append(Choice.checking(cell, "It can be used"))
                why = "Its name says that it cannot be used."
                yield Finding(labels[item], cell, why, choices, is_question=True)
