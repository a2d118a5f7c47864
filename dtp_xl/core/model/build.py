"""Turns the public parts into the model's: costs, families and limits."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, sparse
from dtp_xl.core.model.arguments import dimensions, entries, figures, floats
from dtp_xl.core.model.columns import on_columns
from dtp_xl.core.model.costs import DenseCosts, ListedCosts, RouteCosts
from dtp_xl.core.model.limits import LimitRows
from dtp_xl.core.model.margins import NEVER, SAME_TOTAL, UNSTATED, Family
from dtp_xl.core.model.model import ObjectiveTerm
from dtp_xl.core.model.parts import Charge, Cost, Limit, Margin, Over, Stock
from dtp_xl.core.model.space import Space
from dtp_xl.errors import InputError
from dtp_xl.wording import count, distinct


@dataclass(frozen=True, eq=False)
class Groups:
    """The routes in groups, as a part's `over` asks: `keys` has each route's group."""

    keys: Ints
    label: Callable[[int], str]
    read: Callable[[Any, str], Floats]  # the part's figures, one per group


@dataclass(frozen=True, eq=False)
class RouteBuilder:
    """The routes of a problem. `positions` has each one's place in the list, if they are listed."""

    space: Space
    costs: RouteCosts
    positions: Ints | None

    @classmethod
    def dense(cls, space: Space) -> Self:
        return cls(
            space, DenseCosts(space.shape, np.broadcast_to(0.0, math.prod(space.shape))), None
        )

    @classmethod
    def listed(cls, space: Space, indices: Ints) -> Self:
        if math.prod(space.shape) < np.iinfo(np.intp).max:
            order = np.ravel_multi_index(tuple(indices.T), space.shape).argsort(kind="stable")
        else:
            order = np.lexsort(indices.T[::-1])
        return cls(
            space, ListedCosts(space.shape, indices.T.take(order, 1).T, np.zeros(order.size)), order
        )

    def per_route(self, given: Any, argument: str) -> Floats:
        """Figures in the order of the list, or with an axis per dimension; a short axis repeats."""
        values = floats(given, argument, copy=None)
        shape, size = self.space.shape, self.costs.values.size
        if self.positions is not None and values.ndim == 1:
            if values.size != size:
                raise InputError(f"There are {size} routes but {values.size} {argument}.")
            return values[self.positions]
        if values.shape == shape and self.positions is None:
            return values.ravel()
        sizes = values.shape + (1,) * (len(shape) - values.ndim)
        if len(sizes) > len(shape) or any(
            n not in (1, m) for n, m in zip(sizes, shape, strict=True)
        ):
            raise shape_error(argument, values.shape, shape)
        return values.ravel()[self.costs.keys([k for k, n in enumerate(sizes) if n > 1])]

    def groups(self, over: Over | None, part: str) -> Groups:
        if over is None:
            return Groups(np.arange(self.costs.values.size), self._route_text, self.per_route)
        own = dimensions(over, self.space.names, part)
        shape, space = self.space.sizes(own), self.space
        return Groups(
            self.costs.keys(own),
            lambda key: space.items_text(own, map(int, np.unravel_index(key, shape))),
            lambda given, argument: figures(given, shape, argument),
        )

    def _route_text(self, route: int) -> str:
        return self.space.route_text(self.costs.route(route))

    def priced(
        self, parts: Sequence[Cost], maximize: bool, argument: str, has_prices: bool = False
    ) -> tuple[Self, list[ObjectiveTerm], list[str]]:
        """These routes at the sum of the parts, the parts as terms, and a note on 1e20."""
        terms, total, typed = [], None, np.zeros(1, bool)
        for number, part in enumerate(parts, 1):
            if part.over is None:
                values = self.per_route(part.amounts, argument)
            else:
                groups = self.groups(part.over, "A Cost")
                values = groups.read(part.amounts, "A Cost")[groups.keys]
            if not -NEVER < values.min(initial=0) <= values.max(initial=0) < NEVER:
                self._check_costs(values, maximize)
                never = np.abs(values) >= NEVER
                typed = typed | (never & np.isfinite(values))
                values = np.where(never, -np.inf if maximize else np.inf, values)
            usual = ("Profit" if maximize else "Cost") if len(parts) == 1 else f"Term {number}"
            terms.append(
                ObjectiveTerm(part.name or usual, on_columns(0, -values if has_prices else values))
            )
            total = values if total is None else total + values
        assert total is not None
        closed = int(np.count_nonzero(typed))
        notes = [f"Closed {count(closed, 'route')} with a cost of 1e20 or more."] if closed else []
        costs = self.costs.with_values(0.0 - total if maximize else total)
        return replace(self, costs=costs), terms, notes

    def _check_costs(self, values: Floats, maximize: bool) -> None:
        if (wrong := np.isnan(values) if maximize else ~(values > -NEVER)).any():
            first = int(wrong.argmax())
            raise InputError(
                f"The route {self._route_text(first)} has the cost {values[first]}. "
                "Give a number, or inf for a closed route."
            )

    def family(self, margin: Margin) -> Family:
        over = dimensions(margin.over, self.space.names, "A Margin")
        if not over:
            raise InputError("A Margin must be over a dimension. For a total, use Limit((), ...).")
        shape, name = self.space.sizes(over), self.space.name_of(over)
        amounts = figures(margin.amounts, shape, f"The margin of {name}")
        tops = np.full(amounts.size, np.inf)
        if margin.ceilings is not None:
            entries(margin.ceilings, shape[0], f"ceilings for {name}", "item")
            tops = figures(margin.ceilings, shape, f"ceilings for {name}")
        items = np.indices(shape).reshape(len(shape), -1).T
        senses = _senses(margin.sense, shape, name)
        family = Family(name, over, items, amounts, senses, np.where(tops < NEVER, tops, np.inf))
        if margin.penalties is not None:
            penalties = figures(margin.penalties, shape, f"penalties for {name}")
            if (penalties < 0).any():
                raise InputError(f"penalties for {name} must be 0 or more, or nan if none applies.")
            family = replace(family, penalties=np.where(penalties < NEVER, penalties, np.inf))
        if margin.prices is not None:
            prices = figures(margin.prices, shape, f"prices for {name}")
            is_price = np.abs(prices) < NEVER
            if (~is_price & (amounts > 0)).any():
                raise InputError(f"prices for {name} must be numbers wherever there is an amount.")
            family = replace(family, prices=np.where(is_price, prices, 0.0))
        return family

    def check_margins(self, family: Family) -> None:
        """Senses that are not settled yet pass."""
        amounts, firm = family.amounts, np.isin(family.senses, ["=", ">="])
        for wrong, rule in (
            (~(amounts >= 0), "its margin must be a number, 0 or more."),
            (firm & (amounts >= NEVER), 'only an "at most" margin can be unlimited.'),
            (
                family.ceilings < np.minimum(amounts, NEVER) * (1 - SAME_TOTAL),
                "its ceiling is below its margin. A ceiling is the most it could handle in all.",
            ),
        ):
            if wrong.any():
                label = self.space.items_text(family.over, family.items[wrong.argmax()])
                raise InputError(f"{label} ({family.name}): {rule}")

    def limit_bounds(self, limit: Limit, name: str) -> tuple[Groups, Floats, Floats]:
        """Its groups, with the least and the most of each."""
        if limit.most is None and limit.least is None:
            raise InputError(f"{name} limits nothing. Give it most, least or both.")
        groups = self.groups(limit.over, name)
        least, most = (
            groups.read(np.nan if given is None else given, f"figures in {name}")
            for given in (limit.least, limit.most)
        )
        least = np.where(np.abs(least) < NEVER, least, -np.inf)
        most = np.where(np.abs(most) < NEVER, most, np.inf)
        if (crossed := np.flatnonzero(least > most)).size:
            first = int(crossed[0])
            raise InputError(
                "{}: the least, {}, is above the most, {}. Change one of them.".format(
                    f"{groups.label(first)} ({name})".lstrip(), *distinct(least[first], most[first])
                )
            )
        return groups, least, most

    def weights(self, limit: Limit, name: str) -> Floats:
        """0 on closed routes."""
        is_open = self.costs.values < np.inf
        weights: Floats = is_open.astype(float)
        if limit.weights is not None:
            weights = np.where(is_open, self.per_route(limit.weights, "weights"), 0.0)
            if not np.isfinite(weights).all():
                raise InputError(f"The weights of {name} must be numbers on every open route.")
        return weights

    def limit_rows(self, limit: Limit, name: str) -> LimitRows:
        """A row for each group whose limit could ever matter."""
        groups, least, most = self.limit_bounds(limit, name)
        weights = self.weights(limit, name)
        rises, falls = (
            np.bincount(groups.keys, side, least.size) > 0 for side in (weights > 0, weights < 0)
        )
        least = np.where(falls | (least > 0), least, -np.inf)
        kept = np.flatnonzero((least > -np.inf) | (most < np.where(rises, np.inf, 0)))
        rows = np.full(least.size, -1)
        rows[kept] = np.arange(kept.size)
        ids = np.flatnonzero((rows[groups.keys] >= 0) & (weights != 0))
        matrix = sparse(weights[ids], rows[groups.keys[ids]], ids, (kept.size, weights.size))
        label = groups.label
        return LimitRows(
            name, lambda row: label(int(kept[row])), matrix, least[kept], most[kept], is_rule=True
        )

    def charged(self, charge: Charge, name: str) -> tuple[Groups, Floats]:
        """Its groups, with the charge of each."""
        groups = self.groups(charge.over, name)
        amounts = groups.read(charge.amounts, f"figures in {name}")
        keys = groups.keys[self.costs.open_ids()]
        if (wrong := keys[~((amounts >= 0) & (amounts < NEVER))[keys]]).size:
            label = f"{groups.label(int(wrong[0]))} ({name})".lstrip()
            raise InputError(f"{label}: a charge must be a number, 0 or more.")
        return groups, amounts


def numbered_names(parts: Sequence[Limit | Charge | Stock], usual: str) -> list[str]:
    several = len(parts) > 1
    return [part.name or (f"{usual} {n}" if several else usual) for n, part in enumerate(parts, 1)]


def shape_error(argument: str, given: tuple[int, ...], shape: tuple[int, ...]) -> InputError:
    return InputError(
        f"{argument} has the shape {given}, but the margins have {shape} items. "
        "Give one margin per dimension, with one amount per item."
    )


def _senses(given: Any, shape: tuple[int, ...], name: str) -> np.ndarray:
    if given is None:
        return np.full(math.prod(shape), UNSTATED)
    if not isinstance(given, str):
        entries(given, shape[0], f"senses for {name}", "item")
    senses = np.array(given, object)
    if senses.ndim and senses.shape != shape:
        raise InputError(f"senses for {name} must have the shape {shape}, or be one for all.")
    texts = np.broadcast_to(senses, shape).ravel().astype(str)
    if wrong := set(np.unique(texts).tolist()) - {"=", "<=", ">="}:
        raise InputError(f'A sense must be "=", "<=" or ">=", not "{min(wrong)}".')
    return texts
