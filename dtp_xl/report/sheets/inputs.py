"""The Inputs sheet: what each table was taken for, and where the user changes that."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dtp_xl.errors import InputError
from dtp_xl.reading.corrections.entries import PARTS, is_entry
from dtp_xl.reading.corrections.flags import FACTOR_RULE, factor_in, role_in
from dtp_xl.reading.inputs import YES, InputRow
from dtp_xl.reading.selection import LINES
from dtp_xl.recipe.recipe import LOOKUP
from dtp_xl.report.names import INPUTS, MARK, MARK_CELL, is_result, title_of
from dtp_xl.report.page import ACCENT, BOLD, GREY, SMALL, Look, Page, Value
from dtp_xl.sheets.areas import Area, parse_area, unquote_sheet
from dtp_xl.sheets.cells import CellType, Sheet
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import View
from dtp_xl.wording import number

# Stored workbooks depend on the headers: the columns are found by them.
HEADERS = (
    "Table",
    "Cells",
    "Dimensions",
    "Size",
    "Total",
    "Role",
    "Change to",
    "Multiply by",
    "Options",
    "Why",
    "Key",
    "Shown",
)
CHANGE_COLUMN, HEADER_ROW = HEADERS.index("Change to") + 1, 5
FACTOR_HEADER, OPTIONS_HEADER = HEADERS[CHANGE_COLUMN : CHANGE_COLUMN + 2]
VISIBLE = HEADERS.index("Key")  # columns
SPARE_ROWS = 3
MOST_ROWS = 2000
# Under Shown stand a row's cells, whether its role was guessed, and its options, as we wrote them.
_BETWEEN, _GUESSED = "[]", "guessed"
AMBER = "FFC000"


def inputs_page(
    rows: Sequence[InputRow], name: str, question: str = "", linked: bool = True
) -> Page:
    """It is `linked` if it goes in the workbook that has the tables."""
    title = "dtp-xl has a question" if question else "What was read"
    mark = f"{MARK} The next run writes this sheet again, and keeps your choices."
    page = Page.titled(name, VISIBLE, title, mark)
    advice = (
        "To correct a role, pick another under Change to, and run again. You can also change the "
        "Options, or fill an empty row with Cells that were not found and their role."
    )
    if any(row.is_left_out for row in rows):
        advice += ' What is left out stays named until you give it a role, or pick "ignore".'
    page.paragraph(question or advice, BOLD if question else Look())
    page.skip()
    rows = [
        row
        for place, row in enumerate(rows)
        if place < MOST_ROWS or row.is_changed or is_entry(row) or row.asked or row.is_left_out
    ]
    table = page.table(HEADERS, [*map(_cells, rows), *[[None] * len(HEADERS)] * SPARE_ROWS])
    body = replace(table, top=table.top + 1)
    page.looks.append((replace(body, left=VISIBLE + 1), Look(color=GREY, wrap=False)))
    page.hidden_columns += range(VISIBLE + 1, len(HEADERS) + 1)
    page.heading("The roles")
    top = page.next_row
    if any(row.is_choice for row in rows):
        page.rows.append([YES, "Takes the choice in that row"])
    page.rows += [[role, line] for role, line in LINES.items()]
    page.looks.append((page.area(top, 2, page.next_row - 1, 2), SMALL))
    changes = replace(body, left=CHANGE_COLUMN, right=CHANGE_COLUMN)
    page.drop_down = changes, page.area(top, 1, page.next_row - 1, 1)
    page.looks.append(
        (replace(changes, right=CHANGE_COLUMN + 2), Look(fill=ACCENT, align="indent"))
    )
    spare = page.area(body.bottom - SPARE_ROWS + 1, 2, body.bottom, 2)
    page.looks.append((spare, Look(fill=ACCENT)))
    for place, row in enumerate(rows, body.top):
        if row.asked:
            page.looks.append((page.area(place, 1, place, VISIBLE), Look(bold=True)))
            page.looks.append(
                (page.area(place, CHANGE_COLUMN, place, CHANGE_COLUMN), Look(fill=AMBER))
            )
        elif row.is_left_out:
            page.looks.append(
                (
                    page.area(place, CHANGE_COLUMN - 1, place, CHANGE_COLUMN - 1),
                    Look(bold=True, fill=AMBER),
                )
            )
        if row.area is not None and linked:
            page.links.append((page.area(place, 2, place, 2), row.area))
            page.looks.append((page.area(place, 2, place, 2), Look(color="0563C1")))
    return page.finish()


def _cells(row: InputRow) -> list[Value]:
    texts = row.caption[:300], str(row.area or ""), row.dimensions[:200], row.size
    shown = _BETWEEN.join([str(row.area or ""), _GUESSED * row.is_guessed, row.shown])
    roles = str(row.role), str(row.chosen), row.factor, row.options, row.reason, row.key, shown
    return [*(text or None for text in texts), row.total, *(text or None for text in roles)]


def cell_to_answer(rows: Sequence[InputRow], name: str) -> Area:
    row = HEADER_ROW + 1 + next((place for place, row in enumerate(rows) if row.asked), 0)
    return Area(name, row, CHANGE_COLUMN, row, CHANGE_COLUMN)


def is_inputs(name: str, mark_cell: object) -> bool:
    return title_of(name) == INPUTS and is_result(mark_cell)


def chosen_rows(sheet: Sheet) -> list[InputRow]:
    """The rows of a stored Inputs sheet that have a choice, wherever its user has moved them."""
    if not is_inputs(sheet.name, sheet.text_at(*MARK_CELL)):
        return []
    columns: dict[str, int] = {}
    found = []
    for row in sheet.rows.tolist():
        texts = {sheet.text_at(row, column): column for column in sheet.columns[:50].tolist()}
        if not columns:
            columns = texts if {"Change to", "Key"} <= texts.keys() else {}
            continue
        own = _row_in(sheet, row, columns)
        if own is not None and (own.is_changed or is_entry(own)):
            found.append(own)
    return found


def _row_in(sheet: Sheet, row: int, columns: dict[str, int]) -> InputRow | None:
    """None for what is no row of the table, such as the list of roles beneath it."""
    own = {header: sheet.text_at(row, columns.get(header, 0)).strip() for header in HEADERS}
    cells = {name: Area.cell(sheet.name, row, column) for name, column in columns.items()}
    is_added = not (own["Key"] or own["Why"])
    if is_added and not (own["Cells"] or own[OPTIONS_HEADER] or own["Change to"]):
        return None
    factor = _factor_at(sheet, cells[FACTOR_HEADER]) if FACTOR_HEADER in cells else ""
    if not (own["Role"] or own["Change to"] or own[OPTIONS_HEADER] or factor):
        return None
    chosen = _role_in(own["Change to"], cells["Change to"])
    if is_added and own["Role"]:
        chosen = chosen or _role_in(own["Role"], cells["Role"])
    shown_cells, has_shown, rest = own["Shown"].partition(_BETWEEN)
    how, _, shown = rest.partition(_BETWEEN)
    typed = own["Cells"] if is_added or (has_shown and own["Cells"] != shown_cells) else ""
    if is_added and not typed and "Cells" in cells:  # a place can be called 7
        typed = View(sheet).label(*(sheet.place(row, columns["Cells"]) or (0, 0)))
    home, _, address = own["Cells"].rpartition("!")
    return InputRow(
        own["Table"],
        parse_area(address, unquote_sheet(home)) if home else None,
        own["Key"],
        role=own["Role"],
        reason=own["Why"],
        chosen=chosen,
        factor=factor,
        options=own[OPTIONS_HEADER],
        is_guessed=how == _GUESSED,
        shown=shown,
        typed=typed,
        where=f"Row {row} of {quoted(sheet.name)}",
    )


def _role_in(text: str, cell: Area) -> str:
    if text.strip().casefold() in ("", YES, LOOKUP, *PARTS):
        return text.strip().casefold()
    if (role := role_in(text)) is None:
        raise InputError(
            f"{cell} holds {quoted(text)}, which is no role. Pick one from its list, or leave it "
            "blank.",
            (cell.sheet, cell.a1),
        )
    return role


def _factor_at(sheet: Sheet, cell: Area) -> str:
    place = sheet.place(cell.top, cell.left)
    if place is None or sheet.kinds[place] == CellType.BLANK:
        return ""
    value = float(sheet.values[place])
    text = (
        f"{value:.15g}"
        if sheet.kinds[place] == CellType.NUMBER
        else sheet.texts[int(value)].strip()
    )
    if text and factor_in(text) is None:
        cure = (
            " Write a fraction as =1/12, or Excel takes it for a date."
            if sheet.kinds[place] == CellType.DATE
            else ""
        )
        raise InputError(f"{cell} holds {quoted(text)}. {FACTOR_RULE}{cure}", (cell.sheet, cell.a1))
    return text


def as_lines(rows: Sequence[InputRow]) -> list[str]:
    """For a terminal."""
    table = [["Table", "Cells", "Dimensions", "Size", "Total", "Role", "Why"]]
    for row in (row for row in rows if not row.is_choice):
        total = "" if row.total is None else number(row.total)
        texts = row.caption[:32], str(row.area or ""), row.dimensions[:32], row.size
        table.append([*texts, total, row.role, row.reason])
    if any(row.options for row in rows):
        options = ["Options", *(row.options for row in rows if not row.is_choice)]
        table = [[*line, own] for line, own in zip(table, options, strict=True)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]


def as_json(rows: Sequence[InputRow]) -> list[dict[str, Any]]:
    return [
        {
            "caption": row.caption,
            "range": row.area and str(row.area),
            "dimensions": row.dimensions.split(" × ") if row.dimensions else [],
            "size": row.size,
            "total": row.total,
            "role": row.role,
            "options": row.options,
            "why": row.reason,
        }
        for row in rows
        if not row.is_choice
    ]
