"""What to say when a workbook holds no problem: what was found, and what could make one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

import numpy as np

from dtp_xl import cures
from dtp_xl.errors import InputError
from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, PRICES, VAGUE, Hint
from dtp_xl.reading.partial import seen_among
from dtp_xl.reading.question import Choice, RefusalError
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.margins import margin_role
from dtp_xl.reading.search.materials import about_materials
from dtp_xl.reading.search.pairs import pairs_of_amounts
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Flag, Role, Statement
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.around import box_of
from dtp_xl.sheets.values import cell_list, quoted
from dtp_xl.sheets.view import Cells, Content, View
from dtp_xl.wording import count, listing

MOST_OFFERED = 6  # of each kind
MOST_STATUSES = 4
_NEEDED = (
    "a cost for each route, and an amount for each source and destination. For an example, "
    f"{cures.EXAMPLE.flags}."
)


def refusal(survey: Survey, assignments: Sequence[Assignment]) -> InputError:
    selection = survey.selection
    place = "the selected cells" if selection.within else "this workbook"
    place = f"the sheet {quoted(selection.sheet)}" if selection.sheet else place
    opening = f"No transportation problem was found in {place}."
    tables = [
        t for t in survey.tables if selection.sheet in (None, t.sheet) and t.cells.numbers.any()
    ]
    if not tables:
        return InputError(f"{opening} There are no numbers in it. Fill in {_NEEDED}")
    if materials := about_materials(tables):
        return InputError(materials)
    if (best := likeliest(assignments)) is None:
        subject = f"{opening} {_no_costs(tables)}{_amounts_in_text(survey, tables)}"
        return _refusal(subject, list(_other_costs(tables, None)), survey, tables, None)
    pairs = pairs_of_amounts(_by_promise(assignments))
    if best.has_both_ends and not best.is_unlimited:
        margins = [best.margins[k].table for k in (0, 1)]
        subject = (
            f"{opening} {best.costs.table.area} could be costs, but nothing says that "
            f"{listing([str(table) for table in dict.fromkeys(margins)])} are supplies and demands."
        )
        said = [Statement.use(table.area, margin_role(k)) for k, table in enumerate(margins)]
        return _refusal(subject, pairs or [Choice("They are", said)], survey, tables, best)
    subject = (
        _no_amounts(best, opening)
        + _unfitting(best, survey)
        + _amounts_in_text(survey, best.tables)
    )
    choices = [
        *_as_a_network(best),
        *pairs,
        *(replace(choice, is_offer=True) for choice in _amounts(best, survey)),
        *_shipments(best),
        *_without_supplies(best, tables),
        *_other_costs(tables, best.costs.table),
    ]
    has_amounts = pairs or best.margins or any(table.hint in AMOUNTS for table in best.unplaced)
    if not has_amounts and not best.costs.is_network and _is_a_full_grid(best):
        choices.append(
            Choice("There are none, so pair each row with one column", [Statement(Flag.ASSIGNMENT)])
        )
    cure = " Add them beside the costs, or as a list with the same labels."
    return _refusal(subject + cure, choices, survey, tables, best)


def likeliest(assignments: Sequence[Assignment]) -> Assignment | None:
    """Of readings that are no whole problem."""
    return next(iter(_by_promise(assignments)), None)


def _by_promise(assignments: Sequence[Assignment]) -> list[Assignment]:
    partial = [one for one in assignments if not one.doubt and one.costs.table.cells.numbers.any()]
    return sorted(filter(_is_credible, partial), key=_promise, reverse=True)


def _is_credible(one: Assignment) -> bool:
    """A list of orders has figures and amounts side by side, and yet holds no costs."""
    table = one.costs.table
    if table.shape != "route list" or one.costs.hint in PRICES or table.pinned or one.has_both_ends:
        return True
    return all(use.table.block is not table.block for use in one.margins.values())


def _refusal(
    subject: str,
    choices: list[Choice],
    survey: Survey,
    tables: Sequence[Table],
    best: Assignment | None,
) -> RefusalError:
    rows = list(survey.lister.of_assignment(best)) if best else []
    listed = {row.area for row in rows}
    rows += survey.lister.of_tables(seen_among([t for t in tables if t.area not in listed]))
    error = RefusalError(subject, choices, rows, best.costs.table.area if best else None)
    error.promise = (any(one.is_offer for one in choices), *(_promise(best)[:2] if best else ()))
    return error


def _is_a_full_grid(assignment: Assignment) -> bool:
    sizes = [dimension.size for dimension in assignment.costs.dimensions]
    stated = sum(int(part.stated.sum()) for part in assignment.costs.parts)
    return len(sizes) == 2 and min(sizes) > 1 and 2 * stated >= sizes[0] * sizes[1]


def _promise(one: Assignment) -> tuple[int, bool, bool, int]:
    costs = one.costs
    return len(one.margins), costs.hint in PRICES, not costs.plan_sign, costs.table.area.size


def _no_costs(tables: Sequence[Table]) -> str:
    named = [str(table) for table in tables if table.name][:8]
    blocks: dict[object, Area] = {}
    for table in tables:
        blocks[table.block] = blocks.get(table.block, table.area).union(table.area)
    found = (
        listing(named, 8, len(tables))
        if 2 * len(named) >= len(tables)
        else f"numbers in {cell_list(list(blocks.values()))}"
    )
    return (
        f"It has {found}, but none was recognised as costs from one place to another. A problem "
        f"needs {_NEEDED}"
    )


def _no_amounts(assignment: Assignment, opening: str) -> str:
    costs, parts = assignment.costs, []
    for k in (k for k in (0, 1) if k not in assignment.margins):
        dimension = costs.dimensions[k]
        side = (
            ("its rows", "its columns")[k] if costs.table.shape != "route list" else dimension.name
        )
        side = ("its sources", "its destinations")[k] if costs.is_network else side or "its items"
        labels = listing([quoted(label) for label in dimension.labels[:3]], 3, dimension.size)
        parts.append(f"{side} ({labels})" if dimension.keys and not costs.is_network else side)
    found = [f"costs in {cell_list([part.cells.area for part in costs.parts])}"]
    found += [f"amounts in {use.table.area}" for use in assignment.margins.values()]
    lack = f"{listing(found)}, but no amounts for {' or for '.join(parts)}."
    is_routed = any(words.mentions(dimension.name, words.PLACE) for dimension in costs.dimensions)
    is_likely = (
        assignment.margins
        or is_routed
        or (costs.hint in PRICES and costs.table.shape != "route list")
    )
    return f"Found {lack}" if is_likely else f"{opening} There could be {lack}"


def _lists(assignment: Assignment, survey: Survey) -> list[Table]:
    used = set(assignment.tables)
    own = (table for table in survey.tables if table not in used and not table.pinned)
    return [t for t in own if t.cells.columns.size == 1 and t.cells.numbers.any() and not t.adds_up]


def _unfitting(assignment: Assignment, survey: Survey) -> str:
    """Lists that are headed as amounts, and are too long or too short."""
    if assignment.costs.is_network:
        return ""
    sizes = [dimension.size for dimension in assignment.costs.dimensions[:2]]
    lists = (
        table for table in _lists(assignment, survey) if table.hint in (Hint.SUPPLY, Hint.DEMAND)
    )
    own = [
        f"{table} has {count(table.cells.rows.size, 'figure')}"
        for table in lists
        if table.cells.rows.size not in sizes and table not in assignment.unplaced
    ]
    return f" The costs are {sizes[0]} × {sizes[1]}, but {listing(own, 3)}." if own else ""


def _amounts_in_text(survey: Survey, tables: Sequence[Table]) -> str:
    """Cells such as "at most 300 sacks", in a row with one of the tables' labels."""
    keys = {
        key
        for table in tables[:20]
        for axis in table.axes
        for key in axis.keys
        if not key.isdigit()
    }
    found = [
        cell for view in list(survey.views.values())[:20] for cell in _figures_in_text(view, keys)
    ]
    if not found:
        return ""
    return (
        f" {cell_list(found)} may hold amounts inside text: put each number in a cell of its own."
    )


