"""The solvers that dtp-xl is compared with. Each gives the optimum, or None if time ran out."""

import re
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.problems import Plain
from dtp_xl.core.arrays import stacked

Run = Callable[[], float | None]


def full_lp(plain: Plain, method: Any, seconds: float) -> Run:
    from scipy.optimize import linprog

    rows: Any = plain.matrix.tocsr()
    is_exact = plain.lower == plain.upper
    capped, floored = (~is_exact & np.isfinite(side) for side in (plain.upper, plain.lower))
    model: Any = {
        "A_eq": rows[is_exact].tocsc(),
        "b_eq": plain.lower[is_exact],
        "A_ub": stacked([rows[capped], -rows[floored]]),
        "b_ub": np.append(plain.upper[capped], -plain.lower[floored]),
        "bounds": np.column_stack(np.broadcast_arrays(0, plain.most)),
        "options": {"presolve": False, "time_limit": seconds},
    }
    del rows

    def run() -> float | None:
        result = linprog(plain.costs, **model, method=method)
        return float(result.fun) if result.status == 0 else None

    return run


def full_milp(plain: Plain, is_linked: bool, seconds: float) -> Run:
    """With scipy's defaults. The rows for each route come last, and can be left out."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    kept = slice(None if is_linked else -int(np.count_nonzero(plain.whole == 0)))
    rows = LinearConstraint(plain.matrix.tocsr()[kept], plain.lower[kept], plain.upper[kept])
    model: Any = {"constraints": rows, "integrality": plain.whole, "bounds": Bounds(0, plain.most)}

    def run() -> float | None:
        result = milp(plain.costs, **model, options={"time_limit": seconds})
        return float(result["fun"]) if result.status == 0 else None

    return run


def pot(plain: Plain, shape: tuple[int, ...]) -> Run:
    import ot

    margins, costs = np.split(plain.lower, shape[:1]), plain.costs.reshape(shape)
    return lambda: float(ot.emd2(*margins, costs, numItermax=10**9))


def cbc(plain: Plain, seconds: float) -> tuple[float, float | None, float]:
    """CBC's own time, without reading the model from a file; the optimum; and its memory."""
    import resource  # Unix only, while the tests use this module everywhere

    import highspy
    import pulp

    model: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    model.silent()
    size, matrix, whole = plain.costs.size, plain.matrix, np.flatnonzero(plain.whole)
    model.addRows(plain.lower.size, plain.lower, plain.upper, 0, [], [], [])
    entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    model.addCols(size, plain.costs, np.zeros(size), np.zeros(size) + plain.most, *entries)
    model.changeColsIntegrality(whole.size, whole, np.ones(whole.size, np.uint8))
    with tempfile.TemporaryDirectory() as folder:
        model.writeModel(path := str(Path(folder) / "model.mps"))
        action = "-solve" if whole.size else "-initialSolve"
        command = [pulp.PULP_CBC_CMD().path, path, "-seconds", str(seconds), action]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    found = re.search(
        r"Optimal solution found\s+Objective value:\s+(\S+).*?Wallclock seconds\):\s+(\S+)"
        if whole.size
        else r"Optimal objective (\S+) - \d+ iterations time ([\d.]+)",
        log,
        re.DOTALL,
    )
    memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**10
    return (float(found[2]), float(found[1]), memory) if found else (seconds, None, memory)
