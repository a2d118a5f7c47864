"""A whole run with ten what-ifs, beside one without."""

import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.process import compile_package, write_route_list

TURNS = 3
TEN = (
    "close Depot 3",
    "close Depot 7; supply +10%",
    "close Depot 1, Customer 5",
    "close Customer 9",
    "demand +10%",
    "demand -10%",
    "cost Depot 2 +25%",
    "cost +3",
    "Dear: cost Depot 4 +8%; supply Depot 5 = 20",
    "supply Depot 6 +100%",
)


def cpu_seconds(book: Path, *flags: str) -> float:
    book.with_suffix(".dtp.xlsx").unlink(missing_ok=True)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "dtp_xl", "run", str(book), *flags]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def what_ifs() -> Iterator[list[str]]:
    compile_package()
    yield ["On 50,000 routes", "Without what-ifs", "With ten", "In runs"]
    with tempfile.TemporaryDirectory() as folder:
        book, ten = Path(folder, "routes.xlsx"), [f"--what-if={text}" for text in TEN]
        write_route_list(str(book))
        for flags in ([], ["--no-paradox"]):
            turns = [
                (cpu_seconds(book, *flags), cpu_seconds(book, *flags, *ten)) for _ in range(TURNS)
            ]
            alone, both = map(statistics.median, zip(*turns, strict=True))
            command = " ".join(["run", *flags])
            yield [f"`{command}`", f"{alone:.2g} s", f"{both:.2g} s", f"{both / alone:.2g}×"]
