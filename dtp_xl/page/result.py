"""The answer, as the page draws it."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from dtp_xl.core.solution import Solution
from dtp_xl.files.write.results import Written
from dtp_xl.page.blocks import Block, blocks_of
from dtp_xl.page.flows import Network, amounts_of, differences
from dtp_xl.page.offer_cells import offer_cells
from dtp_xl.page.offers import Offers
from dtp_xl.page.places import Places
from dtp_xl.page.row_parts import RowParts
from dtp_xl.page.walk import steps_of
from dtp_xl.report.by_hand.lesson import lesson_of
from dtp_xl.report.names import BY_HAND, INPUTS, NOTES, SCENARIOS, SUMMARY, title_of
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import CHART_AXES, Chart
from dtp_xl.report.plans import MEANINGS, Ask
from dtp_xl.report.whatif.changes import Changes
from dtp_xl.report.whatif.scenarios import Compared, scenario_lines
from dtp_xl.wording import listing, money, number

MOST_NAMED = 3
MOST_SIDE_BY_SIDE = 101  # the base, and as many what-ifs as a run takes


def verdict_of(outcome: Outcome) -> dict[str, Any]:
    changes, lines = Changes.of(outcome), scenario_lines(outcome)
    if outcome.has_what_ifs and (rest := len(lines) - 1 - MOST_NAMED) > 1:
        lines[1 : 1 + rest] = []
        lines.append(f"The tab What-ifs has {rest} more.")
    return {
        "lines": lines,
        "changed": changes.sentence if changes else None,
    }


def result_of(
    outcome: Outcome, written: Written, places: Places, offers: Offers | None
) -> dict[str, Any]:
    """Without `offers`, no what-if can be made."""
    chart, network = written.pages[0].chart, Network(outcome)
    plans, scenarios = _plans_and_scenarios(outcome, network)
    walk = list(steps_of(outcome, network))
    return {
        "sheets": _sheets(outcome, written, offers),
        "plans": plans,
        "scenarios": scenarios,
        "walk": walk,
        "lesson": asdict(lesson) if (lesson := lesson_of(outcome)) else None,
        "network": network.as_json(places, offers),
        "offers": offers and offers.as_json() | {"cells": offer_cells(offers)},
        "curve": _curve(chart) if isinstance(chart, Chart) else None,
        "remarks": written.remarks,
    }


def _sheets(outcome: Outcome, written: Written, offers: Offers | None) -> dict[str, list[Block]]:
    parts_of, sheets = RowParts(outcome, offers) if offers else None, {}
    for page in written.pages:
        if (title := title_of(page.name)) and title not in (INPUTS, BY_HAND):
            is_of_the_base = title not in (SCENARIOS, NOTES)
            sheets[title] = list(blocks_of(page, parts_of if is_of_the_base else None))
    sheets[SUMMARY] += sheets.pop(NOTES)  # the page scrolls, so it needs no tab for them
    if isinstance(written.pages[0].chart, Chart):  # it stands beside what precedes a heading
        tables = [place for place, own in enumerate(sheets[SUMMARY]) if own["kind"] == "table"]
        for place in tables[1:2]:
            sheets[SUMMARY].insert(place, {"kind": "heading", "text": "In detail"})
    return sheets


def _plans_and_scenarios(
    outcome: Outcome, network: Network
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The cheapest plan is the network's first, and the others have what differs from it."""
    base = network.flows(outcome, amounts_of(outcome.baseline))
    network.add(outcome.plan_name, _title(outcome.plan_phrases[0], outcome, outcome.baseline), base)

    def added(name: str, phrase: str, own: Outcome, plan: Solution) -> int:
        flows = differences(base, network.flows(own, amounts_of(plan)))
        return network.add(name, _title(phrase, own, plan), flows, 0)

    plans, scenarios, asks = [], [], Ask.of(outcome)
    for place, (name, plan) in enumerate(outcome.plans.items()):
        plans.append(
            {
                "plan": place and added(name, outcome.plan_phrases[place], outcome, plan),
                "total": outcome.in_money(plan.cost),
                "figures": f"{outcome.money} at a flow of {outcome.in_measure(plan.flow)}",
                "conditions": list(_conditions(asks, place)),
                "warnings": list(_warnings(outcome, asks, place, plan)),
            }
        )
    for one in Compared.all_of(outcome)[:MOST_SIDE_BY_SIDE]:
        if (own := one.scenario.outcome) is not None:
            name = one.scenario.name
            scenarios.append({"plan": added(name, name, own, own.baseline)} | _bar(one, own))
    return plans, scenarios


def _title(phrase: str, outcome: Outcome, plan: Solution) -> str:
    total, flow = outcome.in_money(plan.cost), outcome.in_measure(plan.flow)
    return f"{phrase}: {outcome.money} {total} at flow {flow}"


def _conditions(asks: list[Ask], place: int) -> Iterator[str]:
    yield f"{MEANINGS[place].capitalize()}."
    changes = [(ask.changes[place - 1], ask.text) for ask in asks] if place else []
    changes.sort(key=lambda pair: -abs(pair[0]))
    if named := [f"{text} {'+' if by > 0 else ''}{number(by)}" for by, text in changes if by]:
        yield f"It asks for {listing(named, MOST_NAMED)}."


def _warnings(outcome: Outcome, asks: list[Ask], place: int, plan: Solution) -> Iterator[str]:
    if over := [ask.text for ask in asks if place and ask.is_over[place]]:
        yield f"It needs more capacity: {listing(over, MOST_NAMED)}."
    if short := outcome.short_of(plan):
        yield f"{outcome.in_measure(short)} of the demand is not served."
    if not plan.optimal:
        yield "It is not proven optimal."


def _bar(compared: Compared, own: Outcome) -> dict[str, Any]:
    difference, warnings = compared.difference, []
    if compared.short:
        warnings.append(f"{number(compared.short)} not served")
    if not own.baseline.optimal:
        warnings.append("not proven")
    return {
        "cost": own.baseline.cost,
        "total": own.in_money(own.baseline.cost),
        "difference": f"{'+' if difference > 0 else ''}{money(difference)}" if difference else "",
        "warning": ", ".join(warnings),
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
