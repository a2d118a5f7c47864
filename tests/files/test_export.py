"""Exported models, as HiGHS reads them from the file."""

import json
import os
import re
import shutil
from dataclasses import replace

import highspy
import numpy as np
import pytest
from pytest import approx

from dtp_xl import Charge, DtpError, InputError, Limit, Margin, Problem, solve
from dtp_xl.core.clock import Clock
from dtp_xl.core.full_model import full_model
from dtp_xl.core.lp.highs import Highs
from dtp_xl.core.model.problem import model_of
from dtp_xl.files.write.export import write_export
from tests.books import PARADOX, cli, run, save_book
from tests.mixed import mixed_case
from tests.planned import planned_case
from tests.reading.solver_writer import SolverSheet
from tests.sheets import EXPECTED, PLANNER_SAMPLES, SAMPLES, read, seeds

SUFFIXES = ".lp", ".mps"


def loaded(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)).name == "kOk"
    return highs


def optimum(path):
    """None if there is no plan."""
    highs = loaded(path)
    highs.run()
    status = highs.getModelStatus().name
    assert status in ("kOptimal", "kInfeasible")
    return highs.getObjectiveValue() if status == "kOptimal" else None


def exported(problem, folder, integer=False):
    full, paths = full_model(model_of(problem), integer, Clock(None)), []
    for suffix in SUFFIXES:
        paths.append(folder / f"model{suffix}")
        write_export(full, paths[-1])
    return paths


def check(problem, folder, expected, integer=False):
    for path in exported(problem, folder, integer):
        assert optimum(path) == (None if expected is None else approx(expected, abs=1e-4))


@pytest.mark.parametrize("seed", seeds(48))
def test_any_mix_of_parts(seed, tmp_path):
    case, integer = mixed_case(seed), seed % 3 == 0
    expected = case.optimum(case.stated_bounds(), integer=integer)
    check(case.problem(dense=seed % 2), tmp_path, expected, integer)


@pytest.mark.parametrize("seed", seeds(40))
def test_any_mix_of_planners_rules(seed, tmp_path):
    case, integer = planned_case(seed), seed % 4 == 0
    check(case.problem(), tmp_path, case.optimum(integer), integer)


@pytest.mark.parametrize("seed", seeds(32))
def test_solver_models(seed, tmp_path):
    case = mixed_case(seed)
    case.margins = [replace(margin, ceilings=None) for margin in case.margins]
    sheet = SolverSheet(case, seed)
    problem = read(sheet.rows(), names=sheet.names).problem
    check(problem, tmp_path, case.optimum(case.stated_bounds()))


def test_a_profit_keeps_its_sense_its_charges_and_its_constant(tmp_path):
    options = {"charges": [Charge(0, [7, 100])], "constant": 1000.25}
    problem = Problem([[5, 3], [4, 6]], [[10, 10], [4, 4]], maximize=True, **options)
    check(problem, tmp_path, 4 * 5 + 4 * 3 - 7 + 1000.25)


@pytest.mark.parametrize("weight", [1e-12, 0.3, 1e16])
def test_weights_of_any_size_still_limit(weight, tmp_path):
    limit = Limit((), most=3 * weight, least=weight, weights=[[weight], [0]])
    check(Problem([[1], [5]], [[10, 10], [8]], limits=[limit]), tmp_path, 3 + 5 * 5)


def test_a_weight_that_highs_would_drop_is_refused(tmp_path):
    limit = Limit((), most=3, weights=[[1], [1e-11]])
    with pytest.raises(DtpError, match="orders of magnitude"):
        exported(Problem([[1], [5]], [[10, 1e12], [1e12]], limits=[limit]), tmp_path)


@pytest.mark.parametrize("supply", [1e12, np.inf])
def test_nothing_slips_past_the_charge_of_an_unlimited_source(supply, tmp_path):
    margins, charges = [[supply, supply], [3, 4]], [Charge(0, [1000, 10])]
    check(Problem([[1, 1], [5, 5]], margins, ["<=", "="], charges=charges), tmp_path, 45)


@pytest.mark.parametrize("charges", [[], [Charge(0, 5)]])
def test_a_demand_that_no_route_reaches_stays_unmet(charges, tmp_path):
    problem = Problem([[1, np.inf], [2, np.inf]], [[5, 5], [4, 4]], charges=charges)
    check(problem, tmp_path, None)


def test_a_saving_without_end_is_not_cut_off_by_a_link(tmp_path):
    problem = Problem([[-1]], [[1], [1]], [">=", ">="], charges=[Charge(0, 5)])
    with pytest.raises(InputError, match="every unit on S1 → D1"):
        exported(problem, tmp_path)


def test_awkward_labels_give_legal_and_distinct_names(tmp_path):
    labels = ["A B", "A-B", "A_B_2", "e1", "1st", "", "+", "inf", "a\nb: <= 3 \\", "Łódź", "Москва"]
    labels += ["Αθήνα", "東京", "大阪", "x" * 600, "x" * 601, "A", "A_min", "Alo", "B A", "end"]
    size, random = len(labels), np.random.default_rng(0)
    margins = [Margin(k, np.arange(1, size + 1), ">=", np.arange(3, size + 3)) for k in (0, 1)]
    cost = random.integers(1, 50, (size, size))
    problem = Problem(cost, margins, labels=[labels, labels], limits=[Limit(0, 99, name="1e5")])
    check(problem, tmp_path, solve(problem).cost)
    for path in exported(problem, tmp_path):
        lp = loaded(path).getLp()
        assert (len(set(lp.col_names_)), len(set(lp.row_names_))) == (size * size, 5 * size)
        for name in (*lp.col_names_, *lp.row_names_):
            assert re.fullmatch("(ship|supply|demand|limit)_[A-Za-z0-9_]{1,93}", name)
        assert {"ship_Lodz_Moskva", "ship_Athina_u6771u4eac", "ship_e1_1st"} < set(lp.col_names_)
        least = dict(zip(lp.row_names_, lp.row_lower_, strict=True))
        assert [least[f"supply_{word}_min"] for word in ("A_B", "A_B_3", "A_B_2")] == [1, 2, 3]


