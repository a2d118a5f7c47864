"""The choices that would settle cells which have no role."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dtp_xl.reading.placing import Placement
from dtp_xl.reading.question import MOST_VALUES, Choice, Finding, only_choices
from dtp_xl.reading.roles.assign import placed_on
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.meanings import offers
from dtp_xl.reading.roles.money import Load, pro_rata_load
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Flag, Statement
from dtp_xl.reading.tables.table import LOOSE, Table
from dtp_xl.recipe.file import as_line
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Content

_DAY = re.compile(r"(?:19|20)\d\d(?:-\d\d-\d\d)?")


def with_offers(finding: Finding, survey: Survey, layout: Assignment) -> Finding:
    if not finding.is_unused:
        return replace(finding, choices=[*_the_latest(finding.area, layout), *finding.choices])
    parts = (part for use in (*layout.margins.values(), *layout.uses) for part in use.parts)
    if any(_is_a_stranger(part, finding.area) for part in parts):
        why = "No route has that place or item, so it is not used."
        return replace(finding, why=why, choices=[Choice.ignoring(finding.area)])
    table = survey.lister.table_at(finding.area)
    placed = placed_on(layout.costs, table)[:1]
    choices = offers(layout.candidate, placed) if placed else []
    if (
        table.shape == LOOSE
        and not table.cells.numbers.any()
        and (load := pro_rata_load(layout.candidate))
    ):
        said = [Statement.use(load.area, Load.name), *Choice.ignoring(finding.area).said]
        choices.insert(0, Choice("It means that each truck that is started is paid in full", said))
    choices += _some_rows(table, finding.caption, layout)
    return replace(finding, choices=[*finding.choices, *choices, Choice.ignoring(finding.area)])


def _is_a_stranger(part: Placement, area: Area) -> bool:
    """Whether it is the figure of an item that only this list has. A setting can stand apart."""
    table = part.table
    is_inside = table.area.overlap(area) == area and table.loose > table.cells.rows[-1]
    return bool(part.strangers) and is_inside


def _the_latest(area: Area, layout: Assignment) -> Iterator[Choice]:
    """A column of dates beside the costs can make them a history of rates."""
    for table in (table for table in layout.costs.tables if table.shape == "route list"):
        for axis in (axis for axis in table.axes if axis.line and axis.line.area == area):
            if axis.name and all(_DAY.fullmatch(key) for key in axis.keys):
                said = [Statement(Flag.SET, as_line({"latest": axis.name}), table.area)]
                yield Choice(f"Each route has its latest cost, by {quoted(axis.name)}", said, True)


def _some_rows(table: Table, header: str, layout: Assignment) -> list[Choice]:
    """A column of a used list that has a few words, such as a status, can say which rows count."""
    cells, area = table.cells, table.area
    beside = (used.area for used in layout.tables if used.sheet == area.sheet)
    is_beside = any((own.top, own.bottom) == (area.top, area.bottom) for own in beside)
    if not is_beside or cells.columns.size > 1 or (cells.roles == Content.BLANK).any():
        return []
    firsts = np.sort(np.unique(cells.of(cells.view.values), return_index=True)[1])
    labels = [
        cells.view.label(row, cells.columns[0])
        for row in cells.rows[firsts[: MOST_VALUES + 1]].tolist()
    ]
    is_years = all(label.isdecimal() and 1990 < int(label) < 2100 for label in labels)
    is_few = 1 < len(labels) <= MOST_VALUES and (is_years or Content.NUMBER not in cells.roles)
    return only_choices(header, labels) if is_few else []
