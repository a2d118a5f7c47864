"""Changes to the figures that a what-if makes while the problem is compiled."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, tidy
from dtp_xl.core.model.margins import NEVER
from dtp_xl.recipe.compile.lines import Lines
from dtp_xl.recipe.located import Over, RoleTable


@dataclass(frozen=True, eq=False)
class Match:
    """Some combinations of items. `items` has an array for each of the axes `over`."""

    over: Over
    items: tuple[Ints, ...]

    def on(self, lines: Lines) -> Bools:
        return lines.places_in(self.over, self.items, self.items[0].size) >= 0


Condition = Sequence[Match]  # it holds where any of them does


def can_tell(conditions: Sequence[Condition], lines: Lines) -> bool:
    """Whether the lines have the axes that the conditions are about."""
    return all(any(all(map(lines.has, match.over)) for match in own) for own in conditions)


def holding(conditions: Sequence[Condition], lines: Lines) -> Bools:
    """Marks the lines for which all of them hold."""
    marks = np.ones(lines.size, bool)
    for condition in conditions:
        own = [match.on(lines) for match in condition if all(map(lines.has, match.over))]
        marks &= np.logical_or.reduce(own, initial=False)
    return marks


@dataclass(frozen=True)
class Operation:
    """A figure becomes figure × times + plus."""

    times: float = 1.0
    plus: float = 0.0

    @property
    def sets(self) -> bool:
        return self.times == 0

    def of(self, values: Floats) -> Floats:
        if self.sets:
            return np.full(values.shape, self.plus)
        return tidy(values * self.times + self.plus)


@dataclass(frozen=True)
class Effect:
    """How many figures of a table were changed, and the first of them."""

    table: str
    count: int
    item: str
    before: float
    after: float


@dataclass(eq=False)
class Edit:
    """Without a `table` it closes what it names. It keeps an account of what it has done."""

    conditions: Sequence[Condition]
    table: RoleTable | None = None
    operation: Operation = field(default_factory=lambda: Operation(0.0))
    effects: dict[RoleTable, Effect] = field(default_factory=dict)
    closed_routes: int = 0

    def applied(
        self, table: RoleTable, lines: Lines, values: Floats, is_there: Bools, fills: bool = False
    ) -> tuple[Floats, Bools]:
        """The new figures, and which have changed.

        Those that are there change. If it names none of them and `fills`, the blanks change.
        """
        named = holding(self.conditions, lines)
        if not self.operation.sets:
            named &= np.abs(values) < NEVER
        if (named & is_there).any() or not fills:
            named &= is_there
        changed = values.copy()
        changed[named] = self.operation.of(values[named])
        if named.any():
            first = int(np.argmax(named & (changed != values)) or named.argmax())
            figures = float(values[first]), float(changed[first])
            item = lines.whole_text(first)
            self.effects[table] = Effect(table.name, int(named.sum()), item, *figures)
        return changed, named


def decides_routes(table: RoleTable) -> bool:
    """Its figures are changed once they are costs per unit, and not as they are read."""
    return table.role == "coordinates" or (table.role == "cost" and table.options.missing is None)
