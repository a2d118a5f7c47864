"""Branch and bound on the sites. Bounds come from the relaxation, and plans from an LP each."""

import heapq
import math
from dataclasses import dataclass, field, replace

import numpy as np

from dtp_xl.core.arrays import Bools, Floats
from dtp_xl.core.clock import OutOfTimeError
from dtp_xl.core.lp.optimize import optimize
from dtp_xl.core.lp.route_lp import Optimum, Shortage
from dtp_xl.core.lp.whole.choice import Decision, SwitchProblem, cheapest
from dtp_xl.core.lp.whole.milp import SearchResult
from dtp_xl.core.lp.whole.sites.deliveries import Deliveries
from dtp_xl.core.lp.whole.sites.relaxation import Relaxation
from dtp_xl.core.lp.whole.sites.subproblem import Relaxed, Subproblem
from dtp_xl.core.lp.whole.sites.volume import NODE, ROOT, raised

# It hands over once a spell of work leaves more than this share of the gap. Work counts in nodes.
SHARE_LEFT, WORK_OF_AN_LP = 0.7, 2
# The larger the problem, the later HiGHS would do better, and so the longer a spell.
SHORTEST_SPELL, ROUTES_PER_NODE = 60, 30
UPSTREAM_SHARE = 0.2  # of a spell: upstream prices stand still, so HiGHS has the better bound
GUESS_SHARE, WIDE_GUESS_SHARE = 0.03, 0.15  # of a spell; the second while the gap is wide
NODES_FOR_A_PLAN = 6
WIDE_GAP = 0.08  # of the cost: one that is still so wide after a quarter of a spell will not close
ROUNDED_NODES = 20  # a plan is tried at each of the first so many nodes, and then every so many


@dataclass(frozen=True, order=True)
class _Node:
    """The sites `on` must open, and only those `allowed` may."""

    bound: float
    on: Bools = field(compare=False)
    allowed: Bools = field(compare=False)
    prices: Floats = field(compare=False)
    relaxation: Relaxation = field(compare=False)
    is_stale: bool = field(compare=False, default=False)  # its upstream prices are its parent's


