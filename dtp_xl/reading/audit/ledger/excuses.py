"""What can excuse a cell. Only structure does; a word can accuse, or confirm a structure."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.reading import words
from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.audit.ledger.formulas import Precedents
from dtp_xl.reading.audit.ledger.leftovers import Leftover, Relation
from dtp_xl.reading.audit.ledger.tally import ProblemLabels, Tally, turned
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.selection import Role
from dtp_xl.reading.units.unit import is_just_a_unit
from dtp_xl.sheets.around import caption_of
from dtp_xl.sheets.text import NO, YES
from dtp_xl.sheets.view import Cells, Content

MOST_COMPARED = 12  # lines on either side, among which sums and products are looked for
_TELLING = YES | NO | words.SHUT | words.OPEN | words.split("only must not max min until cancelled")
_NAMING = words.PLACE | words.PRODUCT | words.IDENTIFIER | words.split("name description address")
_AXES = {
    "latitude": (words.split("latitude lat"), 90),
    "longitude": (words.split("longitude lon lng long"), 360),
    "x": (words.split("x easting"), np.inf),
    "y": (words.split("y northing"), np.inf),
}
_PAIRS_OF_AXES = {"latitude", "longitude"}, {"x", "y"}
_OF_AXES = words.PLACE | words.FROM | words.TO
_OF_AXES |= words.split("coord coords coordinate coordinates pos position geo gps deg degrees km m")


def _agree(own: Floats, other: Floats) -> bool:
    """Up to rounding to cents."""
    return own.shape == other.shape and bool(
        np.allclose(own, other, 1e-9, 0.0051 * (np.abs(own).max() > 1))
    )


def is_telling(key: str, names: ProblemLabels) -> bool:
    """Whether a cell's text could bear on the problem."""
    is_a_rule = key in _TELLING or (len(key) > 3 and words.mentions(key, _TELLING - YES - NO))
    return is_a_rule or is_just_a_unit(key) or key in names.keys


