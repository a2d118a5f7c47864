"""The scenarios of --each, side by side."""

from dataclasses import asdict
from typing import Any

from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Rows
from dtp_xl.wording import listing

MOST_LINES = 20


def scenario_rows(outcome: Outcome) -> Rows:
    """A header and a row for each; none without scenarios."""
    rows: Rows = [["Scenario", outcome.money.capitalize(), "Flow", "Best plan"]]
    for one in outcome.scenarios:
        if (own := one.outcome) is None:
            rows.append([one.name, "no plan", None, None])
        else:
            rows.append(
                [
                    one.name,
                    own.baseline.cost,
                    own.baseline.flow,
                    own.best.cost if own.best else None,
                ]
            )
    return rows if outcome.scenarios else []


def scenario_lines(outcome: Outcome) -> list[str]:
    if not outcome.scenarios:
        return []
    shown = next(one.name for one in outcome.scenarios if one.outcome)
    lines = [f"{one.name}: {one.verdict}" for one in outcome.scenarios[:MOST_LINES]]
    if rest := outcome.scenarios[MOST_LINES:]:
        lines.append(f"And {len(rest):,} more, listed on the Scenarios sheet.")
    if lacking := [one.name for one in rest if one.outcome is None]:
        lines.append(f"Of those, there is no plan for {listing(lacking)}.")
    if cheaper := [one.name for one in rest if one.outcome and one.outcome.best]:
        lines.append(f"Of those, shipping more would pay for {listing(cheaper)}.")
    return [*lines, f"The details are those of {shown}."]


def scenarios_as_json(outcome: Outcome) -> list[dict[str, Any]]:
    found = []
    for one in outcome.scenarios:
        own = one.outcome
        paradox = own and own.paradox
        found.append(
            {
                "name": one.name,
                "cost": own and own.baseline.cost,
                "flow": own and own.baseline.flow,
                "verdict": one.verdict,
                "paradox": own
                and paradox
                and {
                    "exists": paradox.exists,
                    "best": {"cost": paradox.best.cost, "flow": paradox.best.flow},
                    "why": [asdict(reason) for reason in own.why],
                },
            }
        )
    return found
