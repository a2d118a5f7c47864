"""Gives tables the roles that were chosen for them on the Inputs sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from dtp_xl.errors import InputError
from dtp_xl.reading.corrections.keys import Key, Keys
from dtp_xl.reading.corrections.rows import InputRow
from dtp_xl.reading.roles.role import Role
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

_SOLE = Role.SUPPLY, Role.DEMAND, Role.PLAN  # a newer choice of one of these replaces an older


@dataclass(frozen=True)
class Choices:
    """`kept` are those that do not bear on this reading, and stay on the sheet for another."""

    roles: dict[Table, Role] = field(default_factory=dict)
    model: InputRow | None = None  # the Solver model that was picked
    kept: list[InputRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def ignored_models(self) -> set[str]:
        keys = (Key.parse(row.key) for row in self.kept if row.chosen == Role.IGNORE)
        return {key.sheet for key in keys if key and not key.axes}

    @property
    def model_sheet(self) -> str | None:
        key = self.model and Key.parse(self.model.key)
        return key.sheet if key else None


def role_named(text: str, cell: Area) -> Role:
    if text.strip().casefold() not in list(Role):
        raise InputError(
            f"{cell} holds {quoted(text)}, which is no role. Pick {listing(list(Role), 20)}, or "
            "leave it blank.",
            (cell.sheet, cell.a1),
        )
    return Role(text.strip().casefold())


def matched(rows: Sequence[InputRow], tables: Sequence[Table], everything: bool) -> Choices:
    """Unless the tables are `everything` in the workbook, a choice without one is not lost."""
    keys, roles, found = Keys(tables), dict[Table, Role](), Choices()
    rows = _without_outdated(rows)
    for row in rows:
        key = Key.parse(row.key)
        if key and not key.axes and row.chosen == Role.COST:
            found = replace(found, model=row)
        elif key and not key.axes and row.chosen == Role.IGNORE:
            found.kept.append(row)
        elif not (key and key.axes):
            found.notes.append(f"The role of {quoted(row.caption)} cannot be changed like that.")
        elif table := keys.table(key):
            roles[table] = Role(row.chosen)
        elif everything:
            name = quoted(row.caption) if row.caption else "a table"
            found.notes.append(
                f"You chose {quoted(row.chosen)} for {name}, which is no longer there. That choice "
                "is dropped."
            )
        else:
            found.kept.append(row)
    return replace(found, roles=roles)


def _without_outdated(rows: Sequence[InputRow]) -> list[InputRow]:
    """A choice is new if the last run gave its table another role."""
    new = [row for row in rows if row.chosen != row.role]

    def gives_way(row: InputRow, other: InputRow) -> bool:
        ours, theirs = Key.parse(row.key), Key.parse(other.key)
        if row.chosen != other.chosen or not (ours and theirs):
            return False
        if row.chosen == Role.COST:  # another problem, where costs beside these would be added
            return ours.sheet != theirs.sheet and not (ours.axes and theirs.axes == 1)
        return row.chosen in _SOLE and not set(ours.labels).isdisjoint(theirs.labels)

    return [r for r in rows if r in new or not any(gives_way(r, other) for other in new)]
