"""The routes of a problem that is no plain block of costs, with its further costs and limits."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.model.parts import Charge, Cost, Limit, Margin
from dtp_xl.limits import check_size
from dtp_xl.reading import words
from dtp_xl.reading.compose.figures import FigureReader, Figures
from dtp_xl.reading.dimensions import Dimension
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.assign import Assignment
from dtp_xl.reading.roles.rates import StatedRate, check_units, divisor
from dtp_xl.reading.roles.role import Role, Use
from dtp_xl.sheets.values import Fault, ValueReader, quoted
from dtp_xl.wording import number

FURTHER = Role.COST, Role.CHARGE, Role.MOST, Role.LEAST


def missing_items(part: Placed, dimensions: Sequence[Dimension]) -> list[dict[int, int]]:
    """Costs without some dimension hold for each of its items."""
    sizes = {k: one.size for k, one in enumerate(dimensions) if k not in part.over}
    check_size(math.prod([*part.shape, *sizes.values()]), 0)
    return [dict(zip(sizes, items, strict=True)) for items in np.ndindex(*sizes.values())]


def _routes(part: Placed, rest: dict[int, int]) -> Ints:
    routes = np.empty((len(part.routes), len(part.over) + len(rest)), np.intp)
    routes[:, list(part.over)], routes[:, list(rest)] = part.routes, list(rest.values())
    return routes


class RouteReader:
    """`values` are those of the costs' parts, and `order` is the Problem's of the dimensions."""

    def __init__(
        self, assignment: Assignment, reader: ValueReader, values: list[Floats], order: list[int]
    ) -> None:
        self._assignment, self._reader, self._order = assignment, reader, order
        self._costs = costs = assignment.costs
        spread = [
            (part, own, rest)
            for part, own in zip(costs.parts, values, strict=True)
            for rest in missing_items(part, costs.dimensions)
        ]
        check_size(sum(own.size for _, own, _ in spread), 0)
        self._unit = np.concatenate([own.ravel() for _, own, _ in spread])
        routes = np.concatenate([_routes(part, rest) for part, _, rest in spread])
        self._is_open = self._unit < np.inf
        parts = [part for part, _, _ in spread]
        self._figures = FigureReader(
            reader, costs.dimensions, parts, routes, self._is_open, costs.is_network
        )
        self.routes = routes[self._is_open][:, order]
        self.notes: list[str] = []

    def parts(self, rate: StatedRate | None, supplies: Margin | None) -> dict[str, Any]:
        """The costs, limits and charges, by the Problem's names for them."""
        costs, uses = self._costs, self._assignment.with_role(*FURTHER)
        unit = self._unit[self._is_open] * self._factors(rate)[self._is_open]
        own = costs.table.name if costs.hint == Hint.COST and len(costs.parts) == 1 else ""
        telling = not words.is_only(own, words.COST - {"freight"})
        terms = [Cost(None, unit, name=_name(own * telling, "Freight") if uses else None)]
        limits, charges = [], []
        for use in uses:
            name = _name(use.table.name, use.role.capitalize())
            for one in self._at_either_end(self._read(use), use, supplies):
                over = None if one.over is None else [self._order.index(k) for k in one.over]
                values = one.values[self._is_open] if over is None else one.values
                if use.role == Role.COST:
                    terms.append(Cost(over, values, name=name))
                elif use.role == Role.CHARGE:
                    charges.append(Charge(over, values, name=name))
                else:
                    bounds = (values, None) if use.role == Role.MOST else (None, values)
                    limits.append(Limit(over, *bounds, name=name))
        return {"costs": terms, "limits": limits, "charges": charges}

    def _read(self, use: Use) -> Figures:
        figures, notes = self._figures.read(use)
        self.notes += notes
        per_route = figures.over is None and use.table.cells.roles.size > 1
        if use.role == Role.LEAST and per_route and figures.values[~self._is_open].any():
            text = "asks for a minimum on a closed route. Give the route a cost, or delete it."
            self._reader.faults.append(Fault(use.table.area, text))
        return figures

    def _at_either_end(
        self, figures: Figures, use: Use, supplies: Margin | None
    ) -> Iterator[Figures]:
        """In a network, a plant's figure is for what leaves it, and others for what arrives."""
        over, values = figures.over, figures.values
        if not (self._costs.is_network and supplies and over) or over[0] > 1 or over[:2] == (0, 1):
            yield figures
            return
        is_plant = np.reshape(supplies.amounts, (len(values), -1)).any(axis=1)
        is_plant = np.reshape(is_plant, (-1, *[1] * (values.ndim - 1)))
        blank = np.inf if use.role == Role.MOST else 0.0
        for k, here in enumerate((is_plant, ~is_plant)):
            if ((own := np.where(here, values, blank)) != blank).any():
                yield Figures((k, *over[1:]), own)

    def _factors(self, rate: StatedRate | None) -> Floats:
        """What turns each route's distance into its cost."""
        use, distances = self._assignment.rate, self._costs.table
        opening = "The unit costs are the distances times"
        if use is not None:
            check_units(distances, use.table.name, use.table.area)
            figures, lacking = self._figures.read(use)
            factors = self._figures.per_route(figures)
            if lacking and not factors[self._is_open].all():
                text = "lacks the rate for some of the routes. Give a rate for each."
                self._reader.faults.append(Fault(use.table.area, text))
            self.notes.append(f"{opening} the rates {use.table}.")
            return factors / divisor(use.table.name, distances)
        if rate is None:
            return np.ones(self._unit.size)
        check_units(distances, rate.text, rate.area)
        value = rate.value if rate.cells is None else self._reader.read(rate.cells, "figure")[0, 0]
        value /= divisor(rate.text, distances)
        self.notes.append(
            f"{opening} {number(np.nan_to_num(value))}: {quoted(rate.text)} in {rate.area}."
        )
        return np.full(self._unit.size, value)


def _name(caption: str, otherwise: str) -> str:
    return caption.rstrip(": ") if 0 < len(caption.rstrip(": ")) <= 40 else otherwise
