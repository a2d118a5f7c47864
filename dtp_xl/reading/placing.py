"""Lays a table onto a problem's dimensions: which item of each every one of its cells is for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints
from dtp_xl.reading import words
from dtp_xl.reading.dimensions import Dimension, distinct_rows, parallel
from dtp_xl.reading.hints import AMOUNTS, Hint
from dtp_xl.reading.tables.frame import is_figure
from dtp_xl.reading.tables.loose import without_other_settings
from dtp_xl.reading.tables.table import LOOSE, Table, TableAxis
from dtp_xl.sheets.text import label_key, phrases
from dtp_xl.sheets.view import Cells, Content


@dataclass(frozen=True, eq=False)
class Placement:
    """`items[k]` broadcasts to the cells, and has each one's item in the dimension `over[k]`.

    A single figure is over none. `strangers` are the labels, by axis and item, that no dimension
    has.
    """

    table: Table
    cells: Cells
    over: tuple[int, ...]
    items: tuple[Ints, ...]
    axes: tuple[TableAxis | None, ...]
    strangers: tuple[tuple[TableAxis, int], ...] = ()
    by_position: bool = False
    sign: int = 0  # if not 0, only the numbers of this sign count, as in a list of net supplies

    @property
    def shape(self) -> tuple[int, int]:
        return self.cells.rows.size, self.cells.columns.size

    @property
    def is_on_routes(self) -> bool:
        return {0, 1} <= set(self.over)

    @cached_property
    def routes(self) -> Ints:
        """A line per cell."""
        if not self.over:
            return np.empty((self.cells.roles.size, 0), np.intp)
        return np.column_stack([np.broadcast_to(own, self.shape).ravel() for own in self.items])

    def keys(self, dimensions: Sequence[Dimension]) -> Ints:
        if not self.over:
            return np.zeros(self.cells.roles.size, np.intp)
        sizes = [dimensions[k].size for k in self.over]
        if math.prod(sizes) < np.iinfo(np.intp).max:
            return np.asarray(np.ravel_multi_index(tuple(self.routes.T), sizes))
        # Too many to be places in an array, so they are only ever compared.
        strides = np.cumprod([1, *sizes[:0:-1]], dtype=np.int64)[::-1]
        return np.asarray(self.routes @ strides)

    @cached_property
    def numbers(self) -> Floats:
        numbers = self.cells.numbers.ravel()
        return np.maximum(self.sign * numbers, 0) if self.sign else numbers

    @cached_property
    def stated(self) -> Bools:
        return is_figure(self.cells.roles).ravel()

    @cached_property
    def readable(self) -> Bools:
        return np.asarray(self.cells.roles == Content.NUMBER).ravel()

    def has_cells_of(self, other: "Placement") -> bool:
        """As a list has at both ends, if each of its places both sends and receives."""
        return self is other or (
            self.table is other.table
            and np.array_equal(self.cells.rows, other.cells.rows)
            and np.array_equal(self.cells.columns, other.cells.columns)
        )

    def only(self, k: int, kept: Bools) -> "Placement":
        """Just the cells of some items of the dimension `over[k]`."""
        items = list(self.items)
        items[k] = np.where(kept[items[k]], items[k], -1)
        return _restricted(replace(self, items=tuple(items)))

    def reduced(self, over: Sequence[int]) -> "Placement":
        """Seen on fewer dimensions, as an amount that is repeated on each route."""
        places = [self.over.index(k) for k in over]
        items, axes = (tuple(own[k] for k in places) for own in (self.items, self.axes))
        return replace(self, over=tuple(over), items=items, axes=axes)  # type: ignore[arg-type]


def _restricted(placed: Placement) -> Placement:
    rows, columns = (np.ones(size, bool) for size in placed.shape)
    for items in placed.items:
        known = items >= 0
        if not known.all():
            line = rows if items.shape[0] > 1 or items.size == 1 else columns
            line &= known.ravel()
    if rows.all() and columns.all():
        return placed
    cells = Cells(placed.cells.view, placed.cells.rows[rows], placed.cells.columns[columns])
    kept = (
        own[rows] if own.shape[0] > 1 else own[:, columns] if own.size > 1 else own
        for own in placed.items
    )
    return replace(placed, cells=cells, items=tuple(kept))


def lay(table: Table, axes: dict[int, TableAxis], dimensions: Sequence[Dimension]) -> Placement:
    """`axes` has the table's axis for each of the dimensions that it spans."""
    over, items, strangers, by_position = sorted(axes), [], [], False
    for k in over:
        axis, dimension = axes[k], dimensions[k]
        if dimension.likeness(axis) or (axis.keys and axis in dimension.axes):
            own = dimension.items_of(axis)
            strangers += [(axis, item) for item in np.flatnonzero(own < 0).tolist()]
            items.append(np.append(own, -1)[axis.items])
        else:
            items.append(np.arange(axis.items.size).reshape(axis.items.shape))
            by_position |= axis not in dimension.axes and not _in_line(axis, dimension, True)
    placed = Placement(
        table,
        table.cells,
        tuple(over),
        tuple(items),
        tuple(axes[k] for k in over),
        tuple(strangers),
        by_position,
    )
    return _restricted(placed)


