"""What has changed since the last run: the inputs, the cost, and the routes that moved most."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

from dtp_xl.core.arrays import tidy, tidy_one
from dtp_xl.core.model.space import Space
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Rows
from dtp_xl.report.section import Section
from dtp_xl.report.whatif.earlier import Earlier, Shipment
from dtp_xl.report.whatif.inputs import InputChange, changed_inputs
from dtp_xl.sheets.text import label_key
from dtp_xl.wording import count, distinct, distinct_money, listing, percent

MOST_LISTED = 100  # in the JSON
MOST_INPUTS = 4  # in a sentence


@dataclass(frozen=True)
class RouteChange:
    """Of its amount, or of its unit cost. `text` names the route."""

    route: tuple[str, ...]
    text: str
    before: float
    after: float

    @property
    def by(self) -> float:
        return _difference(self.before, self.after)


@dataclass(frozen=True, eq=False)
class Changes:
    """The largest change comes first. Only routes that both plans use can be `repriced`."""

    outcome: Outcome
    earlier: Earlier
    moved: list[RouteChange]
    repriced: list[RouteChange]
    inputs: list[InputChange]

    @classmethod
    def of(cls, outcome: Outcome) -> Self | None:
        """None without an earlier result of this problem, or if nothing has changed.

        So the same input gives the same output, however often it is run.
        """
        earlier, space = outcome.earlier, outcome.model.space
        if earlier is None or earlier.money != outcome.money:
            return None
        if not has_the_same_items(earlier, space):
            return None
        items = [_Items(labels) for labels in space.labels]
        moved, repriced = _compared(outcome, _in_order(earlier, space.names), items)
        inputs = changed_inputs(earlier.record, outcome.record) if earlier.record else []
        if not (moved or repriced or inputs or _difference(earlier.cost, outcome.baseline.cost)):
            return None
        return cls(outcome, earlier, moved, repriced, inputs)

    @property
    def sentence(self) -> str:
        if self.inputs:
            named = listing([str(one) for one in self.inputs], MOST_INPUTS)
            return f"{self.on_the_plan} You changed {named}."
        if not self.repriced:
            return self.on_the_plan
        named = listing([_from_to(one) for one in self.repriced[:3]], 3, len(self.repriced))
        return f"{self.on_the_plan} The unit {self.outcome.money} changed on {named}."

    @property
    def on_the_plan(self) -> str:
        outcome, earlier, plan = self.outcome, self.earlier, self.outcome.baseline
        if change := _difference(earlier.cost, plan.cost):
            was, now = distinct_money(earlier.cost, plan.cost)
            share = f" ({percent(abs(change) / earlier.cost)})" if earlier.cost > 0 else ""
            text = (
                f"The {outcome.money} {'rose' if change > 0 else 'fell'} by "
                f"{outcome.in_money(abs(change))}{share}, from {was} to {now}"
            )
        else:
            text = f"The {outcome.money} is still {outcome.in_money(plan.cost)}"
        if _difference(earlier.flow, plan.flow):
            was, now = distinct(earlier.flow, plan.flow)
            text += f", and the flow went from {was} to {now}"
        return f"{text}. {count(len(self.moved), 'route') if self.moved else 'No route'} moved."

    @property
    def section(self) -> Section:
        rows: Rows = [[one.text, one.before, one.after, one.by] for one in self.moved]
        return Section(
            "Routes that moved most", ["Route", "Before", "Now", "Change"], rows, changes=[3]
        )

    def as_json(self) -> dict[str, Any]:
        today = self.outcome.baseline
        return {
            "text": self.sentence,
            "cost": {"before": self.earlier.cost, "after": today.cost},
            "flow": {"before": self.earlier.flow, "after": today.flow},
            "inputs": [asdict(one) for one in self.inputs],
            "routes_moved": len(self.moved),
            "routes": [asdict(one) for one in self.moved[:MOST_LISTED]],
            "unit_costs": [asdict(one) for one in self.repriced[:MOST_LISTED]],
        }


def has_the_same_items(earlier: Earlier, space: Space) -> bool:
    """Most of them, that is. If not, the earlier run was of another problem."""
    if len(earlier.dimensions) != len(space.names):
        return False
    old = _in_order(earlier, space.names)
    for k, own in enumerate(map(_Items, space.labels)):
        used = {one.labels[k] for one in old}
        if 2 * sum(own.find(label) is not None for label in used) < len(used):
            return False
    return True


def moved_between(base: Outcome, other: Outcome) -> tuple[list[RouteChange], int]:
    """The largest changes, and the number of all. There can be hundreds of scenarios to compare."""
    if base.model.space.names != other.model.space.names:
        return [], 0
    amounts: dict[tuple[str, ...], list[float]] = defaultdict(lambda: [0.0, 0.0])
    for side, outcome in enumerate((base, other)):
        routes = outcome.model.costs.routes(outcome.plan.route_ids).T
        labels = zip(outcome.model.space.labels, routes.tolist(), strict=True)
        named = zip(*([own[item] for item in items] for own, items in labels), strict=True)
        for route, amount in zip(named, outcome.baseline.amounts.tolist(), strict=True):
            amounts[route][side] += amount
    moved = [route for route, own in amounts.items() if not math.isclose(*own, rel_tol=1e-11)]
    moved.sort(key=lambda route: -abs(amounts[route][1] - amounts[route][0]))
    return [
        RouteChange(route, other.phrasing.named(dict(enumerate(route))), *amounts[route])
        for route in moved[:MOST_LISTED]
    ], len(moved)


def _compared(
    outcome: Outcome, old: Iterable[Shipment], items: Sequence["_Items"]
) -> tuple[list[RouteChange], list[RouteChange]]:
    """The routes whose amounts differ, and those whose unit costs do."""
    before, after = _totals(old, items), _totals(shipments_of(outcome), items)
    moved, repriced = [], []
    for route in before | after:
        (was, paid), (now, pays) = before.get(route, (0.0, 0.0)), after.get(route, (0.0, 0.0))
        has_moved, has_price = (
            _difference(was, now),
            was and now and _difference(paid / was, pays / now),
        )
        text = outcome.phrasing.named(dict(enumerate(route))) if has_moved or has_price else ""
        if has_moved:
            moved.append(RouteChange(route, text, was, now))
        if has_price:
            repriced.append(RouteChange(route, text, *tidy([paid / was, pays / now]).tolist()))
    if outcome.model.costs.has_parallel_routes or outcome.truck_shares:
        repriced = []  # their mean moves with their amounts
    moved, repriced = (sorted(own, key=lambda one: -abs(one.by)) for own in (moved, repriced))
    return moved, repriced


def shipments_of(outcome: Outcome) -> list[Shipment]:
    plan, labels = outcome.baseline, outcome.model.space.labels
    units = outcome.paid_per_unit
    return [
        Shipment(tuple(own[item] for own, item in zip(labels, route, strict=True)), amount, unit)
        for route, amount, unit in zip(plan.routes, plan.amounts.tolist(), units, strict=True)
    ]


class _Items:
    """Finds a label again, even if saving the sheet has changed its spaces."""

    def __init__(self, labels: Sequence[str]) -> None:
        self.labels = labels
        self._exact = {label: item for item, label in enumerate(labels)}
        self._alike = {label_key(label): item for item, label in enumerate(labels)}

    def find(self, label: str) -> int | None:
        return self._exact[label] if label in self._exact else self._alike.get(label_key(label))

    def spelt(self, label: str) -> str:
        return label if (item := self.find(label)) is None else self.labels[item]


def _in_order(earlier: Earlier, names: Sequence[str]) -> list[Shipment]:
    """With the dimensions in this run's order, if the user has only moved columns."""
    if sorted(earlier.dimensions) != sorted(names):
        return earlier.shipments
    order = [earlier.dimensions.index(name) for name in names]
    return [
        Shipment(tuple(one.labels[k] for k in order), one.amount, one.unit_cost)
        for one in earlier.shipments
    ]


def _totals(
    shipments: Iterable[Shipment], items: Sequence[_Items]
) -> dict[tuple[str, ...], tuple[float, float]]:
    """Each route's amount and cost. Parallel routes count as one."""
    totals: dict[tuple[str, ...], tuple[float, float]] = defaultdict(lambda: (0.0, 0.0))
    for one in shipments:
        route = tuple(own.spelt(label) for own, label in zip(items, one.labels, strict=True))
        amount, cost = totals[route]
        totals[route] = amount + one.amount, cost + one.amount * one.unit_cost
    return dict(totals)


def _from_to(change: RouteChange) -> str:
    before, after = distinct(change.before, change.after)
    return f"{change.text} ({before} to {after})"


def _difference(before: float, after: float) -> float:
    """0 where it is only the rounding of a stored figure."""
    if math.isclose(before, after, rel_tol=1e-11):
        return 0.0
    return tidy_one(after - before, 10 * abs(before))
