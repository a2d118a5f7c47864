"""Workbooks that are easy to misread. Each is right or qualified, and is settled by its choices."""

import json
import math
import shlex
import shutil

import openpyxl
import pytest

from tests.books import cli
from tests.sheets import FIELD_CASES

CASES = {
    names: case | {"folder": folder}
    for folder in map(FIELD_CASES.with_name, ("field-cases-2", "field-cases-3"))
    for names, case in json.loads((folder / "expected.json").read_text("utf-8")).items()
}
NEED_A_RECIPE = [n for n in CASES if n.startswith(("bom-a", "order-lines-a-", "whole-lots-a"))]
WITH_A_COST = [n for n, case in CASES.items() if "cost" in case and n not in NEED_A_RECIPE]
MOST_RUNS = 60


def run(names, flags, output):
    books = [CASES[names]["folder"] / name for name in names.split()]
    flags = [*CASES[names].get("flags", []), *flags, "--json", "--no-paradox", "-o", output]
    status, out, err = cli("run", *books, *flags)
    assert status in (0, 2, 3), err
    return json.loads(out)


def is_right(result, names):
    return math.isclose(
        result.get("cost", math.nan), CASES[names].get("cost", math.inf), rel_tol=1e-6
    )


def choices_in(result):
    left_out = result.get("left_out", [])
    return [*result.get("choices", []), *(one for own in left_out for one in own["choices"])]


def settling_choices(names, folder):
    """The fewest, found breadth first."""
    paths = [[]]
    for count, path in enumerate(paths):
        assert count < MOST_RUNS
        flags = [flag for choice in path for flag in shlex.split(choice["flags"])]
        result = run(names, flags, folder / f"{count}.xlsx")
        if is_right(result, names):
            return path
        paths += [[*path, choice] for choice in choices_in(result)[:3] if len(path) < 3]
    raise AssertionError("no choice gives the right cost")


@pytest.mark.parametrize("names", CASES, ids=lambda names: names.split()[0])
def test_it_is_right_or_says_what_it_has_left_out(names, tmp_path):
    result, case = run(names, [], tmp_path / "out.xlsx"), CASES[names]
    if not is_right(result, names):
        said = [result.get(key) for key in ("error", "choices", "left_out")]
        assert any(said)
        assert case.get("names", "") in json.dumps(said, ensure_ascii=False)
        assert not case.get("unaided")


@pytest.mark.parametrize("names", WITH_A_COST, ids=lambda names: names.split()[0])
def test_it_is_settled_by_its_flags_and_on_the_sheet(names, tmp_path):
    path = settling_choices(names, tmp_path)
    if not path or not names.endswith(".xlsx") or " " in names:
        return
    book = shutil.copyfile(CASES[names]["folder"] / names, tmp_path / "book.xlsx")
    for choice in path:
        cli("read", book, "--in-place")
        pick(book, choice)
    for _ in range(2):  # the choices survive a run
        assert is_right(json.loads(cli("run", book, "--in-place", "--json")[1]), names)


@pytest.mark.parametrize("names", NEED_A_RECIPE, ids=lambda names: names.split()[0])
def test_the_rest_lead_to_a_recipe_or_say_why_not(names, tmp_path):
    recipe = tmp_path / "plan.toml"
    result = run(names, ["--save-recipe", recipe], tmp_path / "out.xlsx")
    assert "bill of materials" in result["error"] or "[[figures]]" in recipe.read_text()


def pick(path, choice):
    """A "yes" beside the choice; or else its roles beside its tables."""
    book = openpyxl.load_workbook(path, data_only=True)  # or else formulas lose their values
    rows = list(book["DTP Inputs"].iter_rows(min_row=6))
    own = [row for row in rows if row[0].value == choice["text"]]
    if own:
        own[0][6].value = "yes"
    for flag in () if own else shlex.split(choice["flags"])[1::2]:
        cells, _, role = flag.partition("!")[2].partition("=")
        row = next(row for row in rows if str(row[1].value).endswith(cells))
        row[6].value = role or "ignore"
    book.save(path)
