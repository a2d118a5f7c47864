"""A sheet to be written, as values and styled rectangles that any host can apply."""

import math
import textwrap
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal, TypeAlias

from dtp_xl import cures
from dtp_xl.sheets.areas import LAST_ROW, Area

Value: TypeAlias = str | float | None
Rows: TypeAlias = list[list[Value]]

INK, GREY, PALE, ACCENT = "1F3864", "595959", "DDE5F2", "FFF2CC"
CHART_AXES = "Flow (units shipped)", "Cost"
CHART_MARKS = ("circle", GREY), ("diamond", "2E7D32"), ("square", "C55A11")
BAR_COLORS = INK, "2E7D32"
LINE_HEIGHT, CHARACTER_WIDTH = 15.0, 5.5  # in points
# Within the margins, in points: the widest and the shortest of A4 and Letter, upright and across.
PAPER = {False: (540.0, 705.0), True: (770.0, 508.0)}
WIDEST = 60
LONG_TABLE = 15
MOST_MARKED = 60  # rows or cells on a page: in Excel, each is a call of its own
LONGEST_TEXT = 32_000  # Excel's cells hold 32,767 characters


@dataclass(frozen=True)
class Look:
    """Only what is set is applied; later rectangles add to earlier ones."""

    bold: bool | None = None
    size: float | None = None
    color: str | None = None
    fill: str | None = None
    number_format: str | None = None
    align: Literal["right", "indent", "center"] | None = None
    wrap: bool | None = None
    sides: bool | None = None  # a line to the left and to the right of each cell
    line_above: bool | None = None
    line_below: bool | None = None

    @property
    def has_lines(self) -> bool:
        return bool(self.sides or self.line_above or self.line_below)

    def over(self, other: "Look") -> "Look":
        return replace(other, **{k: v for k, v in vars(self).items() if v is not None})


TITLE = Look(bold=True, size=15, color=INK)
HEADING = Look(bold=True, size=12, color=INK)
SMALL = Look(size=9, color=GREY)
HEADER = Look(bold=True, fill=PALE)
BOLD = Look(bold=True)
WARNING = Look(fill="FFE699")
PLAIN = Look()


@dataclass(frozen=True)
class Chart:
    """A line through the first two columns of `data`; each further column marks one point."""

    title: str
    data: Area  # with its header row
    rows: list[list[Value]]
    place: Area
    x_range: tuple[float, float, float]  # from, to, and the step between labels
    y_range: tuple[float, float, float]


@dataclass(frozen=True)
class Bars:
    """A group of bars for each row of `data`, which starts with the group's name."""

    title: str
    data: Area  # with its header row
    rows: list[list[Value]]
    place: Area

    @property
    def floor(self) -> float | None:
        """Bars start at 0, or their lengths would mislead. None if some go below it."""
        figures = (value for row in self.rows[1:] for value in row if isinstance(value, float))
        return 0.0 if min(figures, default=0) >= 0 else None


