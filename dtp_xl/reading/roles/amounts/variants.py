"""A site's tiers, which add up, or its sizes, of which one is built.

`routes/further.py` makes them a dimension, so that each has its own capacity and its own costs.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from dtp_xl.core.model.parts import Limit
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.question import Choice, DoubtError, only_choices
from dtp_xl.reading.roles.amounts.most import NO_LIMIT
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.routes.costs import Costs
from dtp_xl.reading.roles.routes.further import spare_axes
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.selection import Role
from dtp_xl.reading.tables.periods import length_of
from dtp_xl.reading.tables.table import Table
from dtp_xl.reading.units.kinds import Kind
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

MOST_VARIANTS = 6


class Tier(Meaning):
    """A source's are its margin. A hub's are limits."""

    name, hint, source, kind = Role.TIER, Hint.CAPACITY, "Capacities", Kind.AMOUNT
    line = "One of a site's capacities that add up, as regular time and overtime do"
    rule: ClassVar[str] = "they add up, each at its own cost"

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and scene.costs.variants in one.over and not one.is_on_routes

    def is_offered(self, scene: Scene, one: Placed) -> bool:
        return False  # `variant_choices` offers them all at once

    def enter(self, draft: Draft, use: Use) -> None:
        for over, values in () if use.rules else draft.grouped(use, NO_LIMIT):
            draft.limits.append(Limit(*draft.in_each_period(over, values), name=use.name))
        names = listing([quoted(label) for label in draft.labels[use.over[-1]]])
        draft.notes.append(f"A site has the {self.name}s {names}: {self.rule}.")


class Size(Tier):
    name, rule = Role.SIZE, "at most one is built"
    line = "The capacity of one of a site's sizes, of which at most one is built"

    def enter(self, draft: Draft, use: Use) -> None:
        super().enter(draft, use)
        end = use.over[0] if use.rules or not draft.costs.is_network else 1
        if use.rules and draft.margins[end].sense is None:  # a size that is not built sends nothing
            draft.margins[end] = replace(draft.margins[end], sense="<=")
        has_sizes = np.zeros(draft.sizes([end]), bool)
        for part in use.parts:
            has_sizes[part.routes[:, 0]] = True
        most = np.where(has_sizes, 1, np.inf)
        draft.limits.append(Limit((end,), most, counts=(end, use.over[-1]), name="One size"))


def variant_choices(tables: Sequence[Table]) -> list[Choice]:
    areas = [table.area for table in tables]
    return [
        Choice.of_roles("They add up, as regular time and overtime do", areas, Role.TIER, True),
        Choice.of_roles("They are sizes, of which a site gets one", areas, Role.SIZE, True),
    ]


def ask_about_variants(costs: Costs, unplaced: Sequence[Table]) -> None:
    """For capacities with several rows or columns for each source."""
    for table in (t for t in unplaced if t.hint in (Hint.SUPPLY, Hint.CAPACITY) and not t.pinned):
        for axis in (a for a in spare_axes(table, costs, 0) if 1 < a.size <= MOST_VARIANTS):
            if length_of(axis) is None and not words.mentions(axis.name, words.PRODUCT):
                names = listing([quoted(label) for label in axis.labels])
                added = Choice.of_roles("Add them up, all at one cost", [table.area], Role.SUPPLY)
                choices = [*variant_choices([table]), added, Choice.ignoring(table.area)]
                choices += only_choices(axis.name, axis.labels)
                raise DoubtError(f"{table} has figures for {names}.", choices, table.area)
