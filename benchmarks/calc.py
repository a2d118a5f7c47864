"""A formula's recalculation in real Calc: .ci/calc -m benchmarks.calc"""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import linprog

from benchmarks.office import Office, addin
from dtp_xl.spreadsheet.catalog import DESCRIPTIONS

SIZE, EDITS = 10, 20
WHOLE, APART = "A1:L12", "B2:K11; L2:L11; B12:K12"


class Tableau:
    def __init__(self, office: Office, seed: int) -> None:
        self._random = np.random.default_rng(seed)
        self.costs = self._random.integers(1, 100, (SIZE, SIZE)).astype(float)
        self.supply = self._random.integers(10, 50, SIZE).astype(float)
        self.demand = self._random.permutation(self.supply)
        rows: list[list[Any]] = [["", *(f"D{k}" for k in range(SIZE)), "Supply"]]
        rows += [[f"S{k}", *self.costs[k].tolist(), float(self.supply[k])] for k in range(SIZE)]
        self.document = office.open()
        self.sheet = self.document.Sheets[0]
        self.sheet[WHOLE].DataArray = [*rows, ["Demand", *self.demand.tolist(), ""]]

    def seconds_for_an_edit(self) -> float:
        """Until the result can be read. Each edit makes a problem that was not solved before."""
        row, column = self._random.integers(SIZE, size=2).tolist()
        self.costs[row, column] += 1
        start = time.perf_counter()
        self.sheet[row + 1, column + 1].Value = float(self.costs[row, column])
        shown = self.sheet["N1:V60"].DataArray
        seconds = time.perf_counter() - start
        if isinstance(shown[0][0], float) and not np.isclose(shown[0][0], self._optimum()):
            raise SystemExit(f"Calc shows {shown[0][0]}, but the optimum is {self._optimum()}.")
        if isinstance(shown[0][0], str) and shown[0][0] == shown[1][0]:  # a message fills them all
            raise SystemExit(shown[0][0])
        return seconds

    def _optimum(self) -> float:
        ones, eye = np.ones((1, SIZE)), np.eye(SIZE)
        matrix = np.vstack([np.kron(eye, ones), np.kron(ones, eye)])
        amounts = np.concatenate([self.supply, self.demand])
        return float(linprog(self.costs.ravel(), A_eq=matrix, b_eq=amounts).fun or 0)


def recalculation(office: Office) -> Iterator[list[str]]:
    yield ["10 × 10", "Entering it", "An edit, median", "Slowest"]
    formulas = [("DTP_COST", APART), *((name, WHOLE) for name in DESCRIPTIONS)]
    for seed, (name, arguments) in enumerate(formulas):  # equal problems would share a solve
        tableau, start = Tableau(office, seed), time.perf_counter()
        cells = tableau.sheet["N1:V60"]
        cells.ArrayFormula = f"={name}({arguments})"
        cells.getDataArray()
        first = time.perf_counter() - start
        edits = [tableau.seconds_for_an_edit() for _ in range(EDITS)]
        times = first, statistics.median(edits), max(edits)
        yield [f"`{name}({arguments})`", *(f"{seconds:.2g} s" for seconds in times)]
        tableau.document.close(True)


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        addin(Path(home), "install").check_returncode()
        office = Office(Path(home))
        try:
            for place, row in enumerate(recalculation(office)):
                print(f"| {' | '.join(row)} |" + f"\n|{'---|' * len(row)}" * (place == 0))
        finally:
            office.close()


if __name__ == "__main__":
    main()
