import http.server
import shutil
import threading

import pytest
from playwright.sync_api import expect

from dtp_xl.cli import main
from dtp_xl.limits import MAX_UNPACKED_BYTES
from tests.page.books import CASES, TABLEAU, TWO_DEMANDS, cells_of, edited, hard_to_prove, saved
from tests.sheets import FIELD_CASES, PLANNER_SAMPLES, SAMPLES


def test_an_example_that_is_picked_while_python_starts_is_answered(newcomer, built):
    page, requests = newcomer.page, []
    page.context.on("request", lambda request: requests.append(request.url.partition(":")[0]))
    newcomer.open(built)
    newcomer.button("A four-dimensional transportation problem").click()
    expect(newcomer.verdict).to_contain_text("Shipping 7 more units cuts the cost from 150 to 129")
    newcomer.show("Answer")
    for name in (
        "The cheapest plan: cost 150 at flow 49",
        "The ship-more plan: cost 129 at flow 56",
    ):
        expect(page.get_by_role("img", name=name).locator(".flow").nth(2)).to_be_attached()
    expect(page.get_by_role("img", name="Least cost at each flow")).to_contain_text("150 at 82")
    expect(page.get_by_role("columnheader", name="Why shipping more costs less")).to_be_visible()
    newcomer.show("Walk")
    expect(page.get_by_role("img", name="Before: cost 150 at flow 49")).to_be_visible()
    newcomer.show("Duals")
    expect(page.get_by_role("columnheader", name="Dual", exact=True).first).to_be_visible()
    assert set(requests) - {"data"} == {"file"}
    assert newcomer.errors == []


def test_a_browser_without_webassembly_is_told_so(newcomer, built):
    newcomer.page.add_init_script("delete globalThis.WebAssembly")
    newcomer.open(built)
    expect(newcomer.page.get_by_role("alert")).to_contain_text("WebAssembly turned off")


@pytest.mark.parametrize(
    "names",
    [
        ["hubs-two-grids.xlsx"],
        ["fixed-costs.xlsx"],
        ["three-files-lanes.csv", "three-files-supply.csv", "three-files-demand.csv"],
    ],
    ids=lambda names: names[0],
)
def test_the_download_has_the_cells_that_run_writes(user, tmp_path, names):
    paths = [str(shutil.copy(PLANNER_SAMPLES / name, tmp_path)) for name in names]
    user.drop(*paths)
    download = user.download(tmp_path)
    assert main(["run", *paths]) == 0
    assert cells_of(download) == cells_of(tmp_path / download.name)


@pytest.mark.parametrize("name", ["solver-costs-under-plan.xls", "dates-two-formats.ods"])
def test_other_formats_get_the_verdict_of_run(user, tmp_path, capsys, name):
    path = str(shutil.copy(FIELD_CASES / name, tmp_path))
    assert main(["run", path]) == 0
    user.drop(path)
    expect(user.verdict).to_contain_text(capsys.readouterr().out.splitlines()[0])


def test_a_question_is_settled_by_a_click_and_stays_so_after_an_edit(user, tmp_path, capsys):
    def change(book):
        book["Rates"]["C2"] = 5

    path = saved(tmp_path / "asked.xlsx", **TWO_DEMANDS)
    user.drop(path)
    expect(user.mark("Stores!C2:C3")).to_have_text("?")
    expect(user.verdict).to_have_count(0)
    question = user.page.get_by_role("region", name="Question")
    question.get_by_role("button", name="2025").first.click()
    expect(user.verdict).to_contain_text("from 39 to 18")
    assert main(["run", str(user.download(tmp_path))]) == 0
    assert "from 39 to 18" in capsys.readouterr().out

    user.drop(edited(path, change))
    expect(user.verdict).to_contain_text("Since the last run:")
    expect(user.verdict).to_contain_text("from 39 to 27")
    user.button("Take back").first.click()
    expect(question).to_be_visible()