class Excuses:
    def __init__(self, case: AuditCase, tallies: dict[str, Tally], names: ProblemLabels) -> None:
        self._case, self._tallies, self._names = case, tallies, names
        self._formulas = Precedents(case.book, tallies)

    def is_excused(self, leftover: Leftover) -> bool:
        roles = leftover.cells.roles
        if not np.isin(roles, (Content.BLANK, Content.SENSE), invert=True).any():
            return True
        excuses: list[Callable[[Leftover], bool]] = [
            self._is_a_heading,
            self._is_a_description,
            self._tells_the_ends_apart,
        ]
        if (roles == Content.NUMBER).sum() >= (
            roles == Content.TEXT
        ).sum() and leftover.relation != Relation.LIST:
            excuses = [self._is_empty, self._is_a_copy, self._adds_up, self._is_worked_out]
            excuses += [self._is_a_result, self._is_an_id, self._is_a_coordinate]
        return any(excuse(leftover) for excuse in (*excuses, self._is_linked))

    def _tally(self, leftover: Leftover) -> Tally:
        return self._tallies[leftover.cells.view.sheet.name]

    def _is_linked(self, leftover: Leftover) -> bool:
        """A formula on used cells or on another table, or what a used formula draws on."""
        formulas = self._formulas.of(leftover.cells)
        if formulas and all(self._formulas.follows_from_used(*one) for one in formulas):
            return True
        areas = (area for one in formulas or () for area in self._formulas.references(*one))
        is_a_summary = leftover.relation == Relation.SETTING and not self._tally(leftover).tables
        return (
            is_a_summary and any(area.size > 1 for area in areas)
        ) or self._formulas.is_drawn_on(leftover.cells)

    def _is_a_heading(self, leftover: Leftover) -> bool:
        """Labels that are only repeated: over a slice, beside a table, or all in a list."""
        cells, view = leftover.cells, leftover.cells.view
        if cells.columns.size > 1 and cells.rows.size > 1 and leftover.relation != Relation.LIST:
            return False
        places = np.argwhere(cells.roles != Content.BLANK)[:5000].tolist()
        keys = {view.key(cells.rows[i], cells.columns[j]) for i, j in places}
        if leftover.relation == Relation.LIST and cells.roles.size > 1:
            is_whole = any(keys >= own for own in self._names.lists if len(own) > 1)
            return is_whole and (cells.columns.size == 1 or self._is_an_empty_table(leftover))
        is_outer = (
            cells.columns[0] < min(leftover.labels, default=0)
            and leftover.relation == Relation.BESIDE
        )
        if is_outer and len(keys) == 1 and not any(words.mentions(key, _TELLING) for key in keys):
            return True  # "From" beside the labels, or the name of one part of a list
        titles = {
            text.casefold()
            for used in self._case.reading.used
            for text in (used.title, used.caption)
        }
        if cells.roles.size == 1:
            return keys <= titles and leftover.relation != Relation.SENTENCE
        own = cells.of(view.values)[:, 0]
        return any(np.array_equal(view.values[cells.rows, c], own) for c in leftover.labels)

    def _is_an_empty_table(self, leftover: Leftover) -> bool:
        return leftover.box.right - leftover.box.left > leftover.cells.columns.size

    def _is_a_description(self, leftover: Leftover) -> bool:
        """Text that goes one to one with the rows, or with one column of their labels."""
        cells, view = leftover.cells, leftover.cells.view
        if cells.columns.size > 1 or cells.rows.size < 2 or (cells.roles == Content.BLANK).any():
            return False
        values = cells.of(view.values)[:, 0]
        firsts = np.unique(values, return_index=True)[1]
        texts = [view.key(row, cells.columns[0]) for row in cells.rows[firsts[:200]].tolist()]
        if any(is_telling(text, self._names) for text in texts):
            return False
        if firsts.size < 3 and not words.mentions(caption_of(cells).text, _NAMING):
            return False  # any two words differ
        for column in leftover.labels:
            labels = view.values[cells.rows, column]
            if np.unique(labels).size == np.unique(labels + 1j * values).size == firsts.size:
                return True
        return firsts.size == values.size

    def _tells_the_ends_apart(self, leftover: Leftover) -> bool:
        """A column such as "Type", with one word each for sources, destinations and the rest."""
        view, box = leftover.cells.view, leftover.box
        if view.swapped or leftover.cells.columns.size > 1:
            return False
        ends = np.zeros(view.height, int)
        for used in self._case.with_role(Role.SUPPLY, Role.DEMAND):
            if used.cells.view is view and box.left <= used.cells.columns[0] < box.right:
                ends[used.cells.rows[used.cells.numbers.any(axis=1)]] = 1 + (
                    used.role == Role.DEMAND
                )
        rows = np.arange(box.top, box.bottom)
        if not {1, 2} <= set(ends[rows].tolist()):
            return False
        rows = rows[np.argmax(ends[rows] > 0) :]
        keys = [view.key(row, leftover.cells.columns[0]) for row in rows.tolist()]
        pairs = set(zip(keys, ends[rows].tolist(), strict=True))
        is_telling_more = any(is_telling(key, self._names) for key, _ in pairs)
        return (
            len(pairs) == len(set(keys)) == len({end for _, end in pairs}) and not is_telling_more
        )

    def _is_empty(self, leftover: Leftover) -> bool:
        """A grid of zeros, as a plan starts out; or the zeros of a used line's other rows."""
        cells = leftover.cells
        is_grid = min(cells.roles.shape) > 1
        in_line = (
            cells.roles.size == 1
            and leftover.relation != Relation.SETTING
            and not words.mentions(caption_of(cells).text, words.CAPTION | {"per"})
            and turned(self._tally(leftover).figures, cells.view)[:, cells.columns].any()
        )
        is_zero = not cells.numbers.any() and (cells.roles <= Content.NUMBER).all()
        return bool(is_zero and (is_grid or in_line))

    @cached_property
    def _used_figures(self) -> list[tuple[str, Floats]]:
        return [(used.role, used.cells.numbers) for used in self._case.reading.used]

    def _is_a_copy(self, leftover: Leftover) -> bool:
        own = leftover.cells.numbers
        own = np.sort(own[own != 0])
        if own.size < 2 or (
            own[0] == own[-1]
            and leftover.relation == Relation.BESIDE
            and min(leftover.cells.roles.shape) == 1
        ):
            return False
        others = (numbers[numbers != 0] for _, numbers in self._used_figures)
        return any(other.size == own.size and _agree(own, np.sort(other)) for other in others)

    def _adds_up(self, leftover: Leftover) -> bool:
        """A total or an average of what is above it or to its left."""
        sides = (
            [leftover.cells]
            if leftover.cells.rows.size > 1
            else [leftover.cells, leftover.cells.across]
        )
        return any(side.columns.size == 1 and self._is_a_total(side, leftover) for side in sides)

    def _is_a_total(self, cells: Cells, leftover: Leftover) -> bool:
        view, rows, column = cells.view, cells.rows[:200], int(cells.columns[0])
        rows = rows[view.roles[rows, column] == Content.NUMBER]
        own = Cells.line(view, rows, column).numbers[:, 0]
        is_used = turned(self._tally(leftover).figures, view)[rows].any(axis=0)
        is_figure = (view.roles[rows] == Content.NUMBER).any(axis=0)
        if not rows.size or not is_figure.any():
            return False
        before, after = (
            np.flatnonzero(is_figure[:column]),
            column + 1 + np.flatnonzero(is_figure[column + 1 :]),
        )
        runs = [*_runs(before[::-1], is_used), *_runs(after, is_used)[:1], before[is_used[before]]]
        for table in self._tally(leftover).tables:
            lines = table.cells.columns if table.cells.view is view else table.cells.rows
            runs.append(lines)
        caption = caption_of(cells.across if view.swapped else cells).text
        is_captioned = words.mentions(caption, words.TOTAL | words.STATISTIC | words.USED)
        if rows.size == 1 and caption and not is_captioned:
            return False  # one figure can equal a sum by chance
        has_plan = any(table.used.role == Role.PLAN for table in self._tally(leftover).tables)
        runs = [run for run in runs if column not in run]
        for run in (run for run in runs if run.size > 1 or (run.size and is_captioned)):
            numbers = Cells(view, rows, run).numbers
            ways = [
                numbers.sum(axis=1),
                *([numbers.mean(axis=1)] if is_captioned or rows.size > 1 else []),
            ]
            if (own.any() or is_captioned or has_plan) and any(_agree(own, way) for way in ways):
                return True
        return False

    def _is_worked_out(self, leftover: Leftover) -> bool:
        """The product or difference of two used tables; or a part or factor of the used costs."""
        cells, own = leftover.cells, leftover.cells.numbers
        if own.size < 2 or not own.any():
            return False
        used = [(role, n if n.shape == own.shape else n.T) for role, n in self._used_figures]
        alike = [(role, numbers) for role, numbers in used if numbers.shape == own.shape][
            :MOST_COMPARED
        ]
        for (_, first), (_, second) in combinations(alike, 2) if np.ptp(own) else ():
            if any(
                _agree(own, way) for way in (first * second, first + second, np.abs(first - second))
            ):
                return True
        others = [*self._neighbours(leftover)]
        for role, numbers in alike:
            if role == Role.COST and _is_part_of(numbers, own, others):
                return True
            plans = [one for one in self._plan_sums(cells) if one.shape == own.shape]
            if any(_agree(np.abs(own), np.abs(numbers - sums)) for sums in plans):
                return True
        return any(_agree(own, sums) for sums in self._plan_sums(cells))

    def _neighbours(self, leftover: Leftover) -> Iterator[Floats]:
        cells, view = leftover.cells, leftover.cells.view
        first = int(cells.columns[0])
        for column in range(max(first - MOST_COMPARED, 0), min(first + MOST_COMPARED, view.width)):
            line = Cells.line(view, cells.rows, column)
            if cells.columns.size == 1 and column != first and (line.roles == Content.NUMBER).any():
                yield line.numbers

    def _plan_sums(self, cells: Cells) -> Iterator[Floats]:
        """What the workbook's plan ships and costs, by row and by column."""
        costs = self._used_figures[0][1]
        for role, plan in self._used_figures:
            if role == Role.PLAN and cells.columns.size == 1:
                for grid in (plan, *([plan * costs] if plan.shape == costs.shape else [])):
                    yield from (grid.sum(axis=k)[:, None] for k in (0, 1))

    def _is_a_result(self, leftover: Leftover) -> bool:
        """A single figure that is a used table's total, or what the workbook's plan costs."""
        cells, figures = leftover.cells, self._used_figures
        if cells.roles.size > 1:
            return False
        own, costs = cells.numbers[0, 0], figures[0][1]
        plans = [numbers for role, numbers in figures if role == Role.PLAN]
        paid = [(plan * costs).sum() for plan in plans if plan.shape == costs.shape]
        caption = caption_of(cells).text
        is_bare = leftover.relation == Relation.BESIDE and len(words.words_in(caption)) < 3
        is_total = is_bare or words.mentions(caption, words.TOTAL)
        totals = [numbers.sum() for _, numbers in figures if is_total]
        return bool(np.isclose([*paid, *totals], own, 1e-9, 0.0051).any())

    def _is_an_id(self, leftover: Leftover) -> bool:
        """It counts the rows, before their labels. Under "ID" or the like, it can have gaps."""
        cells = leftover.cells
        is_first = cells.columns.size == 1 and cells.columns[0] < min(leftover.labels, default=0)
        if not (is_first and cells.rows.size > 1):
            return False
        steps = np.diff(cells.numbers[:, 0])
        is_rising = (steps > 0).all() and not (steps % 1).any()
        return bool(
            (steps == 1).all() or (is_rising and hint_of(caption_of(cells).text) == Hint.IDENTIFIER)
        )

    def _is_a_coordinate(self, leftover: Leftover) -> bool:
        """One of two neighbouring columns that place the sites, whose costs are given."""
        cells = leftover.cells
        if cells.columns.size > 1 or not (own := _axis_of(cells)):
            return False
        beside = (replace(cells, columns=cells.columns + step) for step in (-1, 1))
        return any({own, _axis_of(one)} in _PAIRS_OF_AXES for one in beside)


