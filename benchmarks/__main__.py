"""Runs dtp-xl and its peers side by side: python -m benchmarks [SECTION ...]"""

import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from benchmarks.problems import dense
from benchmarks.reading import reading

KINDS = ("uniform", "distance")
Rows = Iterator[list[str]]


@dataclass(frozen=True)
class Measured:
    seconds: float
    optimum: float | None  # None if it ran out of time
    memory: float

    def __str__(self) -> str:
        return f"{'> ' * (self.optimum is None)}{self.seconds:.3g} s"


@cache
def measure(who: str, shape: str, kind: str, variant: str = "") -> Measured:
    command = [sys.executable, "-m", "benchmarks.cases", who, shape, kind, variant]
    return Measured(**json.loads(subprocess.check_output(command).splitlines()[-1]))


def beside(ours: Measured, peer: Measured) -> Measured:
    if peer.optimum is not None and not math.isclose(peer.optimum, ours.optimum or 0, rel_tol=1e-7):
        raise SystemExit(f"The optima differ: {ours.optimum} and {peer.optimum}")
    return peer


def full_lp(shape: str, kind: str, variant: str = "") -> Measured:
    ours = measure("solve", shape, kind, variant)
    peers = (measure(method, shape, kind, variant) for method in ("highs-ds", "highs-ipm"))
    return min((beside(ours, peer) for peer in peers), key=lambda peer: peer.seconds)


def million() -> Rows:
    yield ["Problem", "`solve`", "Full LP", "Ratio", "CBC", "Ratio", "Memory", "Full LP's"]
    cases = [
        (shape, "") for shape in ("100x100x100", "32x32x32x32", "x".join(["10"] * 6), "1000x1000")
    ]
    for shape, variant in [*cases, ("100x100x100", "closed"), ("500x2000x20x50", "list")]:
        for kind in KINDS:
            ours, peer = measure("solve", shape, kind, variant), full_lp(shape, kind, variant)
            cbc = beside(ours, measure("cbc", shape, kind, variant))
            ratios = [
                part
                for one in (peer, cbc)
                for part in (str(one), f"{one.seconds / ours.seconds:.3g}×")
            ]
            memory = (f"{one.memory:.0f} MB" for one in (ours, peer))
            yield [f"{shape} {kind} {variant}".strip(), str(ours), *ratios, *memory]


def pot() -> Rows:
    yield ["Problem", "`solve`", "POT", "Our time / POT's"]
    for shape in ("700x700", "1000x1000", "10x30000"):
        for kind in KINDS:
            ours = measure("solve", shape, kind)
            peer = beside(ours, measure("pot", shape, kind))
            yield [f"{shape} {kind}", str(ours), str(peer), f"{ours.seconds / peer.seconds:.2g}×"]


def paradox() -> Rows:
    yield ["Problem", "`find_paradox`", "In full-LP solves of 100x100x100", "Memory"]
    cases = [("100x100", ""), ("100x100x100", ""), ("100x100x100", "closed"), ("1000x1000", "")]
    for shape, variant in [*cases, ("500x2000x20x50", "list")]:
        for kind in KINDS:
            ours = measure("paradox", shape, kind, variant)
            share = ours.seconds / full_lp("100x100x100", kind).seconds
            yield [
                f"{shape} {kind} {variant}".strip(),
                str(ours),
                f"{share:.2g}×",
                f"{ours.memory:.0f} MB",
            ]


def scaling() -> Rows:
    yield ["Problem", "`solve`", "Time / that of a million routes", "Memory / cost array"]
    for small, large in (("100x100x100", "216x216x216"), ("1000x1000", "3163x3163")):
        for kind in KINDS:
            ours, size = (
                measure("solve", large, kind),
                8 * math.prod(map(int, large.split("x"))) / 2**20,
            )
            growth = ours.seconds / measure("solve", small, kind).seconds
            yield [f"{large} {kind}", str(ours), f"{growth:.3g}×", f"{ours.memory / size:.2g}×"]


def dependencies() -> Rows:
    yield ["Problem", "Library", "With it, imports included", "Without"]
    for library, shapes in (
        ("highspy", ["100x100x100"]),
        ("POT", ["1000x1000", "3163x3163", "10x30000"]),
    ):
        for shape in shapes:
            ours = measure("cold", shape, "distance")
            without = beside(ours, measure(f"no-{library.lower()}-cold", shape, "distance"))
            yield [f"{shape} distance", library, str(ours), str(without)]


def _process_seconds(*arguments: str, runs: int) -> float:
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def process() -> Rows:
    import openpyxl

    yield ["Whole process", "dtp-xl", "Compared with", "Its time", "Our time / its"]
    with tempfile.TemporaryDirectory() as folder:
        paper, large = (str(Path(folder) / name) for name in ("paper.xlsx", "large.xlsx"))
        _process_seconds("-m", "dtp_xl", "new", paper, runs=1)
        (cost, margins), book = dense((1000, 1000), "distance"), openpyxl.Workbook()
        sheet = book.worksheets[0]
        sheet.append([None, *(f"D{j}" for j in range(1000)), "Supply"])
        for i, row in enumerate(cost.round(2).tolist()):
            sheet.append([f"S{i}", *row, margins[0][i]])
        sheet.append(["Demand", *margins[1]])
        book.save(large)
        read = (
            f"import openpyxl as x; list(x.load_workbook({large!r}, read_only=True).active.values)"
        )
        for name, flags, peer, code, runs in (
            (
                "the paper's workbook",
                [paper],
                "importing scipy.optimize and openpyxl",
                "import scipy.optimize, openpyxl",
                15,
            ),
            (
                "a million cells, `--no-paradox`",
                [large, "--no-paradox"],
                "openpyxl reading it",
                read,
                3,
            ),
        ):
            ours = _process_seconds("-m", "dtp_xl", "run", *flags, runs=runs)
            theirs = _process_seconds("-c", code, runs=runs)
            yield [
                f"`run`, {name}",
                f"{ours:.3g} s",
                peer,
                f"{theirs:.3g} s",
                f"{ours / theirs:.3g}×",
            ]


SECTIONS = {
    section.__name__: section
    for section in (million, pot, paradox, scaling, dependencies, process, reading)
}

if unknown := set(sys.argv[1:]) - SECTIONS.keys():
    raise SystemExit(f"No section {min(unknown)}. Choose from: {', '.join(SECTIONS)}")
for name in sys.argv[1:] or SECTIONS:
    print(f"\n## {name}\n")
    for place, row in enumerate(SECTIONS[name]()):
        print(f"| {' | '.join(row)} |" + f"\n|{'---|' * len(row)}" * (place == 0), flush=True)