def _figures_in_text(view: View, keys: set[str]) -> Iterator[Area]:
    texts = range(len(view.sheet.texts)) if len(view.sheet.texts) < 2000 else ()
    own = [text for text in texts if view.text_key(text) in keys]
    for row, column in np.argwhere((view.roles == Content.TEXT) & np.isin(view.values, own))[
        :50
    ].tolist():
        text = view.label(row, column + 1)
        is_figure = any(word.replace(",", "").replace(".", "").isdecimal() for word in text.split())
        if (
            is_figure
            and view.roles[row, column + 1] == Content.TEXT
            and view.key(row, column + 1) not in keys
        ):
            yield view.cell(row, column + 1)


def _as_a_network(assignment: Assignment) -> Iterator[Choice]:
    sends, receives = assignment.costs.dimensions[:2]
    if not assignment.costs.is_network and set(sends.keys) & set(receives.keys):
        yield Choice(
            "Rows and columns are the same places, and can pass things on",
            [Statement(Flag.NETWORK)],
        )


def _without_supplies(assignment: Assignment, tables: Sequence[Table]) -> Iterator[Choice]:
    costs, demand = assignment.costs, assignment.margins.get(1)
    if demand and 0 not in assignment.margins and demand.table.hint == Hint.DEMAND:
        has_supplies = any(table.hint in (Hint.SUPPLY, Hint.CAPACITY) for table in tables)
        if costs.hint in PRICES or not has_supplies:
            text = "There are no supplies, so the sources have no limit"
            yield Choice(text, [Statement(Flag.UNLIMITED)])
        if len(costs.stacks) > 1:
            areas = (table.area for table in costs.stacks[0].tables)
            yield Choice.of_roles(
                f"The first leg, {costs.table}, is no part of it", areas, Role.IGNORE
            )