@pytest.mark.parametrize("suffix", [".lp", ".MPS"])
@pytest.mark.parametrize(
    "rows", [PARADOX, "|Leeds|Turin|Demand\nYork|1|9|5\nMilan|9|1|10\nSupply|10|5"]
)
def test_the_names_lead_back_to_the_workbook(suffix, rows, tmp_path):
    book, path = save_book(tmp_path / "book.xlsx", rows), tmp_path / f"modèle{suffix}"
    status, text, _ = cli("run", book, "--export", path)
    assert (status, f"Wrote the model to {path}." in text) == (0, True)
    highs = loaded(shutil.copy(path, tmp_path / f"copy{suffix.lower()}"))
    highs.run()
    lp, plan = highs.getLp(), highs.getSolution().col_value
    amounts = {"supply_Leeds": 10, "supply_Turin": 5, "demand_York": 5, "demand_Milan": 10}
    assert dict(zip(lp.row_names_, lp.row_upper_, strict=True)) == amounts
    used = {name: amount for name, amount in zip(lp.col_names_, plan, strict=True) if amount}
    assert used == {"ship_Leeds_York": 5, "ship_Leeds_Milan": 5, "ship_Turin_Milan": 5}


def samples():
    planners = json.loads((PLANNER_SAMPLES / "expected.json").read_text())
    return [
        pytest.param(folder, name, own, id=name)
        for folder, expected in ((SAMPLES, EXPECTED), (PLANNER_SAMPLES, planners))
        for name, own in expected.items()
        if "refused_naming" not in own
    ]


@pytest.mark.parametrize(("folder", "name", "expected"), samples())
def test_each_sample_workbook(folder, name, expected, tmp_path):
    books = [folder / one for one in name.split()]
    flags = *expected.get("flags", ()), "--no-paradox", "-o", tmp_path / "out.xlsx"
    for path in (tmp_path / f"model{suffix}" for suffix in SUFFIXES):
        assert run(*books, *flags, "--export", path)["exported"] == str(path)
        assert optimum(path) == approx(expected["cost"])


@pytest.mark.parametrize(("flags", "cost"), [((), 2.5 + 5 * 1.5), (("--integer",), 2 + 5 * 2)])
def test_whole_units(flags, cost, tmp_path):
    book = save_book(tmp_path / "book.xlsx", "|York|Supply\nLeeds|1|2.5\nTurin|5|9\nDemand|4")
    run(book, *flags, "--export", tmp_path / "model.lp")
    assert optimum(tmp_path / "model.lp") == approx(cost)


def test_a_problem_without_a_plan_is_exported(tmp_path):
    book = save_book(tmp_path / "book.xlsx", PARADOX.replace("|9", "|-"))
    path = tmp_path / "model.mps"
    status, output, error = cli("run", book, "--export", path, "--json")
    assert (status, json.loads(output)["exported"], optimum(path)) == (3, str(path), None)
    assert f"Wrote the model to {path}." in error


def test_of_several_scenarios_the_first_is_exported(tmp_path):
    rows = (
        "Cost|York|Milan\nLeeds|1|9\nTurin|9|1\n\nPlant|Supply||Store|Scenario|Demand\n"
        "Leeds|10||York|Base|5\nTurin|5||Milan|Base|10\n|||York|Low|4\n|||Milan|Low|8"
    )
    book, path = save_book(tmp_path / "book.xlsx", rows), tmp_path / "model.lp"
    notes = run(book, "--each", "Scenario", "--export", path)["notes"]
    assert (optimum(path), 'the first scenario, "Base"' in notes[-1]) == (55, True)
    run(book, "--only", "Scenario=Low", "--export", path)
    assert optimum(path) == 4 + 5 + 3 * 9


@pytest.mark.parametrize("name", ["model.txt", "model", "model.lp.gz", "book.dtp.xlsx"])
def test_another_suffix_is_refused_before_anything_is_read(name, tmp_path):
    status, _, error = cli("run", tmp_path / "missing.xlsx", "--export", tmp_path / name)
    assert (status, "end it in .lp or .mps" in error, os.listdir(tmp_path)) == (2, True, [])


def test_an_input_is_never_overwritten(tmp_path):
    book = save_book(tmp_path / "book.lp")
    before = book.read_bytes()
    status, _, error = cli("run", book, "--export", book)
    assert (status, "is an input" in error, book.read_bytes()) == (2, True, before)


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege")
def test_a_link_to_the_result_is_refused(tmp_path):
    book, link = save_book(tmp_path / "book.xlsx"), tmp_path / "model.lp"
    link.symlink_to(tmp_path / "book.dtp.xlsx")
    status, _, error = cli("run", book, "--export", link)
    assert (status, "is the result file" in error, link.exists()) == (2, True, False)


def test_a_file_that_is_cut_short_leaves_the_old_one(tmp_path, monkeypatch):
    problem, write = Problem([[1]], [[1], [1]]), Highs.write
    before = [path.read_bytes() for path in exported(problem, tmp_path)]

    def write_a_part(highs, file):
        write(highs, file)
        os.truncate(file, 40)
        return True

    monkeypatch.setattr(Highs, "write", write_a_part)
    with pytest.raises(DtpError, match="was not changed"):
        exported(problem, tmp_path)
    assert [path.read_bytes() for path in sorted(tmp_path.iterdir())] == before
