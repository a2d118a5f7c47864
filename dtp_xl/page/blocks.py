"""A result sheet as headings, paragraphs and tables, so that the page says what the sheet says."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, Self

from dtp_xl.page.offers import Part
from dtp_xl.report.names import MARK_CELL
from dtp_xl.report.page import HEADER, HEADING, SMALL, TITLE, WARNING, Look, Page, Value
from dtp_xl.sheets.areas import Area
from dtp_xl.wording import number

_PARAGRAPHS = (
    (TITLE, "title"),
    (HEADING, "heading"),
    (HEADER, "heading"),
    (SMALL, "small"),
    (WARNING, "warning"),
)

Block = dict[str, Any]
PartsOf = Callable[[Sequence[Value], Sequence[Value]], list[Part]]  # of a header and a row


def blocks_of(page: Page, parts_of: PartsOf | None = None) -> Iterator[Block]:
    """Panels that stand side by side on the sheet follow each other here."""
    numbers = [n for n in range(1, page.next_row) if n != MARK_CELL[0]]
    if not page.panels:
        yield from _of_rows(page, numbers, parts_of)
        return
    place = page.panels[0][0]
    yield from _of_rows(page, [n for n in numbers if n < place.top], parts_of)
    for _, panel in page.panels:
        yield from _of_rows(panel, range(1, panel.next_row), parts_of)
    yield from _of_rows(page, [n for n in numbers if n > place.bottom], parts_of)


def _of_rows(page: Page, wanted: Iterable[int], parts_of: PartsOf | None) -> Iterator[Block]:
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
            yield _table(page, numbers, parts_of)


def _filled_width(row: Sequence[Value]) -> int:
    return max((k for k, value in enumerate(row, 1) if value is not None), default=0)


def _text(row: Sequence[Value], look: Look | None) -> Block:
    if len(row) > 1:
        return {"kind": "entry", "name": row[0] or "", "text": row[1]}
    kinds = (kind for own, kind in _PARAGRAPHS if look and own.over(look) == look)
    return {"kind": next(kinds, "text"), "text": row[0]}


def _table(page: Page, numbers: list[int], parts_of: PartsOf | None) -> Block:
    """Rows share their styles, so each has only the number of its line of `styles`."""
    width = max(len(page.rows[n - 1]) for n in numbers)
    table = Area(page.name, numbers[0], 1, numbers[-1], width)
    looks = [
        (area, look)
        for area, look in page.looks
        if (look.bold or look.fill or look.number_format) and area.overlap(table)
    ]
    edges = {table.top, *(edge for area, _ in looks for edge in (area.top, area.bottom + 1))}
    filled = {
        k for n in numbers for k, value in enumerate(page.rows[n - 1], 1) if value is not None
    }
    columns = sorted(filled | {1})  # the sheet keeps some empty, so that its cells stay in place
    header, formats = page.rows[table.top - 1], list[_Format]()
    rows, styles, styled, parts = [], dict[tuple[str, ...], int](), [], []
    for n in numbers:
        if n in edges:
            own = [(area, look) for area, look in looks if area.top <= n <= area.bottom]
            formats = [
                _Format.of([look for area, look in own if area.left <= k <= area.right])
                for k in columns
            ]
        row = [*page.rows[n - 1], *[None] * width]
        values = [row[k - 1] for k in columns]
        rows.append(list(map(_Format.text, formats, values)))
        line = tuple(map(_Format.styles, formats, values))
        styled.append(styles.setdefault(line, len(styles)))
        parts.append(parts_of(header, row) if parts_of and n > table.top else [])
    return {
        "kind": "table",
        "rows": rows,
        "styles": list(styles),
        "styled": styled,
        "parts": parts if any(parts) else None,
    }


@dataclass(frozen=True)
class _Format:
    looks: tuple[str, ...]
    is_signed: bool
    has_cents: bool

    @classmethod
    def of(cls, looks: Sequence[Look]) -> Self:
        styles = []
        if any(look.bold for look in looks):
            styles.append("bold")
        if fills := [look.fill for look in looks if look.fill]:
            styles.append("head" if fills[-1] == HEADER.fill else "marked")
        patterns = [look.number_format for look in looks if look.number_format]
        has_cents = bool(patterns) and patterns[-1].split(";")[0].endswith(".00")
        return cls(tuple(styles), any(own.startswith("+") for own in patterns), has_cents)

    def text(self, value: Value) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        sign = "+" if self.is_signed and value > 0 else ""
        return sign + (f"{value:,.2f}" if self.has_cents else number(value))

    def styles(self, value: Value) -> str:
        """Between spaces."""
        is_figure = not (value is None or isinstance(value, str))
        return " ".join((*self.looks, "figure") if is_figure else self.looks)