@dataclass
class Page:
    """`span` is the number of columns that a paragraph runs across."""

    name: str
    span: int
    rows: list[list[Value]] = field(default_factory=list)
    looks: list[tuple[Area, Look]] = field(default_factory=list)
    widths: dict[int, float] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    frozen_rows: int = 0
    filter: Area | None = None
    chart: Chart | Bars | None = None
    one_page: bool = False
    shows_grid: bool = True
    breaks: list[int] = field(default_factory=list)  # the rows that start a printed page
    widest: float = WIDEST  # a column's; longer texts wrap
    panels: list[tuple[Area, "Page"]] = field(
        default_factory=list
    )  # its parts that stand side by side
    links: list[tuple[Area, Area]] = field(default_factory=list)  # a cell, and where it leads
    drop_down: tuple[Area, Area] | None = None  # cells, and those that list what they can hold
    hidden_names: dict[str, str] = field(default_factory=dict)  # each with what it refers to
    hidden_columns: list[int] = field(default_factory=list)
    _paragraphs: list[tuple[Area, float]] = field(default_factory=list)
    _wrapped: list[Area] = field(default_factory=list)
    _table_count: int = 0

    @classmethod
    def titled(cls, name: str, span: int, title: str, remark: str) -> "Page":
        page = cls(name, span)
        page.paragraph(title, TITLE)
        page.paragraph(remark, SMALL)
        return page

    @property
    def next_row(self) -> int:
        return len(self.rows) + 1

    @property
    def height(self) -> float:
        return sum(self.heights.get(row, LINE_HEIGHT) for row in range(1, self.next_row))

    @property
    def is_wide(self) -> bool:
        width = sum(self.widths.values())
        if self.one_page:
            return CHARACTER_WIDTH * width > self.height
        return width > 125

    @property
    def prints_on_one_page(self) -> bool:
        if self.breaks:
            return False
        return self.one_page or len(self.rows) <= (45 if self.is_wide else 80)

    @property
    def printed_header(self) -> int:
        """The row to repeat on each printed page, or 0. Above another table it would mislead."""
        return self.frozen_rows if self._table_count == 1 else 0

    def area(self, top: int, left: int, bottom: int, right: int) -> Area:
        return Area(self.name, top, left, bottom, right)

    def skip(self) -> None:
        self.rows.append([])

    def paragraph(self, text: str, look: Look = PLAIN, span: int | None = None) -> None:
        area = self.area(self.next_row, 1, self.next_row, span or self.span)
        self.rows.append([text[:LONGEST_TEXT]])
        self.looks.append((area, replace(look, wrap=True)))
        self.merged.append(area)
        self._paragraphs.append((area, (look.size or 11) / 11 * (1.08 if look.bold else 1)))

    def entry(self, name: str | None, text: str, name_look: Look = PLAIN) -> None:
        """A name in the first column, with its text across the others."""
        area = self.area(self.next_row, 2, self.next_row, self.span)
        self.rows.append([name, text[:LONGEST_TEXT]])
        self.looks.append((replace(area, left=1), Look(wrap=True)))
        first = replace(area, left=1, right=1)
        if name and name_look != PLAIN:
            self.looks.append((first, name_look))
        self.merged.append(area)
        self._paragraphs += [(first, 1.0), (area, 1.0)]

    def heading(self, text: str, span: int | None = None) -> None:
        self.skip()
        self.paragraph(text, HEADING, span)

    def table(
        self,
        headers: Sequence[Value],
        rows: Sequence[Sequence[Value]],
        main: bool = False,
        pattern: str | None = None,
        money: Collection[int] = (),
        changes: Collection[int] = (),
    ) -> Area:
        """Add a table and return its cells. The main one has its header frozen, and a filter.

        `pattern` is a number format for every column after the first; otherwise each gets its own.
        `money` are the columns of totals, and `changes` those with a plus sign, counted from 0.
        """
        room = max(0, LAST_ROW - 5000 - self.next_row)  # leaves space for the tables that follow
        top, shown = self.next_row, [[_storable(value) for value in row] for row in rows[:room]]
        self.rows += [list(headers), *shown]
        self._table_count += 1
        area = self.area(top, 1, top + len(shown), len(headers))
        self.looks.append((replace(area, bottom=top), HEADER))
        for column, header in enumerate(headers, 1):
            values = [row[column - 1] for row in shown if len(row) >= column]
            line = replace(area, left=column, right=column)
            own = pattern or (money_format if column - 1 in money else number_format)(values)
            if (pattern and column > 1) or any(isinstance(value, float | int) for value in values):
                self.looks.append((line, Look(number_format=own, align="right")))
                if column - 1 in changes:
                    self.looks.append((line, signed(own)))
            elif column > 1:
                self.looks.append((line, Look(align="indent" if any(values) else "right")))
            widest = max((shown_width(value, own) for value in set(values)), default=0)
            widest = max(widest, 1.08 * shown_width(header, own) + 2 * main) + 3
            self.widths[column] = max(self.widths.get(column, 10), min(widest, self.widest))
            if widest > self.widest:
                self.wrap(line)
        if main:
            self.frozen_rows = top
            self.filter = area if len(shown) > LONG_TABLE else None
        if len(rows) > room:
            self.paragraph(
                f"This table is cut at Excel's row limit: {room:,} of its {len(rows):,} rows are "
                f"shown. {cures.ALL_ROWS.flags}",
                BOLD,
            )
        return area

    def wrap(self, area: Area) -> None:
        """Let these cells wrap, if their columns turn out too narrow."""
        self.looks.append((area, Look(wrap=True)))
        self._wrapped.append(area)

    def break_before(self, starts: Sequence[int]) -> None:
        """Begin a printed page at some of these rows, so that none ends between two of them."""
        width, room = PAPER[self.is_wide]
        room *= max(1.0, 0.95 * CHARACTER_WIDTH * sum(self.widths.values()) / width)  # it shrinks
        filled = 0.0
        for top, end in pairwise([1, *starts, self.next_row]):
            height = sum(self.heights.get(row, LINE_HEIGHT) for row in range(top, end))
            if filled and filled + height > room:
                self.breaks.append(top)
                filled = 0.0
            filled += height

    def hide(self, texts: Sequence[str]) -> None:
        """Keep these in a hidden column beside the last."""
        self.rows += [[] for _ in range(len(texts) - len(self.rows))]
        for row, text in zip(self.rows, texts, strict=False):
            row += [*[None] * (self.span - len(row)), text]
        self.hidden_columns.append(self.span + 1)

    def moved(self, down: int, across: int) -> "Page":
        """The rows that it is moved up past must be empty."""

        def move(area: Area) -> Area:
            top, left = area.top + down, area.left + across
            return self.area(top, left, area.bottom + down, area.right + across)

        rows = [*([] for _ in range(down)), *self.rows[max(0, -down) :]]
        return replace(
            self,
            rows=[[*[None] * across, *row] if row else [] for row in rows],
            looks=[(move(area), look) for area, look in self.looks],
            widths={column + across: width for column, width in self.widths.items()},
            merged=list(map(move, self.merged)),
            _paragraphs=[(move(area), scale) for area, scale in self._paragraphs],
            _wrapped=list(map(move, self._wrapped)),
        )

    def add_side_by_side(self, left: "Page", right: "Page", gap: float) -> None:
        top = len(self.rows)
        self.rows += [[] for _ in range(max(len(left.rows), len(right.rows)))]
        self.widths[left.span + 1] = gap
        for panel, across in ((left, 0), (right, left.span + 1)):
            own = panel.moved(top, across)
            for row, values in zip(self.rows, own.rows, strict=False):
                row += values[len(row) :]
            self.looks += own.looks
            self.widths |= own.widths
            self.merged += own.merged
            self._paragraphs += own._paragraphs
            self._wrapped += own._wrapped
            self.panels.append((self.area(top + 1, 1, len(self.rows), self.span), panel))

    def finish(self, least_width: float = 90) -> "Page":
        """Settle the widths, then give every wrapped row the height that its text needs."""
        for column in range(1, self.span + 1):
            self.widths.setdefault(column, 10)
        lacking = max(0, least_width - self._width(self.area(1, 1, 1, self.span)))
        self.widths = {column: width + lacking / self.span for column, width in self.widths.items()}
        self.widths |= dict.fromkeys(self.hidden_columns, 0)
        wrapped = (line for line in self._wrapped if line.left not in self.hidden_columns)
        cells = [(cell, 1.0) for line in wrapped for cell in line.cells()]
        for area, scale in [*self._paragraphs, *cells]:
            row = self.rows[area.top - 1]
            text = str(row[area.left - 1]) if len(row) >= area.left else ""
            room = self._width(area) / scale * len(text) / max(1.0, shown_width(text))
            lines = sum(
                len(textwrap.wrap(part, max(1, int(room)))) or 1 for part in text.split("\n")
            )
            height = min(409, LINE_HEIGHT * max(scale, 0.9) * lines + 1)
            self.heights[area.top] = max(self.heights.get(area.top, 0), height)
        return self

    def _width(self, area: Area) -> float:
        return sum(self.widths[column] for column in range(area.left, area.right + 1))


