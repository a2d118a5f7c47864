"""Two plans as the flows between their places, to be drawn side by side."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from dtp_xl.core.arrays import Route, tidy_one
from dtp_xl.core.paradox.walk.steps import Step
from dtp_xl.core.solution import Solution
from dtp_xl.page.places import Places
from dtp_xl.report import tables
from dtp_xl.report.outcome import Outcome
from dtp_xl.wording import listing, number, percent

MOST_FLOWS, MOST_FLOWS_ON_A_MAP = 30, 300
MOST_STEP_ROUTES = 10_000  # in all the steps that are drawn: each has to be worked out

Lane = tuple[int, int]
Flows = Mapping[Lane, float]


def plans_diagram(outcome: Outcome, places: Places) -> dict[str, Any]:
    plans = dict(zip(outcome.plan_phrases, (outcome.baseline, outcome.best), strict=False))
    shown = {title: plan for title, plan in plans.items() if plan is not None}
    sides = [
        (f"{title}: {_figures(outcome, plan.cost, plan.flow)}", _flows(outcome, _amounts(plan)))
        for title, plan in shown.items()
    ]
    return _diagram(outcome, sides, places, changes_first=False)


def walk_of(outcome: Outcome, places: Places) -> Iterator[dict[str, Any]]:
    """Each step, with the plan before and after it."""
    header, *rows = tables.steps(outcome, outcome.phrasing.route)
    steps, drawn = outcome.paradox.steps if outcome.paradox else [], 0
    for step, before, row in zip(steps, rows, rows[1:], strict=False):
        texts = [number(one) if isinstance(one, float | int) else one or "" for one in row]
        diagram = None
        if (drawn := drawn + len(outcome.baseline.routes)) <= MOST_STEP_ROUTES:
            after = _amounts(step)
            undone = [(route, -share * step.theta) for route, share in _path(step)]
            cost, flow = (one if isinstance(one, float | int) else 0.0 for one in before[-2:])
            sides = [
                (f"Before: {_walked(cost, flow)}", _flows(outcome, [*after, *undone])),
                (f"After: {_walked(step.cost, step.flow)}", _flows(outcome, after)),
            ]
            diagram = _diagram(outcome, sides, places, changes_first=True)
        yield {
            "title": f"Step {texts[0]} of {len(steps)}: {texts[1]}",
            "figures": list(zip(header[2:], texts[2:], strict=True)),
            "diagram": diagram,
        }


def _figures(outcome: Outcome, cost: float, flow: float) -> str:
    return f"{outcome.money} {outcome.in_money(cost)} at flow {outcome.in_measure(flow)}"


def _walked(cost: float, flow: float) -> str:
    """The walk shows costs, even where the plan's total is a profit."""
    return f"cost {number(cost)} at flow {number(flow)}"


def _amounts(plan: Solution | Step) -> list[tuple[Route, float]]:
    return list(zip(plan.routes, plan.amounts.tolist(), strict=True))


def _path(step: Step) -> Iterable[tuple[Route, float]]:
    return (step.path.plus | step.path.minus).items()


def _flows(outcome: Outcome, amounts: Iterable[tuple[Route, float]]) -> Flows:
    start, end = outcome.reading.ends
    sums, sizes = defaultdict[Lane, float](float), defaultdict[Lane, float](float)
    for route, amount in amounts:
        sums[route[start], route[end]] += amount
        sizes[route[start], route[end]] += abs(amount)
    return {
        lane: tidy_one(own, sizes[lane]) for lane, own in sums.items() if own > 1e-8 * sizes[lane]
    }


def _diagram(
    outcome: Outcome, sides: list[tuple[str, Flows]], places: Places, changes_first: bool
) -> dict[str, Any]:
    first, last = sides[0][1], sides[-1][1]
    amounts = {lane: (first.get(lane, 0.0), last.get(lane, 0.0)) for lane in {*first, *last}}
    changes = {
        lane: tidy_one(new - old, 10 * max(old, new)) for lane, (old, new) in amounts.items()
    }
    is_map = bool(amounts) and all(end in places for lane in amounts for end in enumerate(lane))
    ranked = sorted(
        amounts, key=lambda lane: (-abs(changes[lane]) * changes_first, -max(amounts[lane]), lane)
    )
    lanes = sorted(ranked[: MOST_FLOWS_ON_A_MAP if is_map else MOST_FLOWS])
    # A flow diagram runs one way, so with a round trip each place is drawn at both ends.
    is_joined = outcome.model.is_network and (is_map or not _has_round_trip(lanes))
    labels = [outcome.model.space.labels[k] for k in outcome.reading.ends]
    nodes: dict[tuple[int, int], dict[str, Any]] = {}
    links = []
    for lane in lanes:
        ends = [(0 if is_joined else end, item) for end, item in enumerate(lane)]
        for end, key in enumerate(ends):
            point = places[end, lane[end]] if is_map else None
            new = {"id": len(nodes), "label": labels[end][lane[end]], "point": point}
            node = nodes.setdefault(key, new | {"sends": False})
            node["sends"] |= end == 0
        own = amounts[lane][: len(sides)]
        links.append(
            {
                "source": nodes[ends[0]]["id"],
                "target": nodes[ends[1]]["id"],
                "tip": f"{labels[0][lane[0]]} → {labels[1][lane[1]]}: "
                + ", then ".join(map(number, own)),
                "amounts": own,
                "labels": _labels(*amounts[lane], changes[lane])[: len(sides)],
                "change": (changes[lane] > 0) - (changes[lane] < 0),
            }
        )
    return {
        "titles": [title for title, _ in sides],
        "nodes": list(nodes.values()),
        "links": links,
        "isMap": is_map,
        "notes": list(
            _notes(outcome, [own for _, own in sides], lanes, len(amounts), changes_first)
        ),
    }


def _labels(old: float, new: float, change: float) -> tuple[str, str]:
    """A flow that stops is drawn in the first plan only, so that one has to say so."""
    before = number(old) if new else f"{number(old)} (stops)"
    if not change:
        return before, number(new)
    how = f"{'+' if change > 0 else '-'}{number(abs(change))}" if old else "new"
    return before, f"{number(new)} ({how})"


def _has_round_trip(lanes: Iterable[Lane]) -> bool:
    sorter = TopologicalSorter[int]()
    for start, end in lanes:
        sorter.add(end, start)
    try:
        sorter.prepare()
    except CycleError:
        return True
    return False


def _notes(
    outcome: Outcome, plans: list[Flows], lanes: list[Lane], total: int, changes_first: bool
) -> Iterator[str]:
    if len(lanes) < total:
        first, *second = (
            percent(sum(own.get(lane, 0.0) for lane in lanes) / (sum(own.values()) or 1))
            for own in plans
        )
        shares = f"{first} of the first plan and {second[0]} of the second" if second else first
        which = "those that change most, then the largest" if changes_first else "the largest"
        yield f"Only {len(lanes)} of {total:,} flows are drawn: {which}. They carry {shares}."
    further = (k for k in range(len(outcome.model.space.shape)) if k not in outcome.reading.ends)
    if nouns := [outcome.phrasing.noun(k) for k in further]:
        yield f"Each flow is the sum over {listing(nouns)}."
