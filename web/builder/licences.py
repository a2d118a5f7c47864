"""The licences of all that is in the page."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from builder.packages import WEB
from builder.runtime import SITE

_NAME = re.compile(r"licen[cs]e|copying", re.IGNORECASE)


def licences() -> str:
    parts = [("dtp-xl", [WEB.parent / "LICENSE"]), *_of_wheels(), *_of_npm()]
    parts.append(("The Python runtime", sorted((WEB / "licences").iterdir())))
    texts = []
    for name, paths in parts:
        if not paths:
            raise SystemExit(f"{name} has no licence file.")
        texts += [f"===== {name}: {p.name} =====\n\n{p.read_text('utf-8')}" for p in paths]
    return "\n\n".join(texts)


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
