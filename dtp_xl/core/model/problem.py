"""The transportation problem, and the checks on what it is made from."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from dtp_xl.core.arrays import Floats, Ints, Route, tidy_one
from dtp_xl.core.model.costs import DenseCosts, ListedCosts, RouteCosts
from dtp_xl.errors import InputError
from dtp_xl.limits import check_size
from dtp_xl.wording import count, number

Senses: TypeAlias = Sequence[str | Sequence[str] | None]

NEVER = 1e20  # a cost this large means "never", and a limit this large "no limit"
SAME_TOTAL = 1e-12  # totals this close, relatively, differ only by rounding
USUAL_NAMES = ("Source", "Destination", "Mode", "Product")


def usual_name(dimension: int) -> str:
    return USUAL_NAMES[dimension] if dimension < 4 else f"Dimension {dimension + 1}"


def usual_labels(dimension: int, size: int) -> tuple[str, ...]:
    stem = USUAL_NAMES[dimension][0] if dimension < 4 else f"K{dimension + 1}."
    return tuple(f"{stem}{item + 1}" for item in range(size))


class Problem:
    """Minimise the sum of cost × amount over the routes, so that each item meets its margin.

    Args:
        cost: d-dimensional unit costs; inf closes a route.
        margins: one vector of amounts per dimension.
        senses: per dimension "=", "<=", ">=" or a sequence of them, one per item. Where it is
            None, a dimension whose total exceeds the smallest is "<=" and the others are "=".
        maximize: the costs are profits.
        names: a name per dimension.
        labels: per dimension, a label per item.
        ceilings: per dimension, None or the most that each item may ever handle.

    >>> Problem([[1, 5], [4, 2]], [[3, 9], [4, 4]]).senses
    (('<=', '<='), ('=', '='))
    """

    def __init__(
        self,
        cost: ArrayLike,
        margins: Sequence[ArrayLike],
        senses: Senses | None = None,
        maximize: bool = False,
        *,
        names: Sequence[str] | None = None,
        labels: Sequence[Sequence[object]] | None = None,
        ceilings: Sequence[Any] | None = None,
    ) -> None:
        self._describe(margins, senses, maximize, names, labels, ceilings)
        check_size(math.prod(self.shape), len(self.shape))
        values = _floats(cost, "cost")
        if values.shape != self.shape:
            raise InputError(
                f"cost has the shape {values.shape}, but the margins have {self.shape} items. "
                "Give one margin per dimension, with one amount per item."
            )
        self._costs: RouteCosts = DenseCosts(self.shape, values.ravel())
        self._check_costs()

    @classmethod
    def from_routes(
        cls,
        routes: ArrayLike,
        costs: ArrayLike,
        margins: Sequence[ArrayLike],
        senses: Senses | None = None,
        maximize: bool = False,
        *,
        names: Sequence[str] | None = None,
        labels: Sequence[Sequence[object]] | None = None,
        ceilings: Sequence[Any] | None = None,
    ) -> Self:
        """A problem from 0-based index tuples and their costs. Unlisted routes are closed."""
        problem = cls.__new__(cls)
        problem._describe(margins, senses, maximize, names, labels, ceilings)
        indices, values = check_routes(problem, routes), _floats(costs, "costs")
        check_size(len(indices), len(problem.shape))
        if values.shape != (len(indices),):
            raise InputError(f"There are {len(indices)} routes but {values.size} costs.")
        order = np.lexsort(indices.T[::-1])
        indices, values = indices[order], values[order]
        repeated = np.flatnonzero((indices[1:] == indices[:-1]).all(axis=1))
        if repeated.size:
            route = route_text(problem, tuple(indices[repeated[0]]))
            raise InputError(f"The route {route} is listed twice. Keep one of them.")
        problem._costs = ListedCosts(problem.shape, indices, values)
        problem._check_costs()
        return problem

    def __repr__(self) -> str:
        sizes = (f"{size} {name}" for size, name in zip(self.shape, self.names, strict=True))
        return f"<Problem {' × '.join(sizes)}>"

    def _describe(
        self,
        margins: Sequence[ArrayLike],
        senses: Senses | None,
        maximize: bool,
        names: Sequence[str] | None,
        labels: Sequence[Sequence[object]] | None,
        ceilings: Sequence[Any] | None,
    ) -> None:
        if not hasattr(margins, "__len__") or len(margins) < 2:
            raise InputError("margins must hold two or more vectors, one per dimension.")
        check_size(0, len(margins))
        self.maximize = bool(maximize)
        self.notes: tuple[str, ...] = ()
        self.margins = tuple(_floats(margin, "margins") for margin in margins)
        if any(margin.ndim != 1 or not margin.size for margin in self.margins):
            raise InputError("Each of the margins must be a vector with at least one amount.")
        self.shape = tuple(margin.size for margin in self.margins)
        self.names = tuple(
            usual_name(k) if name is None else str(name)
            for k, name in enumerate(self._per_dimension(names, "names"))
        )
        _check_distinct(self.names, "dimension name")
        self.labels = tuple(
            usual_labels(k, self.shape[k])
            if given is None
            else tuple(str(label) for label in self._per_item(k, given, "labels"))
            for k, given in enumerate(self._per_dimension(labels, "labels"))
        )
        for name, labels_here in zip(self.names, self.labels, strict=True):
            _check_distinct(labels_here, f"{name} label")
        amounts = np.concatenate(self.margins)
        self._refuse(~(amounts >= 0), "its margin must be a number, 0 or more.")
        self.senses = self._settle_senses(self._per_dimension(senses, "senses"))
        self.ceilings = tuple(
            self._read_ceilings(k, given)
            for k, given in enumerate(self._per_dimension(ceilings, "ceilings"))
        )
        flat_senses, tops = np.concatenate(self.senses), np.concatenate(self.ceilings)
        self._lower: Floats = np.where(flat_senses == "<=", 0.0, amounts)
        self._upper: Floats = np.where(flat_senses == ">=", tops, amounts)
        self._upper[self._upper >= NEVER] = np.inf
        self._refuse(self._lower >= NEVER, 'only an "at most" margin can be unlimited.')
        self._refuse(
            tops < np.minimum(amounts, NEVER) * (1 - SAME_TOTAL),
            "its ceiling is below its margin. A ceiling is the most it could handle in all.",
        )
        np.maximum(self._upper, self._lower, out=self._upper)
        for array in (*self.margins, *self.ceilings):
            array.flags.writeable = False

    def _per_dimension(self, given: Sequence[Any] | None, argument: str) -> list[Any]:
        if given is None:
            return [None] * len(self.shape)
        if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != len(self.shape):
            raise InputError(f"{argument} must have {len(self.shape)} entries, one per dimension.")
        return list(given)

    def _per_item(self, k: int, given: Any, argument: str) -> list[Any]:
        if not hasattr(given, "__len__") or len(given) != self.shape[k]:
            raise InputError(
                f"{argument} for {self.names[k]} must have {self.shape[k]} entries, one per item."
            )
        return list(given)

    def _refuse(self, wrong: np.ndarray, rule: str) -> None:
        if wrong.any():
            raise InputError(f"{item_text(self, int(wrong.argmax()))}: {rule}")

    def _read_ceilings(self, k: int, given: Any) -> Floats:
        if given is None:
            return np.full(self.shape[k], np.inf)
        tops = _floats(self._per_item(k, given, "ceilings"), "ceilings")
        return np.where(tops < NEVER, tops, np.inf)  # None has become nan

    def _settle_senses(self, given: list[Any]) -> tuple[tuple[str, ...], ...]:
        senses: dict[int, tuple[str, ...]] = {}
        for k, sense in enumerate(given):
            if sense is not None:
                each = [sense] * self.shape[k] if isinstance(sense, str) else sense
                senses[k] = tuple(str(one) for one in self._per_item(k, each, "senses"))
                if wrong := set(senses[k]) - {"=", "<=", ">="}:
                    raise InputError(f'A sense must be "=", "<=" or ">=", not "{min(wrong)}".')
        totals = [math.fsum(margin.tolist()) for margin in self.margins]
        # A dimension that is already "at most" cannot set the flow, or nothing would need to move.
        setters = [k for k in range(len(given)) if set(senses.get(k, "=")) != {"<="}]
        for k in range(len(given)):
            if k in senses:
                continue
            least = min(setters, key=totals.__getitem__)
            spare = totals[k] > totals[least] * (1 + SAME_TOTAL)
            senses[k] = ("<=" if spare else "=",) * self.shape[k]
            if spare:
                left = tidy_one(totals[k] - totals[least], totals[k])
                self.notes += (
                    f"The totals differ: {self.names[k]} adds up to {number(totals[k])} and "
                    f"{self.names[least]} to {number(totals[least])}. The {self.names[k]} amounts "
                    f'are read as "at most", with {number(left)} left over.',
                )
        return tuple(senses[k] for k in range(len(given)))

    def _check_costs(self) -> None:
        values = self._costs.values
        low, high = values.min(initial=0), values.max(initial=0)
        if not -NEVER < low <= high < NEVER:
            wrong = np.isnan(values) if self.maximize else ~(values > -NEVER)
            if wrong.any():
                first = np.array([wrong.argmax()])
                route = route_text(self, tuple(self._costs.routes(first)[0]))
                raise InputError(
                    f"The route {route} has the cost {values[first[0]]}. "
                    "Give a number, or inf for a closed route."
                )
            never = np.abs(values) >= NEVER
            if typed := int(np.count_nonzero(never & np.isfinite(values))):
                self.notes += (f"Closed {count(typed, 'route')} with a cost of 1e20 or more.",)
            values[never] = -np.inf if self.maximize else np.inf
        if self.maximize:
            np.subtract(0.0, values, out=values)


def check_routes(problem: Problem, routes: ArrayLike) -> Ints:
    """The given routes as an array with one row each, all within the problem's shape."""
    indices = _floats(routes, "routes")
    dimensions = len(problem.shape)
    if not indices.size:
        return np.empty((0, dimensions), np.intp)
    if indices.ndim != 2 or indices.shape[1] != dimensions:
        raise InputError(f"routes must be a list of tuples, each of {dimensions} item indices.")
    wrong = ~((indices >= 0) & (indices < problem.shape) & (indices == np.rint(indices))).all(1)
    if wrong.any():
        raise InputError(
            f"The route ({', '.join(f'{index:g}' for index in indices[wrong.argmax()])}) is "
            f"outside the shape {problem.shape}. Indices are whole numbers that count from 0."
        )
    return indices.astype(np.intp)


def route_labels(problem: Problem, route: Route) -> list[str]:
    return [labels[item] for labels, item in zip(problem.labels, route, strict=True)]


def route_text(problem: Problem, route: Route) -> str:
    return " → ".join(route_labels(problem, route))


def locate_item(problem: Problem, item: int) -> tuple[str, str]:
    """The dimension name and label of an item that is numbered across all dimensions."""
    k = 0
    while item >= problem.shape[k]:
        item -= problem.shape[k]
        k += 1
    return problem.names[k], problem.labels[k][item]


def item_text(problem: Problem, item: int) -> str:
    name, label = locate_item(problem, item)
    return f"{label} ({name})"


def _floats(given: Any, argument: str) -> Floats:
    try:
        if np.iscomplexobj(given):
            raise TypeError("complex numbers")
        if hasattr(given, "mask") and hasattr(given, "filled"):  # a masked cost is closed
            given = given.astype(float).filled(np.inf)
        return np.array(given, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{argument} must hold only numbers, in rows of equal length.") from error


def _check_distinct(texts: Sequence[str], what: str) -> None:
    if len(set(texts)) < len(texts):
        repeated = Counter(texts).most_common(1)[0][0]
        raise InputError(f'The {what} "{repeated}" is used twice. Make each one different.')
