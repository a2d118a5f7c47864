"""Run in Pyodide by the build: compiles what dtp-xl imports, and drops scipy's other packages.

It also writes down what the page shows before Python has started.
"""

import ast
import importlib
import importlib.util
import json
import marshal
import shutil
import sys
import zipfile
from pathlib import Path

SITE = Path("/site")


def bytecode(source: bytes, name: str) -> bytes:
    """A .pyc that is never compared with a source."""
    code = compile(source, name, "exec", dont_inherit=True)
    return importlib.util.MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8) + marshal.dumps(code)


def import_everything() -> None:
    """With the imports that wait inside functions."""
    for path in sorted(SITE.glob("dtp_xl/**/*.py")):
        own = path.relative_to(SITE).with_suffix("").parts
        importlib.import_module(".".join(own).removesuffix(".__init__"))
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.module:
                importlib.import_module(node.module)
            elif isinstance(node, ast.Import):
                for alias in node.names:
                    if alias.name != "ot":  # POT only adds speed, and has no wheel for Pyodide
                        importlib.import_module(alias.name)


sys.path.insert(0, str(SITE))
import_everything()
facts = importlib.import_module("dtp_xl.page.facts").facts()
Path("/out/facts.json").write_text(json.dumps(facts))
imported = {getattr(module, "__file__", None) for module in list(sys.modules.values())}

for package in list(SITE.glob("scipy/*/__init__.py")):
    if str(package) not in imported:
        shutil.rmtree(package.parent)
for path in list(SITE.rglob("*.py")):
    if str(path) in imported:
        path.with_suffix(".pyc").write_bytes(bytecode(path.read_bytes(), str(path)))
        path.unlink()

library = next(path for path in sys.path if path.endswith(".zip"))
with zipfile.ZipFile(library) as old, zipfile.ZipFile("/out/python_stdlib.zip", "w") as new:
    for name in old.namelist():
        data = old.read(name)
        if f"{library}/{name}" in imported:
            name, data = f"{name}c", bytecode(data, f"{library}/{name}")
        new.writestr(zipfile.ZipInfo(name), data)