def _amounts(assignment: Assignment, survey: Survey) -> Iterator[Choice]:
    """For each end without any: lists with its labels, and then those of its length."""
    ends, lists = [k for k in (0, 1) if k not in assignment.margins], _lists(assignment, survey)
    ways = [list(islice(_lists_for(assignment, k, lists), MOST_OFFERED)) for k in ends]
    for own in islice(product(*ways), 4 * MOST_OFFERED):
        said = [one for choice in own for one in choice.said]
        if len({one.area for one in said}) == len(said):
            yield Choice(", and ".join(choice.text for choice in own), said)


def _lists_for(assignment: Assignment, k: int, lists: list[Table]) -> Iterator[Choice]:
    dimension, role = assignment.costs.dimensions[k], margin_role(k)
    other = (Hint.DEMAND, Hint.SUPPLY)[k]
    lists = [table for table in lists if table.hint in (AMOUNTS | VAGUE) - {other}]
    lists.sort(key=lambda table: table.hint not in AMOUNTS)
    for table in (table for table in lists if any(map(dimension.likeness, table.axes))):
        is_own = table.block is assignment.costs.table.block and table.shape == "route list"
        if is_own or (table.hint not in AMOUNTS | {Hint.QUANTITY} and not assignment.margins):
            continue
        said = [Statement.use(table.area, role)]
        if table.cells.rows.size <= dimension.size:
            yield Choice(f"{table} is the {role}", said)
            continue
        for name, label, others in _statuses(table):
            text = (
                f"The {role} is {table} added up, where {name} is {quoted(label)} and not {others}"
            )
            yield Choice(text, [*said, Statement(Flag.ONLY, f"{name}={label}")])
        yield Choice(f"The {role} is all of {table}, added up", said)
    for table in (t for t in assignment.unplaced if t.shape == "grid" and not t.pinned):
        is_at_it = sum(dimension.likeness(axis) > 0.5 for axis in table.axes) == 1
        if is_at_it and table.hint in (AMOUNTS | VAGUE) - {other}:
            yield Choice.of_roles(f"All the columns of {table} are {role}", [table.area], role)
    for table in (table for table in lists if table.cells.rows.size == dimension.size):
        if _is_a_full_grid(assignment) and not any(
            d.likeness(axis) for d in assignment.costs.dimensions for axis in table.axes
        ):
            yield Choice(
                f"{table} is the {role}, in the order of the costs",
                [Statement.use(table.area, role)],
            )


def _statuses(table: Table) -> Iterator[tuple[str, str, str]]:
    """Columns of a few words beside order lines: each header with a word, and the other words."""
    view, rows = table.cells.view, table.cells.rows
    box = box_of(table.cells)
    for column in range(int(table.cells.columns[0]) + 1, min(box.right, box.left + 30)):
        line = Cells.line(view, rows, column)
        firsts = np.sort(np.unique(line.of(view.values), return_index=True)[1])
        header = view.label(rows[0] - 1, column)
        if (line.roles == Content.TEXT).all() and 1 < firsts.size <= MOST_STATUSES and header:
            labels = [view.label(row, column) for row in rows[firsts].tolist()]
            for label in labels:
                yield header, label, listing([quoted(other) for other in labels if other != label])


def _shipments(assignment: Assignment) -> Iterator[Choice]:
    costs = assignment.costs
    plans = [use.table for use in assignment.with_role(Role.PLAN)]
    for hint in (Hint.AMOUNT, Hint.NONE):
        plans += [t for t, _ in assignment.unused if t.hint == hint and t.axes == costs.table.axes]
    for table in [] if costs.is_network or assignment.margins else plans[:MOST_OFFERED]:
        if table.cells.numbers.any():
            yield Choice.of_roles(
                f"{table} are shipments, whose totals are the amounts", [table.area], Role.PLAN
            )


def _other_costs(tables: Sequence[Table], tried: Table | None) -> Iterator[Choice]:
    """Whatever they are called, tables with two axes that lists of amounts have."""
    lists = [table for table in tables if len(table.axes) == 1 and table.hint in AMOUNTS]
    keys = {key for table in lists for key in table.axes[0].keys}
    crossed = (
        t for t in tables if t is not tried and sum(not keys.isdisjoint(a.keys) for a in t.axes) > 1
    )
    for table in islice(crossed, MOST_OFFERED):
        choice = Choice.of_roles(f"{table} are the costs", [table.area], Role.COST)
        yield replace(choice, is_offer=True)
