import doctest
import re
from pathlib import Path

import pytest

from dtp_xl import find_paradox, solve
from dtp_xl.reading.roles.meanings import LINES
from tests.sheets import read, selection_of

ROOT = Path(__file__).parents[1]
SECTIONS = [
    section
    for page in ("layouts", "units", "rules")
    for section in (ROOT / f"docs/{page}.md").read_text("utf-8").split("\n## ")[1:]
]


@pytest.mark.parametrize("section", SECTIONS, ids=lambda section: section.splitlines()[0])
def test_each_example_has_its_stated_cost_and_leaves_nothing_out(section):
    lines = [
        line[1:] for line in section.splitlines() if line[:1] in ("|", "") and "---" not in line
    ]
    stated = re.search(r"(?:least cost|greatest profit) is (\d+)", section)
    flags = re.search(r"With `(--.*?)`", section)
    reading = read("\n".join(lines).strip("\n"), selection=selection_of(flags[1] if flags else ""))
    assert solve(reading.problem).cost == pytest.approx(int(stated[1]) if stated else 55)
    assert not reading.left_out


def test_the_table_of_roles_is_the_drop_downs():
    rows = re.findall(
        r"^\| `([\w-]+)` \| (.*) \|$", (ROOT / "docs/questions.md").read_text("utf-8"), re.MULTILINE
    )
    assert dict(rows) == LINES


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
    assert (found.best.cost, found.best.flow) == (20, 20)
