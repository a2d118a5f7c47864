import numpy as np
import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from benchmarks.problems import dense
from dtp_xl.core.clock import Clock
from dtp_xl.pipeline import Options, answer
from dtp_xl.report import page as page_module
from dtp_xl.report.page import Page, number_format
from tests.books import NO_PARADOX, PARADOX, run, save_book, values
from tests.package_check import check_package
from tests.reading.test_solver_model import MODEL, names
from tests.sheets import SAMPLES, read, with_cell


def tableau(cost, margins):
    rows = [
        [f"P{i}", *row, supply]
        for i, (row, supply) in enumerate(zip(cost.tolist(), margins[0], strict=True))
    ]
    return [
        [None, *(f"C{j}" for j in range(cost.shape[1])), "Supply"],
        *rows,
        ["Demand", *margins[1]],
    ]


def result(tmp_path, rows, *flags):
    run(save_book(tmp_path / "book.xlsx", rows), *flags)
    return tmp_path / "book.dtp.xlsx"


def compact(rows):
    return [[value for value in row if value is not None] for row in rows]


def has_cells(rows, wanted):
    """Whether they stand in a row, perhaps beside another table."""
    return any(row[k : k + len(wanted)] == wanted for row in rows for k in range(len(row)))


def test_the_papers_figures_in_the_sheets(tmp_path):
    routes = ["--route", "S1,D2,M1,P1", "--route", "S3,D2,M1,P1"]
    run(SAMPLES / "slices-4d.xlsx", "-o", tmp_path / "out.xlsx", *routes)
    sheets = {name: compact(rows) for name, rows in values(tmp_path / "out.xlsx").items()}
    summary = sheets["DTP Summary"]
    assert summary[0] == ["Shipping 7 more units cuts the cost from 150 to 129, a saving of 14%."]
    assert [row[:4] for row in summary[4:6]] == [
        ["Cost", 150, 129, -21],
        ["Flow (units shipped)", 49, 56, 7],
    ]
    assert ["Total", 49, 150] in sheets["DTP Allocations"]
    assert ["Mode", "M3", "exactly", 9, 9, 0, 1] in sheets["DTP Duals"]
    log = sheets["DTP Iterations"]
    assert [row[4:6] + row[7:] for row in log[5:7]] == [[-2, 4, 142, 53], [-3, 3, 133, 56]]
    assert "beats it by 4" in log[7][0]
    assert sum(row[0].startswith("Step ") and "push" in row[0] for row in log[8:] if row) >= 2
    assert [row[:2] for row in sheets["DTP Paradox"][-4:]] == [
        [49, 150],
        [56, 129],
        [61, 129],
        [82, 150],
    ]

    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    (chart,) = book["DTP Summary"]._charts
    drawn = {}
    for series in chart.series:
        cells = [
            book["DTP Paradox"][axis.numRef.f.partition("!")[2].replace("$", "")]
            for axis in (series.xVal, series.yVal)
        ]
        drawn[series.tx.v] = [
            getattr(part, "value", None) or [row[0].value for row in part] for part in cells
        ]
    assert drawn == {
        "Cost": [[49, 56, 61, 82], [150, 129, 129, 150]],
        "Cheapest": [49, 150],
        "Ship more": [56, 129],
        "Break-even": [82, 150],
    }


def test_no_paradox_is_said_as_clearly(tmp_path):
    sheets = values(result(tmp_path, NO_PARADOX))
    assert sheets["DTP Summary"][0][0].startswith(
        "The cheapest plan costs 20 at a flow of 15. No paradox"
    )
    assert "DTP Paradox" not in sheets
    assert any("immune" in str(row[0]) for row in sheets["DTP Notes"])


def test_the_grids_keep_the_users_shape(tmp_path):
    rows = compact(
        values(result(tmp_path, "|A|B|C|Demand\nX|1|9|x|3\nY|9|1|2|4\nSupply|3|2|2"))[
            "DTP Allocations"
        ]
    )
    assert rows[4][:2] == ["A", "X"]
    assert rows[-3:] == [
        ["Destination \\ Source", "A", "B", "C"],
        ["X", 3, 0, "closed"],
        ["Y", 0, 2, 2],
    ]


def test_labels_stay_text_in_every_sheet(tmp_path):
    labels = ["=1+1", "@x", "007", "1-2", "bell\x07", "#N/A", "_x0041_", "TRUE", "<&>"]
    text = "\n".join(
        [
            ",York,Milan,Supply",
            *(f"{x},{1 + 8 * (i % 2)},{9 - 8 * (i % 2)},2" for i, x in enumerate(labels)),
            "Demand,4,14",
        ]
    )
    (tmp_path / "book.csv").write_text(text)
    assert list(run(tmp_path / "book.csv")["duals"]["Source"]) == labels
    check_package(tmp_path / "book.dtp.xlsx")
    for sheet in openpyxl.load_workbook(tmp_path / "book.dtp.xlsx"):
        cells = [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]
        assert {cell.data_type for cell in cells} <= {"s", "n"}
        if sheet.title in ("DTP Allocations", "DTP Duals", "DTP Paradox"):
            assert {unescape(cell.value) for cell in cells if cell.data_type == "s"} >= set(labels)


