"""Puts the scripts, the styles and the runtime into one HTML file."""

import argparse
import base64
import gzip
import hashlib
import html
import json
import re
from pathlib import Path

from builder.licences import licences
from builder.packages import WEB, install_npm_packages, run
from builder.runtime import RUNTIME, SITE, lay_out

MOST_BYTES = 35_000_000


def main() -> None:
    parser = argparse.ArgumentParser(description="Builds the browser page as one HTML file.")
    parser.add_argument("-o", "--output", type=Path, default=Path("dtp-xl.html"), metavar="FILE")
    folder = "a folder with Pyodide's numpy and scipy wheels, which saves a download of 106 MB"
    parser.add_argument("--wheels", type=Path, metavar="FOLDER", help=folder)
    given = parser.parse_args()
    if given.output.is_dir() or not given.output.parent.is_dir():
        parser.error(f"{given.output} is not a file in a folder that exists")
    install_npm_packages()
    lay_out(given.wheels)
    page = assembled().encode()
    if len(page) > MOST_BYTES:
        raise SystemExit(f"The page has {len(page):,} bytes, and the limit is {MOST_BYTES:,}.")
    given.output.write_bytes(page)
    print(f"Wrote {given.output} ({len(page) / 1e6:.1f} MB).")


def assembled() -> str:
    script, style = _bundled("main.tsx"), _bundled("style/page.css")
    # A page that is opened from disk can start a module worker only from a data: URL.
    policy = (
        f"default-src 'none'; script-src {_hash(script)} 'wasm-unsafe-eval' data:; "
        f"worker-src data:; style-src {_hash(style)}; img-src data:; base-uri 'none'; "
        "form-action 'none'"
    )
    parts = {
        "policy": policy,
        "style": style,
        "script": script,
        "facts": (RUNTIME / "facts.json").read_text("utf-8").replace("<", "\\u003c"),
        "licences": html.escape(licences()),
        "worker": _encoded(_bundled("engine/worker.ts").encode()),
        "runtime": _encoded(_archive()),
    }
    template = (WEB / "src/page.html").read_text("utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], template)


def _bundled(entry: str) -> str:
    flags = "--bundle", "--minify", "--format=esm", "--target=es2022", "--log-level=warning"
    only_for_node = "--external:node:*", "--external:ws"
    return run("npx", "--no", "--", "esbuild", f"src/{entry}", *flags, *only_for_node)


def _archive() -> bytes:
    """Gzipped: a line of JSON with each file's name and size, and then the files."""
    paths = [*sorted(RUNTIME.glob("py*")), *sorted(SITE.rglob("*"))]
    files = {p.relative_to(RUNTIME).as_posix(): p.read_bytes() for p in paths if p.is_file()}
    index = json.dumps([[name, len(data)] for name, data in files.items()]).encode()
    return gzip.compress(b"".join([index, b"\n", *files.values()]), 6, mtime=0)


def _encoded(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _hash(text: str) -> str:
    return f"'sha256-{_encoded(hashlib.sha256(text.encode()).digest())}'"
