"""Of two roles that the user has given and that cannot both hold, the newer does."""

from collections.abc import Sequence

from dtp_xl.reading.corrections.choices import Pin
from dtp_xl.reading.corrections.pins import within
from dtp_xl.reading.selection import Role
from dtp_xl.reading.tables.table import Table

_SOLE = Role.SUPPLY, Role.DEMAND, Role.PLAN


def without_outdated(pins: Sequence[Pin], tables: Sequence[Table]) -> list[Pin]:
    if len({pin.age for pin in pins}) < 2:
        return list(pins)
    own = [within(tables, pin.area) if pin.area else [] for pin in pins]
    return [
        old
        for old, older in zip(pins, own, strict=True)
        if not any(
            new.age < old.age and _clash(old, older, new, newer)
            for new, newer in zip(pins, own, strict=True)
        )
    ]


def _clash(old: Pin, older: Sequence[Table], new: Pin, newer: Sequence[Table]) -> bool:
    if Role.CHECKED in (old.role, new.role):
        return False
    if old.area and new.area and (shared := old.area.overlap(new.area)):
        is_a_part = (pin.role == Role.IGNORE and shared == pin.area for pin in (old, new))
        return old.area == new.area or not any(is_a_part)
    if old.role != new.role:
        return False
    if old.role == Role.COST:
        return _picks_another_problem(old, older, new, newer)
    labels = [{key for table in own for key in table.axes[0].keys} for own in (older, newer)]
    return old.role in _SOLE and (bool(labels[0] & labels[1]) or not all(labels))


def _picks_another_problem(
    old: Pin, older: Sequence[Table], new: Pin, newer: Sequence[Table]
) -> bool:
    """Costs per item are always added, and so are those that are chosen on one sheet."""
    for pin, tables in ((old, older), (new, newer)):
        if pin.area and not any(len(table.axes) > 1 for table in tables):
            return False
    is_list = any(table.shape == "route list" for table in newer) and old.area is not None
    return (old.row is None) != (new.row is None) or (old.sheet != new.sheet and not is_list)
