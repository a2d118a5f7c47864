"""What-ifs, and the walk that the user steers."""

import shutil

import openpyxl
from answers import press, region, search
from playwright.sync_api import expect

from tests.page.answers import EXAMPLES, FINNISH, finnish_recipe
from tests.page.books import TABLEAU, edited, saved

PLACED = {
    "Rates": "Cost | York | Milan | Bath\nLeeds | 1 | 9 | 2\nTurin | 9 | 1 | 8",
    "Plants": "Plant | Supply | X | Y\nLeeds | 20 | 0 | 9\nTurin | 20 | 8 | 1",
    "Stores": "Store | Region | Demand | X | Y\nYork | UK | 5 | 3 | 9\nMilan | IT | 10 | 12 | 2\n"
    "Bath | UK | 4 | 0 | 4",
}  # the cheapest plan costs 23


def try_it(form, change=None, how=None, figure=None):
    if change:
        form.get_by_label("Change").select_option(label=change)
    if how:
        form.get_by_label("How").select_option(label=how)
        form.get_by_label("Figure").fill(figure)
    form.get_by_role("button", name="Try it").click()


def cell(user, text):
    return user.page.get_by_role("application").get_by_text(text, exact=True)


def test_a_row_of_a_table_starts_one_by_keyboard_and_gets_the_focus_back(user, tmp_path):
    user.drop(saved(tmp_path / "row.xlsx", TABLEAU))
    user.show("Plan")
    opener = user.page.get_by_role("row", name="Leeds York").get_by_role("button")
    opener.press("Enter")
    press(user, "Escape")
    expect(opener).to_be_focused()
    press(user, "Enter")
    expect(user.page.get_by_role("dialog")).to_contain_text("close Leeds, York")
    press(user, *["Tab"] * 5, "Enter")
    expect(region(user, "Last what-if")).to_contain_text("close Leeds, York: cost 135 (80 more)")
    expect(opener).to_be_focused()
    expect(user.verdict).to_contain_text("from 55 to 20")
    user.show("What-ifs")
    scenarios = user.page.get_by_role("group", name="Side by side").locator("label")
    expect(scenarios).to_have_text(["Base 55", "close Leeds, York 135+80"])
    expect(region(user, "Flows").locator("svg")).to_contain_text("Leeds → York: 5 → 0")


def test_the_map_starts_one_for_a_group_and_for_a_lane(user, tmp_path):
    user.drop(saved(tmp_path / "mapped.xlsx", **PLACED))
    user.show("Answer")
    page, dialog = user.page, user.page.get_by_role("dialog")
    page.locator("svg.map .place", has_text="York").click()
    region(user, "Place").get_by_role("button", name="What if").click()
    dialog.get_by_label("Store").select_option(label="All with Region UK")
    try_it(dialog, "Demand", "rises by", "2")
    expect(user.verdict).to_contain_text("demand Region=UK +2: cost 29 (6 more)")
    expect(region(user, "Place")).to_contain_text("Served by Leeds (5)")
    user.button("Hide this").click()
    page.locator("svg.map .flow", has_text="Turin → Milan").click(force=True)
    try_it(dialog, "Cost", "becomes", "2.5")
    expect(user.verdict).to_contain_text("cost Turin, Milan = 2.5: cost 38 (15 more)")


def test_the_sheet_starts_one_for_a_cell_a_row_or_a_name(user, tmp_path):
    user.drop(saved(tmp_path / "pointed.xlsx", **PLACED))
    form = region(user, "What if")
    spelt = form.locator(".spelt")
    user.select("Rates", "D1")
    expect(spelt).to_have_text("close Bath")
    press(user, "ArrowDown")
    expect(spelt).to_have_text("cost Leeds, Bath +10%")
    press(user, "Shift+ArrowLeft")
    expect(spelt).to_have_text("cost Leeds, Milan +10%; cost Leeds, Bath +10%")
    press(user, "Shift+ArrowLeft")
    expect(spelt).to_have_text("cost Leeds +10%")
    try_it(form, how="falls by %", figure="50")
    expect(region(user, "Last what-if")).to_contain_text("cost Leeds -50%: cost 16.50 (6.50 less)")
    user.select("Rates", "A3")
    try_it(form)
    expect(user.verdict).to_contain_text("close Turin: cost 103 (80 more)")
    user.wait()
    user.select("Rates", "A1")
    expect(form).to_have_count(0)
    user.select("Stores", "B3")
    expect(spelt).to_have_text("close Region=IT")


def test_in_a_network_a_row_of_the_sheet_means_only_the_legs_from_its_place(user, tmp_path):
    user.drop(shutil.copy(EXAMPLES / "hubs.xlsx", tmp_path / "legs.xlsx"))
    user.page.get_by_role("application").press("Control+ArrowDown")
    cell(user, "49").click(force=True)
    press(user, *["Shift+ArrowRight"] * 3)
    stores = "Glasgow", "Belfast", "Bristol", "Norwich"
    expect(region(user, "What if").locator(".spelt")).to_have_text(
        "; ".join(f"freight Luton, {store} +10%" for store in stores)
    )


