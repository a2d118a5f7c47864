"""OR-Library's capacitated warehouse problems, read from a folder that the user names."""

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from dtp_xl import Charge, Problem, solve

LIMIT, HASTY_LIMIT = 10.0, 1.0
# Each file is solved at four capacities.
OPTIMA = {
    "capa": {8000: 19240822.449, 10000: 18438046.543, 12000: 17765201.949, 14000: 17160439.012},
    "capb": {5000: 13656379.578, 6000: 13361927.449, 7000: 13198556.434, 8000: 13082516.496},
    "capc": {5000: 11646596.974, 5750: 11570340.289, 6500: 11518743.744, 7250: 11505767.394},
}


def warehouse_problem(text: str, capacity: int) -> Problem:
    """The counts; each site's capacity and charge; each customer's demand and its total costs."""
    figures = np.array(text.replace("capacity", str(capacity)).split(), float)
    sites, customers = int(figures[0]), int(figures[1])
    supply, fixed = figures[2 : 2 + 2 * sites].reshape(sites, 2).T
    lines = figures[2 + 2 * sites :].reshape(customers, sites + 1)
    demand, cost = lines[:, 0], (lines[:, 1:] / lines[:, :1]).T
    return Problem(cost, [supply, demand], ["<=", "="], charges=[Charge(0, fixed)])


def warehouses(folder: Path) -> Iterator[list[str]]:
    yield ["Problem", "Published optimum", "Ours", "Proven", "Time", "Above it at 1 s", "Took"]
    for name, optima in OPTIMA.items():
        if not (path := folder / f"{name}.txt").is_file():
            raise SystemExit(f"There is no {path}. Put capa.txt, capb.txt and capc.txt there.")
        for capacity, optimum in optima.items():
            problem = warehouse_problem(path.read_text(), capacity)
            cost, is_proven, seconds = _timed(problem, LIMIT)
            if is_proven and abs(cost / optimum - 1) > 1e-9:
                raise SystemExit(f"The optima differ: {cost} and {optimum}")
            hasty, _, taken = _timed(problem, HASTY_LIMIT)
            yield [
                f"{name} {capacity}",
                f"{optimum:,.3f}",
                f"{cost:,.3f}",
                "yes" if is_proven else "no",
                f"{seconds:.2g} s",
                f"{max(100 * (hasty / optimum - 1), 0):.1f}%",
                f"{taken:.2g} s",
            ]


def _timed(problem: Problem, limit: float) -> tuple[float, bool, float]:
    started = time.perf_counter()
    solution = solve(problem, time_limit=limit)
    return solution.cost, solution.optimal, time.perf_counter() - started
