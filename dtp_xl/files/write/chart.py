"""The cost curve and the scenarios' bars as native Excel charts."""

from dataclasses import replace
from typing import Any

from openpyxl.chart import BarChart, ScatterChart
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties

from dtp_xl.report.page import BAR_COLORS, CHART_AXES, CHART_MARKS, INK, Bars, Chart, Value

LOWEST_MARK = 3  # the column of the curve's bottom, whose label has room only below it
MOST_LABELLED = 12  # bars; more would have their figures run into each other


def draw_chart(chart: Chart | Bars) -> Any:
    drawn = _curve(chart) if isinstance(chart, Chart) else _bars(chart)
    drawn.title, drawn.roundedCorners = chart.title, False
    _set_font(drawn.title, 12)
    drawn.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E0E0E0"))
    place = chart.place
    drawn.anchor = TwoCellAnchor(
        _from=AnchorMarker(place.left - 1, 0, place.top - 1),
        to=AnchorMarker(place.right, 0, place.bottom),
    )
    return drawn


def _bars(chart: Bars) -> Any:
    drawn: Any = BarChart(gapWidth=80)
    drawn.varyColors = False
    rows, width = range(1, len(chart.rows)), len(chart.rows[0])
    names = [StrVal(place, v=_printable(chart.rows[row][0])) for place, row in enumerate(rows)]
    for column, color in zip(range(1, width), BAR_COLORS, strict=False):
        cached = StrData(ptCount=len(names), pt=names)
        bars = Series(
            idx=column - 1,
            order=column - 1,
            tx=SeriesLabel(v=str(chart.rows[0][column])),
            spPr=GraphicalProperties(solidFill=color),
            cat=AxDataSource(strRef=StrRef(_cells(chart, 0, rows), strCache=cached)),
            val=NumDataSource(numRef=_values(chart, column, rows)),
            invertIfNegative=False,
        )
        if len(rows) * (width - 1) <= MOST_LABELLED:
            bars.dLbls = _labels("showVal", "outEnd")
        drawn.series.append(bars)
    drawn.x_axis.delete = drawn.y_axis.delete = False
    drawn.x_axis.axPos, drawn.x_axis.tickLblPos = "b", "low"
    drawn.y_axis.scaling.min = chart.floor
    drawn.legend.position, drawn.legend.overlay = "b", False
    if width == 2:
        drawn.legend = None
    return drawn


def _printable(label: Value) -> str:
    """XML cannot hold control characters. Excel takes the label from its cell in any case."""
    return "".join(letter if letter.isprintable() else " " for letter in str(label))


def _curve(chart: Chart) -> Any:
    drawn: Any = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    drawn.legend = None
    axes, ranges = (drawn.x_axis, drawn.y_axis), (chart.x_range, chart.y_range)
    for axis, title, (low, high, step) in zip(axes, CHART_AXES, ranges, strict=True):
        axis.title, axis.delete, axis.crosses = title, False, "min"
        axis.scaling.min, axis.scaling.max, axis.majorUnit = low, high, step
        axis.number_format = "#,##0" if step >= 1 else "General"
        axis.numFmt.sourceLinked = False
        _set_font(axis.title, 10)
    drawn.x_axis.axPos, drawn.x_axis.majorGridlines = "b", None

    line = _series(chart, 1, range(1, len(chart.rows)))
    line.marker = Marker("none")
    line.spPr = GraphicalProperties(ln=LineProperties(solidFill=INK, w=25400))
    drawn.series.append(line)
    for column, (symbol, color) in zip(range(2, len(chart.rows[0])), CHART_MARKS, strict=False):
        row = next(row for row in range(1, len(chart.rows)) if chart.rows[row][column] is not None)
        point = _series(chart, column, range(row, row + 1))
        paint = GraphicalProperties(solidFill=color, ln=LineProperties(solidFill=color))
        point.marker = Marker(symbol, 9, paint)  # type: ignore[arg-type]
        point.spPr = GraphicalProperties(solidFill=color, ln=LineProperties(noFill=True))
        point.dLbls = _labels("showSerName", "b" if column == LOWEST_MARK else "t")
        drawn.series.append(point)
    return drawn


def _labels(shown: str, side: Any) -> DataLabelList:
    parts = (
        "showVal",
        "showSerName",
        "showCatName",
        "showLegendKey",
        "showPercent",
        "showBubbleSize",
    )
    switches: Any = {part: part == shown for part in parts}
    return DataLabelList(dLblPos=side, **switches)


def _set_font(title: Any, size: int) -> None:
    title.overlay = False
    title.tx.rich.p[0].r[0].rPr = CharacterProperties(sz=100 * size, b=size > 10)


def _cells(chart: Chart | Bars, column: int, rows: range) -> str:
    data = chart.data
    cells = replace(data, top=data.top + rows[0], bottom=data.top + rows[-1])
    return replace(cells, left=data.left + column, right=data.left + column).absolute


def _values(chart: Chart | Bars, column: int, rows: range) -> NumRef:
    figures = enumerate(chart.rows[row][column] for row in rows)
    points = [NumVal(place, v=str(figure)) for place, figure in figures if figure is not None]
    return NumRef(_cells(chart, column, rows), NumData(ptCount=len(rows), pt=points))


def _series(chart: Chart, column: int, rows: range) -> Any:
    return XYSeries(
        idx=column - 1,
        order=column - 1,
        tx=SeriesLabel(v=str(chart.rows[0][column])),
        xVal=AxDataSource(numRef=_values(chart, 0, rows)),
        yVal=NumDataSource(numRef=_values(chart, column, rows)),
        smooth=False,
    )
