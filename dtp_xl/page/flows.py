"""Plans as the flows between their places. The page draws any two of them against each other."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from dtp_xl.core.arrays import Route, tidy_one
from dtp_xl.core.paradox.walk.steps import Step
from dtp_xl.core.solution import Solution
from dtp_xl.page.offers import Offers
from dtp_xl.page.places import Places
from dtp_xl.report.outcome import Outcome
from dtp_xl.wording import listing

Flows = Mapping[int, float]  # by lane


class Network:
    """Gathers the places, the lanes and the plans. Scenarios can differ in their items, so a place
    is known by its end and its label; in a network, by its label alone.
    """

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._places: dict[tuple[int, str], int] = {}
        self._lanes: dict[tuple[int, int], int] = {}
        self._plans: list[dict[str, Any]] = []
        for end, dimension in enumerate(outcome.reading.ends):
            for label in outcome.model.space.labels[dimension]:
                self._place(end, label)

    def _place(self, end: int, label: str) -> int:
        key = 0 if self._outcome.model.is_network else end, label
        return self._places.setdefault(key, len(self._places))

    def flows(self, outcome: Outcome, amounts: Iterable[tuple[Route, float]]) -> dict[int, float]:
        """Summed over the further dimensions. Amounts that cancel out leave a 0."""
        ends, labels = outcome.reading.ends, outcome.model.space.labels
        parts = defaultdict[int, list[float]](list)
        for route, amount in amounts:
            start, end = (self._place(end, labels[k][route[k]]) for end, k in enumerate(ends))
            parts[self._lanes.setdefault((start, end), len(self._lanes))].append(amount)
        return {lane: sum_of(own) for lane, own in parts.items()}

    def add(self, name: str, title: str, flows: Flows, basis: int | None = None) -> int:
        """The plan's number. With a `basis`, the flows are only those that differ from that."""
        own = {"name": name, "title": title, "basis": basis}
        self._plans.append(own | {"lanes": list(flows), "amounts": list(flows.values())})
        return len(self._plans) - 1

    def as_json(self, points: Places, offers: Offers | None) -> dict[str, Any]:
        outcome, ends = self._outcome, self._outcome.reading.ends
        senders = {start for start, _ in self._lanes}
        places = []
        for (end, label), place in self._places.items():
            sends = place in senders if outcome.model.is_network else end == 0
            parts = offers.parts({ends[end]: label}) if offers else []
            point = points.get((end, label))
            places.append({"label": label, "point": point, "sends": sends, "parts": parts})
        is_map = any(places[a]["point"] and places[b]["point"] for a, b in self._lanes)
        lacking = [str(one["label"]) for one in places if is_map and not one["point"]]
        further = (k for k in range(len(outcome.model.space.shape)) if k not in ends)
        nouns = [outcome.phrasing.noun(k) for k in further]
        return {
            "places": places,
            "lanes": list(self._lanes),
            "plans": self._plans,
            "isMap": is_map,
            "note": f"Each flow is the sum over {listing(nouns)}." if nouns else "",
            "mapNote": _on_lacking(lacking) if lacking else "",
        }


def amounts_of(plan: Solution | Step) -> list[tuple[Route, float]]:
    return list(zip(plan.routes, plan.amounts.tolist(), strict=True))


def sum_of(amounts: list[float]) -> float:
    if len(amounts) == 1:
        return amounts[0]
    total, size = math.fsum(amounts), sum(map(abs, amounts))
    return tidy_one(total, size) if abs(total) > 1e-8 * size else 0.0


def differences(old: Flows, new: Flows) -> dict[int, float]:
    """The new amount of each lane that changes."""
    amounts = ((lane, new.get(lane, 0.0)) for lane in sorted({*old, *new}))
    return {
        lane: own
        for lane, own in amounts
        if not math.isclose(own, old.get(lane, 0.0), rel_tol=1e-10)
    }


def _on_lacking(labels: list[str]) -> str:
    if len(labels) == 1:
        return f"{labels[0]} has no coordinates, so it and its flows are not on the map."
    return f"{listing(labels)} have no coordinates, so they and their flows are not on the map."
