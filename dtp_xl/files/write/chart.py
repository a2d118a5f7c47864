"""The cost curve as a native Excel chart."""

from dataclasses import replace
from typing import Any

from openpyxl.chart import ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumData, NumDataSource, NumRef, NumVal
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties

from dtp_xl.report.page import CHART_AXES, CHART_MARKS, INK, Chart


def draw_chart(chart: Chart) -> ScatterChart:
    drawn: Any = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    drawn.title, drawn.legend, drawn.roundedCorners = chart.title, None, False
    _set_font(drawn.title, 12)
    axes, ranges = (drawn.x_axis, drawn.y_axis), (chart.x_range, chart.y_range)
    for axis, title, (low, high, step) in zip(axes, CHART_AXES, ranges, strict=True):
        axis.title, axis.delete, axis.crosses = title, False, "min"
        axis.scaling.min, axis.scaling.max, axis.majorUnit = low, high, step
        axis.number_format = "#,##0" if step >= 1 else "General"
        axis.numFmt.sourceLinked = False
        _set_font(axis.title, 10)
    drawn.x_axis.axPos, drawn.x_axis.majorGridlines = "b", None
    drawn.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E0E0E0"))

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
        off: Any = dict.fromkeys(
            ["showVal", "showCatName", "showLegendKey", "showPercent", "showBubbleSize"], False
        )
        side = "b" if chart.rows[0][column] == "Best" else "t"
        point.dLbls = DataLabelList(showSerName=True, dLblPos=side, **off)
        drawn.series.append(point)
    place = chart.place
    corners = (
        AnchorMarker(place.left - 1, 0, place.top - 1),
        AnchorMarker(place.right, 0, place.bottom),
    )
    drawn.anchor = TwoCellAnchor(_from=corners[0], to=corners[1])
    result: ScatterChart = drawn
    return result


def _set_font(title: Any, size: int) -> None:
    title.overlay = False
    title.tx.rich.p[0].r[0].rPr = CharacterProperties(sz=100 * size, b=size > 10)


def _series(chart: Chart, column: int, rows: range) -> Any:
    def values(column: int) -> NumRef:
        data = chart.data
        cells = replace(data, top=data.top + rows[0], bottom=data.top + rows[-1])
        cells = replace(cells, left=data.left + column, right=data.left + column)
        points = [NumVal(place, v=str(chart.rows[row][column])) for place, row in enumerate(rows)]
        return NumRef(cells.absolute, NumData(ptCount=len(points), pt=points))

    return XYSeries(
        idx=column - 1,
        order=column - 1,
        tx=SeriesLabel(v=str(chart.rows[0][column])),
        xVal=AxDataSource(numRef=values(0)),
        yVal=NumDataSource(numRef=values(column)),
        smooth=False,
    )
