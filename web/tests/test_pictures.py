import re
import shutil

import openpyxl
import pytest
from answers import column, legible_names, press, region, search, window
from playwright.sync_api import expect

from tests.page.answers import EXAMPLES
from tests.page.books import TABLEAU, saved
from tests.page.networks import long_name, network_sheets

SHEETS = network_sheets(8, 300, unplaced=1)
NAMES = {row[0] for name in ("Plants", "Stores") for row in SHEETS[name][1:]}


@pytest.fixture(scope="module")
def large(regular, tmp_path_factory):
    """The rows of its cheapest plan, from the download. The tests that use it follow each other."""
    folder = tmp_path_factory.mktemp("large")
    regular.drop(saved(folder / "large.xlsx", **SHEETS))
    rows = openpyxl.load_workbook(regular.download(folder))["DTP Allocations"].values
    return [row for row in rows if row[0] in NAMES and row[1] in NAMES]


def spot(user, name):
    """The middle of a place on the map, from the map's corner."""
    mark = user.page.locator("svg.map .place", has_text=name)
    return [float(own) for own in re.split("[(,)]", mark.get_attribute("transform"))[1:3]]


def test_the_map_fills_the_width_and_names_what_it_lacks(user, large):
    user.show("Answer")
    flows = region(user, "Flows")
    expect(flows.locator("svg.map .place")).to_have_count(307)
    expect(flows).to_contain_text(f"{long_name('Markt', 300)} has no coordinates")
    for width in (1280, 390):
        with window(user, width):
            assert flows.locator("svg.map").bounding_box()["width"] > width - 90
            names = legible_names(flows.locator("svg.map"))
            assert len(names) >= (8 if width > 400 else 3)
            assert set(names) <= NAMES


def test_the_map_zooms_and_pans_by_mouse_and_by_keyboard(user, large):
    user.show("Answer")
    page, frame = user.page, user.page.get_by_role("application", name="Map")
    first, second = long_name("Werk", 3), long_name("Werk", 8)

    def gap():
        return spot(user, second)[0] - spot(user, first)[0]

    whole, (x, y) = gap(), spot(user, first)
    frame.focus()
    press(user, "ArrowLeft", "ArrowUp")
    assert spot(user, first) == pytest.approx([x + 70, y + 70])
    press(user, "0", "+")
    assert gap() == pytest.approx(1.6 * whole)
    user.show("Plan")
    user.show("Answer")
    assert gap() == pytest.approx(1.6 * whole)
    frame.scroll_into_view_if_needed()
    page.get_by_role("button", name="All", exact=True).click()
    box = frame.bounding_box()
    page.mouse.move(box["x"] + 300, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 340, box["y"] + 180, steps=2)
    page.mouse.up()
    assert spot(user, first) == pytest.approx([x + 40, y - 20])
    expect(page.get_by_role("dialog")).to_have_count(0)
    before = page.locator("svg.map").inner_html()
    page.mouse.wheel(0, -100)
    page.wait_for_function(
        "(old) => document.querySelector('svg.map').innerHTML !== old", arg=before
    )
    assert abs(gap()) > abs(whole)
    press(user, "0")


def test_a_search_shows_who_serves_a_place(user, large):
    user.show("Answer")
    user.page.get_by_role("radio", name=re.compile("^Cheapest")).check()
    store = long_name("Markt", 77)
    ((plant, _, amount, *_),) = (row for row in large if row[1] == store)
    with window(user, 390):
        search(user, "Find a place", "zurich 077")
        expect(region(user, "Place")).to_contain_text(f"Served by {plant} ({amount})")
        assert {plant, store} <= set(legible_names(user.page.locator("svg.map")))
    search(user, "Find a place", "markt 300")
    expect(region(user, "Place")).to_contain_text("It has no coordinates")
    expect(region(user, "Place")).to_contain_text("Served by")
    user.button("Show all places").click()
    user.page.get_by_role("radio", name=re.compile("^Ship more")).check()