def _axis_of(line: Cells) -> str:
    """The coordinate that its caption names with nothing else, if its figures can be one."""
    caption = caption_of(line.across if line.view.swapped else line).text
    for axis, (names, most) in _AXES.items():
        is_named = words.mentions(caption, names) and words.is_only(caption, names | _OF_AXES)
        if is_named and np.abs(line.numbers).max() <= most:
            return axis
    return ""


def _runs(lines: np.ndarray, is_used: np.ndarray) -> list[np.ndarray]:
    """From the nearest outwards: the run that is used alike, and the run without a gap."""
    if not lines.size:
        return []
    changes = np.flatnonzero(is_used[lines] != is_used[lines[0]])
    gaps = np.flatnonzero(np.abs(np.diff(lines)) > 1) + 1
    ends = [*changes[:1].tolist(), *gaps[:1].tolist(), lines.size]
    return [lines[: min(ends)], *(lines[:end] for end in ends)]


def _is_part_of(costs: Floats, own: Floats, others: list[Floats]) -> bool:
    others = [one for one in others if one.any() and not np.array_equal(one, costs)][:8]
    if any(np.ptp(own) + np.ptp(other) and _agree(costs, own * other) for other in others):
        return True
    sets = (parts for count in range(1, len(others) + 1) for parts in combinations(others, count))
    return any(_agree(costs, own + sum(parts)) for parts in sets)
