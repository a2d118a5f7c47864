"""One measurement, in a process of its own: python -m benchmarks.cases WHO SHAPE KIND [VARIANT]

Prints the time, the optimum and the peak memory over that of the imports, as JSON.
"""

import json
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.problems import dense, listed
from dtp_xl import Problem, find_paradox, solve
from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.lp import network_simplex, route_lp

PEER_SECONDS = 30
LISTED_ROUTES = 100_000


@dataclass
class Case:
    cost: Floats
    margins: list[Floats]
    routes: Ints | None = None
    at_most: bool = False  # the first dimension has spare supply

    def problem(self) -> Problem:
        if self.routes is None:
            return Problem(self.cost, self.margins)
        return Problem.from_routes(self.routes, self.cost, self.margins)

    def matrix(self) -> tuple[Floats, Any]:
        from scipy.sparse import csc_array

        is_open = np.isfinite(self.cost)
        routes = np.argwhere(is_open) if self.routes is None else self.routes
        items = routes + np.cumsum([0, *(margin.size for margin in self.margins[:-1])])
        starts = np.arange(len(items) + 1) * items.shape[1]
        shape = sum(margin.size for margin in self.margins), len(items)
        return self.cost[is_open], csc_array((np.ones(items.size), items.ravel(), starts), shape)


def make_case(shape: tuple[int, ...], kind: str, variant: str) -> Case:
    if variant == "list":
        routes, costs, margins = listed(shape, LISTED_ROUTES, kind)
        return Case(costs, margins, routes)
    case = Case(*dense(shape, kind))
    if variant == "closed":
        case.cost[np.random.default_rng(1).random(shape) < 0.3] = np.inf
        case.margins[0] *= 1.25
        case.at_most = True
    return case


def full_lp(case: Case, method: Any) -> Callable[[], float | None]:
    from scipy.optimize import linprog

    (costs, matrix), amounts = case.matrix(), np.concatenate(case.margins)
    cut = case.margins[0].size * case.at_most
    rows: Any = {"A_eq": matrix[cut:], "b_eq": amounts[cut:]}
    rows |= {"A_ub": matrix[:cut], "b_ub": amounts[:cut]} if cut else {}
    options: Any = {"presolve": False, "time_limit": PEER_SECONDS}

    def run() -> float | None:
        result = linprog(costs, **rows, method=method, options=options)
        return float(result.fun) if result.status == 0 else None

    return run


def cbc(case: Case) -> tuple[float, float | None]:
    """CBC's own time for the LP, without reading it from a file."""
    import highspy
    import pulp

    (costs, matrix), amounts = case.matrix(), np.concatenate(case.margins)
    lower = np.where(np.arange(amounts.size) < case.margins[0].size * case.at_most, 0, amounts)
    model: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    model.silent()
    model.addRows(amounts.size, lower, amounts, 0, [], [], [])
    bounds = np.zeros(costs.size), np.full(costs.size, np.inf)
    model.addCols(
        costs.size, costs, *bounds, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    )
    with tempfile.TemporaryDirectory() as folder:
        model.writeModel(path := str(Path(folder) / "model.mps"))
        command = [pulp.PULP_CBC_CMD().path, path, "-seconds", str(PEER_SECONDS), "-initialSolve"]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    found = re.search(r"Optimal objective (\S+) - \d+ iterations time ([\d.]+)", log)
    return (float(found[2]), float(found[1])) if found else (PEER_SECONDS, None)


def runner(who: str, case: Case) -> Callable[[], float | None]:
    if who.startswith("highs"):
        return full_lp(case, who)
    if who == "pot":
        import ot

        return lambda: float(ot.emd2(*case.margins, case.cost, numItermax=10**9))
    if who == "paradox":
        return lambda: find_paradox(case.problem()).baseline.cost
    if "no-pot" in who:
        network_simplex.NETWORK_ITEMS = sys.maxsize
    if "no-highspy" in who:
        route_lp.COLD_ROUTES = sys.maxsize
    return lambda: solve(case.problem()).cost


def peak_megabytes() -> float:
    """On Linux, getrusage would count the peak of the parent process as well."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def main(who: str, sizes: str, kind: str, variant: str = "") -> None:
    """A name that ends in "cold" is timed once, with the imports that it causes."""
    cold = who.endswith("cold")
    for module in () if cold else ("scipy.optimize", "scipy.sparse.linalg", "highspy", "ot"):
        __import__(module)
    imports = peak_megabytes()
    case = make_case(tuple(map(int, sizes.split("x"))), kind, variant)
    if who == "cbc":
        seconds, optimum = cbc(case)
    else:
        run, times = runner(who, case), list[float]()
        while not times or (len(times) < 5 and sum(times) < 2 and not cold):
            started = time.perf_counter()
            optimum = run()
            times.append(time.perf_counter() - started)
        seconds = float(np.median(times))
    print(
        json.dumps({"seconds": seconds, "optimum": optimum, "memory": peak_megabytes() - imports})
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