def test_the_flow_diagram_starts_with_the_largest_changes_under_whole_names(user, large):
    user.show("Answer")
    user.page.get_by_label("Flow diagram").check()
    flows = region(user, "Flows")
    svg = flows.locator("svg")
    expect(svg.locator(".flow")).to_have_count(20)
    expect(svg.locator(".flow.same")).to_have_count(0)
    for width in (1280, 390):
        with window(user, width):
            names = legible_names(svg)
            assert len(set(names)) == len(names) == svg.locator(".place").count()
            assert set(names) <= NAMES
    user.page.get_by_label("All before").check()
    for _ in range(3):
        user.button("Draw more").click()
    expect(svg.locator(".flow")).to_have_count(len(large))
    assert set(legible_names(svg)) == NAMES
    user.button("List all flows").click()
    expect(flows.get_by_role("columnheader", name="Change")).to_be_visible()


def test_a_table_sorts_and_filters_all_its_rows(user, large):
    user.show("Plan")
    table = user.page.get_by_role("table").first
    costs = sorted((row[4] for row in large), reverse=True)

    def shown():
        return [float(text.replace(",", "")) for text in column(table, 5)]

    table.get_by_role("button", name="Cost", exact=True).press("Enter")
    assert shown() == pytest.approx(costs[:50])
    user.button("Next rows").click()
    assert shown() == pytest.approx(costs[50:100])
    table.get_by_role("button", name="Cost", exact=True).press("Enter")
    assert shown() == pytest.approx(costs[::-1][:50])
    expect(table.locator("tfoot")).to_contain_text("Total")
    last = long_name("Werk", 8)
    user.page.get_by_label("Filter the rows").fill(last.lower())
    expected = {row[1] for row in large if last == row[0] or row[1].endswith("008")}
    assert set(column(table, 2)) == expected
    expect(user.page.get_by_text("The total is that of all rows.")).to_be_visible()


def test_the_three_plans_have_their_conditions_and_their_flows(user, tmp_path):
    user.drop(saved(tmp_path / "three.xlsx", TABLEAU.replace("Supply", "Capacity")))
    user.show("Answer")
    plans, svg = user.page.get_by_role("group", name="Plans"), region(user, "Flows").locator("svg")
    expect(plans.locator("label")).to_contain_text(
        ["The amounts as stated.", "needs more capacity: Turin", "Demands as stated"]
    )
    expect(svg.locator(".flow")).to_have_count(3)
    plans.get_by_role("radio", checked=True).press("ArrowRight")
    expect(svg).to_have_accessible_name(re.compile("The shifted plan: cost 15 at flow 15"))
    assert set(svg.locator("[data-flow] title").all_text_contents()) == {
        "Leeds → Milan: 5 → 0",
        "Turin → Milan: 5 → 10",
    }


def test_a_hub_is_drawn_once_where_there_is_room(user, tmp_path):
    user.drop(shutil.copy(EXAMPLES / "hubs.xlsx", tmp_path / "staged.xlsx"))
    user.show("Answer")
    user.page.get_by_label("All before").check()
    for width, count in ((1280, 1), (390, 2)):
        with window(user, width):
            assert legible_names(region(user, "Flows").locator("svg")).count("Luton") == count


def test_flows_that_go_round_are_drawn(user, tmp_path):
    sheets = {
        "Lanes": "From | To | Cost\nA | B | 1\nB | A | 1\nB | H | 1\nH | A | 1",
        "Supply": "Place | Tea | Jam\nA | 5 | 0\nB | 0 | 3",
        "Demand": "Place | Tea | Jam\nA | 0 | 3\nB | 5 | 0",
    }
    user.drop(saved(tmp_path / "round.xlsx", **sheets))
    user.show("Answer")
    assert sorted(legible_names(region(user, "Flows").locator("svg"))) == ["A", "A", "B", "B"]


def test_the_licences_have_what_is_compiled_in(user):
    text = user.page.locator("footer pre").text_content()
    for name in ("SuperLU", "ARPACK", "PROPACK", "libffi", "expat", "zstd", "bzip2", "MINPACK"):
        assert "opyright" in text.partition(f"----- {name} -----")[2].partition("\n----- ")[0], name
    assert "===== d3-zoom" in text
    assert "===== @tanstack/table-core" in text
