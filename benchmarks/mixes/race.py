"""`solve` and `milp` in turn on each mix, by CPU time. Both must prove their optimum exactly."""

import math
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any

from scipy.optimize import Bounds, LinearConstraint, milp

from benchmarks.mixes.drawn import CHANCES, Mix, drawn, mix
from benchmarks.mixes.textbook import textbook
from dtp_xl import solve
from dtp_xl.core.clock import OutOfTimeError
from dtp_xl.core.together import are_jobs_running

SEEDS = range(200, 280)
LIMIT, TRUCKS_LIMIT = 8.0, 20.0
QUICK = 0.2  # seconds, below which a ratio shows only what it costs to set up and to check


@dataclass(frozen=True)
class Run:
    seconds: float
    cost: float  # inf without a plan
    bound: float
    is_proven: bool

    def __str__(self) -> str:
        if self.is_proven:
            return f"{self.seconds:.2g} s"
        return f"stopped, gap {1 - self.bound / self.cost:.2%}"


@dataclass(frozen=True)
class Race:
    mix: Mix
    ours: Run
    theirs: Run

    @property
    def ratio(self) -> float:
        return self.ours.seconds / self.theirs.seconds if self.ours.is_proven else math.inf

    @property
    def excess(self) -> float:
        """By what share our plan is dearer."""
        return 0.0 if self.ours.cost == self.theirs.cost else self.ours.cost / self.theirs.cost - 1


def by_milp(case: Mix, seconds: float) -> Run:
    plain = textbook(case)
    rows = LinearConstraint(plain.matrix, plain.lower, plain.upper)
    model: Any = {"constraints": rows, "integrality": plain.whole, "bounds": Bounds(0, plain.most)}
    started = time.process_time()
    found: Any = milp(plain.costs, **model, options={"mip_rel_gap": 0, "time_limit": seconds})
    cost, bound = found.fun or math.inf, found.mip_dual_bound or 0.0
    return Run(time.process_time() - started, cost, bound, found.status == 0)


def by_solve(case: Mix, seconds: float) -> Run:
    started = time.process_time()
    try:
        found = solve(case.problem(), time_limit=seconds)
        run = Run(time.process_time() - started, found.cost, found.cost - found.gap, found.optimal)
    except OutOfTimeError:
        run = Run(time.process_time() - started, math.inf, 0.0, False)
    while are_jobs_running():  # a search that was left behind would count in the next run's time
        time.sleep(0.05)
    return run


def race(case: Mix, seconds: float) -> Race:
    """Where `milp` has its proof in time, `solve` gets long enough to show how far behind it is."""
    theirs = by_milp(case, seconds)
    ours = by_solve(case, 8 * seconds if theirs.is_proven else seconds)
    if max(ours.bound, theirs.bound) > min(ours.cost, theirs.cost) * (1 + 1e-7):
        raise SystemExit(f"On {case}, a plan beats the other's bound: {ours!r} and {theirs!r}")
    return Race(case, ours, theirs)


def mixes() -> Iterator[list[str]]:
    """Each mix is also written to standard error, with its seed."""
    solve(drawn(3).problem())  # for the imports
    races = []
    for seed in SEEDS:
        races.append(one := race(drawn(seed), LIMIT))
        print(f"{seed} {one.mix}: {one.ours}; milp {one.theirs}", file=sys.stderr, flush=True)
    times = ["Proven by `milp`", "Our time / its, median", "Worst"]
    costs = ["Not proven by it", "Proven by us", "Our cost over its, worst", "Only it had a plan"]
    yield ["Mixes with", *times, *costs]
    yield ["any rule", *_summary(races)]
    for rule in CHANCES:
        yield [rule, *_summary([one for one in races if rule in one.mix.rules])]


def _summary(races: Sequence[Race]) -> list[str]:
    ratios = [one.ratio for one in races if one.theirs.is_proven and one.theirs.seconds > QUICK]
    stopped = [one for one in races if not one.theirs.is_proven]
    excesses = [one.excess for one in stopped if one.ours.cost < math.inf]
    return [
        str(len(ratios)),
        *(f"{pick(ratios):.2g}×" if ratios else "" for pick in (median, max)),
        str(len(stopped)),
        str(sum(one.ours.is_proven for one in stopped)),
        f"{max(excesses):+.1%}" if excesses else "",
        str(sum(one.excess == math.inf for one in stopped)),
    ]


def trucks() -> Iterator[list[str]]:
    yield ["Problem", "`solve`", "`milp`", "Our cost over its"]
    for seed in range(4):
        one = race(mix((20, 200), ("trucks",), seed), TRUCKS_LIMIT)
        yield [f"{one.mix} {seed}", str(one.ours), str(one.theirs), f"{one.excess:+.2%}"]
