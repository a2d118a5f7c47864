"""Runs dtp-xl and its peers side by side: python -m benchmarks [SECTION ...] [FOLDER]

The folder has OR-Library's capa.txt, capb.txt and capc.txt.
"""

import json
import math
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from benchmarks.methods import METHODS
from benchmarks.mixes.race import mixes, trucks
from benchmarks.process import process
from benchmarks.questions import questions
from benchmarks.reading import reading
from benchmarks.recipes import recipes
from benchmarks.warehouses import warehouses
from benchmarks.what_ifs import what_ifs

KINDS = ("uniform", "distance")
PEER_SECONDS = 180
LIST = "500x2000x20x50 {} list"
Rows = Iterator[list[str]]


@dataclass(frozen=True)
class Measured:
    who: str
    seconds: float
    optimum: float | None  # None if it ran out of time
    memory: float

    def __str__(self) -> str:
        return f"{'> ' * (self.optimum is None)}{self.seconds:.3g} s"

    @property
    def megabytes(self) -> str:
        return f"{self.memory:.0f} MB"

    def over(self, other: "Measured") -> str:
        sign = "> " if self.optimum is None else "< " * (other.optimum is None)
        return f"{sign}{float(f'{self.seconds / other.seconds:.2g}'):g}×"


def _printed(who: str, problem: str, seconds: float = PEER_SECONDS) -> Any:
    command = [sys.executable, "-m", "benchmarks.cases", who, problem, str(seconds)]
    return json.loads(subprocess.check_output(command).splitlines()[-1])


@cache
def measure(who: str, problem: str, seconds: float = PEER_SECONDS) -> Measured:
    return Measured(who, **_printed(who, problem, seconds))


def timed_in_turns(one: Measured, other: Measured, problem: str) -> tuple[Measured, Measured]:
    first, second = _printed(f"{one.who} against {other.who}", problem)
    return replace(one, seconds=first), replace(other, seconds=second)


def peer(who: str, problem: str, seconds: float = PEER_SECONDS) -> Measured:
    ours, theirs = measure("solve", problem), measure(who, problem, seconds)
    tolerance = 1e-4 if who.startswith("milp") else 1e-7  # the gap at which scipy's milp stops
    if ours.optimum and theirs.optimum and abs(theirs.optimum / ours.optimum - 1) > tolerance:
        raise SystemExit(f"The optima differ: {ours.optimum} and {theirs.optimum}")
    return theirs


def faster(problem: str, first: str, second: str) -> Measured:
    """The second need not run for longer than the first did."""
    one = peer(first, problem)
    other = peer(second, problem, min(1.1 * one.seconds, PEER_SECONDS))
    return other if other.optimum is not None and other.seconds < one.seconds else one


def full_lp(problem: str) -> Measured:
    methods = ["highs-ds", "highs-ipm"]
    return faster(problem, *methods[:: -1 if problem.endswith("list") else 1])


def paradox() -> Rows:
    yield ["Problem", "`find_paradox`", "Memory", "Full LP", "In full-LP solves"]
    shapes = ["25x2000 {}", "20x500x5 {}", "100x100 {}", "1000x1000 {}", "100x100x100 {}", LIST]
    plain = [shape.format(kind) for shape in shapes for kind in reversed(KINDS)]
    parts = ["20x500x5 products", "10x30x1200 hubs", "25x2000 capacities"]
    for problem in [*plain, "10x10000 distance", *parts]:
        ours, theirs = timed_in_turns(measure("paradox", problem), full_lp(problem), problem)
        yield [problem, str(ours), ours.megabytes, str(theirs), ours.over(theirs)]


def planners() -> Rows:
    yield ["Problem", "`solve`", "Full LP", "Ratio", "Memory", "Full LP's"]
    products = [f"50x1000x20 products {share}" for share in (0.9, 0.4)]
    for problem in [*products, "100x300x2400 hubs", "1000x1000 capacities"]:
        ours, theirs = measure("solve", problem), full_lp(problem)
        yield [problem, str(ours), str(theirs), theirs.over(ours), ours.megabytes, theirs.megabytes]


def sites() -> Rows:
    yield ["Problem", "`solve`", "Memory", "`milp`", "Ratio", "CBC", "Ratio"]
    for problem in (f"50x500 sites {price}" for price in (0.2, 1)):
        ours = measure("solve", problem)
        peers = faster(problem, "milp", "milp-unlinked"), peer("cbc", problem)
        yield [problem, str(ours), ours.megabytes, *_beside(ours, *peers)]


