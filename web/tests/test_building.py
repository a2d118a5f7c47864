"""A recipe is built by pointing. DTP_EVERY_CASE=1 tries each field case, and not just a few."""

import os
import shutil

import pytest
from playwright.sync_api import expect

from dtp_xl.cli import main
from dtp_xl.wording import money
from tests.page.books import TABLEAU, edited, hard_to_prove, saved
from tests.page.pointed import FOLDER, STEPS, Point, cells_in, files_and_cost

USUAL_CASES = "column-in-grid-a", "leg-columns-a", "triangle-a"
NONSENSE = {
    "Aa": "Zorp | York | Milan\nLeeds | 1 | 9\nTurin | 9 | 1",
    "Bb": "Quux | Blah | Frob\nLeeds | 10 | 3\nTurin | 7 | 4",
    "Cc": "Wug | Dax | Fep\nYork | 5 | 8\nMilan | 10 | 2",
}


def build(user, case):
    user.button("Point out the cells yourself").click()
    user.wait()
    for step in STEPS[case]:
        if isinstance(step, Point):
            user.select(*cells_in(case, step.cells))
            user.give_role(step.role)
        else:
            if step.selected:
                user.select(*cells_in(case, step.selected))
            user.set(step.label, step.value)


@pytest.fixture
def pointer(user):
    """With room for each cell that is pointed at."""
    user.page.set_viewport_size({"width": 1700, "height": 1100})
    yield user
    user.page.set_viewport_size({"width": 1280, "height": 800})


@pytest.mark.parametrize("case", STEPS if os.environ.get("DTP_EVERY_CASE") else USUAL_CASES)
def test_pointing_alone_reaches_the_cost(pointer, case):
    files, cost = files_and_cost(case)
    pointer.drop(*files)
    build(pointer, case)
    expect(pointer.verdict).to_contain_text(money(cost))


def test_a_saved_recipe_is_dropped_with_next_months_files(pointer, tmp_path, capsys):
    (october, masters), cost = files_and_cost("order-lines-a")
    november = FOLDER / october.name.replace("oct", "nov")
    pointer.drop(october)
    pointer.let_fall(masters, on=".files")
    expect(pointer.button(f"Remove {masters.name}")).to_be_visible()
    pointer.wait()
    build(pointer, "order-lines-a")
    expect(pointer.verdict).to_contain_text(money(cost))
    recipe = pointer.download(tmp_path, "Save the recipe")

    pointer.let_fall(november, masters, recipe)
    expect(pointer.page.get_by_role("alert")).to_contain_text(october.stem)
    pointer.button(f'Read "{november.stem}" in place').click()
    expect(pointer.verdict).to_contain_text("39,191.23")
    recipe = pointer.download(tmp_path, "Save the recipe")
    files = [str(shutil.copy(path, tmp_path)) for path in (october, masters)]
    assert main(["run", *files, "--recipe", str(recipe), "--no-paradox"]) == 0
    assert money(cost) in capsys.readouterr().out


def test_the_keyboard_builds_one_and_each_step_can_be_undone(user, tmp_path):
    page, steps = user.page, user.page.get_by_role("list", name="Steps")

    def point(sheet, *keys):
        page.get_by_role("tab", name=sheet).press("Enter")
        page.get_by_role("application").focus()
        for key in keys:
            page.keyboard.press(key)
        page.locator("button.role").first.wait_for()
        page.keyboard.press("Enter")
        page.keyboard.press("Enter")
        user.wait()

    user.drop(saved(tmp_path / "nonsense.xlsx", **NONSENSE))
    page.get_by_role("region", name="Question").get_by_text("Something else").press("Enter")
    user.button("step by step").press("Enter")
    expect(steps).to_contain_text("Select the costs per unit")
    point("Aa", "ArrowRight", "Shift+ArrowRight")
    expect(steps).to_contain_text("2 sources and 2 destinations")
    point("Bb", "ArrowRight")
    expect(steps).to_contain_text("2 sources, 17 in all")
    point("Cc", "ArrowRight")
    expect(user.verdict).to_contain_text("39")
    page.keyboard.press("Control+z")
    expect(steps).to_contain_text("Select what each destination needs")
    user.button("Undo").click()
    expect(steps).to_contain_text("Select what each source has")
    user.button("Redo").click()
    user.button("Redo").click()
    expect(user.verdict).to_contain_text("39")


