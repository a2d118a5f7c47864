"""How long a user waits for a question, with its choices tried."""

import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

from benchmarks.process import write_sheets
from benchmarks.reading import Sheets, sheets_of_amounts
from dtp_xl.files.source import open_source
from dtp_xl.reading.question import QuestionError, shown_and_others
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import Selection

_figure = Random(1).randint
PLANTS, HUBS = [f"Plant {n}" for n in range(10)], [f"Hub {n}" for n in range(8)]
STORES = [f"Store {n}" for n in range(500)]


def _lanes(starts: list[str], ends: list[str]) -> list[list[object]]:
    return [[start, end, _figure(10, 99), _figure(5, 900)] for start in starts for end in ends]


def an_unclear_column() -> Sheets:
    return {
        "Rates": [["From", "To", "Cost", "Km"], *_lanes(PLANTS, STORES)],
        "Plants": [["Plant", "Supply", "Min temperature"], *([p, 3000, 4] for p in PLANTS)],
        "Stores": [["Store", "Demand"], *([store, _figure(20, 60)] for store in STORES)],
    }


def an_unclear_column_in_a_network() -> Sheets:
    lanes = [*_lanes(PLANTS, HUBS), *_lanes(HUBS, STORES)]
    hubs = [["Hub", "Capacity", "Fixed cost"], *([hub, 6000, _figure(900, 4000)] for hub in HUBS)]
    return an_unclear_column() | {"Rates": [["From", "To", "Cost", "Km"], *lanes], "Hubs": hubs}


def an_unclear_column_beside_forty_sheets() -> Sheets:
    others = {name: rows for name, rows in sheets_of_amounts(40).items() if name != "Freight"}
    return an_unclear_column() | others


def unknown_captions() -> Sheets:
    return {
        "A": [["Mistä", "Mihin", "Rahti", "Matka"], *_lanes(PLANTS, STORES)],
        "B": [["Tehdas", "Tuotanto", "Väki"], *([p, 3000, _figure(40, 90)] for p in PLANTS)],
        "C": [
            ["Kauppa", "Menekki", "Ala"],
            *([s, _figure(20, 60), _figure(9, 99)] for s in STORES),
        ],
    }


CASES: list[Callable[[], Sheets]] = [
    an_unclear_column,
    an_unclear_column_in_a_network,
    an_unclear_column_beside_forty_sheets,
    unknown_captions,
]


def _asked(path: Path) -> tuple[float, QuestionError]:
    started = time.process_time()
    try:
        read_problem(open_source(path).book, Selection())
    except QuestionError as question:
        return time.process_time() - started, question
    raise AssertionError("there was no question")


def questions() -> Iterator[list[str]]:
    yield ["Workbook", "Cells", "Choices shown", "Time"]
    with tempfile.TemporaryDirectory() as folder:
        for make in CASES:
            sheets, path = make(), Path(folder, f"{make.__name__}.xlsx")
            write_sheets(str(path), **sheets)
            seconds, question = min((_asked(path) for _ in range(3)), key=lambda own: own[0])
            yield [
                make.__name__.replace("_", " "),
                f"{sum(len(row) for rows in sheets.values() for row in rows):,}",
                str(len(shown_and_others(question.choices)[0])),
                f"{seconds:.2g} s",
            ]