def _in_line(axis: TableAxis, dimension: Dimension, as_margin: bool = False) -> bool:
    """Whether it runs beside the dimension's own rows or columns."""
    own = dimension.axes[0]
    same = axis.place == own.place and own.items.size == dimension.size
    return same and (
        not as_margin or (axis.line is own.line is None and np.shares_memory(axis.items, own.items))
    )


def placements(
    table: Table, dimensions: Sequence[Dimension], summed: bool = False
) -> list[Placement]:
    """None if it has an axis that matters and that the problem lacks. A list of both sides has two.

    With `summed`, any axis can be left out.
    """
    if table.shape == LOOSE:
        return _loose_placements(table, dimensions)
    is_one_figure = table.cells.roles.size == len(table.axes) == 1
    if is_one_figure and not without_other_settings(table.cells, list(table.axes)):
        return []  # the audit finds it again, as a setting
    return _placements(table, dimensions, summed)


def _loose_placements(table: Table, dimensions: Sequence[Dimension]) -> list[Placement]:
    """Only its labels place it. Numbers are labels only under a dimension's name."""
    names = {dimension.name.casefold() for dimension in dimensions}
    axes = [axis for axis in table.axes if any(one.likeness(axis) for one in dimensions)]
    axes = [a for a in axes if not a.is_numeric or a.items.size > 1 or a.name.casefold() in names]
    axes = without_other_settings(table.cells, axes)
    found = _placements(replace(table, axes=tuple(axes)), dimensions, summed=True)
    if not found and table.cells.roles.size == 1:
        return [Placement(table, table.cells, (), (), ())]
    return [replace(one, table=table) for one in found]


def _placements(table: Table, dimensions: Sequence[Dimension], summed: bool) -> list[Placement]:
    scores = {
        (axis, k): score
        for axis in table.axes
        for k, dimension in enumerate(dimensions)
        if (score := _score(table, axis, k, dimension))[0]
    }
    axes: dict[int, TableAxis] = {}
    for axis, k in sorted(scores, key=lambda pair: scores[pair], reverse=True):
        if k not in axes and axis not in axes.values():
            axes[k] = axis
    if not axes or not (summed or _can_drop_the_rest(table, list(axes.values()))):
        return []
    for k, dimension in enumerate(dimensions[2:], 2):
        if (
            k not in axes
            and not _names_a_span(table.caption, dimension)
            and (item := item_in([table.caption, table.title, table.sheet], dimension.places))
            is not None
        ):
            axes[k] = fixed_axis(dimension.name, dimension.labels[item])
    ends = [k for k in (0, 1) if k in axes]
    if len(ends) == 1 and (axis := axes[ends[0]], other := 1 - ends[0]) in scores:
        own, others = (dimensions[k] for k in (ends[0], other))
        beyond = any(key in others.places and key not in own.places for key in axis.keys)
        apart = beyond and bool(others.likeness(axis))
        if apart or scores[axis, other] == scores[axis, ends[0]]:
            rest = {k: one for k, one in axes.items() if k > 1}
            both = [lay(table, {k: axis, **rest}, dimensions) for k in (0, 1)]
            strangers = tuple(one for one in both[0].strangers if one in both[1].strangers)
            return [replace(one, strangers=strangers) for one in both]
    return [lay(table, axes, dimensions)]


def _names_a_span(caption: str, dimension: Dimension) -> bool:
    """ "Jan-Mar" is not January."""
    named = {phrase for phrase in phrases(caption) if phrase in dimension.places}
    return sum(not any(one in other for other in named - {one}) for one in named) > 1


