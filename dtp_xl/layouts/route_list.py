"""One row per route: a column for each dimension, one for the cost, and perhaps the margins."""

from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.layouts.axes import Axis, label_faults, read_level, repeats
from dtp_xl.layouts.captions import captions
from dtp_xl.layouts.draft import SETTLED, Block, Draft
from dtp_xl.layouts.lines import Around, Evidence, Margin
from dtp_xl.layouts.lists import listed_margins
from dtp_xl.layouts.pairing import with_margins
from dtp_xl.layouts.records import Records
from dtp_xl.layouts.repeated import repeated_margin
from dtp_xl.layouts.survey import Survey
from dtp_xl.reading import words
from dtp_xl.reading.words import mentions
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Cells, Role

_FIGURES = words.COST | words.AMOUNT | words.PLAN | words.DISTANCE | words.MAXIMUM | words.TOTAL


@dataclass(frozen=True, eq=False)
class _Key:
    column: int
    axis: Axis
    items: Ints
    options: list[Margin]


def route_list_readings(survey: Survey, records: Records) -> list[Draft]:
    """The readings of one list; a draft without margins if it is a route list that lacks them."""
    counts = {
        column: np.bincount(records.line(column).roles[:, 0], minlength=6)
        for column in records.headers
    }
    signs = [column for column, n in counts.items() if 2 * n[Role.SENSE] > n[1:].sum()]
    texts = [c for c, n in counts.items() if n[Role.TEXT] > n[Role.NUMBER] + n[Role.FAULT]]
    figures = [c for c, n in counts.items() if c not in texts + signs and n[1:].any()]
    keys = _find_keys(survey, records, texts, figures, signs)
    if len(keys) < 2:
        return []
    served = [key for key in keys if key.options]
    if len(served) > 1 and (_tell_rows_apart(served) or not _tell_rows_apart(keys)):
        keys = served
    found = []
    for column in (column for column in figures if all(column != key.column for key in keys)):
        found += _readings_with_cost(records, keys, column)
    ranks = {draft: _cost_rank(records, draft) for draft in found}
    best = min(ranks.values(), default=None)
    chosen = [draft for draft in found if ranks[draft] == best]
    for draft in chosen:
        _account_for_other_columns(records, draft, keys)
    if chosen and not chosen[0].margins and not mentions(chosen[0].captions[0], words.COST):
        return chosen[:1] if len(figures) == 1 else []
    return chosen + [
        replace(draft, doubt=SETTLED) for draft in found if draft not in chosen and draft.margins
    ]


def _find_keys(
    survey: Survey, records: Records, texts: list[int], figures: list[int], signs: list[int]
) -> list[_Key]:
    """The columns whose entries repeat as a dimension's labels do, with their margins."""
    size = records.rows.size
    columns = [c for c in texts if c + 1 in texts or not _is_sparse(records, c)]
    named = [_key(records, column) for column in columns]
    keys = [
        key
        for key in named
        if key.axis.size < (key.items >= 0).sum() or (len(named), len(figures)) == (2, 1)
    ]
    # In a grid, a column of costs can repeat itself or match numeric labels by chance.
    like_grid = len(keys) < len(named)
    numeric = [_key(records, column) for column in figures if _could_be_codes(records, column)]
    numeric = [key for key in numeric if 1 < key.axis.size <= (size / 2 if like_grid else size - 1)]
    if like_grid and not keys and not _tell_rows_apart(numeric):
        return []
    if len(keys) + len(numeric) < 2:
        return []
    axes = [key.axis for key in keys + numeric]
    for key in keys + numeric:
        key.options.extend(listed_margins(key.axis, Around(survey), axes, records.area))
    for key in numeric:
        name = label_key(key.axis.name)
        sure = any(label_key(m.name) == name or not (like_grid or m.faults) for m in key.options)
        keys += [key] * sure
    for key in numeric:
        if key not in keys and not like_grid and not _tell_rows_apart(keys):
            key.options.clear()
            keys.append(key)
    taken = [key.column for key in keys]
    lines = [_as_margin(records, c, signs, figures) for c in figures if c not in taken]
    distinct: list[_Key] = []
    for key in sorted(keys, key=lambda key: key.column):
        if key.axis.size < size:
            key.options.extend(
                filter(None, (repeated_margin(m, key.axis, key.items) for m in lines))
            )
        # A code and a name for the same items are one dimension.
        twin = next((other for other in distinct if np.array_equal(other.items, key.items)), None)
        if twin is None or len(keys) == 2:
            distinct.append(key)
        elif key.options and not twin.options:
            distinct[distinct.index(twin)] = key
    return [
        key
        for key in distinct
        if key.axis.size > 1 or len(distinct) == 2 or any(not m.own for m in key.options)
    ]


def _is_sparse(records: Records, column: int) -> bool:
    """As a comment is; or an outer label that, as in a pivot, stands only on its first row."""
    return bool(3 * (records.line(column).roles == Role.BLANK).sum() > records.rows.size)


