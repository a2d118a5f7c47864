"""Writes pages into an open workbook: each page's values in one block."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dtp_xl.excel import native
from dtp_xl.excel.native import cells_of
from dtp_xl.report.origin import PREFIX
from dtp_xl.report.page import (
    CHART_AXES,
    CHART_MARKS,
    GREY,
    INK,
    LINE_HEIGHT,
    Bars,
    Chart,
    Look,
    Page,
    Value,
)
from dtp_xl.sheets.areas import quote_sheet

_VERY_HIDDEN = 2
MOST_LINKS = 100  # each takes a call of its own


def write_page(workbook: Any, page: Page) -> None:
    if page.name in [sheet.name for sheet in workbook.sheets]:
        sheet = workbook.sheets[page.name]
        _empty(sheet)
    else:
        with contextlib.suppress(Exception):  # a chart sheet is active
            native.ungroup_sheets(workbook)
        shown = [sheet for sheet in workbook.sheets if sheet.visible not in (0, _VERY_HIDDEN)]
        sheet = native.add_sheet(workbook, page.name, after=(shown or workbook.sheets)[-1])
    width = max(map(len, page.rows))
    rows = [[*map(_typed, row), *[None] * (width - len(row))] for row in page.rows]
    sheet.range((1, 1), (len(rows), width)).value = rows
    with contextlib.suppress(Exception):  # a role can be typed too, and an address looked up
        if page.drop_down is not None:
            native.add_drop_down(cells_of(sheet, page.drop_down[0]), page.drop_down[1])
        for cell, target in page.links[:MOST_LINKS]:
            native.add_link(cells_of(sheet, cell), target)
    local = dict(zip(b".,", native.separators(workbook.app), strict=True))
    for area, look in page.looks:
        _apply(cells_of(sheet, area), look, local)
    for area in page.merged:
        cells_of(sheet, area).merge()
    for column, size in page.widths.items():
        sheet.range((1, column)).column_width = round(size, 1)
    for row, height in list(page.heights.items())[:200]:  # the rest wrap by themselves
        sheet.range((row, 1)).row_height = round(height, 1)
    _store_names(workbook, page.name, page.hidden_names)
    # A missing printer or a hidden window must not cost the user the results.
    for finish in (native.set_view, native.set_printing):
        with contextlib.suppress(Exception):
            finish(sheet, page)
    if page.filter is not None:
        with contextlib.suppress(Exception):
            native.add_filter(cells_of(sheet, page.filter))


def _typed(value: Value) -> Value:
    """Excel parses text as if it were typed; after an apostrophe it stays text."""
    return "'" + value.replace("\0", " ") if isinstance(value, str) else value


def _empty(sheet: Any) -> None:
    with contextlib.suppress(Exception):
        native.remove_filter(sheet)
    used = sheet.used_range
    used.unmerge()
    used.row_height = LINE_HEIGHT
    sheet.clear()


def _apply(cells: Any, look: Look, separators: dict[int, str]) -> None:
    if look.bold:
        cells.font.bold = True
    if look.size:
        cells.font.size = look.size
    if look.color:
        cells.font.color = f"#{look.color}"
    if look.fill:
        cells.color = f"#{look.fill}"
    if look.number_format and look.number_format != "General":  # whose name is a local word
        native.set_local_format(cells, look.number_format.translate(separators))
    if look.align in ("right", "center"):
        cells.horizontal_alignment = look.align
    if look.wrap:
        cells.wrap_text = True
    if look.has_lines:
        cells.borders.set(_sides(look, *cells.shape), line_style="continuous", color=f"#{GREY}")


def _sides(look: Look, rows: int, columns: int) -> list[str]:
    drawn = {
        "edge_left": look.sides,
        "edge_right": look.sides,
        "inside_vertical": look.sides and columns > 1,
        "edge_top": look.line_above,
        "edge_bottom": look.line_below,
        "inside_horizontal": (look.line_above or look.line_below) and rows > 1,
    }
    return [side for side, is_drawn in drawn.items() if is_drawn]


def draw_chart(workbook: Any, chart: Chart | Bars, name: str) -> None:
    sheet = workbook.sheets[chart.place.sheet]
    place = cells_of(sheet, chart.place)
    drawn = sheet.charts.add(place.left, place.top, place.width, place.height)
    drawn.name = name
    # The type needs series to exist. Until it is set, the flows would be taken for one of them.
    data, source = chart.data, workbook.sheets[chart.data.sheet]
    drawn.set_source_data(cells_of(source, replace(data, left=data.left + 1)), "columns")
    drawn.chart_type = "xy_scatter_lines" if isinstance(chart, Chart) else "column_clustered"
    drawn.set_x_axis_values(cells_of(source, replace(data, top=data.top + 1, right=data.left)))
    with contextlib.suppress(Exception):  # a plain chart is better than none
        drawn.title = chart.title
        if isinstance(chart, Chart):
            _style_curve(drawn, chart)
        elif chart.floor is not None:
            drawn.value_axis.set(minimum_scale=chart.floor)


def _style_curve(drawn: Any, chart: Chart) -> None:
    axes = drawn.category_axis, drawn.value_axis
    for axis, title, (low, high, step) in zip(
        axes, CHART_AXES, (chart.x_range, chart.y_range), strict=True
    ):
        axis.set(title=title, minimum_scale=low, maximum_scale=high, major_unit=step)
    line, *points = drawn.series
    line.set(marker_style="none", line_color=f"#{INK}")
    for point, (symbol, color) in zip(points, CHART_MARKS, strict=False):
        paint = {"marker_foreground_color": f"#{color}", "marker_background_color": f"#{color}"}
        point.set(marker_style=symbol, marker_size=9, **paint)


def _store_names(workbook: Any, sheet_name: str, names: Mapping[str, str]) -> None:
    scope = f"{quote_sheet(sheet_name)}!"
    for name in reversed(list(workbook.names)):
        if name.name.startswith(scope + PREFIX):
            name.delete()
    for name, refers_to in names.items():
        added = workbook.names.add(scope + name, f"={refers_to}")
        with contextlib.suppress(Exception):
            native.hide_name(added)
