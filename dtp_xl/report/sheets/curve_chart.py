"""The chart of cost against flow."""

import math
from dataclasses import replace

from dtp_xl.core.arrays import tidy_one
from dtp_xl.report.names import CHART_TITLES, SUMMARY
from dtp_xl.report.page import Chart, Value
from dtp_xl.sheets.areas import Area

FAR_END = 12  # a curve this many times as wide as its falling part would hide that part


def curve_chart(data: Area, rows: list[list[Value]], place: Area) -> Chart:
    flows, costs = (
        [value for row in rows[1:] if isinstance(value := row[k], float)] for k in (0, 1)
    )
    title, fall = CHART_TITLES[SUMMARY], flows[costs.index(min(costs))] - flows[0]
    if 0 < FAR_END * fall < flows[-1] - flows[0] and rows[-1][-1] is not None:
        title += f" ({str(rows[0][-1]).lower()} is off the chart)"
        flows = [flows[0], flows[0] + 2 * fall]
        data, rows = replace(data, right=data.right - 1), [row[:-1] for row in rows]
    return Chart(title, data, rows, place, _axis_range(flows), _axis_range(costs))


def _axis_range(values: list[float]) -> tuple[float, float, float]:
    """Round limits with some room, so that the curve fills the chart and its labels fit."""
    low, high = min(values), max(values)
    spread = (high - low) or abs(high) or 1.0
    unit = 10.0 ** math.floor(math.log10(spread / 4))
    step = next(unit * k for k in (1, 2, 5, 10) if spread / (unit * k) <= 5)
    bottom = math.floor((low - 0.16 * spread) / step) * step
    top = math.ceil((high + 0.12 * spread) / step) * step
    return tidy_one(max(bottom, 0) if low >= 0 else bottom), tidy_one(top), tidy_one(step)
