"""One reading of the tables: the costs, the margins, and the role of everything else."""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from dtp_xl.reading import words
from dtp_xl.reading.dimensions import Dimension
from dtp_xl.reading.hints import AMOUNTS, PRICES, VAGUE, Hint, hint_of
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.question import DoubtError
from dtp_xl.reading.roles.candidate import Candidate, RoleUse
from dtp_xl.reading.roles.routes.costs import Costs
from dtp_xl.reading.roles.summaries import GridEdge, sum_up_the_grid
from dtp_xl.reading.selection import Role, Selection
from dtp_xl.reading.tables.table import Table


@dataclass(frozen=True, eq=False)
class Assignment:
    costs: Costs
    margins: dict[int, RoleUse]  # by the dimension that each is for
    uses: list[RoleUse] = field(default_factory=list)
    unused: list[tuple[Table, str]] = field(default_factory=list)
    doubt: DoubtError | None = None
    unplaced: Sequence[Table] = ()  # they have its labels, and an axis that it lacks
    idle: Sequence[Placement] = ()  # they are on its dimensions, and have no role
    passed_over: Sequence[Table] = ()  # they belong with other costs
    said: Selection = field(default_factory=Selection)

    @property
    def is_unlimited(self) -> bool:
        return self.said.unlimited and 0 not in self.margins

    @cached_property
    def candidate(self) -> Candidate:
        return Candidate(
            self.costs, self.margins, self.idle, self.uses, self.unplaced, self.said.maximize
        )

    @property
    def ends(self) -> tuple[int, int]:
        """The dimensions of the supplies and of the demands."""
        is_turned = any(use.role == Role.DEMAND for k, use in self.margins.items() if k == 0)
        return (1, 0) if is_turned else (0, 1)

    @property
    def tables(self) -> list[Table]:
        uses = [*self.margins.values(), *self.uses]
        return [*self.costs.tables, *(part.table for use in uses for part in use.parts)]

    def with_role(self, *roles: str) -> list[RoleUse]:
        return [use for use in self.uses if use.role in roles]

    def ceilings_of(self, margin: RoleUse) -> RoleUse | None:
        return next((use for use in self.with_role(Role.CEILING) if use.over == margin.over), None)

    @property
    def has_both_ends(self) -> bool:
        return 1 in self.margins and (0 in self.margins or self.is_unlimited)

    @property
    def has_evidence(self) -> bool:
        """Captions, signs or the user's word; a bare tableau; or totals that agree."""
        if self.is_unlimited:
            return self.margins[1].table.hint in AMOUNTS | {Hint.QUANTITY}
        tables = [self.margins[k].table for k in (0, 1)]
        if self.costs.is_by_period and not any(
            table.pinned or table.hint == Hint.DEMAND for table in tables
        ):
            return False  # a budget, whose totals agree as any table's do
        if self._is_a_cross_tab:
            return False
        is_grid = min(dimension.size for dimension in self.costs.dimensions[:2]) > 1
        telling = AMOUNTS | ({Hint.QUANTITY, Hint.MOST, Hint.LEAST} if is_grid else set())
        said = [bool(table.pinned or table.signs) or table.hint in telling for table in tables]
        bare = [not table.caption and (table.is_margin or any(said)) for table in tables]
        beside = (table for table, _ in self.unused if table.block is self.costs.table.block)
        # With a profit for each column, the grid says what each product takes of each resource.
        mix = any(words.mentions(table.caption, words.PROFIT) for table in (*tables, *beside))
        mix &= not all(table.pinned or table.hint in AMOUNTS for table in tables)
        if all(map(operator.or_, said, bare)) and not mix:
            return True
        one_is_sure = any(t.hint in (Hint.SUPPLY, Hint.DEMAND) or t.pinned for t in tables)
        if self._is_routed and one_is_sure and not mix and not self._is_a_list_of_sales:
            return True
        return is_grid and self._is_balanced

    @property
    def _is_routed(self) -> bool:
        is_placed = any(words.mentions(d.name, words.PLACE) for d in self.costs.dimensions)
        return is_placed or hint_of(self.costs.table.name) in PRICES

    @property
    def _is_a_list_of_sales(self) -> bool:
        """Products and their buyers, by their IDs: any figure about a buyer would fit."""
        ends = (dimension.axes[0] for dimension in self.costs.dimensions[:2])
        return any(end.is_numeric and words.mentions(end.name, words.PRODUCT) for end in ends)

    @property
    def _is_balanced(self) -> bool:
        supply, demand = (total_of(self.margins[k], self.costs.dimensions) for k in (0, 1))
        return math.isclose(supply, demand, rel_tol=1e-5) and supply > 0

    @property
    def _is_a_cross_tab(self) -> bool:
        """A budget or a gradebook has figures along both sides too, and their totals can agree."""
        costs, lines = self.costs, [self.margins[k].parts[0] for k in (0, 1)]
        tables = [line.table for line in lines]
        is_said = costs.table.pinned or any(table.pinned or table.signs for table in tables)
        if is_said or costs.is_network or len(costs.dimensions) > 2 or len(costs.parts) > 1:
            return False
        sides = [
            GridEdge.of(costs.parts[0], line, costs.dimensions[k].size)
            for k, line in enumerate(lines)
        ]
        is_captioned = [table.hint in AMOUNTS - VAGUE for table in tables]
        if all(is_captioned):  # it takes a plan, whose costs are missing
            return all(side.is_the_sum for side in sides) and costs.hint not in PRICES
        if sum_up_the_grid(sides):
            return True
        if any(is_captioned) or self._is_routed or costs.hint in PRICES or self._is_balanced:
            return False
        # A bare tableau says nothing. This has captions, and none for costs, places or amounts.
        said = [costs.table.caption, *(table.caption for table in tables)]
        is_labelled = all(dimension.keys for dimension in costs.dimensions)
        return is_labelled and any(said) and all(table.is_margin for table in tables)


def total_of(use: RoleUse, dimensions: Sequence[Dimension]) -> float:
    """Each item counts once, however often it is repeated."""
    amounts: dict[int, float] = {}
    for part in use.parts:
        keys = part.keys(dimensions)[part.stated].tolist()
        amounts.update(zip(keys, part.numbers[part.stated].tolist(), strict=True))
    return float(sum(amounts.values()))