def test_a_choice_has_a_numbered_button_on_its_own_cells(user, tmp_path):
    user.drop(saved(tmp_path / "pinned.xlsx", **TWO_DEMANDS))
    pin = user.page.get_by_role("application").get_by_title("2025").last
    own, cells = pin.bounding_box(), user.mark("Stores!C2:C3").bounding_box()
    assert cells["x"] < own["x"] < cells["x"] + cells["width"]
    pin.click()
    expect(user.verdict).to_contain_text("from 39 to 18")


def test_that_costs_are_profits_does_not_pass_to_the_next_workbook(user, tmp_path):
    plain, switch = TABLEAU.replace("Cost", ""), user.page.get_by_label("The costs are profits")
    user.drop(saved(tmp_path / "profits.xlsx", plain))
    switch.click()
    expect(user.verdict).to_contain_text("135")
    expect(switch).to_be_checked()
    user.drop(saved(tmp_path / "costs.xlsx", plain))
    expect(user.verdict).to_contain_text("from 55 to 20")
    expect(switch).not_to_be_checked()


def test_a_click_on_a_table_changes_its_role(user, tmp_path):
    plants = "Plant | Supply | Handling cost\nLeeds | 10 | 2\nTurin | 5 | 4"
    sheets = TWO_DEMANDS | {"Plants": plants, "Stores": "Store | Demand\nYork | 5\nMilan | 10"}
    user.drop(saved(tmp_path / "role.xlsx", **sheets))
    expect(user.verdict).to_contain_text("from 95 to")
    user.show("Plants")
    expect(user.mark("Plants!C2:C3")).to_have_text("cost")
    user.mark("Plants!C2:C3").click(force=True)  # the cells' text lies over their tint
    user.give_role("ignore")
    expect(user.verdict).to_contain_text("from 55 to 20")
    expect(user.mark("Plants!C2:C3")).to_have_text("ignore")
    user.give_role("charge")
    expect(user.verdict).to_contain_text("from 61 to 26")


