"""The user's choices, as rows of the Inputs sheet: so they are found again after an edit."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from typing import Any

from dtp_xl.core.clock import Clock
from dtp_xl.errors import InputError
from dtp_xl.reading.corrections.choices import settings_in, spelled_out
from dtp_xl.reading.corrections.entries import is_entry
from dtp_xl.reading.corrections.flags import FACTOR_RULE, factor_in
from dtp_xl.reading.inputs import YES, InputRow
from dtp_xl.reading.question import Choice
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Flag, Selection, Statement
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.values import quoted


def chosen_among(rows: Iterable[InputRow]) -> list[InputRow]:
    """One for each table. Of two, the first holds."""
    own: dict[str, InputRow] = {}
    for row in rows:
        if row.is_changed or is_entry(row):
            own.setdefault(_identity(row), row)
    return list(own.values())


def _identity(row: InputRow) -> str:
    """A row that the user has added has no key yet."""
    return row.key or f"{row.typed} {row.options}"


def with_choice(book: Book, selection: Selection, choice: Choice) -> list[InputRow]:
    """The selection's choices, and this one as the newest."""
    for said in choice.said:
        if said.flag == Flag.TIMES and factor_in(said.value) is None:
            raise InputError(f"{quoted(said.value)} is no factor. {FACTOR_RULE}")
    lister = Survey.of(book, selection, Clock()).lister
    asked, *tables = lister.of_question([choice])
    known = {row.key: row for row in tables}
    rows = {
        _identity(row): row if is_entry(row) else replace(row, role=row.chosen)
        for row in selection.choices
    }
    for new in spelled_out([replace(asked, chosen=YES)]):
        old, table = rows.get(new.key, new), known.get(new.key, new)
        rows[new.key] = replace(
            new,
            caption=table.caption,
            area=table.area,
            chosen=new.chosen or old.chosen,
            factor=new.factor or old.factor,
            options=", ".join(filter(None, dict.fromkeys([old.options, new.options]))),
            shown=old.shown,
        )
    return list(rows.values())


def choice_as_json(choice: Choice) -> dict[str, Any]:
    return {"text": choice.text, "said": [asdict(said) for said in choice.said]}


def choice_from_json(data: dict[str, Any]) -> Choice:
    said = [Statement(Flag(one["flag"]), one["value"], _area(one["area"])) for one in data["said"]]
    return Choice(data["text"], said)


def rows_as_json(rows: Sequence[InputRow]) -> list[dict[str, Any]]:
    return [
        {
            "caption": row.caption,
            "area": row.area and asdict(row.area),
            "key": row.key,
            "role": row.role,
            "chosen": row.chosen,
            "factor": row.factor,
            "is_choice": row.is_choice,
            "options": row.options,
            "shown": row.shown,
            "typed": row.typed,
            "is_guessed": row.is_confirmed,
            "text": _described(row),
            "flags": [said.flag for said in settings_in([row])],
        }
        for row in rows
    ]


def rows_from_json(rows: Iterable[dict[str, Any]]) -> list[InputRow]:
    fields = (
        "key",
        "role",
        "chosen",
        "factor",
        "is_choice",
        "options",
        "shown",
        "typed",
        "is_guessed",
    )
    return [
        InputRow(row["caption"], _area(row["area"]), **{f: row[f] for f in fields if f in row})
        for row in rows
    ]


def _area(data: dict[str, Any] | None) -> Area | None:
    return Area(**data) if data else None


def _described(row: InputRow) -> str:
    if row.is_choice:
        return row.caption
    name = " in ".join(filter(None, [row.caption and quoted(row.caption), str(row.area or "")]))
    role = row.chosen or (row.role if is_entry(row) or row.has_own_options else "")
    options = f"with {row.options or 'no options'}" if row.has_own_options else ""
    states = role and quoted(role), row.factor and f"multiplied by {row.factor}", options
    return f"{name or 'A table'} is {' and '.join(filter(None, states))}"
