"""The page's times beside the command line's: python web/tests/benchmark.py dtp-xl.html"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from browser import User, chromium

sys.path.insert(0, str(ROOT := Path(__file__).parents[2]))
from benchmarks.process import compile_package, write_route_list

RUNS = 3
SCROLL = """async (grid) => {
    const times = [];
    for (let frame = 0; frame < 120; frame++) {
        grid.scrollTop += 90;
        times.push(await new Promise(requestAnimationFrame));
    }
    return (times.at(-1) - times[0]) / (times.length - 1) / 1000;
}"""


def timed(work, *arguments):
    started = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - started


def run_natively(path):
    command = [sys.executable, "-m", "dtp_xl", "run", path]
    subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    path.with_suffix(".dtp.xlsx").unlink()


def measure(page, routes):
    """In a browser that has just started, and then natively."""
    with chromium() as browser:
        user = User(browser)
        shown = timed(user.open, page)
        yield "The page can be used", shown
        yield "Python is ready", shown + timed(user.wait)
        yield "50,000 routes, until the download is ready", timed(user.drop, routes)
        assert user.button("Download").is_enabled()
        yield "A frame, scrolling those rows", user.page.get_by_role("application").evaluate(SCROLL)
        yield "Then the paper's workbook", timed(user.drop, ROOT / "workbook/paper.xlsx")
    yield "50,000 routes with `dtp-xl run`", timed(run_natively, routes)


def main(page):
    times = defaultdict(list)
    compile_package()
    with tempfile.TemporaryDirectory() as folder:
        write_route_list(str(routes := Path(folder, "routes.xlsx")))
        for _ in range(RUNS):
            for name, seconds in measure(page, routes):
                times[name].append(seconds)
    print("| | Median | Range |\n|---|---|---|")
    for name, own in times.items():
        print(f"| {name} | {statistics.median(own):.2g} s | {min(own):.2g} to {max(own):.2g} s |")
    ours, native = (statistics.median(own) for name, own in times.items() if "routes" in name)
    print(f"\nThe page takes {ours / native:.2g} times as long as `run`.")


if __name__ == "__main__":
    main(sys.argv[1])
