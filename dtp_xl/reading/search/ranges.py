"""The problem in the ranges of --cost and --margin."""

from collections.abc import Sequence
from dataclasses import replace

from dtp_xl.errors import InputError
from dtp_xl.reading.corrections.pins import multiplied
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.margins import margin_role
from dtp_xl.reading.search.choose import Chosen, without_doubt
from dtp_xl.reading.search.given import given_assignment
from dtp_xl.reading.search.given_cells import ShapeError
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Role, Statement
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import cell_list

_OWN = Role.COST, Role.SUPPLY, Role.DEMAND, Role.AMOUNT


def in_ranges(survey: Survey) -> Chosen:
    """Slices and margins by their shape; failing that, the tables that are in the ranges."""
    costs, margins = survey.costs, survey.margins
    failure = InputError(
        f"The margins in {cell_list(margins)} do not fit the costs in {cell_list(costs)}. Check "
        "their labels."
    )
    # The ranges set aside what the Inputs sheet says of the costs and the amounts.
    roles = {pin.role for pin in survey.pins if pin.row is None or pin.role not in _OWN}
    if roles <= {Role.IGNORE, Role.CHECKED} and not (
        survey.selection.network or survey.selection.only
    ):
        try:
            assignment, notes = given_assignment(survey.book, costs, margins)
            return Chosen(with_factors(assignment, survey), notes, others=_others(survey))
        except ShapeError as error:
            failure = error
            grids = (t.area for t in survey.found if min(t.cells.roles.shape) > 1)
            if any(grid.overlap(area) == area != grid for grid in grids for area in costs):
                raise  # the costs are a part of a grid, and the margins are for another part
    own = [Statement.use(area, Role.COST) for area in costs]
    own += [Statement.use(area, margin_role(k)) for k, area in enumerate(margins)]
    pins = [pin for pin in survey.choices.pins if pin.role not in _OWN]
    told = replace(
        survey, flagged=[*survey.flagged, *own], choices=replace(survey.choices, pins=pins)
    )
    try:
        given = {table for table in told.tables if table.pinned not in ("", Role.IGNORE)}
    except InputError as error:
        listed = any(t.shape == "route list" and t.area.overlap(costs[0]) for t in survey.found)
        raise (error if listed else failure) from None
    found = told.problems(told.assignments(only_given=True))
    found = [one for one in found if one.costs.table.pinned]
    if len(found) != 1 or not given <= set(without_doubt(told, found[0]).tables):
        raise failure
    return Chosen(found[0], others=_others(survey))


def with_factors(assignment: Assignment, survey: Survey) -> Assignment:
    """For tables that were made from ranges, and so are not the survey's."""
    if not survey.factors:
        return assignment

    def scaled(parts: Sequence[Placement]) -> list[Placement]:
        tables = multiplied([part.table for part in parts], survey.factors)
        return [replace(part, table=table) for part, table in zip(parts, tables, strict=True)]

    return replace(
        assignment,
        costs=replace(assignment.costs, parts=scaled(assignment.costs.parts)),
        margins={k: replace(use, parts=scaled(use.parts)) for k, use in assignment.margins.items()},
        uses=[replace(use, parts=scaled(use.parts)) for use in assignment.uses],
    )


def _others(survey: Survey) -> list[Area]:
    """The cells of the problems that have none of the given costs."""
    problems = survey.problems(survey.every_assignment)
    apart = [
        one
        for one in problems
        if not any(table.area.overlap(area) for table in one.costs.tables for area in survey.costs)
    ]
    return [table.area for one in apart for table in one.tables]
