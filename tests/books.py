"""Workbooks for tests, on disk."""

import contextlib
import io
import json
import shutil
import subprocess
import zipfile

import openpyxl
import pytest

from dtp_xl.cli import main
from tests.package_check import parts_of
from tests.sheets import rows_of

PARADOX = "|York|Milan|Supply\nLeeds|1|9|10\nTurin|9|1|5\nDemand|5|10"
NO_PARADOX = PARADOX.replace("|9", "|2")

OURS = [
    "DTP Summary",
    "DTP Allocations",
    "DTP Duals",
    "DTP Iterations",
    "DTP Paradox",
    "DTP Notes",
    "DTP Inputs",
]
needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")


def save_book(path, rows=PARADOX, **more):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in {"Data": rows, **more}.items():
        sheet = book.create_sheet(name)
        for row in rows_of(content) if isinstance(content, str) else content:
            sheet.append(row)
    book.save(path)
    return path


def edit_parts(path, **edits):
    """Rewrite the parts whose names end in a key (with _ for . and /), through its function."""
    parts = parts_of(path)
    for ending, edit in edits.items():
        (name,) = (n for n in parts if n.replace("/", "_").replace(".", "_").endswith(ending))
        edited = edit(parts[name].decode())
        assert edited != parts[name].decode()
        parts[name] = edited if isinstance(edited, bytes) else edited.encode()
    return write_parts(path, parts)


def write_parts(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as package:
        for name, content in parts.items():
            package.writestr(name, content)
    return path


def cli(*arguments):
    """The exit status, standard output and standard error."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(argument) for argument in arguments])
    return status, out.getvalue(), err.getvalue()


def run(*arguments):
    status, out, err = cli("run", *arguments, "--json")
    assert status == 0, err
    return json.loads(out)


def values(path):
    book = openpyxl.load_workbook(path)
    return {sheet.title: [list(row) for row in sheet.values] for sheet in book}


def convert(paths, target, folder, *flags):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        *flags,
        "--convert-to",
        target,
        "--outdir",
        folder,
        *paths,
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [folder / f"{path.stem}.{target.partition(':')[0]}" for path in paths]
