"""A role that only confirms the guess changes nothing.

A given role can steer the guess of other tables. So the workbook is first read without the roles
that may be confirmations, and that reading holds if it gives their cells just those roles.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from dtp_xl.errors import InputError
from dtp_xl.reading.corrections.choices import Pin
from dtp_xl.reading.result import Reading
from dtp_xl.reading.selection import LINES, Role

if TYPE_CHECKING:
    from dtp_xl.reading.search.survey import Survey

_NO_USE = Role.IGNORE, Role.CHECKED


def as_confirmed(survey: "Survey", read: Callable[["Survey"], Reading]) -> Reading | None:
    given = [pin for pin in survey.pins if pin.area and pin.role not in _NO_USE]
    picked = [pin for pin in given if pin.row and pin.row.is_confirmed]
    roles = {pin.role for pin in given}
    # Flags cannot tell a confirmation from a choice, unless they repeat the whole reading.
    if given != picked and roles >= {Role.COST, Role.DEMAND} and not survey.margins:
        reading = _without(survey, given, read)
        if reading and len(_roles(reading)) == len({(pin.area, pin.role) for pin in given}):
            return reading
    return _without(survey, picked, read) if picked else None


def _without(
    survey: "Survey", pins: list[Pin], read: Callable[["Survey"], Reading]
) -> Reading | None:
    try:
        reading = read(replace(survey, confirmed=[(pin.area, pin.role) for pin in pins]))
    except InputError:
        return None
    is_met = _roles(reading) >= {(pin.area, pin.role) for pin in pins}
    return reading if reading.located and is_met else None


def _roles(reading: Reading) -> set[tuple[object, str]]:
    rows = (row for row in reading.inputs if row.is_used and row.role in LINES)
    return {(row.area, row.role) for row in rows}
