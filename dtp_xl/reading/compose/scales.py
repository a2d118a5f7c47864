"""What each table is multiplied by, to bring it into the problem's units."""

from dataclasses import dataclass, field

from dtp_xl.core.arrays import Floats
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.assign import Assignment
from dtp_xl.reading.units.unit import Unit
from dtp_xl.wording import number


@dataclass(frozen=True, eq=False)
class Scales:
    factors: dict[Placed, Floats | float] = field(default_factory=dict)
    units: dict[Placed, Unit] = field(default_factory=dict)  # of those, afterwards
    notes: list[str] = field(default_factory=list)


def scales_of(assignment: Assignment) -> Scales:
    scales, uses = Scales(), [*assignment.margins.values(), *assignment.uses]
    for part in (*assignment.costs.parts, *(part for use in uses for part in use.parts)):
        if (factor := part.table.factor) is not None:
            scales.factors[part], scales.units[part] = factor, Unit()
            how = "taken as it stands" if factor == 1 else f"multiplied by {number(factor)}"
            scales.notes.append(f"As you said, {part.table} is {how}.")
    return scales