def _score(table: Table, axis: TableAxis, k: int, dimension: Dimension) -> tuple[float, ...]:
    """How well an axis fits a dimension: whether at all, and then the reasons, strongest first."""
    likeness, in_line = dimension.likeness(axis), _in_line(axis, dimension)
    unlabelled = not axis.keys or not dimension.keys
    # The user can say that a list with other labels is in the order of the costs.
    unlabelled |= (
        k < 2
        and table.pinned == ("supply", "demand")[k]
        and table.cells.columns.size == 1
        and not likeness
    )
    telling = table.hint in AMOUNTS or bool(table.pinned) or len(table.axes) > 1
    same_sheet = table.sheet == (dimension.axes[0].place or ("",))[0]
    by_length = unlabelled and axis.size == dimension.size == axis.items.size and k < 2
    by_length &= telling or (table.is_margin and same_sheet and not axis.keys)
    by_length &= same_sheet or len(table.axes) == 1 or bool(table.pinned)
    own = any(
        axis.items is other.items or np.shares_memory(axis.items, other.items)
        for other in dimension.axes
    )
    named = dimension.is_named_as(axis) or _is_key_of(dimension, table.sheet)
    ends = [words.mentions(axis.name, vocabulary) for vocabulary in (words.FROM, words.TO)]
    captioned = k < 2 and table.hint == (Hint.SUPPLY, Hint.DEMAND)[k] and len(table.axes) == 1
    joint = k < 2 and table.hint == (Hint.SUPPLY, Hint.DEMAND)[k]
    upright = axis.place is not None and axis.place[1] == (dimension.axes[0].place or ("", None))[1]
    fits = bool(
        likeness
        or own
        or by_length
        or (in_line and (unlabelled or (telling and len(table.axes) == 1)))
    )
    first = axis is table.axes[0]
    return (
        fits,
        own,
        likeness > 0,
        named and dimension.axes[0].is_numeric,  # the same numbers can be of other things
        likeness == 1,
        named,
        k < 2 and ends[k],
        captioned or (joint and likeness > 0),
        in_line,
        likeness,
        upright and (len(table.axes) > 1 or not table.hint),
        first == (k == 0) and len(table.axes) > 1,
    )


def _is_key_of(dimension: Dimension, sheet: str) -> bool:
    """As "plant_id" is of the sheet "plants". Numbers alone do not say whose they are."""
    if not (dimension.keys and dimension.axes[0].is_numeric):
        return False
    nouns = words.words_in(dimension.name) - words.IDENTIFIER
    on_the_sheet = words.words_in(sheet)
    return bool(nouns) and all(
        any(word.startswith(noun.removesuffix("y")) for word in on_the_sheet) for noun in nouns
    )


def _can_drop_the_rest(table: Table, kept: list[TableAxis]) -> bool:
    """Whether the other axes only describe the rows, as a country beside a plant does."""
    for axis in table.axes:
        if axis not in kept and axis.items.size > 1:
            own = parallel(table, axis)
            used = [other for other in own if other in kept]
            routes = len(used) > 1 and table.hint not in AMOUNTS  # parallel routes repeat
            if not used or (
                distinct_rows(used) < distinct_rows(own)
                and not (routes and axis.size == axis.items.size)
            ):
                return False
    return True


def fixed_axis(name: str, label: str) -> TableAxis:
    """For a table that is all of one item, as a slice is."""
    return TableAxis(name, [label_key(label)], [label], np.zeros((1, 1), np.intp))


def item_in(texts: Sequence[str], places: dict[str, int]) -> int | None:
    """The item that the first of these texts to name one names."""
    named = (
        places[phrase] for text in texts if text for phrase in phrases(text) if phrase in places
    )
    return next(named, None)


def is_beside(part: Placement, costs: Placement) -> bool:
    """Whether it is another column of the costs' own list."""
    ours, theirs = ([a.line.area for a in one.axes if a and a.line] for one in (part, costs))
    is_listed = len(costs.table.axes) >= len(costs.over) and part.is_on_routes
    is_labelled = part.table.block is costs.table.block or bool(ours and set(ours) <= set(theirs))
    return is_listed and is_labelled and np.array_equal(costs.cells.rows, part.cells.rows)


def is_half_a_table(part: Placement, dimensions: Sequence[Dimension]) -> bool:
    """Whether it has the same places at both ends, and a figure one way only for each pair."""
    down, along = part.axes[:2]
    if not (down and along and down.keys and along.keys) or down.is_of_periods:
        return False
    places = len(down.key_set | along.key_set)
    pairs = places * (places - 1) // 2
    if places < 3 or not pairs <= part.stated.sum() <= pairs + places:
        return False
    starts, ends = dimensions[0].keys, dimensions[1].keys
    lanes = [frozenset((starts[i], ends[j])) for i, j in part.routes[part.stated, :2].tolist()]
    between = [lane for lane in lanes if len(lane) == 2]
    return len(between) == len(set(between)) == pairs