def test_the_keyboard_is_enough_in_a_narrow_window(user, tmp_path):
    page = user.page
    page.set_viewport_size({"width": 380, "height": 700})
    try:
        user.drop(saved(tmp_path / "keys.xlsx", TABLEAU))
        page.get_by_role("tab", name="Your sheet").focus()
        for key in ("Tab", "ArrowDown", "ArrowRight", "Enter", *["Tab"] * 5, "3", "Enter"):
            page.keyboard.press(key)
        expect(user.verdict).to_contain_text("from 165 to 60")
        user.wait()
        page.get_by_role("tab", name="Your sheet").press("ArrowRight")
        expect(page.get_by_role("img", name="The cheapest plan")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 380
    finally:
        page.set_viewport_size({"width": 1280, "height": 800})


def test_what_is_left_out_stands_under_the_verdict_until_it_is_settled(user):
    user.drop(FIELD_CASES / "notes-before-supply.xlsx")
    expect(user.verdict).to_contain_text('Left out: "Notes" in Data!F2:F4')
    expect(user.mark("Data!F2:F4")).to_have_text("left out")
    user.button("No part of the problem").click()
    expect(user.mark("Data!F2:F4")).to_have_text("ignore")
    expect(user.verdict).not_to_contain_text("Left out")


def test_an_option_solves_again(user, tmp_path):
    user.drop(saved(tmp_path / "options.xlsx", TABLEAU))
    user.page.get_by_label("Find paradox").uncheck()
    expect(user.verdict).to_contain_text("The cheapest plan costs 55 at a flow of 15.")
    user.page.get_by_label("Find paradox").check()
    expect(user.verdict).to_contain_text("from 55 to 20")


def test_places_with_coordinates_are_drawn_as_a_map(user):
    user.drop(CASES / "coordinates-a.xlsx")
    user.show("Answer")
    expect(user.page.locator("svg.map").first).to_contain_text("Corvat")


def test_bad_files_get_the_command_lines_message_and_the_work_stays(
    user, tmp_path, capsys, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cut.xlsx").write_bytes((SAMPLES / "pivot.xlsx").read_bytes()[:900])
    (tmp_path / "empty.csv").touch()
    with open(tmp_path / "huge.xlsx", "wb") as huge:
        huge.truncate(3 * MAX_UNPACKED_BYTES)
    shutil.copy(SAMPLES / "bad-typo.xlsx", tmp_path)
    user.drop(saved(tmp_path / "good.xlsx", TABLEAU))
    for name in ("cut.xlsx", "empty.csv", "huge.xlsx", "bad-typo.xlsx"):
        assert main(["run", name]) == 2
        user.page.get_by_label("Choose files").set_input_files(tmp_path / name)
        expect(user.page.get_by_role("alert")).to_have_text(capsys.readouterr().err.strip())
        expect(user.button("Download good")).to_have_count(int(name != "bad-typo.xlsx"))
    user.button("Undo").click()
    expect(user.verdict).to_contain_text("from 55 to 20")


def test_a_dropped_file_whose_labels_are_html_shows_them_as_text(user, tmp_path):
    label, name = "<img src=x onerror=alert(1)><u>L</u>", "<u>book.xlsx"
    user.let_fall(saved(tmp_path / name, **{"<u>S": TABLEAU.replace("Leeds", label)}))
    expect(user.button("Download <u>book.dtp.xlsx")).to_be_enabled()
    for view in ("Your sheet", "Answer", "Plan", "Paradox", "Walk", "Duals"):
        user.show(view)
        expect(user.page.get_by_role("tabpanel")).to_contain_text(label)
        assert user.page.locator("img, u").count() == 0


def test_a_long_sheet_draws_only_what_is_in_view(user, tmp_path):
    staff = [["Name", "Age"], *([f"Person {n}", 20 + n % 40] for n in range(5000))]
    user.drop(saved(tmp_path / "long.xlsx", TABLEAU, Staff=staff))
    user.show("Staff")
    grid = user.page.get_by_role("application")
    grid.press("Control+ArrowDown")
    expect(grid.get_by_text("Person 4999")).to_be_in_viewport()
    assert grid.locator(".row").count() < 60


def test_the_policy_keeps_the_page_and_its_worker_off_the_network(user):
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.send_header("Access-Control-Allow-Origin", "*")
            self.send_header("Content-Type", "text/html")
            self.end_headers()

    reach = """(address) => {
        const request = new XMLHttpRequest();
        request.open("GET", address, false);
        try { request.send(); return true; } catch { return false; }
    }"""
    user.wait()
    context = user.page.context
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        context.set_offline(False)
        try:
            with context.new_page() as plain:
                plain.goto(f"{address}/")
                assert plain.evaluate(reach, f"{address}/plain")
            assert not user.page.evaluate(reach, f"{address}/page")
            assert not user.page.workers[0].evaluate(reach, f"{address}/worker")
        finally:
            context.set_offline(True)
            server.shutdown()
    assert {"/plain", "/page", "/worker"} & set(asked) == {"/plain"}
    assert any("Content Security Policy" in error for error in user.errors)
    user.errors.clear()


def test_cancel_ends_a_long_search_and_the_page_goes_on(user, tmp_path):
    """With a charge on each of 1,600 lanes, the search would last as long as it is allowed to."""
    sheets = hard_to_prove()
    user.wait()
    user.choose_files(saved(tmp_path / "hard.xlsx", **sheets))
    expect(user.mark("Lanes!D2:D1601")).to_have_text("charge")
    with user.page.workers[0].expect_event("close"):
        user.button("Cancel").click()
    expect(user.button("Run again")).to_be_visible()
    expect(user.mark("Lanes!D2:D1601")).to_be_visible()
    expect(user.verdict).to_have_count(0)
    user.drop(saved(tmp_path / "easy.xlsx", TABLEAU))
    expect(user.verdict).to_contain_text("from 55 to 20")