class Branching:
    def __init__(
        self, choice: SwitchProblem, deliveries: Deliveries, loosest: Optimum, money: float
    ) -> None:
        self._choice, self._deliveries, self._money = choice, deliveries, money
        size = choice.switches.size
        self._is_upstream = np.bincount(deliveries.sites, minlength=size + 1)[:size] == 0
        self._best: Decision | None = None
        self._tried: dict[bytes, float] = {}  # a bound for each choice
        self._gaps: list[float] = []  # one for each unit of work
        self._floor, self._known = math.inf, loosest.ids
        self._visits = self._lps = 0
        relaxation = Relaxation.of(choice, deliveries, loosest.duals)
        on, allowed = deliveries.forced, np.ones(size, bool)
        self._waiting = [_Node(-math.inf, on, allowed, relaxation.first_prices, relaxation)]

    def search(self, is_guess: bool) -> SearchResult[Decision]:
        """It dives until it has a plan, and then always takes the lowest bound.

        It is a guess, and brief, if its optimum would not be that of the whole problem.
        """
        waiting, clock = self._waiting, self._choice.clock
        diving: list[_Node] = []
        while not self._visits or (self._is_promising(is_guess) and not clock.expired):
            if not diving and (not waiting or waiting[0].bound >= self._to_beat):
                break
            node = diving.pop() if diving else heapq.heappop(waiting)
            try:
                children = self._visit(node)
            except OutOfTimeError:
                heapq.heappush(waiting, node)
                break
            if children and self._best is None:
                diving.append(children.pop())
            for child in children:
                heapq.heappush(waiting, child)
            self._record_gap()
        bound = min([self._floor, *(node.bound for node in (*diving, *waiting[:1]))])
        if self._best is not None and bound >= self._to_beat:
            bound = self._best.cost
        return SearchResult(self._best, bound)

    def _record_gap(self) -> None:
        lowest = min([self._floor, *(node.bound for node in self._waiting[:1])])
        gap = math.inf if self._best is None else self._to_beat - lowest
        self._gaps += [gap] * (self._visits + WORK_OF_AN_LP * self._lps - len(self._gaps))

    def _is_promising(self, is_guess: bool) -> bool:
        if self._best is None:
            return self._visits < NODES_FOR_A_PLAN
        deliveries, gaps = self._deliveries, self._gaps
        spell = max(SHORTEST_SPELL, deliveries.ids.size // ROUTES_PER_NODE)
        is_wide = gaps[-1] > WIDE_GAP * abs(self._best.cost)
        if is_guess:
            return len(gaps) < (WIDE_GUESS_SHARE if is_wide else GUESS_SHARE) * spell
        if deliveries.upstream.size:
            spell = math.ceil(UPSTREAM_SHARE * spell)
        if is_wide and 4 * len(gaps) > max(spell, SHORTEST_SPELL):
            return False
        return len(gaps) <= spell or gaps[-1] < SHARE_LEFT * gaps[-1 - spell]

    @property
    def _to_beat(self) -> float:
        if self._best is None:
            return math.inf
        return self._best.cost - 1e-5 * self._money - 1e-10 * abs(self._best.cost)

    def _visit(self, node: _Node) -> list[_Node]:
        """Its children, the likelier last."""
        self._visits += 1
        if node.is_stale:
            if (repriced := self._repriced(node)) is None:
                return []
            node = repriced
        on, allowed, is_root = node.on, node.allowed, self._visits == 1
        subproblem, effort = Subproblem(node.relaxation, on, allowed), ROOT if is_root else NODE
        relaxed = raised(subproblem, node.prices, self._to_beat, effort, self._choice.clock)
        if relaxed is None or relaxed.bound >= self._to_beat:
            return []
        node = replace(node, bound=max(node.bound, relaxed.bound), prices=relaxed.prices)
        doubts = np.minimum(relaxed.shares, 1 - relaxed.shares)
        if self._visits < ROUNDED_NODES or not self._visits % ROUNDED_NODES or doubts.sum() < 1:
            likely = node.relaxation.rounded(relaxed.shares, on, allowed)
            self._try(node, likely | (allowed & self._is_upstream))
        if is_root and self._best is None:
            self._try(node, allowed)
        return self._children(node, relaxed, doubts)

    def _children(self, node: _Node, relaxed: Relaxed, doubts: Floats) -> list[_Node]:
        if node.bound >= self._to_beat:
            return []
        is_settled = relaxed.bound + np.abs(relaxed.reduced) >= self._to_beat
        on = node.on | (is_settled & (relaxed.reduced < 0))
        allowed = node.allowed & ~(is_settled & (relaxed.reduced > 0))
        if not (is_free := allowed & ~on).any():
            self._floor = min(self._floor, self._try(node, on))
            return []
        site = int(np.where(is_free, doubts + self._is_upstream, -1).argmax())
        chosen = np.arange(on.size) == site
        shut = replace(
            node, on=on, allowed=allowed & ~chosen, is_stale=self._is_upstream.item(site)
        )
        opened = replace(node, on=on | chosen, allowed=allowed)
        is_likely = relaxed.shares[site] > 0.4 or self._is_upstream[site]
        return [shut, opened] if is_likely else [opened, shut]

    def _repriced(self, node: _Node) -> _Node | None:
        problem, switches = self._choice.problem, self._choice.switches
        program = problem.program.without(switches.closed(node.allowed))
        bounds = switches.loosest(problem.lower, problem.upper)
        known = self._known[program.values[self._known] < np.inf]
        self._lps += 1
        try:
            found = optimize(program, *bounds, self._choice.clock, known).optimum
        except Shortage:
            return None
        if not found.proven:
            raise OutOfTimeError
        relaxation = Relaxation.of(self._choice, self._deliveries, found.duals)
        return replace(node, relaxation=relaxation, is_stale=False)

    def _try(self, node: _Node, on: Bools) -> float:
        """Solve for these sites, unless they cannot win. Gives a bound on their cost."""
        if on.tobytes() not in self._tried:
            self._tried[on.tobytes()] = self._bound_of(node, on)
        return self._tried[on.tobytes()]

    def _bound_of(self, node: _Node, on: Bools) -> float:
        choice, to_beat = self._choice, self._to_beat
        subproblem = Subproblem(node.relaxation, on, on)
        if self._best is None:
            relaxed = subproblem.solved(node.prices)
        else:
            relaxed = raised(subproblem, node.prices, to_beat, NODE, choice.clock)
        if relaxed is None or relaxed.bound >= to_beat:
            return math.inf
        rest = choice.rest(on, choice.problem.whole)
        clock = choice.clock.unlimited() if self._best is None else choice.clock
        self._lps += 1
        try:
            found = optimize(rest.program, rest.lower, rest.upper, clock).optimum
        except Shortage:
            return math.inf
        if not found.proven:
            raise OutOfTimeError
        cost = rest.program.total(found.ids, found.amounts) + float(choice.switches.costs @ on)
        decision: Decision | None = choice.decision(on, (found.ids, found.amounts))
        if rest.whole.any():
            decision = choice.settled(on, found.ids, np.ceil(found.amounts - 1e-9), rest.whole)
        self._best = cheapest(self._best, decision)
        return cost
