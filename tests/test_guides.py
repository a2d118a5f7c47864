"""Follows each guide as its reader does, and checks what it says that the reader will see.

A `console` block has commands with their output, in which "..." stands for any text. A comment
before a table or a `diff` names the file that shows it, or that it is typed into. Quotations are
from the sheets, and so is each figure in bold, unless a command has printed it.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.books import cli, values
from tests.sheets import rows_of

ROOT = Path(__file__).parents[1]
PARTS = re.compile(
    r"```console\n\$ dtp-xl (?P<command>.*)\n(?P<output>(?s:.*?))```"
    r"|<!-- (?P<verb>shown in|typed into|edited in) (?P<file>\S+)(?: at (?P<cell>\w+))? -->\n"
    r"(?P<content>(?:.+\n)+)"
    r"|^> (?P<quotation>.*)"
    r"|\*\*(?P<figure>[\d,.]+)\*\*",
    re.MULTILINE,
)


def table_of(content):
    return rows_of("\n".join(line[1:-1] for line in content.splitlines() if "---" not in line))


def is_shown(table, path):
    for rows in values(path).values():
        cut = [row[: len(table[0])] for row in rows]
        if any(cut[top : top + len(table)] == table for top in range(len(cut))):
            return True
    return False


def type_into(path, cell, table):
    book = openpyxl.load_workbook(path)
    corner = book.active[cell]
    assert corner.value == table[0][0]
    for down, row in enumerate(table):
        for across, value in enumerate(row):
            corner.offset(down, across).value = value
    book.save(path)


def edit(path, diff):
    old, new = (re.search(rf"(?m)^{sign}(.*)", diff)[1] for sign in ("-", r"\+"))
    assert path.read_text("utf-8").count(old) == 1
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def follow(text):
    """In the current folder. Returns how many commands were run."""
    commands, printed, sheets = 0, "", ""
    for part in PARTS.finditer(text):
        if part["command"]:
            status, out, err = cli(*shlex.split(part["command"]))
            commands, printed = commands + 1, out + err
            assert status == (2 if err else 0), printed
            checker = doctest.OutputChecker()
            assert checker.check_output(part["output"], printed, doctest.ELLIPSIS), printed
            if written := re.search(r"Wrote (\S+\.dtp\.xlsx)", out):
                sheets = str(values(written[1]))
        elif part["verb"] == "shown in":
            assert is_shown(table_of(part["content"]), part["file"]), part["content"]
        elif part["verb"] == "typed into":
            type_into(part["file"], part["cell"], table_of(part["content"]))
        elif part["verb"] == "edited in":
            edit(Path(part["file"]), part["content"])
        elif part["quotation"]:
            assert part["quotation"] in sheets
        else:
            source = printed if part["figure"] in printed else sheets
            assert re.search(rf"(?<![\d,.]){part['figure']}(?![,.]?\d)", source), part["figure"]
    return commands


@pytest.fixture
def in_a_copy(tmp_path, monkeypatch):
    for pattern in ("*.csv", "solver.xlsx"):
        for path in (ROOT / "workbook/guides").glob(pattern):
            shutil.copy(path, tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["student", "planner", "solver"])
def test_the_guide_gives_what_it_shows(name, in_a_copy):
    text = (ROOT / f"docs/guide-{name}.md").read_text("utf-8")
    assert follow(text) == text.count("$ dtp-xl") > 3


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("costs 4,300 at", "costs 4,310 at"), ("**4,370**", "**4,371**"), ("| 55 | 25", "| 55 | 26")],
)
def test_a_wrong_figure_in_a_guide_is_found(right, wrong, in_a_copy):
    text = (ROOT / "docs/guide-solver.md").read_text("utf-8")
    with pytest.raises(AssertionError):
        follow(text.replace(right, wrong))
