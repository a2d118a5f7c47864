"""Pages and charts in Calc's terms, for the extension to write."""

from dtp_xl.calc.notation import absolute, box_of
from dtp_xl.files.write.chart import LOWEST_MARK, MOST_LABELLED
from dtp_xl.report.origin import PREFIX
from dtp_xl.report.page import (
    BAR_COLORS,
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
from dtp_xl.sheets.areas import parse_area, quote_sheet

# Lengths are in hundredths of a millimetre.
POINT, CHARACTER, INDENT = 2540 / 72, 186, 250
FONT_SCALE = 10 / 11  # pages are measured in Calibri 11, which is as wide as Calc's font in 10
MOST_HEIGHTS = 2000  # the other rows find their own
_BOLD = 150
_ALIGNMENTS = {"right": "RIGHT", "indent": "LEFT", "center": "CENTER"}


def page_data(page: Page) -> dict[str, object]:
    width, drop_down = max(map(len, page.rows)), page.drop_down
    return {
        "name": page.name,
        "rows": [[*map(_cell, row), *[""] * (width - len(row))] for row in page.rows],
        "font_size": 11 * FONT_SCALE,
        "looks": [[box_of(area), _properties(look)] for area, look in page.looks],
        "merged": [box_of(area) for area in page.merged if area.size > 1],
        "widths": [[column, round(CHARACTER * size)] for column, size in page.widths.items()],
        "heights": [[row, round(POINT * size)] for row, size in _heights(page)],
        "links": [[box_of(cell), f"#{quote_sheet(to.sheet)}.{to.a1}"] for cell, to in page.links],
        "drop_down": drop_down and [box_of(drop_down[0]), absolute(drop_down[1])],
        "filter": page.filter and box_of(page.filter),
        "names": {name: _content(text) for name, text in page.hidden_names.items()},
        "names_prefix": PREFIX,
        "frozen_rows": page.frozen_rows,
        "has_grid": page.shows_grid and not page.one_page,
        "breaks": page.breaks,
        "is_wide": page.is_wide,
        "prints_on_one_page": page.prints_on_one_page,
        "printed_header": 0 if page.prints_on_one_page else page.printed_header,
    }


def _heights(page: Page) -> list[tuple[int, float]]:
    """Calc's own rows are lower, which would flatten a chart."""
    rows = range(1, max(page.next_row, page.chart.place.bottom + 1)) if page.chart else ()
    return list((dict.fromkeys(rows, LINE_HEIGHT) | page.heights).items())[:MOST_HEIGHTS]


def _cell(value: Value) -> str | float:
    if isinstance(value, str):
        return value.replace("\0", " ")
    return "" if value is None else float(value)


def _content(refers_to: str) -> str:
    area = None if refers_to.startswith('"') else parse_area(refers_to, "")
    return absolute(area) if area else refers_to


def _properties(look: Look) -> dict[str, object]:
    properties = {
        "CharWeight": _BOLD if look.bold else None,
        "CharHeight": look.size and look.size * FONT_SCALE,
        "CharColor": look.color and int(look.color, 16),
        "CellBackColor": look.fill and int(look.fill, 16),
        "NumberFormat": look.number_format,
        "HoriJustify": look.align and _ALIGNMENTS[look.align],
        "ParaIndent": look.align and (INDENT if look.align == "indent" else 0),
        "IsTextWrapped": look.wrap,
        "lines": _lines(look) or None,
    }
    return {name: value for name, value in properties.items() if value is not None}


def _lines(look: Look) -> dict[str, int]:
    """The colour of each line that is drawn around and between the cells."""
    drawn = {
        **dict.fromkeys(("Left", "Right", "Vertical"), look.sides),
        "Top": look.line_above,
        "Bottom": look.line_below,
        "Horizontal": look.line_above or look.line_below,
    }
    return {line: int(GREY, 16) for line, is_drawn in drawn.items() if is_drawn}


def chart_data(chart: Chart | Bars, name: str) -> dict[str, object]:
    return {
        "name": name,
        "title": chart.title,
        "sheet": chart.place.sheet,
        "box": box_of(chart.place),
        "data_sheet": chart.data.sheet,
        "data": box_of(chart.data),
        **(_curve(chart) if isinstance(chart, Chart) else _bars(chart)),
    }


def _bars(chart: Bars) -> dict[str, object]:
    return {
        "axes": None,
        "colors": [int(color, 16) for color in BAR_COLORS],
        "floor": chart.floor,
        "is_labelled": (len(chart.rows) - 1) * (len(chart.rows[0]) - 1) <= MOST_LABELLED,
    }


def _curve(chart: Chart) -> dict[str, object]:
    axes = [
        {
            "title": title,
            "low": float(low),
            "high": float(high),
            "step": float(step),
            "format": "#,##0" if step >= 1 else "General",
        }
        for title, (low, high, step) in zip(CHART_AXES, (chart.x_range, chart.y_range), strict=True)
    ]
    marks = []
    for column, (symbol, color) in zip(range(2, len(chart.rows[0])), CHART_MARKS, strict=False):
        row = next(k for k in range(1, len(chart.rows)) if chart.rows[k][column] is not None)
        label = "below" if column == LOWEST_MARK else "above"
        marks.append(
            {"row": chart.data.top + row, "symbol": symbol, "color": int(color, 16), "label": label}
        )
    return {"axes": axes, "colors": [int(INK, 16)], "marks": marks}
