"""The answer, as the page draws it."""

from typing import Any

from dtp_xl.files.write.results import Written
from dtp_xl.page.blocks import blocks_of
from dtp_xl.page.flows import plans_diagram, walk_of
from dtp_xl.page.places import Places
from dtp_xl.report.names import INPUTS, NOTES, SUMMARY, title_of
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import CHART_AXES, Chart
from dtp_xl.report.whatif.changes import Changes
from dtp_xl.report.whatif.scenarios import scenario_lines
from dtp_xl.wording import money, number


def verdict_of(outcome: Outcome) -> dict[str, Any]:
    changes = Changes.of(outcome)
    return {
        "lines": scenario_lines(outcome),
        "changed": changes.sentence if changes else None,
    }


def result_of(outcome: Outcome, written: Written, places: Places) -> dict[str, Any]:
    chart = written.pages[0].chart
    titled = ((title_of(page.name), page) for page in written.pages)
    sheets = {title: blocks_of(page) for title, page in titled if title and title != INPUTS}
    sheets[SUMMARY] += sheets.pop(NOTES)  # the page scrolls, so it needs no tab for them
    if isinstance(chart, Chart):  # the page draws it beside what comes before the first heading
        tables = [place for place, own in enumerate(sheets[SUMMARY]) if own["kind"] == "table"]
        for place in tables[1:2]:
            sheets[SUMMARY].insert(place, {"kind": "heading", "text": "In detail"})
    return {
        "sheets": sheets,
        "diagram": plans_diagram(outcome, places),
        "curve": _curve(chart) if isinstance(chart, Chart) else None,
        "walk": list(walk_of(outcome, places)),
        "remarks": written.remarks,
    }


def _curve(chart: Chart) -> dict[str, Any]:
    header, *rows = chart.rows
    marks = [
        {"name": name, "text": f"{money(cost)} at {number(flow)}", "point": (flow, cost)}
        for flow, _, *marked in rows
        for name, cost in zip(header[2:], marked, strict=True)
        if isinstance(flow, float) and isinstance(cost, float)
    ]
    return {
        "title": chart.title,
        "axes": CHART_AXES,
        "ranges": (chart.x_range, chart.y_range),
        "points": [row[:2] for row in rows],
        "marks": marks,
    }
