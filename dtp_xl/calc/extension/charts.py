"""Draws the cost curve, or the scenarios' bars, as a chart that follows its cells."""

from __future__ import annotations

import itertools
from typing import Any

from .office import cells_at, enum, items_of, service, set_all, struct
from .pages import FONT, number_format

_SYMBOLS = {"square": 0, "diamond": 1, "circle": 8}
_LABEL_PLACES = {"above": 2, "below": 6, "outside": 11}  # DataLabelPlacement


def draw_chart(document: Any, chart: dict[str, Any]) -> None:
    sheet = document.Sheets.getByName(chart["sheet"])
    place, data = cells_at(sheet, chart["box"]), document.Sheets.getByName(chart["data_sheet"])
    frame = struct("awt.Rectangle", X=place.Position.X, Y=place.Position.Y)
    set_all(frame, Width=place.Size.Width, Height=place.Size.Height)
    key = _free_key(document)
    sheet.Charts.addNewByName(key, frame, (cells_at(data, chart["data"]).RangeAddress,), True, True)
    shapes = items_of(sheet.DrawPage)
    next(one for one in shapes if getattr(one, "PersistName", "") == key).Name = chart["name"]
    drawn = sheet.Charts.getByName(key).EmbeddedObject
    drawn.lockControllers()
    try:
        (_style_curve if chart["axes"] else _style_bars)(document, drawn, chart)
        drawn.HasMainTitle = True
        _set_title(drawn.Title, chart["title"], 11, is_bold=True)
        drawn.Diagram.YMainGrid.LineColor = 0xE0E0E0
        drawn.Diagram.Wall.FillStyle = enum("drawing.FillStyle", "NONE")
        drawn.Diagram.Wall.LineStyle = enum("drawing.LineStyle", "NONE")
    finally:
        drawn.unlockControllers()


def _free_key(document: Any) -> str:
    """The name under which a chart is stored, which no other in the document may have."""
    taken = {name for sheet in items_of(document.Sheets) for name in sheet.Charts.ElementNames}
    keys = (f"DtpChart{number}" for number in itertools.count(1))
    return next(key for key in keys if key not in taken)


def _style_curve(document: Any, drawn: Any, chart: dict[str, Any]) -> None:
    drawn.setDiagram(drawn.createInstance("com.sun.star.chart.XYDiagram"))
    drawn.HasLegend = False
    diagram, data = drawn.Diagram, document.Sheets.getByName(chart["data_sheet"])
    top, left, bottom, _ = chart["data"]

    def cells(role: str, first: int, last: int, column: int) -> Any:
        name = cells_at(data, [first, column, last, column]).AbsoluteName
        values = drawn.getDataProvider().createDataSequenceByRangeRepresentation(name)
        values.Role = role
        return values

    def series(column: int, first: int, last: int, color: int) -> Any:
        flows, costs = (service("chart2.data.LabeledDataSequence") for _ in range(2))
        flows.setValues(cells("values-x", first, last, left))
        costs.setValues(cells("values-y", first, last, column))
        costs.setLabel(cells("label", top, top, column))
        made = service("chart2.DataSeries")
        made.setData((flows, costs))
        made.Color = color
        return made

    line = series(left + 1, top + 1, bottom, chart["colors"][0])
    set_all(line, LineWidth=70, Symbol=struct("chart2.Symbol"))
    points = []
    for column, mark in enumerate(chart["marks"], left + 2):
        point = series(column, mark["row"], mark["row"], mark["color"])
        point.Symbol = struct(
            "chart2.Symbol",
            Style=enum("chart2.SymbolStyle", "STANDARD"),
            StandardSymbol=_SYMBOLS[mark["symbol"]],
            Size=struct("awt.Size", Width=300, Height=300),
            FillColor=mark["color"],
        )
        _label(point, mark["label"], ShowSeriesName=True)
        points.append(point)
    _chart_type(drawn).setDataSeries((line, *points))
    set_all(diagram, HasXAxisTitle=True, HasYAxisTitle=True, HasXAxisGrid=False)
    parts = (diagram.XAxis, diagram.XAxisTitle), (diagram.YAxis, diagram.YAxisTitle)
    for (axis, title), own in zip(parts, chart["axes"]):
        _set_title(title, own["title"], 9)
        set_all(axis, Min=own["low"], Max=own["high"], StepMain=own["step"], CharHeight=9)
        set_all(axis, LinkNumberFormatToSource=False)
        axis.NumberFormat = number_format(drawn, own["format"])
        axis.CrossoverPosition = enum("chart.ChartAxisPosition", "START")


def _style_bars(_document: Any, drawn: Any, chart: dict[str, Any]) -> None:
    all_bars = _chart_type(drawn).getDataSeries()
    for bars, color in zip(all_bars, chart["colors"]):
        bars.Color = color
        if chart["is_labelled"]:
            _label(bars, "outside", ShowNumber=True)
    drawn.HasLegend = len(all_bars) > 1
    if drawn.HasLegend:
        drawn.Legend.Alignment = enum("chart.ChartLegendPosition", "BOTTOM")
    drawn.Diagram.XAxis.LabelPosition = enum("chart.ChartAxisLabelPosition", "OUTSIDE_START")
    if chart["floor"] is not None:
        drawn.Diagram.YAxis.Min = chart["floor"]


def _chart_type(drawn: Any) -> Any:
    return drawn.getFirstDiagram().getCoordinateSystems()[0].getChartTypes()[0]


def _label(series: Any, place: str, **shown: bool) -> None:
    label = struct("chart2.DataPointLabel", **shown)
    set_all(series, Label=label, LabelPlacement=_LABEL_PLACES[place], CharHeight=9)


def _set_title(title: Any, text: str, size: int, is_bold: bool = False) -> None:
    title.String = text
    set_all(title, CharFontName=FONT, CharHeight=size, CharWeight=150 if is_bold else 100)
