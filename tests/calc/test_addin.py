"""What can be checked without LibreOffice. `live/` has the rest."""

import ast
import io
import os
import sys
import zipfile
from dataclasses import fields
from xml.etree import ElementTree

import pytest

from dtp_xl.calc.addin import commands, office
from dtp_xl.calc.addin.build import build_extension
from dtp_xl.calc.notation import as_excel
from dtp_xl.pipeline import Options
from dtp_xl.spreadsheet.catalog import COMMANDS
from dtp_xl.spreadsheet.commands import ACTIONS
from tests.books import cli

PARTS = {"unopkg", "libsclo.so", "pythonloader.py"}


def test_build_writes_the_same_well_formed_extension_each_time(tmp_path):
    status, output, _ = cli("addin", "build", "-o", tmp_path / "dtp.oxt")
    assert (status, "install --calc" in output) == (0, True)
    assert (tmp_path / "dtp.oxt").read_bytes() == build_extension()
    with zipfile.ZipFile(tmp_path / "dtp.oxt") as package:
        xml = [name for name in package.namelist() if name.endswith((".xml", ".xcu"))]
        roots = {name: ElementTree.fromstring(package.read(name)) for name in xml}
        listed = {
            value for entry in roots["META-INF/manifest.xml"] for value in entry.attrib.values()
        }
        assert len(listed & set(package.namelist())) == 6


def test_libreoffices_own_python_can_run_the_extension():
    package, allowed = (
        zipfile.ZipFile(io.BytesIO(build_extension())),
        {"uno", "unohelper", "com", "org"},
    )
    imported = set()
    for name in (name for name in package.namelist() if name.endswith(".py") and "/" in name):
        for node in ast.walk(ast.parse(package.read(name), feature_version=(3, 8))):
            if isinstance(node, ast.Import):
                imported |= {one.name.partition(".")[0] for one in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    assert imported - sys.stdlib_module_names == allowed


def test_each_command_has_an_action_and_each_switch_an_option():
    assert {one.name for one in COMMANDS if not one.is_switch} == set(ACTIONS)
    assert {one.name for one in COMMANDS if one.is_switch} < {one.name for one in fields(Options)}


@pytest.mark.parametrize(
    ("calc", "excel"),
    [
        ("=SUM($Rates.B2:E2;1.5)", "SUM(Rates!B2:E2,1.5)"),
        ("=SUM($'Q3; a.B2'.$B$2:$'Q3; a.B2'.E2)", "SUM('Q3; a.B2'!$B$2:E2)"),
        ('{=IF(A1="Rates.B2;";Rates.A:A)}', 'IF(A1="Rates.B2;",Rates!A:A)'),
        ("=STDEV.S(A1:A3)", "STDEV.S(A1:A3)"),
    ],
)
def test_formulas_are_put_in_excels_notation(calc, excel):
    assert as_excel(calc) == excel


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """The folder of a LibreOffice that is not running, for an ordinary user."""
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr(office, "_likely_folders", lambda: [tmp_path])
    monkeypatch.setattr(commands, "is_running", lambda: False)
    monkeypatch.setenv("HOME", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(
    ("parts", "version", "cure"),
    [
        (set(), "7.4", "LibreOffice was not found. Install it"),
        (PARTS, "6.4", "LibreOffice 6.4 is too old. Install 7.4 or later"),
        (PARTS - {"libsclo.so"}, "25.2", "the package is libreoffice-calc"),
        (PARTS - {"pythonloader.py"}, "7.4", "Install the package python3-uno"),
    ],
)
def test_a_libreoffice_that_will_not_do_is_named_with_the_cure(parts, version, cure, programs):
    (programs / "bootstraprc").write_text(f"[Bootstrap]\nProductKey=LibreOffice {version}\n")
    for name in parts:
        (programs / name).write_text("#!/bin/sh\n")
        (programs / name).chmod(0o755)
    status, _, error = cli("addin", "install", "--calc")
    assert (status, cure in error, (programs / ".dtp_xl").exists()) == (1, True, False)
    status, output, _ = cli("addin", "status", "--calc")
    assert (status, output[:6], cure in output) == (1, "FAILED", True)


def test_root_is_told_to_run_it_as_the_user(programs, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    assert "without sudo" in cli("addin", "install", "--calc")[2]
