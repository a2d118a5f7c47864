"""The transportation problem, as callers make it and see it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from dtp_xl.core.arrays import Floats
from dtp_xl.core.model import arguments
from dtp_xl.core.model.assemble import Given, assemble
from dtp_xl.core.model.build import RouteBuilder, shape_error
from dtp_xl.core.model.frames.call import Call
from dtp_xl.core.model.frames.matching import by_label
from dtp_xl.core.model.margins import Family
from dtp_xl.core.model.model import Model
from dtp_xl.core.model.network import PLACE_NAMES
from dtp_xl.core.model.parts import Charge, Cost, Limit, Margin, Stock
from dtp_xl.errors import InputError
from dtp_xl.limits import check_size

Costs: TypeAlias = ArrayLike | Cost | Sequence[Cost]
Margins: TypeAlias = Sequence[ArrayLike | Margin | None]
Senses: TypeAlias = Sequence[str | Sequence[str] | None]
Labels: TypeAlias = Sequence[Sequence[object] | None]


class Problem:
    """Minimise the sum of cost × amount over the routes, within the margins and the limits.

    Args:
        cost: d-dimensional unit costs, or a list of `Cost` terms; inf closes a route.
        margins: per dimension a vector of amounts, or None to leave it free; or `Margin`s.
        senses: per margin "=", "<=", ">=" or a sequence of them, one per item. Where it is
            None, a margin whose total exceeds the smallest is "<=" and the others are "=".
        maximize: the costs are profits.
        names: a name per dimension.
        labels: per dimension, a label per item.
        ceilings: per margin, None or the most that each item may ever handle.
        limits, charges, stocks: lists of `Limit`, of `Charge` and of `Stock`.
        constant: added to every total.

    Any figures can be pandas frames or series. They are matched by their labels.

    >>> Problem([[1, 5], [4, 2]], [[3, 9], [4, 4]]).senses
    (('<=', '<='), ('=', '='))
    """

    def __init__(
        self,
        cost: Costs,
        margins: Margins,
        senses: Senses | None = None,
        maximize: bool = False,
        *,
        names: Sequence[str] | None = None,
        labels: Labels | None = None,
        ceilings: Sequence[Any] | None = None,
        limits: Sequence[Limit] = (),
        charges: Sequence[Charge] = (),
        constant: float = 0.0,
        stocks: Sequence[Stock] = (),
    ) -> None:
        call = by_label(
            Call(None, cost, margins, senses, ceilings, names, labels, limits, charges, stocks)
        )
        names, labels = call.names, call.labels
        given = arguments.as_margins(call.margins, call.senses, call.ceilings)
        plain = not any(margin is None or isinstance(margin, Margin) for margin in margins)
        if plain:
            check_size(math.prod(np.size(margin.amounts) for margin in given if margin), len(given))
        terms = arguments.cost_terms(call.costs, "cost")
        shape = next((np.shape(term.amounts) for term in terms if term.over is None), ())
        count = max(len(shape), arguments.highest_dimension([*given, *terms]) + 1, 2)
        if not any(isinstance(margin, Margin) for margin in margins):
            count = len(given)
        elif names is not None or labels is not None:
            count = max(count, len(names if labels is None else labels))
        own_names = arguments.dimension_names(names, count)
        sizes = arguments.stated_sizes(own_names, [*given, *terms])
        space = arguments.make_space(own_names, labels, sizes, shape)
        check_size(math.prod(space.shape), count)
        if plain and len(terms) == 1 and terms[0].over is None and shape != space.shape:
            raise shape_error("cost", shape, space.shape)
        parts = _parts(call, terms, given, maximize, constant)
        self._model = assemble(RouteBuilder.dense(space), parts)

    @classmethod
    def from_routes(
        cls,
        routes: ArrayLike,
        costs: Costs,
        margins: Margins,
        senses: Senses | None = None,
        maximize: bool = False,
        *,
        names: Sequence[str] | None = None,
        labels: Labels | None = None,
        ceilings: Sequence[Any] | None = None,
        limits: Sequence[Limit] = (),
        charges: Sequence[Charge] = (),
        constant: float = 0.0,
        stocks: Sequence[Stock] = (),
    ) -> Self:
        """A problem from 0-based index tuples and their costs. Unlisted routes are closed."""
        call = by_label(
            Call(routes, costs, margins, senses, ceilings, names, labels, limits, charges, stocks)
        )
        given = arguments.as_margins(call.margins, call.senses, call.ceilings)
        width = None if any(isinstance(margin, Margin) for margin in margins) else len(given)
        terms = arguments.cost_terms(call.costs, "costs")
        builder = _listed(call.routes, width, [*given, *terms], call.names, call.labels, False)
        return cls._of(assemble(builder, _parts(call, terms, given, maximize, constant)))

    @classmethod
    def from_network(
        cls,
        legs: ArrayLike,
        costs: Costs,
        margins: Margins,
        senses: Senses | None = None,
        maximize: bool = False,
        *,
        names: Sequence[str] | None = None,
        labels: Labels | None = None,
        ceilings: Sequence[Any] | None = None,
        limits: Sequence[Limit] = (),
        charges: Sequence[Charge] = (),
        constant: float = 0.0,
        stocks: Sequence[Stock] = (),
        yields: ArrayLike | None = None,
    ) -> Self:
        """A network from (from, to, ...) index tuples. Dimensions 0 and 1 are the same places.

        `margins` are each place's supply and its demand. A place with neither is a hub.
        `yields` has, per place, the share of what arrives that is left; one number is for the hubs.

        >>> Problem.from_network([(0, 1), (1, 2)], [3, 4], [[5, 0, 0], [0, 0, 5]])
        <Problem 3 From × 3 To>
        """
        call = Call(legs, costs, margins, senses, ceilings, names, labels, limits, charges, stocks)
        call = by_label(replace(call, yields=yields, is_network=True))
        given = arguments.as_margins(call.margins, call.senses, call.ceilings)
        if len(given) != 2 or None in given:
            raise InputError("A network's margins are two: each place's supply, and its demand.")
        terms = arguments.cost_terms(call.costs, "costs")
        builder = _listed(call.routes, None, [*given, *terms], call.names, call.labels, True)
        return cls._of(assemble(builder, _parts(call, terms, given, maximize, constant)))

    @classmethod
    def _of(cls, model: Model) -> Self:
        problem = cls.__new__(cls)
        problem._model = model
        return problem

    def __repr__(self) -> str:
        sizes = (f"{size} {name}" for size, name in zip(self.shape, self.names, strict=True))
        return f"<Problem {' × '.join(sizes)}>"

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return self._model.space.shape

    @cached_property
    def names(self) -> tuple[str, ...]:
        return self._model.space.names

    @cached_property
    def labels(self) -> tuple[tuple[str, ...], ...]:
        return self._model.space.labels

    @cached_property
    def maximize(self) -> bool:
        return self._model.maximize

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return self._model.notes

    @cached_property
    def margins(self) -> tuple[Any, ...]:
        return self._per_margin(self._model.amounts, 0.0)

    @cached_property
    def ceilings(self) -> tuple[Any, ...]:
        return self._per_margin(self._model.ceilings, np.inf)

    @cached_property
    def senses(self) -> tuple[Any, ...]:
        choices = np.array(["<=", "=", ">="])
        codes = self._per_margin(np.searchsorted(choices, self._model.senses).astype(float), 1.0)
        return tuple(None if c is None else _tuples(choices[c.astype(int)].tolist()) for c in codes)

    def _per_margin(self, per_row: Floats, fill: float) -> tuple[Floats | None, ...]:
        arrays = self._model.shaped(per_row, fill)
        for array in arrays:
            array.flags.writeable = False
        pairs = zip(arrays, self._model.slots, strict=True)
        return tuple(array if isinstance(slot, Family) else None for array, slot in pairs)


def model_of(problem: Problem) -> Model:
    if not isinstance(problem, Problem):
        raise InputError("Make a Problem from the costs and margins first, and pass that.")
    return problem._model


def problem_of(model: Model) -> Problem:
    return Problem._of(model)


def _tuples(nested: list[Any]) -> tuple[Any, ...]:
    return tuple(_tuples(part) if isinstance(part, list) else part for part in nested)


def _parts(
    call: Call, terms: list[Cost], margins: list[Margin | None], maximize: bool, constant: float
) -> Given:
    argument = "cost" if call.routes is None else "costs"
    rules = call.limits, call.charges, call.stocks
    parts = Given(argument, terms, margins, bool(maximize), *rules, constant)
    return replace(parts, is_network=call.is_network, yields=call.yields)


def _listed(
    routes: ArrayLike,
    width: int | None,
    parts: list[Margin | Cost | None],
    names: Any,
    labels: Any,
    is_network: bool,
) -> RouteBuilder:
    indices = arguments.floats(routes, "routes")
    filled = indices.ndim == 2 and indices.size > 0
    width = width or (indices.shape[1] if filled else arguments.highest_dimension(parts) + 1)
    own_names = arguments.dimension_names(names, max(width, 2), PLACE_NAMES * is_network)
    sizes = arguments.stated_sizes(own_names, parts)
    seen = [int(np.fmax.reduce(line, initial=0).clip(max=1e9)) + 1 for line in indices.T if filled]
    if is_network:
        labels = arguments.entries(labels, len(own_names), "labels", "dimension")
        if labels[0] is None:
            labels[0] = labels[1]
        if labels[0] is None:
            labels[0] = [f"N{place + 1}" for place in range(sizes.get(0, max(seen[:2], default=0)))]
        labels[1] = labels[0] if labels[1] is None else labels[1]
    space = arguments.make_space(own_names, labels, sizes, list(seen))
    if is_network and space.labels[0] != space.labels[1]:
        raise InputError("In a network, dimensions 0 and 1 must have the same places.")
    checked = arguments.route_indices(indices, space.shape)
    check_size(len(checked), len(own_names))
    return RouteBuilder.listed(space, checked)
