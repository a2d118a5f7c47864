"""The steps at which a what-if changes the amounts, closes routes and changes the unit costs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.model.parts import Margin
from dtp_xl.errors import InputError
from dtp_xl.recipe.compile.amounts import Amounts, in_each_period
from dtp_xl.recipe.compile.edits import Edit, can_tell, decides_routes, holding
from dtp_xl.recipe.compile.lines import Lines
from dtp_xl.recipe.compile.work import Work, axes_of
from dtp_xl.recipe.located import SOURCE, Located, RoleTable
from dtp_xl.wording import number


def change_amounts(located: Located, stated: Amounts, edits: Sequence[Edit]) -> None:
    """Before the totals are compared, so the rule on unequal totals holds as for typed figures."""
    for edit in sorted(edits, key=lambda edit: edit.table is None):  # what is closed stays at 0
        for first, table in stated.tables.items():
            if edit.table in (table, None):
                stated.margins[first] = _changed(located, stated.margins[first], table, edit)


def _changed(located: Located, margin: Margin, table: RoleTable, edit: Edit) -> Margin:
    for own in (margin, in_each_period(located, table, margin)):
        lines = Lines.of_every_item(located, axes_of(own))
        if can_tell(edit.conditions, lines):
            break
    else:
        return margin
    before, shape = np.ravel(own.amounts), np.shape(own.amounts)
    # In a network every place has a line here, and a 0 says that it is not of this kind.
    is_there = (before != 0) | (edit.table is not None and not located.settings.network)
    amounts, named = edit.applied(table, lines, before, is_there, fills=edit.table is not None)
    if (amounts < 0).any():
        line = int(amounts.argmin())
        raise InputError(
            f"The amount of {lines.whole_text(line)} would be {number(amounts[line])}, below 0."
        )
    own = replace(own, amounts=amounts.reshape(shape))
    if own.ceilings is not None:
        own = replace(own, ceilings=np.maximum(own.ceilings, own.amounts))
    if isinstance(own.sense, np.ndarray) and edit.table is None:
        own = replace(
            own, sense=np.where(named.reshape(shape) & (own.sense == ">="), "=", own.sense)
        )
    elif isinstance(own.sense, np.ndarray) and table.options.sense:
        is_new = (named & (before == 0)).reshape(shape)
        own = replace(own, sense=np.where(is_new, table.options.sense, own.sense))
    return own


def close_routes(work: Work, edits: Sequence[Edit], has_supply: bool) -> None:
    for edit in (edit for edit in edits if edit.table is None):
        conditions = edit.conditions
        if has_supply and work.located.with_role("opening"):
            supplies = Lines.of_every_item(work.located, axes_of(work.margins[SOURCE]))
            if can_tell(conditions, supplies):  # what a closed site has in stock can still leave
                conditions = [[m for m in own if m.over != (SOURCE,)] for own in conditions]
        closed = holding(conditions, work.routes) & work.is_open
        edit.closed_routes = int(closed.sum())
        work.is_open = work.is_open & ~closed


def change_unit_costs(work: Work, edits: Sequence[Edit]) -> None:
    """After rates per km and the like, and before the percentages, which then follow."""
    for edit in edits:
        for term in work.terms:
            if term.table is edit.table and decides_routes(term.table):
                term.values = edit.applied(term.table, work.routes, term.values, work.is_open)[0]
