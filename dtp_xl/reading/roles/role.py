"""The roles that a table can have, and the question that is asked when its role is in doubt."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.tables.table import Table


class Role(StrEnum):
    COST = "cost"
    SUPPLY = "supply"
    DEMAND = "demand"
    AMOUNT = "amount"  # a margin of a further dimension
    CEILING = "ceiling"
    MOST = "most"
    LEAST = "least"
    CHARGE = "charge"
    PLAN = "plan"
    IGNORE = "ignore"


MARGINS = (Role.SUPPLY, Role.DEMAND, Role.AMOUNT)
# A role that the user gives a table stands in for its caption.
AS_HINT: dict[Role, Hint] = {
    role: Hint(role) for role in Role if role not in (Role.CEILING, Role.IGNORE)
}
AS_HINT |= {Role.CEILING: Hint.MOST, Role.IGNORE: Hint.OTHER}


@dataclass(frozen=True, eq=False)
class Use:
    """Tables with one role between them, such as a slice for each mode, and why."""

    role: Role
    parts: Sequence[Placed]
    reason: str
    is_summed: bool = False  # it is a plan, whose totals are the amounts
    is_switch: bool = False  # it holds 1 for no limit, and anything else for a limit of 0

    @property
    def table(self) -> Table:
        return self.parts[0].table

    @property
    def over(self) -> tuple[int, ...]:
        return self.parts[0].over


@dataclass(frozen=True)
class Choice:
    text: str
    roles: Sequence[tuple[Table, Role]]


class DoubtError(Exception):
    """The reading cannot go on until the user has made one of these choices."""

    def __init__(self, subject: str, choices: Sequence[Choice]) -> None:
        super().__init__(subject)
        self.choices = choices


def because(table: Table) -> str:
    if table.pinned:
        return "you gave it this role"
    return "its caption says so" if table.hint else "its labels and its place fit"
