"""Whole units are not whole trips. The pipeline checks this, since it knows of `--integer`."""

from collections.abc import Iterator

from dtp_xl.reading import words
from dtp_xl.reading.question import Choice, Finding
from dtp_xl.reading.result import Reading
from dtp_xl.reading.roles.units import ends_of
from dtp_xl.reading.selection import Role
from dtp_xl.recipe.located import RoleTable


def part_trips(reading: Reading) -> Iterator[Finding]:
    """A load that only turns rates per trip into rates per unit, though the user did not say so."""
    costs = reading.located.with_role(Role.COST) if reading.located else []
    factors = (factor.by for table in costs for piece in table.pieces for factor in piece.factors)
    converting = {piece.area for by in factors if isinstance(by, RoleTable) for piece in by.pieces}
    for used in (used for used in reading.used if not used.is_given):
        area, ends = used.cells.area, ends_of(used.name)
        if ends and ends[1] in words.VEHICLE and (used.role == "divisor" or area in converting):
            whole = Choice.of_roles("Each trip that is started is paid in full", [area], "load")
            why = (
                "Whole units are shipped, but a trip that is part full pays only its share. To pay "
                f'for whole trips, give this the role "load": {whole.flags}'
            )
            shared = Choice.of_roles("A part load pays its share", [area], used.role)
            yield Finding(used.name, area, why, [whole, shared])
