"""The licences of all that is in the page."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from builder.packages import PYODIDE, WEB
from builder.runtime import SITE

_NAME = re.compile(r"licen[cs]e|copying", re.IGNORECASE)
_REVIEWED_PYODIDE = "314.0.3"  # which decides the builds of numpy and scipy
_REVIEWED_IN_SCIPY = {"constants", "fft", "linalg", "optimize", "sparse", "spatial", "special"}


def licences() -> str:
    _check_reviewed()
    parts = [("dtp-xl", [WEB.parent / "LICENSE"]), *_of_wheels(), *_of_npm()]
    parts.append(
        ("The Python runtime, and what is compiled into it", sorted((WEB / "licences").iterdir()))
    )
    texts = []
    for name, paths in parts:
        if not paths:
            raise SystemExit(f"{name} has no licence file.")
        texts += [f"===== {name}: {p.name} =====\n\n{p.read_text('utf-8')}" for p in paths]
    return "\n\n".join(texts)


def _check_reviewed() -> None:
    """No wheel lists what is compiled into it, so web/licences holds for these parts only."""
    version = json.loads((PYODIDE / "package.json").read_text("utf-8"))["version"]
    packages = {path.parent.name for path in SITE.glob("scipy/[a-z]*/__init__.py*")}
    new = [f"scipy.{name}" for name in sorted(packages - _REVIEWED_IN_SCIPY)]
    if version != _REVIEWED_PYODIDE:
        new.append(f"Pyodide {version}")
    if new:
        raise SystemExit(
            f"The page now has {', '.join(new)}. Add the licences of what is compiled into that to "
            "web/licences, and then list it in web/builder/licences.py."
        )


def _of_wheels() -> Iterator[tuple[str, list[Path]]]:
    for folder in sorted(SITE.glob("*.dist-info")):
        own = [*folder.rglob("*"), *(SITE / folder.name.partition("-")[0]).rglob("*")]
        yield folder.stem, sorted(p for p in own if p.is_file() and _NAME.search(p.name))


def _of_npm() -> Iterator[tuple[str, list[Path]]]:
    """Pyodide's package has no licence file, and what it depends on is only for Node."""
    packages = json.loads((WEB / "package-lock.json").read_text("utf-8"))["packages"]
    for place, package in packages.items():
        name = place.rpartition("node_modules/")[2]
        if place and not package.get("dev") and name not in ("pyodide", "ws", "@types/emscripten"):
            paths = sorted(path for path in (WEB / place).iterdir() if _NAME.search(path.name))
            yield f"{name} {package['version']}", paths
