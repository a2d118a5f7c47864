"""A result sheet as headings, paragraphs and tables, so that the page says what the sheet says."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from dtp_xl.report.names import MARK_CELL
from dtp_xl.report.page import HEADER, HEADING, SMALL, TITLE, WARNING, Look, Page, Value
from dtp_xl.sheets.areas import Area
from dtp_xl.wording import number

MOST_ROWS, MOST_SHEET_ROWS = 2000, 6000
_PARAGRAPHS = (
    (TITLE, "title"),
    (HEADING, "heading"),
    (HEADER, "heading"),
    (SMALL, "small"),
    (WARNING, "warning"),
)

Block = dict[str, Any]


def blocks_of(page: Page) -> list[Block]:
    blocks, shown = list[Block](), 0
    for block in _blocks(page):
        if shown >= MOST_SHEET_ROWS:
            return [*blocks, {"kind": "text", "text": "The workbook has the rest of this sheet."}]
        blocks.append(block)
        shown += len(block.get("rows", [block]))
    return blocks


def _blocks(page: Page) -> Iterator[Block]:
    """Panels that stand side by side on the sheet follow each other here."""
    numbers = [n for n in range(1, page.next_row) if n != MARK_CELL[0]]
    if not page.panels:
        yield from _of_rows(page, numbers)
        return
    place = page.panels[0][0]
    yield from _of_rows(page, [n for n in numbers if n < place.top])
    for _, panel in page.panels:
        yield from _of_rows(panel, range(1, panel.next_row))
    yield from _of_rows(page, [n for n in numbers if n > place.bottom])


def _of_rows(page: Page, wanted: Iterable[int]) -> Iterator[Block]:
    if page.hidden_columns:
        shown = (row[: min(page.hidden_columns) - 1] for row in page.rows)
        page = replace(page, rows=[row[: _filled_width(row)] for row in shown])
    across = {area.top: area for area in page.merged}
    looks = dict(page.looks)
    filled = (n for n in wanted if page.rows[n - 1])
    # Rows that follow each other, and are no paragraphs, are one table.
    for (_, is_text), own in groupby(
        enumerate(filled), lambda pair: (pair[1] - pair[0], pair[1] in across)
    ):
        numbers = [n for _, n in own]
        if is_text:
            yield from (_text(page.rows[n - 1], looks.get(across[n])) for n in numbers)
        else:
            yield from _table(page, numbers)


def _filled_width(row: Sequence[Value]) -> int:
    return max((k for k, value in enumerate(row, 1) if value is not None), default=0)


def _text(row: Sequence[Value], look: Look | None) -> Block:
    if len(row) > 1:
        return {"kind": "entry", "name": row[0] or "", "text": row[1]}
    kinds = (kind for own, kind in _PARAGRAPHS if look and own.over(look) == look)
    return {"kind": next(kinds, "text"), "text": row[0]}


def _table(page: Page, numbers: list[int]) -> Iterator[Block]:
    """A long one keeps its last row, which can be the total."""
    shown = numbers if len(numbers) <= MOST_ROWS + 1 else [*numbers[:MOST_ROWS], numbers[-1]]
    width = max(len(page.rows[n - 1]) for n in shown)
    table = Area(page.name, numbers[0], 1, numbers[-1], width)
    looks = [
        (area, look)
        for area, look in page.looks
        if (look.bold or look.fill or look.number_format) and area.overlap(table)
    ]
    rows = []
    for n in shown:
        own = [(area, look) for area, look in looks if area.top <= n <= area.bottom]
        values = [*page.rows[n - 1], *[None] * width][:width]
        rows.append(
            [
                _cell(value, [look for area, look in own if area.left <= k <= area.right])
                for k, value in enumerate(values, 1)
            ]
        )
    yield {"kind": "table", "rows": rows}
    if len(shown) < len(numbers):
        text = (
            f"These are the first {MOST_ROWS - 1:,} of {len(numbers) - 1:,} rows, and the last. "
            "The workbook has them all."
        )
        yield {"kind": "text", "text": text}


def _cell(value: Value, looks: Sequence[Look]) -> tuple[str, str]:
    """Its text, and its styles between spaces."""
    styles = []
    if any(look.bold for look in looks):
        styles.append("bold")
    if fills := [look.fill for look in looks if look.fill]:
        styles.append("head" if fills[-1] == HEADER.fill else "marked")
    if value is None or isinstance(value, str):
        return value or "", " ".join(styles)
    is_signed = any((look.number_format or "").startswith("+") for look in looks)
    sign = "+" if is_signed and value > 0 else ""
    patterns = [look.number_format for look in looks if look.number_format]
    has_cents = bool(patterns) and patterns[-1].split(";")[0].endswith(".00")
    return sign + (f"{value:,.2f}" if has_cents else number(value)), " ".join([*styles, "figure"])
