"""Yes/no choices: charges, minimums that hold if a group is used, and counts of groups."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, numbered, sparse, sums_by
from dtp_xl.core.model.arguments import dimensions
from dtp_xl.core.model.limits import LimitRows
from dtp_xl.core.model.margins import Family
from dtp_xl.core.model.model import ObjectiveTerm
from dtp_xl.core.model.partial import PartialModel
from dtp_xl.core.model.parts import Charge, Limit, Over
from dtp_xl.core.model.switches import Switches
from dtp_xl.errors import InputError


class SwitchRegistry:
    """Hands out one switch for each group of routes, however many rules are about that group."""

    def __init__(self, draft: PartialModel) -> None:
        self._draft, self._builder = draft, draft.builder
        self._known: dict[tuple[int, ...] | None, tuple[Ints, Ints]] = {}
        self._labels: list[str] = []
        self._gates: list[tuple[Ints, Ints]] = []  # switches, and their routes
        self._entries: list[tuple[LimitRows, Ints, Ints, Floats]] = []  # rows, switches, values
        self._charges: list[tuple[str, Ints, Floats]] = []
        self._sites: list[Ints] = []

    def add_charges(self, charges: Sequence[tuple[Charge, str]]) -> None:
        """A switch for each charge above 0 on an open route."""
        for charge, name in charges:
            groups, amounts = self._builder.charged(charge, name)
            routes = self._builder.costs.open_ids()
            routes = routes[amounts[groups.keys[routes]] > 0]
            known = len(self._labels)
            switches, firsts = np.unique(self._switches(charge.over, routes, name), True)
            if len(charges) > 1:
                for switch in switches[switches >= known].tolist():
                    if self._labels[switch] != name:
                        self._labels[switch] += f" ({name})"
            self._charges.append((name, switches, amounts[groups.keys[routes[firsts]]]))
            self._sites.append(switches)

    def add_minimum(self, limit: Limit, name: str) -> None:
        """shipped - least × on >= 0. The `most` holds whether the group is used or not."""
        builder = self._builder
        if limit.least is None:
            raise InputError(f"{name} has if_used but no least. Give the least amount if used.")
        groups, least, _ = builder.limit_bounds(limit, name)
        if limit.most is not None:
            self._draft.limits.append(builder.limit_rows(replace(limit, least=None), name))
        weights = builder.weights(limit, name)
        if (weights < 0).any():
            raise InputError(f"With if_used, the weights of {name} must be 0 or more.")
        routes = np.flatnonzero((weights > 0) & (least[groups.keys] > 0))
        kept, firsts, rows = np.unique(groups.keys[routes], True, True)
        block = LimitRows(
            name,
            lambda row: groups.label(int(kept[row])),
            sparse(weights[routes], rows, routes, (kept.size, weights.size)),
            np.zeros(kept.size),
            np.full(kept.size, np.inf),
            is_rule=True,
            if_used=True,
        )
        switches = self._switches(limit.over, routes, name)[firsts]
        self._add_rows(block, np.arange(kept.size), switches, -least[kept])

    def add_count(self, limit: Limit, name: str) -> None:
        """least <= the switches that are on within each group <= most."""
        builder, names = self._builder, self._builder.space.names
        assert limit.counts is not None
        if limit.if_used:
            raise InputError(f"{name} has both counts and if_used. Make them two limits.")
        counted = dimensions(limit.counts, names, f"counts in {name}")
        if limit.over is None or not set(dimensions(limit.over, names, name)) < set(counted):
            raise InputError(
                f"counts in {name} must hold the dimensions that it is over, and at least one "
                "more, as in Limit((1,), 1, counts=(0, 1))."
            )
        groups, least, most = builder.limit_bounds(limit, name)
        for side in (least, most):
            if ((side != np.rint(side)) | (np.isfinite(side) & (side < 0))).any():
                raise InputError(f"{name} counts, so its figures must be whole, and 0 or more.")
        weights = builder.weights(limit, name)
        if not np.isin(weights, [0, 1]).all():
            raise InputError(f"With counts, the weights of {name} must be 1 or 0 on each route.")
        has_routes = np.bincount(groups.keys, weights, least.size) > 0
        is_kept = (least > 0) | ((most < np.inf) & has_routes)
        kept, routes = np.flatnonzero(is_kept), np.flatnonzero(is_kept[groups.keys] * weights)
        switches, firsts = np.unique(self._switches(counted, routes, name), True)
        block = LimitRows(
            name,
            lambda row: groups.label(int(kept[row])),
            sparse([], [], [], (kept.size, weights.size)),
            np.where(least > 0, least, -np.inf)[kept],
            most[kept],
            is_rule=True,
            counts=True,
        )
        rows = np.searchsorted(kept, groups.keys[routes[firsts]])
        self._add_rows(block, rows, switches, np.ones(rows.size))
        if not {0, 1} <= set(counted):  # the shipments show which lanes are used
            self._sites.append(switches)

    def switches(self) -> Switches | None:
        """Once the draft has all its rows and columns. It gains a term for each kind of charge."""
        draft, size = self._draft, len(self._labels)
        if not size:
            return None
        costs = np.zeros(size)
        for name, switches, amounts in self._charges:
            own = sums_by(switches, amounts, size)
            draft.terms.append(ObjectiveTerm(name, per_switch=draft.sign * own))
            costs += own
        owners, routes = (np.concatenate(side) for side in zip(*self._gates, strict=True))
        listed = np.zeros(size, bool)
        for switches in self._sites:
            listed[switches] = True
        gates = sparse(1.0, owners, routes, (size, draft.width))
        found = Switches(self._labels, costs, gates, listed=listed, follow_use=True)
        if not self._entries:
            return found
        blocks: list[Family | LimitRows] = [*draft.families, *draft.balances, *draft.limits]
        starts = np.cumsum([0, *(block.size for block in blocks)])
        placed = [
            (values, starts[blocks.index(block)] + rows, switches)
            for block, rows, switches, values in self._entries
        ]
        values, rows, columns = (np.concatenate(side) for side in zip(*placed, strict=True))
        return replace(found, entries=sparse(values, rows, columns, (int(starts[-1]), size)))

    def _add_rows(self, block: LimitRows, rows: Ints, switches: Ints, values: Floats) -> None:
        self._draft.limits.append(block)
        if rows.size:
            self._entries.append((block, rows, switches, values))

    def _switches(self, over: Over | None, routes: Ints, name: str) -> Ints:
        """Each route's switch. Routes that are only a part of their group get one of their own."""
        costs, space = self._builder.costs, self._builder.space
        own = None if over is None else dimensions(over, space.names, name)
        groups, shared = self._groups(own)
        sizes = np.bincount(groups[costs.open_ids()], minlength=shared.size)
        wanted, firsts, places, counts = np.unique(groups[routes], True, True, True)
        is_whole = counts == sizes[wanted]
        switches = np.where(is_whole, shared[wanted], -1)
        is_new: Bools = switches < 0
        switches[is_new] = len(self._labels) + np.arange(is_new.sum())
        shared[wanted[is_whole]] = switches[is_whole]
        for route in costs.routes(routes[firsts[is_new]]).tolist():
            if own is None:
                self._labels.append(space.route_text(route))
            else:
                self._labels.append(space.items_text(own, [route[k] for k in own]) or name)
        self._gates.append((switches[places][is_new[places]], routes[is_new[places]]))
        return switches[places]

    def _groups(self, over: tuple[int, ...] | None) -> tuple[Ints, Ints]:
        """Each route's group, and each group's switch, which is -1 until it has one."""
        costs = self._builder.costs
        key = None if over is None else tuple(sorted(over))
        if key is not None and len(key) == len(costs.shape) and not costs.has_parallel_routes:
            key = None
        if key not in self._known:
            groups = np.arange(costs.values.size)
            if key is not None:
                groups = numbered(costs.routes(groups)[:, list(key)])[0]
            self._known[key] = groups, np.full(groups.max(initial=0) + 1, -1)
        return self._known[key]