def rules() -> Rows:
    yield ["Problem", "`solve`", "scipy", "Ratio"]
    single = (f"20x200 single {rest}" for rest in ("1.25 0", "1.25 1", "1.25 2", "2", "4"))
    for problem in ("20x500x12 stock", *single):
        ours = measure("solve", problem)
        theirs = full_lp(problem) if "stock" in problem else peer("milp", problem)
        yield [problem, str(ours), str(theirs), theirs.over(ours)]


def _beside(ours: Measured, *peers: Measured) -> list[str]:
    return [part for one in peers for part in (str(one), one.over(ours))]


def million() -> Rows:
    yield ["Problem", "`solve`", "Full LP", "Ratio", "CBC", "Ratio", "Memory", "Full LP's"]
    dense = ["100x100x100", "32x32x32x32", "x".join(["10"] * 6), "1000x1000"]
    for shape in [*(f"{one} {{}}" for one in dense), "100x100x100 {} closed", LIST]:
        for problem in map(shape.format, KINDS):
            ours, theirs = measure("solve", problem), full_lp(problem)
            ratios = _beside(ours, theirs, peer("cbc", problem))
            yield [problem, str(ours), *ratios, ours.megabytes, theirs.megabytes]


def pot() -> Rows:
    yield ["Problem", "`solve`", "Memory", "POT", "Our time / POT's"]
    for shape in ("700x700", "1000x1000", "10x30000"):
        for problem in (f"{shape} {kind}" for kind in KINDS):
            ours, theirs = measure("solve", problem), peer("pot", problem)
            yield [problem, str(ours), ours.megabytes, str(theirs), ours.over(theirs)]


def scaling() -> Rows:
    yield ["Problem", "`solve`", "Time / that of a million routes", "Memory / cost array"]
    for small, large in (("100x100x100", "216x216x216"), ("1000x1000", "3163x3163")):
        for kind in KINDS:
            ours, size = measure("solve", f"{large} {kind}"), math.prod(map(int, large.split("x")))
            growth = ours.over(measure("solve", f"{small} {kind}"))
            yield [f"{large} {kind}", str(ours), growth, f"{ours.memory * 2**17 / size:.2g}×"]


def dependencies() -> Rows:
    yield ["Problem", "Library", "With it, imports included", "Without"]
    with_pot = [(shape, "POT") for shape in ("700x700", "3163x3163", "10x10000")]
    for shape, library in [("100x100x100", "highspy"), *with_pot]:
        problem, name = f"{shape} distance", library.lower()
        both = (str(peer(f"{sign}{name}-cold", problem)) for sign in ("with-", "no-"))
        yield [problem, library, *both]


def methods() -> Rows:
    yield ["Method", "Problem", "With it", "Without", "Top ten's savings without it"]
    for name, method in METHODS.items():
        ours, other = (
            measure(method.call + rest, method.problem) for rest in ("", f" without {name}")
        )
        ours, other = timed_in_turns(ours, other, method.problem)
        share = ""
        if method.call != "solve" and ours.optimum and other.optimum:
            share = f"{other.optimum / ours.optimum:.0%}"
        yield [
            name,
            method.problem,
            f"{ours}, {ours.megabytes}",
            f"{other}, {other.megabytes}",
            share,
        ]


SECTIONS: dict[str, Callable[[], Rows]] = {
    section.__name__: section
    for section in (
        paradox,
        process,
        planners,
        sites,
        rules,
        mixes,
        trucks,
        million,
        pot,
        scaling,
        dependencies,
        methods,
        reading,
        questions,
        recipes,
        what_ifs,
    )
}

names = [name for name in sys.argv[1:] if name in SECTIONS]
for other in (argument for argument in sys.argv[1:] if argument not in SECTIONS):
    if not Path(other).is_dir():
        raise SystemExit(f"{other} is no folder, nor one of the sections: {', '.join(SECTIONS)}")
    SECTIONS["warehouses"] = partial(warehouses, Path(other))
    names.append("warehouses")
for name in names or SECTIONS:
    measure.cache_clear()  # the machine's speed drifts, so a ratio's two times must be close
    print(f"\n## {name}\n")
    for place, row in enumerate(SECTIONS[name]()):
        print(f"| {' | '.join(row)} |" + f"\n|{'---|' * len(row)}" * (place == 0), flush=True)
