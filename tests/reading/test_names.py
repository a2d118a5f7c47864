"""A name is only a name, whatever word it is."""

import pytest

from tests.sheets import optimum

TABLEAU = (
    "Cost|Miami|Tampa|{}|Supply\nArden|4|9|7|45\nBrill|8|3|6|25\nCorby|5|11|2|50\nDemand|30|55|35"
)
PIVOT = """{0}|Plant|Pike|Quay
Fine|Arden|4|9
|Brill|8|3
Lump|Arden|5|7
|Brill|7|5

Plant|Amount||Store|Amount||{0}|Amount
Arden|45||Pike|30||Fine|40
Brill|25||Quay|40||Lump|30"""


@pytest.mark.parametrize("name", ["Key West", "Zip", "Max", "Price", "Average", "Total", "Stock"])
def test_a_column_with_a_demand_beneath_it_is_a_destination(name):
    assert optimum(TABLEAU.format(name)) == 550


@pytest.mark.parametrize("name", ["Mode", "Grade", "Rank", "Index", "Volume", "Margin"])
def test_a_dimension_can_have_any_name(name):
    assert optimum(PIVOT.format(name)) == 315


def test_bare_supplies_can_stand_left_of_the_labels():
    sheet = "||60|30|30\n||Pike|Quay|Rye\n20|Arden|34|24|38\n30|Brill|36|21|31\n25|Corby|29|39|35"
    assert optimum(sheet + "\n45|Deal|20|15|35") == 2985


def test_a_remark_can_stand_between_a_caption_and_its_table():
    costs = "Cost|Oslo|Graz\nLeeds|1|5\nTurin|4|2\n\n"
    supply = "Supply\nFrom the ERP export\n\nPlant|Tea|Jam\nLeeds|10|20\nTurin|20|0\n\n"
    assert optimum(costs + supply + "Demand\nStore|Tea|Jam\nOslo|20|0\nGraz|10|20") == 170


def test_a_slice_is_titled_by_any_dimension_and_item():
    slices = "Mark = Jam\n|Pike|Quay\nArden|4|9\nBrill|8|3\n\nMark = Stock\n|Pike|Quay\nArden|5|7"
    amounts = PIVOT.format("Mark").split("\n\n")[1].replace("Fine", "Jam").replace("Lump", "Stock")
    assert optimum(f"{slices}\nBrill|7|5\n\n{amounts}") == 315


def test_every_product_can_have_a_name_like_a_caption():
    routes = [
        f"{plant}|{store}|{product}|{cost}"
        for plant, store, cost in [("Arden", "Pike", 4), ("Brill", "Pike", 8), ("Brill", "Quay", 3)]
        for product in ("Key lime", "Stock")
    ]
    supply = "Supply|Arden|Brill\nKey lime|10|20\nStock|1|2"
    demand = "Store|Product|Demand\nPike|Key lime|10\nPike|Stock|1\nQuay|Key lime|20\nQuay|Stock|2"
    assert optimum("\n".join(["From|To|Product|Cost", *routes]), A=supply, B=demand) == 110


def test_the_total_in_the_corner_shows_which_of_two_captions_is_a_name():
    assert optimum("Cost|Supply|Pike|Stock\nDemand|70|30|40\nArden|45|4|9\nBrill|25|8|3") == 330
