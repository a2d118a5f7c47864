import doctest
import re
import runpy
from pathlib import Path

import pytest

from dtp_xl import find_paradox, solve
from dtp_xl.cli import main
from dtp_xl.reading.selection import LINES
from tests.books import run, save_book
from tests.sheets import read, selection_of

ROOT = Path(__file__).parents[1]
SECTIONS = [
    section
    for page in ("layouts", "units", "rules")
    for section in (ROOT / f"docs/{page}.md").read_text("utf-8").split("\n## ")[1:]
]


def example_in(section):
    """Its tables as one sheet, and its flags."""
    section = section.partition("| You have |")[0]
    lines = [
        line[1:] for line in section.splitlines() if line[:1] in ("|", "") and "---" not in line
    ]
    flags = re.search(r"With `(--.*?)`", section)
    return "\n".join(lines).strip("\n"), flags[1] if flags else ""


@pytest.mark.parametrize("section", SECTIONS, ids=lambda section: section.splitlines()[0])
def test_each_example_has_its_stated_cost_and_leaves_nothing_out(section):
    stated = re.search(r"(?:least cost|greatest profit) is (\d+)", section)
    text, flags = example_in(section)
    reading = read(text, selection=selection_of(flags))
    assert solve(reading.problem).cost == pytest.approx(int(stated[1]) if stated else 55)
    assert not reading.left_out


def test_the_reference_is_made_from_the_catalogue():
    make = runpy.run_path(str(ROOT / "docs/make_reference.py"))
    text = (ROOT / "docs/recipe-reference.md").read_text("utf-8")
    assert text == make["reference"]()
    assert all(f"| `{role}` | {line} |" in text for role, line in LINES.items())


def test_the_worked_recipe_gives_its_figures(tmp_path):
    page = (ROOT / "docs/recipes.md").read_text("utf-8").split("\n## ")[1]
    sheets = {
        name: "\n".join(line[1:] for line in table.splitlines() if "---" not in line)
        for name, table in re.findall(r"\*\*([\w ]+)\*\*\n\n((?:\|.*\n)+)", page)
    }
    recipe = tmp_path / "plan.toml"
    recipe.write_text(
        "recipe = 1\n" + "".join(re.findall(r"```toml\n(?:recipe = 1)?(.*?)```", page, re.S))
    )
    got = run(save_book(tmp_path / "book.xlsx", "Notes", **sheets), "--recipe", recipe)
    assert f"The least cost is {got['cost']:g}." in page
    assert not got["left_out"]


@pytest.mark.parametrize("page", ["python.md", "method.md"])
def test_the_python_examples_print_what_they_show(page):
    results = doctest.testfile(str(ROOT / "docs" / page), module_relative=False, encoding="utf-8")
    assert (results.failed, results.attempted > 3) == (0, True)


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target, anchor in re.findall(
            r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")
        ):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings
                ]


def test_the_readmes_example_gives_its_figures():
    lines = (ROOT / "README.md").read_text("utf-8").split("\n\n")[2].splitlines()
    found = find_paradox(read("\n".join(line[1:] for line in lines if "---" not in line)).problem)
    assert (found.baseline.cost, found.baseline.flow) == (55, 15)
    assert (found.best.cost, found.best.flow, found.shifted.cost) == (20, 20, 15)


def test_every_flag_and_every_key_of_the_json_is_documented(tmp_path, capsys):
    text = (ROOT / "docs/command-line.md").read_text("utf-8")
    for command in ("run", "read", "new"):
        with pytest.raises(SystemExit):
            main([command, "--help"])
    flags = set(re.findall(r"--[a-z-]*[a-z]\b", capsys.readouterr().out)) - {"--help"}
    assert len(flags) > 30 and [flag for flag in flags if f"`{flag}" not in text] == []
    got = run(save_book(tmp_path / "book.xlsx"), "--what-if", "cost +1", "--by-hand", "vogel")
    keys = [*got, *got["paradox"], *got["sensitivity"], *got["scenarios"][1]]
    assert [key for key in keys if f"`{key}`" not in text] == []
    steps = (ROOT / "docs/by-hand.md").read_text("utf-8")
    assert [key for key in got["by_hand"] if f"| `{key}` |" not in steps] == []


def test_the_three_plans_of_the_months_example_are_as_told(tmp_path):
    text = " ".join((ROOT / "docs/explanations.md").read_text("utf-8").split())
    got = run(ROOT / "workbook/months.xlsx", "-o", tmp_path / "out.xlsx")
    found = got["paradox"]
    for plan in (got, found["best"], found["shifted"]):
        assert f"It costs {plan['cost']:,}" in text
    row = "costs {unit_cost}, you should ship {extra} more and will save {saving:,}."
    assert row.format(**found["by_unit_cost"][1]) in text


def test_the_shift_plan_may_leave_demand_short_where_the_cheapest_plan_does(tmp_path):
    rows = "|York|Milan|Hull|Supply\nLeeds|1|9|30|10\nTurin|9|1|30|5\nDemand|5|10|4"
    got = run(save_book(tmp_path / "book.xlsx", rows))
    for plan in (got, got["paradox"]["shifted"]):
        assert [(one["item"], one["short"]) for one in plan["shortages"]] == [("Hull", 4)]
