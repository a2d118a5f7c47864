"""One measurement, in a process of its own: python -m benchmarks.cases WHO PROBLEM SECONDS

Prints the time, the optimum and the peak memory over that of the imports, as JSON. A peer is
stopped after SECONDS.
"""

import json
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from timeit import timeit

import numpy as np

from benchmarks import peers, planners
from benchmarks.methods import METHODS
from benchmarks.problems import Case, paper_form
from dtp_xl import Solution, find_paradox, solve
from dtp_xl.core.lp import network_simplex, route_lp

PLANNERS: dict[str, Callable[..., Case]] = {
    "products": planners.products,
    "hubs": planners.hubs,
    "capacities": planners.capacities,
    "sites": planners.sites,
    "stock": planners.stock,
    "single": planners.single_sourced,
}


def make_case(name: str) -> Case:
    """From a name such as "100x100x100 distance closed" or "50x500 sites 0.2"."""
    sizes, kind, *rest = name.split()
    shape = tuple(map(int, sizes.split("x")))
    if kind in PLANNERS:
        return PLANNERS[kind](shape, *map(float, rest))
    return paper_form(shape, kind, *rest)


def _proven(solution: Solution) -> float | None:
    return solution.cost if solution.optimal else None


def runner(who: str, case: Case, seconds: float) -> Callable[[], float | None]:
    who, _, method = who.partition(" without ")
    if method:
        return METHODS[method].without(runner(who, case, seconds))
    if who == "top ten":
        return lambda: sum(one.saving for one in find_paradox(case.problem()).opportunities)
    if who.startswith("highs"):
        return peers.full_lp(case.plain(), who, seconds)
    if who.startswith("milp"):
        return peers.full_milp(case.plain(), who != "milp-unlinked", seconds)
    if who == "pot":
        return peers.pot(case.plain(), case.problem().shape)
    if who == "paradox":
        return lambda: _proven(find_paradox(case.problem()).baseline)
    if "no-pot" in who:
        network_simplex.NETWORK_ITEMS = sys.maxsize
    elif "pot" in who:
        network_simplex.IMPORT_ITEMS = 0
    if "no-highspy" in who:
        route_lp.COLD_ROUTES = sys.maxsize
    return lambda: _proven(solve(case.problem()))


def peak_megabytes() -> float:
    """On Linux, getrusage would count the peak of the parent process as well."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def in_turns(ours: Callable[[], object], theirs: Callable[[], object]) -> tuple[float, float]:
    """The two times of the turn with the median ratio. A machine's speed drifts for both alike."""
    turns: list[tuple[float, float]] = []
    while len(turns) % 2 == 0 or (len(turns) < 21 and np.sum(turns) < 20):
        turns.append(
            (timeit(ours, "gc.enable()", number=1), timeit(theirs, "gc.enable()", number=1))
        )
    return sorted(turns, key=lambda turn: turn[0] / turn[1])[len(turns) // 2]


def main(who: str, name: str, limit: str) -> None:
    """A `who` that ends in "cold" is timed once, with the imports that it causes.

    With "A against B", only the times of the two are printed.
    """
    cold = who.endswith("cold")
    for module in () if cold else ("scipy.optimize", "scipy.sparse.linalg", "highspy", "ot"):
        __import__(module)
    imports, case = peak_megabytes(), make_case(name)
    if " against " in who:
        ours, theirs = (runner(one, case, float(limit)) for one in who.split(" against "))
        print(json.dumps(in_turns(ours, theirs)))
        return
    if who == "cbc":
        seconds, optimum, memory = peers.cbc(case.plain(), float(limit))
    else:
        run, times = runner(who, case, float(limit)), list[float]()
        while not times or (len(times) < 5 and sum(times) < 4 and not cold):
            started = time.perf_counter()
            optimum = run()
            times.append(time.perf_counter() - started)
        seconds, memory = float(np.median(times)), peak_megabytes() - imports
    print(json.dumps({"seconds": seconds, "optimum": optimum, "memory": memory}))


if __name__ == "__main__":
    main(*sys.argv[1:])