def test_the_recipe_and_the_options_travel_in_the_download(user, newcomer, built, tmp_path):
    user.drop(saved(tmp_path / "travels.xlsx", TABLEAU))
    user.button("Edit as a recipe").click()
    user.wait()
    user.page.locator(".recipe-entry summary").first.click()
    user.page.locator(".recipe-entry[open]").get_by_text("More options").click()
    user.page.locator(".recipe-entry[open]").get_by_label("Multiply by a number").fill("3")
    user.page.keyboard.press("Enter")
    expect(user.verdict).to_contain_text("from 165 to 60")
    user.page.get_by_label("Whole units").check()
    expect(user.verdict).to_contain_text("Whole units")
    download = user.download(tmp_path)
    user.page.get_by_label("Whole units").uncheck()
    newcomer.open(built)
    newcomer.drop(download)
    expect(newcomer.verdict).to_contain_text("from 165 to 60")
    expect(newcomer.page.get_by_label("Whole units")).to_be_checked()
    expect(newcomer.page.locator(".recipe-entry").first).to_contain_text("× 3")


def test_a_bad_recipe_is_named_and_the_work_stays(user, tmp_path):
    user.drop(saved(tmp_path / "stays.xlsx", TABLEAU))
    (bad := tmp_path / "bad.toml").write_text('recipe = 1\n[[figures]]\nrole = "suply"')
    user.let_fall(bad)
    expect(user.page.get_by_role("alert")).to_contain_text('Did you mean "supply"?')
    expect(user.verdict).to_contain_text("from 55 to 20")
    expect(user.button("Download stays")).to_be_enabled()


def test_a_file_is_taken_away_and_another_encoding_is_picked(user, tmp_path):
    texts = {
        "lanes": ("From,To,Cost\nЩик,Ижъ,2\nШия,Ижъ,5", "utf-8"),
        "plants": ("Plant,Supply\nЩик,4\nШия,9", "cp1251"),
        "stores": ("Store,Demand\nИжъ,6", "utf-8"),
        "staff": ("Name,Age\nAda,40", "utf-8"),
    }
    for name, (text, encoding) in texts.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding)
    user.drop(*(tmp_path / f"{name}.csv" for name in texts))
    user.button("Remove staff.csv").click()
    expect(user.page.get_by_role("tab", name="stores")).to_be_visible()
    expect(user.page.get_by_role("tab", name="staff")).to_have_count(0)
    user.page.get_by_label("The language of plants.csv").select_option(label="Cyrillic")
    expect(user.verdict).to_contain_text("costs 18")


def test_what_changed_is_since_the_last_run_of_this_workbook(user, tmp_path):
    def dearer(book):
        book.active["C2"] = 10

    path = saved(tmp_path / "runs.xlsx", TABLEAU)
    user.drop(path)
    (other := tmp_path / "other").mkdir()
    user.drop(saved(other / path.name, TABLEAU.replace("Leeds", "Gent").replace("Turin", "Graz")))
    expect(user.verdict).not_to_contain_text("Since the last run")
    (other / path.name).write_bytes(b"PK\x03\x04")
    user.let_fall(other / path.name)
    expect(user.page.get_by_role("alert")).to_contain_text("damaged")
    user.drop(edited(path, dearer))
    expect(user.verdict).to_contain_text("from 55 to 60")
    user.page.get_by_label("Whole units").check()
    expect(user.verdict).to_contain_text("The cost is still 60")
    user.page.get_by_label("Whole units").uncheck()


def test_a_slow_search_ends_with_the_best_plan_so_far(user, tmp_path):
    sheets = hard_to_prove()
    limit = user.page.get_by_label("Time limit")
    user.drop(saved(tmp_path / "quick.xlsx", TABLEAU))
    expect(limit).to_have_value("60")
    limit.select_option("10")
    user.drop(saved(tmp_path / "slow.xlsx", **sheets))
    expect(user.verdict).to_contain_text("not proven")
    user.drop(tmp_path / "quick.xlsx")
    limit.select_option("60")
