"""Fetches what goes into the page. Everything is pinned, and checked against its hash."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

WEB = Path(__file__).resolve().parents[1]
MODULES, CACHE = WEB / "node_modules", WEB / ".cache"
PYODIDE, WHEELS = MODULES / "pyodide", CACHE / "wheels"
COMPILED = "numpy", "scipy"


def run(program: str, *arguments: str | Path) -> str:
    """What it prints."""
    if (path := shutil.which(program)) is None:
        raise SystemExit(f"The build needs {program}, which is not on the PATH.")
    done = subprocess.run([path, *arguments], cwd=WEB, stdout=subprocess.PIPE, encoding="utf-8")
    if done.returncode:
        raise SystemExit(f"{done.stdout}{program} failed with status {done.returncode}.")
    return done.stdout


def install_npm_packages() -> None:
    run("npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error")


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


def _download(pins: str, folder: Path) -> None:
    flags = "--quiet", "--disable-pip-version-check", "--no-deps", "--require-hashes"
    wheels = "--only-binary=:all:", "--ignore-requires-python"
    listed = WEB / "pins" / pins
    run(sys.executable, "-m", "pip", "download", *flags, *wheels, "-r", listed, "-d", folder)


def pure_wheels(pins: str) -> list[Path]:
    hashes = re.findall(r"sha256:(\w+)", (WEB / "pins" / pins).read_text("utf-8"))

    def present() -> list[Path]:
        return [path for path in sorted(WHEELS.glob("*-any.whl")) if _digest(path) in hashes]

    if len(present()) < len(hashes):
        _download(pins, WHEELS)
    return present()


def compiled_wheels(folder: Path | None) -> list[Path]:
    """numpy and scipy, from `folder` or else from the wheel that carries them."""
    lock = json.loads((PYODIDE / "pyodide-lock.json").read_text("utf-8"))["packages"]
    hashes = {(folder or WHEELS) / lock[n]["file_name"]: lock[n]["sha256"] for n in COMPILED}
    if folder is None and any(_digest(path) != own for path, own in hashes.items()):
        _take_from_carrier(list(hashes))
    for path, own in hashes.items():
        if _digest(path) != own:
            raise SystemExit(f"{path} is missing, or is not the file in Pyodide's lock file.")
    return list(hashes)


def _take_from_carrier(wheels: list[Path]) -> None:
    WHEELS.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        _download("carrier.txt", Path(folder))
        with zipfile.ZipFile(next(Path(folder).glob("*.whl"))) as carrier:
            for path in wheels:
                path.write_bytes(carrier.read(f"open_webui/frontend/pyodide/{path.name}"))


def unpack(wheels: list[Path], folder: Path) -> None:
    for path in wheels:
        with zipfile.ZipFile(path) as wheel:
            wheel.extractall(folder)