def test_a_problem_from_a_recipe_has_its_map_and_its_what_ifs(user, tmp_path):
    user.let_fall(saved(tmp_path / "stated.xlsx", **FINNISH), finnish_recipe(tmp_path))
    expect(user.button("Download stated")).to_be_enabled()
    user.select("Kaupat", "B3")
    try_it(region(user, "What if"), how="falls by", figure="4")
    expect(user.verdict).to_contain_text("demand Kemi -4: cost")
    user.wait()
    user.show("What-ifs")
    expect(user.page.locator("svg.map")).to_contain_text("Oulu → Kemi: 10 → 6")
    user.button("Undo").click()
    expect(region(user, "Your what-ifs").get_by_role("button")).to_have_count(0)
    expect(user.verdict).not_to_contain_text("Kemi -4")


def test_a_refused_one_leaves_the_answer_and_can_be_removed(user, tmp_path):
    user.drop(saved(tmp_path / "refused.xlsx", TABLEAU))
    user.show("What-ifs")
    search(user, "Or write one", "close <u>Leds</u>")
    listed = region(user, "Your what-ifs")
    expect(listed).to_contain_text('Nothing is called "<u>Leds</u>". The nearest name is "Leeds".')
    expect(user.verdict).to_contain_text("from 55 to 20")
    expect(user.button("Download")).to_be_enabled()
    expect(user.page.get_by_label("Or write one")).to_have_value("close <u>Leds</u>")
    listed.get_by_role("button", name="Remove").click()
    expect(user.button("Try it")).to_be_focused()
    expect(user.verdict).not_to_contain_text("Leds")


def test_one_on_the_users_own_sheet_is_switched_off_and_put_back(user, tmp_path):
    user.drop(saved(tmp_path / "written.xlsx", TABLEAU, **{"DTP What-ifs": [["cost +1"]]}))
    user.show("What-ifs")
    user.button("Remove cost +1").click()
    expect(region(user, "Your what-ifs")).to_contain_text("cost +1: not solved")
    expect(user.verdict).not_to_contain_text("cost 70")
    user.button("Put back").click()
    expect(user.verdict).to_contain_text("cost +1: cost 70")


def test_they_can_be_named_and_joined_and_come_back_with_the_download(user, tmp_path):
    user.drop(saved(tmp_path / "kept.xlsx", TABLEAU))
    user.show("What-ifs")
    form = region(user, "New what-if")
    form.get_by_text("Name it").click()
    form.get_by_label("Name", exact=True).fill("Winter: bad")
    try_it(form, "Cost", "rises by", "1")
    expect(user.verdict).to_contain_text("Winter: bad: cost 70")
    search(user, "For whom", "lee")
    search(user, "Add another name", "york")
    form.get_by_text("Name it").click()
    form.get_by_label("Together with").select_option(index=1)
    try_it(form)
    expect(user.verdict).to_contain_text("Winter: bad: cost 150")
    is_held = "!dispatchEvent(new Event('beforeunload', { cancelable: true }))"
    assert user.page.evaluate(is_held)
    download = user.download(tmp_path)
    assert not user.page.evaluate(is_held)
    assert ("Winter: bad", 150) in [
        row[:2] for row in openpyxl.load_workbook(download)["DTP Scenarios"].values
    ]

    def change(book):
        book["S"]["C2"] = 8

    user.drop(edited(download.rename(tmp_path / "next day.xlsx"), change))
    expect(user.verdict).to_contain_text("Winter: bad: cost 140")
    user.show("What-ifs")
    user.button('Remove "Winter').click()
    expect(user.button("Try it")).to_be_focused()
    expect(user.verdict).not_to_contain_text("Winter")


def test_one_click_replays_the_paper(user, tmp_path):
    user.drop(shutil.copy(EXAMPLES / "paper.xlsx", tmp_path / "replayed.xlsx"))
    user.show("Walk")
    steer, walk = region(user, "Steer the walk"), region(user, "The walk")
    user.button("Replay the paper").click()
    expect(steer).to_contain_text("150 → 142 → 133")
    user.button("Next step").click()
    expect(walk.get_by_role("img", name="After: cost 133 at flow 56")).to_be_visible()
    user.button("Take the steepest routes").click()
    expect(steer).to_contain_text("150 → 129")


def test_the_user_picks_the_routes_to_push(user, tmp_path):
    user.drop(saved(tmp_path / "steered.xlsx", TABLEAU))
    user.show("Walk")
    steer, push = region(user, "Steer the walk"), user.button("Push this route")
    expect(user.button("Replay the paper")).to_have_count(0)
    push.press("Enter")
    expect(region(user, "The walk")).to_contain_text("saves nothing")
    expect(push).to_be_focused()
    steer.get_by_label("Source").select_option("Turin")
    push.press("Enter")
    expect(steer).to_contain_text("55 → 55 → 20")
    expect(region(user, "The walk")).to_contain_text("Step 2 of 2: Turin → York")
    user.button("Remove Leeds, York").click()
    expect(steer.locator(".lead")).to_have_text("55 → 20")
