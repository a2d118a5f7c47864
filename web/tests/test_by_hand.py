from playwright.sync_api import expect

from tests.page.books import saved

KNOWN = "Cost|A|B|C|D|Supply\nP|19|30|50|10|7\nQ|70|30|40|60|9\nR|40|8|70|20|18\nDemand|5|8|7|14"


def test_the_page_steps_through_the_tableaux(user, tmp_path):
    page, start = user.page, user.page.get_by_label("By hand").first
    user.drop(saved(tmp_path / "lesson.xlsx", KNOWN))
    start.select_option("vogel")
    user.show("By hand")
    expect(page.get_by_role("tabpanel")).to_contain_text("the plan costs 779. The optimum of 743")
    steps, entering = page.get_by_role("region", name="The steps by hand"), "[data-marks~=entering]"
    expect(steps.locator("td.route")).to_have_count(12)
    for _ in range(int(steps.get_by_role("slider").get_attribute("max"))):
        if not steps.locator(entering).count():
            user.button("Next step").press("Enter")
    expect(steps.locator(f"{entering} .corner-cost")).to_have_text("30")
    start.select_option("plan")
    expect(user.verdict).to_contain_text("There are no steps by hand")
    start.select_option("")
    user.wait()
