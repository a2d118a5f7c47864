import json

import pytest

from dtp_xl import InputError, find_paradox
from dtp_xl.files.source import open_source
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import Selection
from tests.books import cli, run, save_book
from tests.sheets import EXPECTED, FIELD_CASES, PLANNER_SAMPLES, SAMPLES


@pytest.mark.parametrize("name", EXPECTED)
def test_each_sample_gives_its_expected_result(name):
    book, expected = open_source(SAMPLES / name).book, EXPECTED[name]
    if "refused_naming" in expected:
        with pytest.raises(InputError, match=f"Sheet1!{expected['refused_naming']} ") as caught:
            read_problem(book, Selection())
        assert caught.value.cell == ("Sheet1", expected["refused_naming"])
        return
    found = find_paradox(read_problem(book, Selection()).problem)
    assert found.baseline.cost == expected["cost"]
    assert found.best.cost == expected.get("best_cost", found.best.cost)


def cases_in(folder):
    expected = json.loads((folder / "expected.json").read_text())
    return [pytest.param(folder, name, own, id=name) for name, own in expected.items()]


@pytest.mark.parametrize(
    ("folder", "name", "expected"), [*cases_in(PLANNER_SAMPLES), *cases_in(FIELD_CASES)]
)
def test_each_case_is_answered_or_refused_as_expected(
    folder, name, expected, tmp_path, monkeypatch
):
    monkeypatch.chdir(folder)
    arguments = *name.split(), *expected.get("flags", ()), "--json", "-o", tmp_path / "out.xlsx"
    status, output, error = cli("run", *arguments)
    if status or "cost" not in expected:
        assert (status in (2, 3), expected["refused_naming"] in error) == (True, True)
        return
    result = json.loads(output)
    best = result["paradox"]["best"]["cost"]
    assert result["cost"] == pytest.approx(expected["cost"], abs=1e-6)
    assert best == pytest.approx(expected.get("best_cost", best), abs=1e-6)


def test_a_table_without_amounts_is_an_assignment_on_request(tmp_path):
    path = FIELD_CASES / "assignment-no-margins.csv"
    assert run(path, "--assignment", "-o", tmp_path / "out.xlsx")["cost"] == 13


def test_files_of_different_formats_are_one_problem(tmp_path):
    (tmp_path / "supply.tsv").write_text("Leeds\t30\nTurin\t20\n")
    (tmp_path / "demand.csv").write_text("Oslo;20\nGraz;30\n")
    save_book(tmp_path / "costs.xlsx", "|Oslo|Graz\nLeeds|1|5\nTurin|4|2")
    names = "demand.csv", "costs.xlsx", "supply.tsv"
    assert run(*(tmp_path / name for name in names))["cost"] == 110
