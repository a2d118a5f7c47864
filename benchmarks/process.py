"""Whole runs of the command, imports and files included."""

import compileall
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import xlsxwriter

import dtp_xl
from benchmarks.problems import dense

# A child's peak memory starts from its parent's, so a small parent has to start each run.
LAUNCHER = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def timed(*arguments: str, runs: int, fresh: Path | None = None) -> tuple[float, float]:
    """The median seconds, and the peak megabytes. `fresh` is deleted before each run."""
    times = []
    for _ in range(runs):
        if fresh is not None:
            fresh.unlink(missing_ok=True)
        printed = subprocess.check_output([sys.executable, "-c", LAUNCHER, *arguments])
        seconds, kilobytes = map(float, printed.split())
        times.append(seconds)
    return statistics.median(times), kilobytes / 2**10


def write_sheets(path: str, **sheets: Iterable[Sequence[object]]) -> None:
    """With shared strings, as Excel saves. openpyxl reads its own inline ones far more slowly."""
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for place, row in enumerate(rows):
                sheet.write_row(place, 0, row)


def write_tableau(path: str) -> None:
    cost, (supply, demand) = dense((1000, 1000), "distance")
    rows = ([f"S{i}", *row, supply[i]] for i, row in enumerate(cost.round(2).tolist()))
    header = [None, *(f"D{j}" for j in range(1000)), "Supply"]
    write_sheets(path, Tableau=[header, *rows, ["Demand", *demand]])


def write_route_list(path: str) -> None:
    cost, (supply, demand) = dense((25, 2000), "distance")
    routes = ([f"Depot {i}", f"Customer {j}", own] for (i, j), own in np.ndenumerate(cost.round(2)))
    write_sheets(
        path,
        Routes=[["Depot", "Customer", "Cost"], *routes],
        Depots=[["Depot", "Supply"], *([f"Depot {i}", own] for i, own in enumerate(supply))],
        Customers=[
            ["Customer", "Demand"],
            *([f"Customer {j}", own] for j, own in enumerate(demand)),
        ],
    )


def compile_package() -> None:
    """As pip does on installing. A checkout has no bytecode where Python is told to write none."""
    compileall.compile_dir(dtp_xl.__path__[0], quiet=1)


def process() -> Iterator[list[str]]:
    compile_package()
    yield ["`run` on", "Time", "Memory", "Compared with", "Its time", "Our time / its"]
    with tempfile.TemporaryDirectory() as folder:
        paper, routes, tableau = (str(Path(folder) / f"{name}.xlsx") for name in "abc")
        timed("-m", "dtp_xl", "new", paper, runs=1)
        write_route_list(routes)
        write_tableau(tableau)
        load = (
            "import openpyxl as x; [list(s.values) for s in x.load_workbook({!r}, read_only=True)]"
        )
        imports = "importing scipy.optimize and openpyxl", "import scipy.optimize, openpyxl"
        loading = "openpyxl loading it, read-only"
        for name, flags, peer, code, runs in (
            ("the paper's workbook", [paper], *imports, 9),
            ("a list of 50,000 routes", [routes], loading, load.format(routes), 3),
            ("the same, over its last result", [routes], loading, load.format(routes), 3),
            (
                "a million cells, `--no-paradox`",
                [tableau, "--no-paradox"],
                loading,
                load.format(tableau),
                3,
            ),
        ):
            fresh = None if "last result" in name else Path(flags[0]).with_suffix(".dtp.xlsx")
            ours, memory = timed("-m", "dtp_xl", "run", *flags, runs=runs, fresh=fresh)
            theirs = timed("-c", code, runs=runs)[0]
            figures = f"{ours:.2g} s", f"{memory:.0f} MB"
            yield [name, *figures, peer, f"{theirs:.2g} s", f"{ours / theirs:.2g}×"]
