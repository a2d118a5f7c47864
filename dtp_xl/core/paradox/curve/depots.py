"""Raises the flow by shortest paths among a few depots, however many customers they have.

A depot makes one more unit and takes over a customer from a second depot, which does the same to a
third; the last sends its spare unit to its cheapest customer. So a path needs only the cheapest
takeover for each pair of depots:

    takeovers[taker, giver] = min {costs[taker, j] - costs[giver, j] : the giver serves j},
    slope = Σ takeovers along the path + min {costs[last, j] : customer j has room}.

This is the method of successive shortest paths, on a graph without the customers.
"""

import math
from itertools import pairwise

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, sums_by
from dtp_xl.core.lp.route_lp import Optimum
from dtp_xl.core.model.program import Program
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.errors import SolverError

MOST_PATHS = 50  # per customer; one or two are usual
FEWEST_CUSTOMERS, MOST_DEPOTS, MOST_CELLS = 200, 128, 2_000_000


def has_few_depots(program: Program) -> bool:
    if not program.is_plain or len(program.costs.shape) != 2:
        return False
    depots, customers = sorted(program.costs.shape)
    fits = depots <= MOST_DEPOTS and depots * customers <= min(MOST_CELLS, 8 * program.values.size)
    return fits and customers >= max(FEWEST_CUSTOMERS, 4 * depots)


class DepotPlan:
    """For a plain table in two dimensions. Its shorter side stands for the depots."""

    def __init__(self, setting: Setting) -> None:
        program, today = setting.program, setting.today.optimum
        over = [0, 1] if program.costs.shape[0] <= program.costs.shape[1] else [1, 0]
        self._ids = program.costs.cheapest_ids(over)
        shape = self._ids.shape
        self._depots, self._customers = (program.sides[k].rows for k in over)
        self._row_count, self._noise = program.row_count, 20 * setting.scales.amount_noise
        self._costs = np.where(self._ids >= 0, program.values[self._ids], np.inf)
        cells = program.costs.keys(over)[today.ids]
        self._amounts = sums_by(cells, today.amounts, self._ids.size).reshape(shape)
        self._serves = self._amounts > 0
        self.cost, self._slope = setting.cost_of(setting.today), 0.0
        self._duals, self._rate_noise = today.duals[self._depots].copy(), setting.scales.rate_noise
        room = setting.ceilings - setting.floors
        room[room <= self._noise] = 0
        self._depot_room, self._customer_room = room[self._depots], room[self._customers]

        self._all = np.arange(shape[0])
        self._takeovers = np.empty((shape[0], shape[0]))  # by the taker, and then the giver
        self._taken = np.zeros(self._takeovers.shape, np.intp)
        self._lasts, self._last_costs = np.zeros(shape[0], np.intp), np.empty(shape[0])
        for giver in range(shape[0]):
            self._find_takeovers(self._all, giver)
        self._find_last_legs(self._all)
        self._path: list[int] = []
        self._moves: list[tuple[int, int, int]] = []  # taker, giver, customer
        self._paths_left = MOST_PATHS * shape[1]

    @property
    def plan(self) -> Optimum:
        ids, amounts = self._ids[self._serves], self._amounts[self._serves]
        order, duals = np.argsort(ids), np.empty(self._row_count)
        cheapest = (self._costs - self._duals[:, None]).min(axis=0)
        duals[self._depots] = self._duals
        duals[self._customers] = np.where(cheapest < np.inf, cheapest, 0)
        return Optimum(ids[order], amounts[order], duals)

    def next_stretch(self) -> tuple[float, float] | None:
        self._paths_left -= 1
        if self._paths_left < 0:
            raise SolverError("The curve has too many breakpoints.")
        if not (path := self._cheapest_path()):
            return None
        self._path, last = path, path[-1]
        self._moves = [(*pair, self._taken.item(pair)) for pair in pairwise(path)]
        legs = [self._last_costs.item(last), *map(self._takeovers.item, pairwise(path))]
        rooms = self._depot_room.item(path[0]), self._customer_room.item(self._lasts[last])
        self._slope = math.fsum(legs)
        return self._slope, min(*rooms, *(self._amounts.item(move[1:]) for move in self._moves))

    def advance(self, theta: float) -> None:
        first, last = self._path[0], self._path[-1]
        raised = self._lasts.item(last)
        self.cost += self._slope * theta
        for taker, _, customer in [*self._moves, (last, -1, raised)]:
            self._amounts[taker, customer] += theta
            if not self._serves.item(taker, customer):
                self._start_serving(taker, customer)
        for _, giver, customer in self._moves:
            if self._take_off(self._amounts[giver], customer, theta):
                self._serves[giver, customer] = False
                self._find_takeovers((self._taken[:, giver] == customer).nonzero()[0], giver)
        self._take_off(self._depot_room, first, theta)
        if self._take_off(self._customer_room, raised, theta):
            self._find_last_legs((self._lasts == raised).nonzero()[0])

    def _take_off(self, amounts: Floats, place: int, theta: float) -> bool:
        """Whether that leaves nothing."""
        left = amounts.item(place) - theta
        amounts[place] = left if left > self._noise else 0.0
        return left <= self._noise

    def _cheapest_path(self) -> list[int]:
        """By Bellman and Ford, on reduced costs: rounding cannot make a loop of those pay."""
        duals = self._duals
        reduced = self._takeovers + (duals - duals[:, None])
        if (lowest := reduced.min()) < -self._rate_noise(duals):
            raise SolverError(f"A takeover would save {-lowest:.3g}, so the plan is not optimal.")
        np.maximum(reduced, 0, out=reduced)[self._all, self._all] = 0
        rounds = [np.where(self._depot_room > 0, duals, np.inf)]
        while len(rounds) < 2 or rounds[-1].tobytes() != rounds[-2].tobytes():
            rounds.append(np.minimum.reduce(rounds[-1][:, None] + reduced))
        lengths = rounds.pop()
        ends = self._last_costs - duals
        totals = lengths + ends
        path = [int(totals.argmin())]
        if totals.item(path[0]) == math.inf:
            return []
        # No further than the path needs, so that a huge cost elsewhere stays out of the duals.
        duals -= np.minimum(lengths, totals.item(path[0]) - ends.min())
        for later, earlier in pairwise(reversed(rounds)):
            if later.item(path[-1]) < earlier.item(path[-1]):
                path.append(int((earlier + reduced[:, path[-1]]).argmin()))
        return path[::-1]

    def _start_serving(self, depot: int, customer: int) -> None:
        self._serves[depot, customer] = True
        extra = self._costs[:, customer] - self._costs.item(depot, customer)
        takers = (extra < self._takeovers[:, depot]).nonzero()[0]
        self._takeovers[takers, depot], self._taken[takers, depot] = extra[takers], customer

    def _find_takeovers(self, takers: Ints, giver: int) -> None:
        own = self._serves[giver].nonzero()[0]
        if not own.size:
            self._takeovers[:, giver] = np.inf
            return
        extra = self._costs[takers[:, None], own] - self._costs[giver].take(own)
        self._taken[takers, giver] = own[extra.argmin(axis=1)]
        self._takeovers[takers, giver] = extra.min(axis=1)

    def _find_last_legs(self, depots: Ints) -> None:
        costs = np.where(self._customer_room > 0, self._costs[depots], np.inf)
        self._lasts[depots], self._last_costs[depots] = costs.argmin(axis=1), costs.min(axis=1)
