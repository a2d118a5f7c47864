"""--fill: the workbook's own formulas, recalculated by LibreOffice, have to agree with our cost."""

import shutil

import openpyxl
import pytest

from tests.books import cli, convert, needs_libreoffice, run, save_book, values
from tests.files.test_graft import check_package, edited, parts_of
from tests.sheets import PLANNER_SAMPLES, SAMPLES

TABLEAU = "|York|Milan|Supply\nLeeds|1|9|10\nTurin|9|1|5\nDemand|5|10\n\n"
PLANNED = TABLEAU + "Plan|York|Milan\nLeeds||\nTurin|3|"


@pytest.mark.parametrize(
    ("flags", "plan"),
    [(["--fill"], [[5, 5], [0, 5]]), (["--fill", "best"], [[10, None], [0, 10]])],
)
def test_only_the_plan_cells_change(flags, plan, tmp_path):
    path = save_book(tmp_path / "book.xlsx", PLANNED, Other="mine")
    for _ in range(2):
        output = run(*flags, path)["output"]
    before, after = values(path)["Data"], values(output)["Data"]
    assert ([row[1:3] for row in after[6:]], after[:6]) == (plan, before[:6])
    assert (
        parts_of(output)["xl/worksheets/sheet2.xml"] == parts_of(path)["xl/worksheets/sheet2.xml"]
    )
    assert b'fullCalcOnLoad="1"' in parts_of(output)["xl/workbook.xml"]
    assert (len(list(tmp_path.glob("*.xlsx"))), check_package(output)[0]) == (2, "Data")


@needs_libreoffice
@pytest.mark.parametrize(
    "source",
    [SAMPLES / "solver-model.xlsx", *PLANNER_SAMPLES.glob("solver-*.xlsx")],
    ids=lambda path: path.name,
)
def test_a_solver_models_objective_follows(source, tmp_path):
    path = shutil.copyfile(source, tmp_path / "book.xlsx")
    cost = run(path, "--fill", "--in-place")["cost"]
    assert run(path)["workbook_plan_cost"] == pytest.approx(cost)
    edited(path, lambda book: None)  # without saved values, LibreOffice has to work them out
    (saved,) = convert([path], "xlsx", tmp_path / "saved")
    book = openpyxl.load_workbook(saved, data_only=True)
    name = next(s.defined_names["solver_opt"] for s in book if "solver_opt" in s.defined_names)
    ((sheet, cell),) = name.destinations
    assert book[sheet][cell].value == pytest.approx(cost)


@pytest.mark.parametrize(
    ("sheet", "message"), [(TABLEAU, "no plan cells"), (PLANNED, "a formula in Data!B8")]
)
def test_nothing_is_written_if_the_plan_cannot_be_filled(sheet, message, tmp_path):
    path = save_book(tmp_path / "book.xlsx", sheet)
    if sheet == PLANNED:
        edited(path, lambda book: book["Data"].cell(8, 2, "=1+2"))
    before = path.read_bytes()
    status, _, error = cli("run", path, "--fill", "--in-place")
    assert (status, message in error, path.read_bytes()) == (2, True, before)


def lanes(caption, figure):
    rows = zip(
        ("Leeds|York|1", "Leeds|Milan|9", "Turin|York|9", "Turin|Milan|1"), figure, strict=True
    )
    listed = "\n".join(f"{lane}|{own}" for lane, own in rows)
    amounts = "Plant|Supply\nLeeds|10\nTurin|5\n\nStore|Demand\nYork|5\nMilan|10"
    return f"From|To|Cost|{caption}\n{listed}\n\n{amounts}"


@pytest.mark.parametrize("caption", ["MOQ", "Pallets", "Shipments 2025", "Flow limit agreed"])
def test_figures_that_only_look_like_a_plan_are_never_overwritten(caption, tmp_path):
    path = save_book(tmp_path / "book.xlsx", lanes(caption, [3] * 4))
    before = path.read_bytes()
    status, _, _ = cli("run", path, "--fill", "--in-place")
    assert (status, path.read_bytes()) == (2, before)


@pytest.mark.parametrize(
    ("caption", "flags"), [("Shipping plan", []), ("MOQ", ["--use", "D2:D5=plan"])]
)
def test_each_filling_in_place_keeps_what_it_overwrites(caption, flags, tmp_path):
    path = save_book(tmp_path / "book.xlsx", lanes(caption, [3, 5, "x", 0]))
    run(path, "--fill", "--in-place", *flags)
    run(path, "--fill", "best", "--in-place", *flags)
    run(path, "--in-place", *flags)
    sheets = values(path)
    assert [row[3] for row in sheets["Data"][1:5]] == [10, 0, "x", 10]
    assert sheets["DTP Overwritten"][4:] == [["Data!D2", 3, 5]]
    assert [row[1] for row in sheets["DTP Overwritten 2"][4:]] == [5, 5, 5]


def test_empty_cells_are_filled_whatever_they_are_called(tmp_path):
    path = save_book(tmp_path / "book.xlsx", TABLEAU + "Pallets|York|Milan\nLeeds||\nTurin||0")
    assert cli("run", path, "--fill", "--in-place")[0] == 2
    path = save_book(tmp_path / "book.xlsx", lanes("Pallets", [""] * 4))
    run(path, "--fill", "--in-place")
    assert [row[3] for row in values(path)["Data"][1:5]] == [5, 5, None, 5]
    assert "DTP Overwritten" not in values(path)
