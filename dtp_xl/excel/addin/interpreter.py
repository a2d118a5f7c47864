"""Starts a Python as Excel would, to see whether it works and to have its code compiled."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from dtp_xl.excel.addin.machine import Machine
from dtp_xl.spreadsheet.installing import CONDA_START, PYTHON_FLAGS

_MARK = "dtp-xl found: "  # libraries print lines of their own
_PROBE = f"""
import glob, json, os, sys
found = dict()
try:
    import dtp_xl.excel.macros, scipy.optimize, xlwings
    found.update(xlwings=xlwings.__version__, engines=[one.name for one in xlwings.engines])
except Exception as error:
    found.update(error=f'{{type(error).__name__}}: {{error}}')
    import traceback
    found.update(blames_cache='gencache' in traceback.format_exc())
cache = getattr(sys.modules.get('win32com'), '__gen_path__', '')
parts = glob.glob(os.path.join(glob.escape(cache), '*-*x*', '')) if cache else []
emptied = any(not os.path.exists(part + '__init__.py') for part in parts)
found.update(cache=cache if found.pop('blames_cache', False) or emptied else '')
print('\\n{_MARK}' + json.dumps(found))
"""
_COMPILE = """
import compileall, contextlib, importlib, dtp_xl
compileall.compile_dir(dtp_xl.__path__[0], quiet=2)
for name in ('dtp_xl.excel.macros', 'scipy.optimize', 'scipy.sparse.csgraph', 'highspy'):
    with contextlib.suppress(Exception):
        importlib.import_module(name)
"""


@dataclass(frozen=True)
class Probe:
    xlwings: str = ""  # its version
    reaches_excel: bool = False
    damaged_cache: str = ""  # the folder where pywin32 keeps the code that it generates
    error: str = ""


def probe(interpreter: Path, machine: Machine) -> Probe:
    output, errors = _run(interpreter, machine, _PROBE)
    marked = [line.removeprefix(_MARK) for line in output if line.startswith(_MARK)]
    if not marked:
        return Probe(error=errors[-1] if errors else "")
    found = json.loads(marked[-1])
    # xlwings imports without complaint when pywin32 or appscript does not.
    reaches_excel = "excel" in found.get("engines", ())
    return Probe(found.get("xlwings", ""), reaches_excel, found["cache"], found.get("error", ""))


def compile_code(machine: Machine) -> None:
    """uv installs code uncompiled, and on macOS the buttons never save what they compile."""
    _run(machine.interpreter, machine, _COMPILE)


def _run(interpreter: Path, machine: Machine, code: str) -> tuple[list[str], list[str]]:
    """The lines of its output and errors, without a conda environment's variables or folders."""
    conda = machine.environment.get("CONDA_PREFIX")
    environment = {k: v for k, v in machine.environment.items() if not k.startswith("CONDA")}
    if conda and "PATH" in environment:
        separator = ";" if machine.is_windows else ":"
        kept = (part for part in environment["PATH"].split(separator) if not part.startswith(conda))
        environment["PATH"] = separator.join(kept)
    command = [
        str(interpreter),
        *PYTHON_FLAGS.split(),
        "-c",
        CONDA_START * machine.is_windows + code,
    ]
    try:
        done = subprocess.run(
            command, env=environment, input=b"", capture_output=True, timeout=120, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return [], [getattr(error, "strerror", None) or "it did not answer in two minutes"]
    output, errors = (text.decode(errors="replace").strip() for text in (done.stdout, done.stderr))
    return output.splitlines(), errors.splitlines()