def _key(records: Records, column: int) -> _Key:
    axis, items = read_level(records.view, records.rows, column, _is_sparse(records, column))
    axis.name = records.headers[column]
    return _Key(column, axis, items, [])


def _could_be_codes(records: Records, column: int) -> bool:
    header, cells = records.headers[column], records.line(column)
    whole = not (cells.numbers % 1).any() and (cells.roles == Role.NUMBER).mean() > 0.85
    return bool(header) and whole and not mentions(header, _FIGURES) and "/" not in header


def _tell_rows_apart(keys: list[_Key]) -> bool:
    return len(keys) > 1 and not repeats([key.items for key in keys])[0].size


def _as_margin(records: Records, column: int, signs: list[int], figures: list[int]) -> Margin:
    header = records.headers[column]
    margin = Margin(records.line(column), header, own=True)
    if mentions(header, words.COST | words.DISTANCE | words.USED | words.PLAN | words.OTHER_FIGURE):
        margin.evidence = Evidence.WEAK
    elif mentions(header, words.AMOUNT):
        margin.evidence = Evidence.STATED
    if sign := next((c for c in (column - 1, column + 1) if c in signs), None):
        margin.signs = records.line(sign)
    tops = [c for c in figures if c != column and mentions(records.headers[c], words.MAXIMUM)]
    if column + 1 in tops or (tops and not mentions(header, words.MAXIMUM)):
        side = words.words_in(header) & words.AMOUNT
        top = min(
            tops,
            key=lambda c: (not mentions(records.headers[c], side), c < column, abs(c - column)),
        )
        margin.ceilings = records.line(top)
    if mentions(header, words.MAXIMUM) and column - 1 in figures:
        margin.evidence = max(margin.evidence, Evidence.PLAIN)
    return margin


def _readings_with_cost(records: Records, keys: list[_Key], column: int) -> list[Draft]:
    options = [
        [
            m
            for m in key.options
            if not m.own or (m.amounts.columns[0] != column and m.evidence < Evidence.WEAK)
        ]
        for key in keys
    ]
    block = Block(records.line(column), [key.items[:, None] for key in keys])
    draft = Draft("route list", [key.axis for key in keys], [block], options)
    draft.captions = [records.headers[column], *captions(records.table)]
    labels = [records.line(key.column) for key in keys]
    draft.faults = label_faults(labels, [key.items for key in keys], "route")
    return with_margins(draft) or [draft]


def _cost_rank(records: Records, draft: Draft) -> tuple[int, ...]:
    """Lower for the column that is more surely the unit cost."""
    cells, header = draft.blocks[0].cells, draft.captions[0]
    formula = records.view.formula(cells.rows[0], cells.columns[0])
    return (
        mentions(header, words.AMOUNT | words.MAXIMUM) and not mentions(header, words.COST),
        not draft.margins,
        _is_product(records, int(cells.columns[0])),
        is_plan(draft, cells),
        not mentions(header, words.COST),
        mentions(header, words.TOTAL | words.PLAN | words.OTHER_FIGURE),
        mentions(header, words.DISTANCE) and "*" not in formula,
    )


def _is_product(records: Records, column: int) -> bool:
    """Whether the column is a cost times a column of planned amounts."""
    numbers = {c: records.line(c).numbers for c in list(records.headers)[:12]}
    plans = [c for c in numbers if mentions(records.headers[c], words.PLAN) or not numbers[c].all()]
    return column in numbers and any(
        np.allclose(numbers[plan] * numbers[cost], numbers[column])
        for plan in plans
        for cost in numbers
        if len({plan, cost, column}) == 3 and numbers[cost].any() and numbers[column].any()
    )


def is_plan(draft: Draft, cells: Cells) -> bool:
    """Whether the column's totals meet one dimension's margins, as a plan's do."""
    for items, margin in zip(draft.blocks[0].items, draft.margins, strict=False):
        if not margin.faults and (items >= 0).all():
            totals = np.bincount(items[:, 0], cells.numbers[:, 0], margin.amounts.rows.size)
            if np.allclose(totals, margin.amounts.numbers[:, 0]):
                return True
    return False


def _account_for_other_columns(records: Records, draft: Draft, keys: list[_Key]) -> None:
    used = {key.column for key in keys} | {int(draft.blocks[0].cells.columns[0])}
    for margin in (margin for margin in draft.margins if margin.own):
        used |= {int(c.columns[0]) for c in (margin.amounts, margin.signs, margin.ceilings) if c}
    for column, header in records.headers.items():
        if column in used:
            continue
        cells = records.line(column)
        if not draft.plan and is_plan(draft, cells):
            draft.plan = [replace(draft.blocks[0], cells=cells)]
        else:
            limit = mentions(header, words.AMOUNT | words.MAXIMUM | words.MINIMUM)
            why = " Limits on single routes cannot be expressed." if limit else ""
            draft.notes.append(f"The column {quoted(header)} ({cells.area}) is not used.{why}")
