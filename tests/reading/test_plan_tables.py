"""Plans beside the costs: empty ones, and those that could be taken for the costs."""

import pytest

from tests.books import PARADOX, cli, run, save_book, values
from tests.sheets import optimum, read

AMOUNTS = {
    "Plants": "Plant|Supply\nLeeds|10\nTurin|5",
    "Stores": "Store|Demand\nYork|5\nMilan|10",
}


@pytest.mark.parametrize(
    ("empty", "filled"),
    [
        ("Plan|York|Milan\nLeeds\nTurin", [[5, 5], [None, 5]]),
        ("Mine|Milan|York\nTurin\nLeeds", [[5, None], [5, 5]]),
        ("|York|Milan\nLeeds\nTurin", [[5, 5], [None, 5]]),
        ("Plan\n|York|Milan\nLeeds\nTurin", [[5, 5], [None, 5]]),
        ("Shipments|Leeds|Turin\nYork\nMilan", [[5, None], [5, 5]]),
        ("From|To|Plan\nLeeds|York\nLeeds|Milan\nTurin|Milan", [["Milan", 5], ["Milan", 5]]),
    ],
)
@pytest.mark.parametrize("is_apart", [True, False])
def test_an_empty_table_is_filled(tmp_path, empty, filled, is_apart):
    sheets = {"Mine": empty} if is_apart else {"rows": f"{PARADOX}\n\n\n{empty}"}
    path = save_book(tmp_path / "book.xlsx", **sheets)
    data = run(path, "--in-place", "--fill")
    assert (data["cost"], data["left_out"]) == (55, [])
    assert [row[1:3] for row in values(path)["Mine" if is_apart else "Data"][-2:]] == filled
    assert run(path)["cost"] == 55


def test_an_empty_table_for_something_else_is_not_filled(tmp_path):
    path = save_book(tmp_path / "book.xlsx", Mine="Max load|York|Milan\nLeeds\nTurin")
    status, _, error = cli("run", path, "--fill")
    assert (status, "no plan cells" in error) == (2, True)


@pytest.mark.parametrize("caption", ["Plan", "Shipments"])
def test_costs_that_add_up_to_the_demand_by_chance_stay_the_costs(caption):
    lanes = "Leeds|York|4|3\nLeeds|York|1|7\nLeeds|Milan|9|8\nTurin|Milan|1|5"
    assert optimum(Lanes=f"From|To|Cost|{caption}\n{lanes}", **AMOUNTS) == 55


def test_so_do_those_of_a_grid():
    grids = "Cost|York|Milan\nLeeds|1|9\nTurin|4|1\n\nPlan|York|Milan\nLeeds|3|8\nTurin|1|3"
    assert optimum(grids, **AMOUNTS) == 55
    assert read(grids, **AMOUNTS).plan == {(0, 0): 3, (0, 1): 8, (1, 0): 1, (1, 1): 3}
