"""What was chosen on the Inputs sheet, with each table found again."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from dtp_xl.reading.corrections.keys import Keys, TableKey
from dtp_xl.reading.inputs import YES, InputRow
from dtp_xl.reading.selection import Flag, Role, Statement
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import LostChoice

Stored = tuple[str, str, str]  # a flag, its value, and the key of its cells


@dataclass(frozen=True)
class Pin:
    """A role for some cells; without them, for the Solver model on a sheet.

    Those from the Inputs sheet have their `row`. Of two that clash, the lower `age` holds.
    """

    sheet: str
    area: Area | None
    role: str
    age: int
    row: InputRow | None = None


@dataclass(frozen=True)
class StoredChoices:
    """`kept` are those that are no role in this reading, and stay on the sheet."""

    pins: list[Pin] = field(default_factory=list)
    factors: dict[Area, str] = field(default_factory=dict)
    kept: list[InputRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    dropped: list[InputRow] = field(default_factory=list)
    options: dict[Area, InputRow] = field(default_factory=dict)  # the rows that have the user's
    stated: Sequence[InputRow] = ()  # entries of a recipe, which are shown as they are

    def models(self, role: Role) -> list[str]:
        return [pin.sheet for pin in self.pins if pin.area is None and pin.role == role]


def choice_key(flags: Iterable[Stored]) -> str:
    return json.dumps({"flags": list(flags)}, ensure_ascii=False)


def _flags_in(key: str) -> list[Stored]:
    try:
        return [(Flag(flag), str(value), str(own)) for flag, value, own in json.loads(key)["flags"]]
    except (ValueError, TypeError, LookupError):
        return []


def spelled_out(rows: Iterable[InputRow]) -> Iterator[InputRow]:
    """A choice that was taken, as a row for each of its flags."""
    for row in rows:
        if not (flags := _flags_in(row.key)):
            yield row
        for flag, value, key in flags if row.chosen == YES else ():
            if flag == Flag.TIMES:
                yield InputRow(row.caption, None, key, factor=value)
            elif flag == Flag.SET:
                yield InputRow(row.caption, None, key, options=value)
            elif key:
                yield InputRow(
                    row.caption, None, key, chosen=value if flag == Flag.USE else Role.COST
                )
            else:
                said = Statement(Flag(flag), value)
                caption = row.caption if len(flags) == 1 else _in_words(said)
                own = choice_key([(flag, value, "")])
                yield InputRow(caption, None, own, role=row.role, chosen=YES, is_choice=True)


def _in_words(said: Statement) -> str:
    """One of several things that a choice says."""
    first, _, second = map(quoted, said.value.partition("="))
    texts = {Flag.ONLY: f"Only where {first} is {second}", Flag.SAME: f"{first} is {second}"}
    return texts.get(said.flag, f"{said.flag.capitalize()} {said.value}".strip())


def settings_in(rows: Sequence[InputRow]) -> list[Statement]:
    """The flags that are about no cells."""
    return [Statement(Flag(flag), value) for row in rows for flag, value, _ in _flags_in(row.key)]


def matched(
    rows: Sequence[InputRow], keys: Keys, others: Callable[[], Keys], everything: bool
) -> StoredChoices:
    """Unless the tables are `everything` in the workbook, a choice without one is not lost.

    A choice may have been made among the `others`: the tables as they are found the other way.
    """
    found = StoredChoices()
    for row in rows:
        key, name = TableKey.parse(row.key), quoted(row.caption) if row.caption else "a table"
        age = 1 if row.chosen != row.role else 2  # it is new if the last run had another role
        is_of_model = key and not key.axes and row.chosen in (Role.COST, Role.IGNORE)
        if row.is_choice:
            found.kept.append(row)
        elif key and is_of_model and keys.has_sheet(key.sheet):
            found.pins.append(Pin(key.sheet, None, row.chosen, age, row))
        elif row.typed and row.area:
            _take(found, row, row.chosen, [row.area], 1)
        elif not (key and (key.axes or is_of_model)) or row.chosen == YES:
            found.notes.append(f"The role of {name} cannot be changed like that.")
        elif areas := (own := keys).areas(key) or (own := others()).areas(key):
            role = Role.CHECKED if key.is_remark and row.chosen == Role.IGNORE else row.chosen
            _take(found, row, role, areas, age)
            if doubt := own.doubt(key, areas[0]):
                found.notes.append(
                    f"Your choice for {name} holds for {areas[0]}, {doubt}. Check that these are "
                    "the cells that you meant."
                )
        elif everything:
            what = quoted(row.chosen) if row.chosen else row.options or f"the factor {row.factor}"
            note = (
                f"You chose {what} for {name}, which is no longer there or cannot be told from "
                "other cells. That choice is dropped."
            )
            found.notes.append(LostChoice(note))
            found.dropped.append(row)
        else:
            found.kept.append(row)
    return found


def _take(found: StoredChoices, row: InputRow, role: str, areas: Sequence[Area], age: int) -> None:
    for area in areas:
        if role:
            found.pins.append(Pin(area.sheet, area, role, age, replace(row, area=area, typed="")))
        if row.factor:
            found.factors[area] = row.factor
        if row.has_own_options:
            found.options[area] = row
