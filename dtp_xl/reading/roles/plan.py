"""Recognises the workbook's own shipments, which are only compared with the optimum."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from dtp_xl.core.arrays import sums_by
from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, VAGUE, Hint, hint_of
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.roles.candidate import Candidate, RoleUse
from dtp_xl.reading.roles.role import Meaning, because, in_groups, is_numeric
from dtp_xl.reading.roles.routes.rivals import Rejection
from dtp_xl.reading.selection import Role
from dtp_xl.reading.tables.table import LOOSE, Table

_OTHER_THINGS = AMOUNTS - VAGUE | {Hint.MOST, Hint.LEAST, Hint.CHARGE}


class PlanRole(Meaning):
    name, hint = Role.PLAN, Hint.PLAN

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return len(one.over) == len(candidate.costs.dimensions) and is_numeric(one)

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return "Your own shipments, to compare with the optimum"

    def takes(self, candidate: Candidate, one: Placement) -> bool:
        table, loss = one.table, candidate.costs.losers.get(one.table)
        if len(one.over) < len(candidate.costs.dimensions) or table.shape == LOOSE:
            return False
        if table.pinned:
            return table.pinned == Role.PLAN
        is_called = table.hint in (Hint.PLAN, Hint.USED, Hint.QUANTITY)
        is_alike = (
            loss in (Rejection.LIKE_A_PLAN, Rejection.ADDED_UP) and table.hint not in _OTHER_THINGS
        )
        is_marked = one.cells.roles.any() and not one.stated.any() and not is_called
        return (is_called or is_alike) and loss != Rejection.COST_OF_A_PLAN and not is_marked

    def uses(self, candidate: Candidate) -> Iterator[RoleUse]:
        own = [one for one in candidate.placed if self.takes(candidate, one)]
        own = [one for one in own if one.table.pinned] or own
        groups = (
            [group for group in in_groups(own) if _could_be_shipments(candidate, group)]
            if own
            else []
        )
        for group in groups[:1]:
            if any(one.numbers.any() for one in group) or len(own) == len(group):
                table = group[0].table
                yield RoleUse(
                    Role.PLAN, group, because(table) if table.hint else Rejection.LIKE_A_PLAN
                )


def _could_be_shipments(candidate: Candidate, group: Sequence[Placement]) -> bool:
    """A guess needs more than a shape: figures that are added up, or that meet some amounts."""
    table, dimensions = group[0].table, candidate.costs.dimensions
    if (
        is_called_plan(table)
        or not candidate.margins
        or not any(one.numbers.any() for one in group)
    ):
        return True
    if table.adds_up or any(
        o.table.adds_up and o.table.block is table.block for o in candidate.placed
    ):
        return True
    for use in candidate.margins.values():
        size = math.prod(dimensions[k].size for k in use.over)
        shipped, stated = np.zeros(size), np.zeros(size)
        for one in group:
            shipped += sums_by(one.reduced(use.over).keys(dimensions), one.numbers, size)
        for part in use.parts:
            stated[part.keys(dimensions)[part.stated]] = part.numbers[part.stated]
        is_met = np.isclose(shipped, stated, 1e-4)[stated > 0]
        if 2 * is_met.sum() > is_met.size or np.isclose(shipped.sum(), stated.sum(), 1e-4):
            return True
    return False


def is_called_plan(table: Table) -> bool:
    """By the user, or by its whole caption: "Shipping plan", but not "Shipments 2025"."""
    caption = table.name if table.name and hint_of(table.name) else table.title or table.name
    caption = caption or table.sheet
    said = words.words_in(caption) - words.FILLER - words.UNITS - words.HAULAGE - words.QUANTITY
    is_whole = bool(said) and said <= words.PLAN and not any(map(str.isdigit, caption))
    return table.pinned == Role.PLAN or is_whole
