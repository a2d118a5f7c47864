"""The compiler against a plain MILP that is written apart from it."""

import json
from pathlib import Path

import pytest

import dtp_xl
from tests.books import cli, run
from tests.recipe import oracle
from tests.recipe.generated import Case
from tests.sheets import seeds

CASES = Path(__file__).parents[1] / "data/field-cases-3"
EXPECTED = json.loads((CASES / "expected.json").read_text("utf-8"))


@pytest.mark.parametrize("names", [key for key, own in EXPECTED.items() if "recipe" in own])
def test_each_field_case_gives_its_cost_with_its_recipe(names, tmp_path):
    case, files = EXPECTED[names], [CASES / name for name in names.split()]
    got = run(*files, "--recipe", CASES / case["recipe"], "-o", tmp_path / "result.xlsx")
    assert got["cost"] == pytest.approx(case["cost"], 1e-8)
    # The result's Inputs sheet has the recipe, so the next run needs no flag.
    assert run(*files, "-o", tmp_path / "result.xlsx")["cost"] == got["cost"]
    assert [path.name for path in tmp_path.iterdir()] == ["result.xlsx"]


@pytest.mark.parametrize("seed", seeds(150))
def test_a_generated_recipe_gives_the_oracles_cost_under_any_captions(seed, tmp_path):
    recipe, files = Case(seed, nonsense=seed % 2).written(tmp_path)
    try:
        expected = oracle.cost(recipe, files)
    except ValueError as error:
        assert "infeasible" in str(error)
        assert cli("run", *files, "--recipe", recipe, "--no-paradox")[0] in (2, 3)
        return
    assert dtp_xl.solve(dtp_xl.read(*files, recipe=recipe)).cost == pytest.approx(expected, 1e-6)