@pytest.mark.parametrize("scale", [1, 1e-7, 1e9])
def test_a_large_report_is_frozen_filtered_and_wide_enough(scale, tmp_path):
    cost, margins = dense((20, 30), "distance")
    book = openpyxl.load_workbook(result(tmp_path, tableau(cost * scale, margins)))
    for sheet in book.worksheets[2:-2]:
        assert (sheet.freeze_panes, bool(sheet.auto_filter.ref)) == ("A5", True)
    assert (book["DTP Summary"].max_row <= 40, book["DTP Summary"].page_setup.fitToHeight) == (
        True,
        1,
    )
    for sheet in book.worksheets[1:]:
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            if cell.data_type == "n" and cell.value and "#" in cell.number_format:
                decimals = cell.number_format.split(";")[0].partition(".")[2]
                shown = f"{cell.value:,.{len(decimals)}f}"
                assert shown.strip("-0.,"), f"{sheet.title}!{cell.coordinate} shows as zero"
                assert len(shown) + 1 < sheet.column_dimensions[cell.column_letter].width


@pytest.mark.parametrize(
    ("near", "break_even", "marks", "widest"),
    [
        (1, 55, ["Cheapest", "Ship more", "Break-even"], 60),
        (0.01, 4510, ["Cheapest", "Ship more"], 28),
    ],
)
def test_the_chart_keeps_the_falling_part_in_sight(tmp_path, near, break_even, marks, widest):
    rows = tableau(np.array([[near, 9], [9, near]]), [[10, 5], [5, 10]])
    summary = openpyxl.load_workbook(result(tmp_path, rows))["DTP Summary"]
    (chart,) = summary._charts
    assert summary["C8"].value == break_even
    assert [series.tx.v for series in chart.series[1:]] == marks
    assert chart.x_axis.scaling.max == widest
    assert ("off the chart" in chart.title.tx.rich.p[0].r[0].t) == (break_even > widest)


def test_a_curve_past_excels_row_limit_gets_no_chart(tmp_path, monkeypatch):
    monkeypatch.setattr(page_module, "LAST_ROW", 5011)
    summary = openpyxl.load_workbook(result(tmp_path, PARADOX))["DTP Summary"]
    assert (summary["C8"].value, summary._charts) == (55, [])


def test_a_table_past_excels_row_limit_is_cut_openly(monkeypatch):
    monkeypatch.setattr(page_module, "LAST_ROW", 5011)
    page = Page("P", 1)
    page.table(["n"], [[float(n)] for n in range(25)])
    assert len(page.rows) == 12
    assert "10 of its 25 rows" in page.rows[-1][0]


@pytest.mark.parametrize(
    ("numbers", "pattern"),
    [
        ([1, 2000], "#,##0"),
        ([1.5, 2.25], "#,##0.00"),
        ([1 / 3], "#,##0.0000"),
        ([3e-7], "0.000E+00"),
    ],
)
def test_number_formats(numbers, pattern):
    assert number_format(numbers) == pattern


def outcome(*sheets, **more):
    return answer(read(*sheets, **more), Options(), Clock()).in_detail()


def test_the_workbooks_own_plan_is_priced_beside_the_optimum():
    assert outcome(MODEL, names=names()).own_plan == (
        345,
        "The plan in the workbook has a cost of 345, 60 more than the optimum.",
    )
    assert outcome(with_cell(MODEL, "B6", 0.0), names=names()).own_plan[0] is None


def test_a_placeholder_cost_is_a_cost_and_is_noted_only_if_used():
    used, unused = (outcome(with_cell(PARADOX, cell, 999.0)) for cell in ("C2", "B3"))
    assert used.baseline.cost == 5 + 5 * 999 + 5
    assert "Leeds → Milan (999), which looks like a placeholder" in used.notes[0]
    assert not any("placeholder" in note for note in unused.notes)


@pytest.mark.parametrize(
    "flags",
    [
        [],
        ["--integer"],
        ["--maximize"],
        ["--no-paradox"],
        ["--max-extra", "0%"],
        ["--time-limit", "1e-9"],
    ],
)
@pytest.mark.parametrize("cost", [[[1, 9], [9, -1]], [[0, 9], [9, 1]], [[0, 0], [0, 0]]])
def test_edge_cases_all_make_a_sound_report(cost, flags, tmp_path):
    path = result(tmp_path, tableau(np.array(cost), [[10, 5], [5, 10]]), *flags)
    assert check_package(path)[1] == "DTP Summary"


def test_a_small_problems_step_is_a_grid_with_its_path_and_its_bound(tmp_path):
    path = result(tmp_path, tableau(np.array([[1, 9], [9, 1]]), [[10, 5], [5, 10]]))
    sheet = openpyxl.load_workbook(path)["DTP Iterations"]
    top = next(cell.row for cell in sheet["C"] if "\\" in str(cell.value))
    rows = sheet.iter_rows(top + 1, top + 3, 4, 6)
    assert [[cell.value for cell in row] for row in rows] == [
        ["5 +θ", "5 −θ", 10],
        [None, "5 +θ", "5 +θ"],
        ["5 +θ", 10, None],
    ]
    assert [c.value for row in sheet for c in row if c.fill.fgColor.rgb == "FFFFF2CC"] == ["5 −θ"]


@pytest.mark.parametrize(
    ("plan", "cost", "leads"), [("0|10\nS2|5|0", 135, True), ("4|6\nS2|1|4", 71, False)]
)
def test_the_workbooks_own_plan_stands_beside_ours(plan, cost, leads, tmp_path):
    sheet = f"Cost|D1|D2|Supply\nS1|1|9|10\nS2|9|1|5\nDemand|5|10\n\nPlan|D1|D2\nS1|{plan}"
    summary = values(result(tmp_path, sheet))["DTP Summary"]
    assert [row[1:5] for row in summary[3:6]] == [
        ["Cheapest", "Ship more", "Change", "Your plan"],
        [55, 20, -35, cost],
        [15, 20, 5, 15],
    ]
    assert summary[0][0].startswith(f"Your plan costs {cost}") == leads
