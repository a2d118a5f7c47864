"""The files that Python runs from in the page."""

import shutil
from pathlib import Path

from builder.packages import CACHE, PYODIDE, WEB, compiled_wheels, pure_wheels, run, unpack

RUNTIME = CACHE / "runtime"
SITE = RUNTIME / "site"
RUNNER = WEB / "builder/pyodide.mjs"
_NEVER_RUN = "*.pyi", "*.pxd", "*.pyx", "*.h", "*.a", "*.c"


def lay_out(wheels: Path | None) -> None:
    shutil.rmtree(RUNTIME, ignore_errors=True)
    unpack([*compiled_wheels(wheels), *pure_wheels("page.txt")], SITE)
    other_doors = shutil.ignore_patterns(
        "__pycache__", "__main__.py", "cli", "excel", "calc", "spreadsheet"
    )
    shutil.copytree(WEB.parent / "dtp_xl", SITE / "dtp_xl", ignore=other_doors)
    shutil.copy(WEB / "python/highspy.py", SITE)
    for pattern in _NEVER_RUN:
        for path in list(SITE.rglob(pattern)):
            path.unlink()
    run("node", RUNNER, WEB / "python/slim.py", f"/site={SITE}", f"/out={RUNTIME}")
    for name in ("pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json"):
        shutil.copy(PYODIDE / name, RUNTIME)
