"""Places at which goods are made, kept or taken, with a balance for each period and product.

    arriving - leaving + made - taken + previous stock - closing stock = -opening stock

A supply margin is then the sum of its `made` columns, and a demand margin that of its `taken`
ones. So one capacity can serve several products, and none of them is made in a negative amount.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, Sparse, sparse, widened
from dtp_xl.core.model.arguments import dimensions, figures
from dtp_xl.core.model.columns import ColumnKind
from dtp_xl.core.model.limits import LimitRows
from dtp_xl.core.model.margins import NEVER, Family
from dtp_xl.core.model.network import HUB
from dtp_xl.core.model.partial import PartialModel
from dtp_xl.core.model.parts import Cost
from dtp_xl.core.model.rules.stock import RunOut, Store, flat_keys
from dtp_xl.errors import InputError
from dtp_xl.limits import check_size

BALANCE = "Balance"


class Balances:
    """A node is an item of each of `over`, whose first is the place.

    `inflow` has a row per node, with what each route brings to it, less what it takes away.
    """

    def __init__(self, draft: PartialModel, over: tuple[int, ...], inflow: Sparse) -> None:
        self._draft, self._space, self._over = draft, draft.builder.space, over
        check_size(inflow.shape[0], 0)
        self._items = np.indices(self._space.sizes(over)).reshape(len(over), -1).T
        self._size, self._inflow = len(self._items), inflow
        self._parts: list[tuple[float, Ints, Ints]] = []  # coefficient, nodes, columns
        self._opening = np.zeros(self._size)
        self._keeps, self._has_margin, self._served, self._is_free = np.zeros((4, self._size), bool)

    def add_supply(self, k: int, making: Sequence[Cost]) -> None:
        """`making` are the terms that are paid on what is made."""
        draft, family = self._draft, self._draft.families[k]
        nodes, rows = self._nodes_of(family)
        parts = [self._making_costs(term, nodes) for term in making]
        costs = sum(parts, np.zeros(nodes.size))
        ids = draft.add_columns(ColumnKind.MADE, "Made", self._labels(nodes), costs)
        for term, part in zip(making, parts, strict=True):
            draft.add_term(term.name or "Making", ids, part)
        self._parts.append((1.0, nodes, ids))
        self._has_margin[nodes] = True
        self._is_free[:] = True
        self._is_free[nodes] = (family.senses[rows] == "<=") & (costs >= 0)
        matrix = sparse(1.0, rows, ids, (family.size, draft.width))
        draft.families[k] = replace(family, matrix=matrix)

    def add_stock(self, stores: Sequence[Store], run_out: RunOut | None) -> None:
        for store in stores:
            self._add_opening(store)
        axis = self._over.index(stores[0].period) if stores else 0
        if any(store.least.any() for store in stores):
            self._is_free[:], run_out = False, None
        kept = [self._add_store(store, axis, run_out) for store in stores]
        for store in stores:
            self._add_bounds(store, *map(np.concatenate, zip(*kept, strict=True)))

    def add_demand(self, k: int) -> None:
        """Where nothing is made or kept, a demand is simply its node's net inflow."""
        draft, family = self._draft, self._draft.families[k]
        nodes, rows = self._nodes_of(family)
        needs_column = (self._keeps | self._has_margin | (self._opening > 0))[nodes]
        needs_column |= len(self._over) > len(family.over)
        own, plain = nodes[needs_column], nodes[~needs_column]
        ids = draft.add_columns(ColumnKind.TAKEN, "Taken", self._labels(own), np.zeros(own.size))
        self._parts.append((-1.0, own, ids))
        self._has_margin[own], self._served[plain] = True, True
        direct = sparse(1.0, rows[~needs_column], plain, (family.size, self._size)) @ self._inflow
        taken = sparse(1.0, rows[needs_column], ids, (family.size, draft.width))
        matrix = (widened(direct.tocsc(), draft.width) + taken).tocsc()
        draft.families[k] = replace(family, matrix=matrix)

    def add_rows(self, is_network: bool) -> None:
        draft = self._draft
        matrix = widened(self._inflow, draft.width)
        for value, nodes, ids in self._parts:
            matrix = (matrix + sparse(value, nodes, ids, matrix.shape)).tocsc()
        is_touched = np.bincount(matrix.indices, minlength=self._size) > 0
        is_needed = (is_touched | (self._opening > 0)) & ~self._served
        is_hub = is_needed & ~self._has_margin & is_network
        for name, chosen in ((HUB, is_hub), (BALANCE, is_needed & ~is_hub)):
            nodes = np.flatnonzero(chosen)
            own, bounds = matrix.tocsr()[nodes].tocsc(), 0.0 - self._opening[nodes]
            rows = LimitRows(name, self._labels(nodes), own, bounds, bounds, are_hubs=True)
            draft.balances.append(replace(rows, is_inner=name == BALANCE))

    def _keys(self, over: Sequence[int]) -> Ints:
        """Dimensions 0 and 1 both mean the place."""
        wanted = [self._over[0] if k < 2 else k for k in over]
        return flat_keys(self._space, self._over, self._items, wanted)

    def _labels(self, nodes: Ints, without: int | None = None) -> Callable[[int], str]:
        shown = [place for place, k in enumerate(self._over) if k != without]
        space, over = self._space, [self._over[place] for place in shown]
        items = self._items[nodes][:, shown]
        return lambda place: space.items_text(over, items[place])

    def _nodes_of(self, family: Family) -> tuple[Ints, Ints]:
        """The nodes that count towards one of its margins, and that margin."""
        rows = np.full(int(np.prod(self._space.sizes(family.over))), -1)
        own = flat_keys(self._space, family.over, family.items, family.over)
        rows[own] = np.arange(family.size)
        rows = rows[self._keys(family.over)]
        return np.flatnonzero(rows >= 0), rows[rows >= 0]

    def _making_costs(self, term: Cost, nodes: Ints) -> Floats:
        name = term.name or "A Cost with when_made"
        over = dimensions(() if term.over is None else term.over, self._space.names, name)
        if not set(over) <= set(self._over):
            raise InputError(f"{name} must be over some of {self._space.name_of(self._over)}.")
        values = figures(term.amounts, self._space.sizes(over), name)[self._keys(over)[nodes]]
        if (wrong := np.flatnonzero(np.isnan(values))).size:
            raise InputError(
                f"{self._labels(nodes)(int(wrong[0]))} ({name}): give a number, or inf if nothing "
                "can be made."
            )
        return np.where(np.abs(values) < NEVER, values, np.inf)

    def _add_opening(self, store: Store) -> None:
        if not set(store.over) - {0, 1} <= set(self._over):
            raise InputError(f"{store.name} must be over some of the dimensions of the demand.")
        if store.opening.any() and len(store.over) < len(self._over):
            raise InputError(
                f"opening in {store.name} does not say what is in stock. Put the Stock over each "
                f"of {self._space.name_of(k for k in self._over if k != store.period)}."
            )
        self._opening += store.opening[self._keys(store.over)]
        self._draft.opening += float(store.opening.sum())

    def _add_store(self, store: Store, axis: int, run_out: RunOut | None) -> tuple[Ints, Ints]:
        """Returns the nodes at which it keeps goods, and their columns."""
        draft, keys = self._draft, self._keys(store.over)
        periods, step = (
            self._items[:, axis],
            int(np.prod(self._space.sizes(self._over[axis + 1 :]))),
        )
        is_last = periods == self._space.shape[store.period] - 1
        nodes = np.flatnonzero(store.holding[keys] < np.inf)
        if not nodes.size:
            return nodes, nodes
        is_useless = is_last & self._never_has_spare(axis)
        if run_out is not None:
            is_useless |= run_out.is_empty[self._keys(run_out.over)]
        costs = np.where(is_useless[nodes], np.inf, store.holding[keys[nodes]])
        label = self._labels(nodes, without=store.period)
        ids = draft.add_columns(ColumnKind.STOCK, store.name, label, costs, rows=periods[nodes])
        draft.add_term(store.term, ids, costs)
        goes_on = ~is_last[nodes]
        self._parts += [(-1.0, nodes, ids), (1.0, nodes[goes_on] + step, ids[goes_on])]
        self._keeps[nodes] = self._keeps[nodes[goes_on] + step] = True
        return nodes, ids

    def _never_has_spare(self, axis: int) -> Bools:
        """Nodes that get goods only by choosing to make them, so that none need be left over.

        Where making and holding are free, leaving some would tie with the plan that is meant.
        """
        receives = np.bincount(self._inflow.indices, self._inflow.data > 0, self._size) > 0
        is_free = self._is_free & ~receives & (self._opening == 0)
        shape = self._space.sizes(self._over)
        return np.broadcast_to(is_free.reshape(shape).all(axis, keepdims=True), shape).ravel()

    def _add_bounds(self, store: Store, nodes: Ints, ids: Ints) -> None:
        """They are on all that is kept at those nodes, under whichever Stock."""
        draft, space, keys = self._draft, self._space, self._keys(store.over)[nodes]
        is_bounded = store.least > 0
        is_bounded[keys] |= store.room[keys] < np.inf
        kept, limited = np.flatnonzero(is_bounded), is_bounded[keys]
        rows = np.searchsorted(kept, keys[limited])
        items = np.stack(np.unravel_index(kept, space.sizes(store.over)), axis=1)
        draft.limits.append(
            LimitRows(
                store.name if np.isinf(store.holding).all() else f"{store.name} room",
                lambda row: space.items_text(store.over, items[row]),
                sparse(1.0, rows, ids[limited], (kept.size, draft.width)),
                np.where(store.least > 0, store.least, -np.inf)[kept],
                store.room[kept],
                is_rule=True,
            )
        )
