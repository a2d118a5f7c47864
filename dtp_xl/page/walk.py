"""The walk, step by step, and the routes by which the user steers it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Route, tidy_one
from dtp_xl.core.model.margins import Family
from dtp_xl.core.model.model import Model
from dtp_xl.core.model.problem import model_of
from dtp_xl.core.model.space import Pattern
from dtp_xl.core.paradox.pushes import Pushes
from dtp_xl.core.paradox.walk.steps import Step
from dtp_xl.errors import InputError
from dtp_xl.examples import EXAMPLES, Example
from dtp_xl.page.flows import Network, amounts_of, sum_of
from dtp_xl.reading.result import Reading
from dtp_xl.report import tables
from dtp_xl.report.outcome import Outcome
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing, money, number

PAPERS_ROUTES = (0, 1, 0, 0), (2, 1, 0, 0)
MOST_SUGGESTED = 6

Labels = Sequence[str | None]  # one for each dimension; None where that has no amounts


@dataclass(frozen=True)
class Pushed:
    """A route that the user has picked."""

    labels: Labels
    refusal: str = ""

    @property
    def text(self) -> str:
        return ", ".join(label for label in self.labels if label is not None)

    def as_option(self, model: Model) -> str:
        """Any item will do where a dimension has no amounts."""
        pairs = zip(self.labels, model.space.labels, strict=True)
        return ",".join(every[0] if label is None else label for label, every in pairs)


def checked_routes(reading: Reading, routes: Sequence[Labels]) -> list[Pushed]:
    """The problem may have changed since they were picked."""
    checked = []
    for labels in routes:
        why = _why_not(reading, labels)
        refusal = why and f"The route {Pushed(labels).text} is not pushed. {why}"
        checked.append(Pushed(labels, refusal))
    return checked


def _why_not(reading: Reading, labels: Labels) -> str:
    model = model_of(reading.problem)
    if reading.scenarios:
        return "The walk can be steered only where one problem is solved."
    every = model.space.labels
    if len(labels) != len(every) or any(labels[k] is None for k in _spanned(model)):
        return "It was picked when the problem had other dimensions."
    pairs = list(zip(labels, every, strict=True))
    if unknown := [quoted(label) for label, own in pairs if label is not None and label not in own]:
        return f"The problem has no {listing(unknown, link='or')}."
    try:
        Pushes(model).of_route([0 if label is None else own.index(label) for label, own in pairs])
    except InputError as error:
        return str(error)
    return ""


def _spanned(model: Model) -> list[int]:
    return sorted({k for family in model.families for k in family.over})


def steps_of(outcome: Outcome, network: Network) -> Iterator[dict[str, Any]]:
    """Each with the plans before and after it. Only what its path changes is sent."""
    steps = outcome.paradox.steps if outcome.paradox else []
    if not steps:
        return
    header, *rows = tables.steps(outcome, outcome.phrasing.route)
    # With whole units, the walk starts from another plan than the cheapest.
    undone = [(route, -change) for route, change in _changes(steps[0])]
    flows = network.flows(outcome, [*amounts_of(steps[0]), *undone])
    cost, flow = tables.walk_start(outcome)
    before = network.add("Start", _walked(cost, flow), flows)
    for place, (step, row) in enumerate(zip(steps, rows[1:], strict=True), 1):
        changes = network.flows(outcome, _changes(step))
        changed = {lane: sum_of([flows.get(lane, 0.0), by]) for lane, by in changes.items() if by}
        flows |= changed
        after = network.add(f"Step {place}", _walked(step.cost, step.flow), changed, before)
        texts = [number(one) if isinstance(one, float | int) else one or "" for one in row]
        yield {
            "title": f"Step {place} of {len(steps)}: {texts[1]}",
            "figures": list(zip(header[2:], texts[2:], strict=True)),
            "costs": (money(cost), money(step.cost)),
            "plans": (before, after),
        }
        before, cost = after, step.cost


def _changes(step: Step) -> list[tuple[Route, float]]:
    path = step.path.plus | step.path.minus
    return [(route, share * step.theta) for route, share in path.items()]


def _walked(cost: float, flow: float) -> str:
    """The walk shows costs, even where the plan's total is a profit."""
    return f"cost {number(cost)} at flow {number(flow)}"


def steering_of(outcome: Outcome) -> dict[str, Any]:
    """What a route can be made of, and some that are worth pushing next."""
    model, dimensions = outcome.model, []
    for k in _spanned(model):
        having = (own.items[:, own.over.index(k)] for own in model.families if k in own.over)
        items = np.unique(np.concatenate(list(having))).tolist()
        labels = [model.space.labels[k][item] for item in items]
        dimensions.append({"place": k, "name": outcome.phrasing.noun(k), "labels": labels})
    paper = [*map(model.space.route_labels, PAPERS_ROUTES)] if _is_the_papers(model) else None
    return {
        "size": len(model.space.shape),
        "dimensions": dimensions,
        "suggested": [
            {
                "labels": model.space.route_labels(own),
                "text": f"{outcome.phrasing.route(own)}: {why}",
            }
            for own, why in _suggested(outcome)[:MOST_SUGGESTED]
        ],
        "paper": paper,
    }


def _suggested(outcome: Outcome) -> list[tuple[Pattern, str]]:
    """At the start the savings are known. After the user's steps, the duals promise some."""
    found, model = outcome.paradox, outcome.model
    if found is None:
        return []
    if not (outcome.pinned and found.steps):
        return [(one.route, f"saves {outcome.in_money(one.saving)}") for one in found.opportunities]
    slots = zip(model.slots, found.steps[-1].duals, strict=True)
    duals = np.concatenate([d[tuple(own.items.T)] for own, d in slots if isinstance(own, Family)])
    size, pushes = float(np.abs(duals).max()), Pushes(model)
    lowest = pushes.lowest(duals, np.ones(duals.size, bool), MOST_SUGGESTED, -1e-9 * size)
    sums = [(tidy_one(float(duals[own].sum()), size), pushes.route_of(own)) for own in lowest]
    sums.sort(key=lambda pair: pair[0])
    return [(route, f"dual sum {number(total)}") for total, route in sums]


def _is_the_papers(model: Model) -> bool:
    """Under any labels."""
    example = EXAMPLES["paper"]()
    assert isinstance(example, Example)
    papers = model_of(example.problem)
    if model.space.shape != papers.space.shape or model.maximize:
        return False
    if model.program.row_count != papers.program.row_count:
        return False
    ours, theirs = (np.concatenate([own.amounts for own in m.families]) for m in (model, papers))
    return np.array_equal(model.costs.values, papers.costs.values) and np.array_equal(ours, theirs)