def _storable(value: Value) -> Value:
    if isinstance(value, str):
        return value[:LONGEST_TEXT]
    return "unlimited" if value is not None and math.isinf(value) else value


def number_format(values: Iterable[Value]) -> str:
    """The fewest decimals that show the numbers; scientific where that would hide one."""
    sizes = {abs(value) for value in values if isinstance(value, float | int) and value}
    if not sizes:
        return "#,##0"
    most = 2 if min(sizes) >= 100 else 4 if min(sizes) >= 0.01 else 6
    if min(sizes) < 1e-5 or max(sizes) >= 1e15:
        return "0.000E+00" if max(sizes) < 1 or max(sizes) >= 1e15 else "General"
    for decimals in range(most + 1):
        if decimals == most or all(
            abs(round(size, decimals) - size) < 1e-9 * size for size in sizes
        ):
            break
    return "#,##0." + "0" * decimals if decimals else "#,##0"


def money_format(values: Iterable[Value]) -> str:
    """For totals: two decimals or none, unless they are all so small that it would hide them."""
    figures = [value for value in values if isinstance(value, float | int) and value]
    sizes = [abs(value) for value in figures]
    if not 1 <= max(sizes, default=1) < 1e15 and any(round(own, 2) != own for own in sizes):
        return number_format(figures)
    return "#,##0" if all(round(size, 2) % 1 == 0 for size in sizes) else "#,##0.00"


def signed(pattern: str) -> Look:
    """For changes: with a plus sign on those above 0."""
    return Look(number_format=pattern if pattern == "General" else f"+{pattern};-{pattern};0")


def shown_width(value: Value, pattern: str = "") -> float:
    if value is None:
        return 0
    if isinstance(value, str):
        wide = (
            0 if value.isascii() else sum(unicodedata.east_asian_width(c) in "WFA" for c in value)
        )
        return len(value) + wide + 0.3 * sum(map(str.isupper, value))
    if not pattern.startswith("#"):
        return 12
    return len(f"{value:,.{len(pattern.partition('.')[2])}f}")
