"""Whatever the user says takes effect, or is refused."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from dtp_xl import cures
from dtp_xl.errors import InputError
from dtp_xl.reading.result import Reading
from dtp_xl.reading.selection import Flag, Role, Statement
from dtp_xl.sheets.areas import Area

if TYPE_CHECKING:
    from dtp_xl.reading.search.survey import Survey


def without_effect(survey: "Survey", reading: Reading) -> Iterator[str]:
    """Raises for a flag. A stored choice may have outlived its use, so it only gets a note."""

    def is_used(area: Area) -> bool:
        return any(used.cells.within(area).any() for used in reading.used)

    for said, area in _in_force(survey):
        if not is_used(area):
            cure = _cure(said, reading)
            text = f"{said} has no effect, since {area} is no part of the problem. {cure}"
            if not survey.selection.roles_give_way:
                raise InputError(text, (area.sheet, area.a1))
            yield text
    for area in (*survey.choices.factors, *survey.choices.options):
        if not is_used(area):
            yield f"What you chose for {area} has no effect, since it is no part of the problem."


def _in_force(survey: "Survey") -> Iterator[tuple[Statement, Area]]:
    """The flags that should bear on the problem, and that the user has not overruled since."""
    pins = {(pin.area, pin.role) for pin in survey.pins}
    ignored = survey.areas_given(Role.IGNORE)
    for said in survey.flagged:
        if said.area is None or any(map(said.area.overlap, ignored)):
            continue
        if said.flag != Flag.USE or (
            said.value != Role.CHECKED and (said.area, said.value) in pins
        ):
            yield said, said.area


def _cure(said: Statement, reading: Reading) -> str:
    if not reading.used:
        return f"A Solver model is read as it stands: change its cells, or {cures.COSTS.flags}."
    if said.flag == Flag.USE:
        return "Check that its labels are the problem's, or take the flag out."
    return cures.ROLE.flags
