"""Chromium with the built page in it, as a user has it: opened from disk, and offline."""

import base64
import contextlib
import os
import re
import shutil
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 90_000  # only a failure takes this long
expect.set_options(timeout=PATIENCE_MS)
_DROP = """(target, files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, data] of files) {
        const bytes = Uint8Array.from(atob(data), (one) => one.charCodeAt(0));
        dataTransfer.items.add(new File([bytes], name));
    }
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@contextlib.contextmanager
def chromium():
    names = "chromium", "chromium-browser", "google-chrome"
    path = os.environ.get("DTP_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if path is None:
        raise RuntimeError("There is no chromium on the PATH. Install it, or set DTP_CHROMIUM.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


class User:
    def __init__(self, browser):
        context = browser.new_context(offline=True, viewport={"width": 1280, "height": 800})
        self.page, self.errors = context.new_page(), []
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", self._logged)

    def _logged(self, message):
        if message.type == "error":
            self.errors.append(message.text)

    def open(self, path):
        self.page.goto(Path(path).resolve().as_uri())

    def wait(self):
        self.page.get_by_role("status").get_by_text("Ready").wait_for()

    def choose_files(self, *paths):
        """Returns once the page has taken them, which makes a new row of options."""
        before = self.page.query_selector(".options")
        self.page.get_by_label("Choose files").set_input_files(paths)
        if before:
            before.wait_for_element_state("hidden")
        self.page.locator(".options").wait_for()

    def drop(self, *paths):
        self.choose_files(*paths)
        self.wait()

    def let_fall(self, *paths, on="main"):
        """With a drop event, as from a file manager."""
        files = [[path.name, base64.b64encode(path.read_bytes()).decode()] for path in paths]
        self.page.locator(on).evaluate(_DROP, files)

    def button(self, name):
        return self.page.get_by_role("button", name=name)

    def show(self, name):
        self.page.get_by_role("tab", name=name).first.click()

    def mark(self, cells):
        return self.page.locator(f'.mark[data-range="{cells}"]')

    def select(self, sheet, address):
        """With the mouse. The cells must be in view."""
        self.page.get_by_role("tablist", name="Sheets").get_by_role("tab", name=sheet).first.click()
        self.page.get_by_role("application").evaluate("(grid) => grid.scrollTo(0, 0)")
        for place, (letters, row) in enumerate(re.findall(r"([A-Z]+)(\d+)", address)):
            column, row = (
                self.page.locator(edge).get_by_text(text, exact=True).bounding_box()
                for edge, text in ((".letters", letters), (".numbers", row))
            )
            self.page.mouse.move(column["x"] + 8, row["y"] + row["height"] / 2)
            if place == 0:
                self.page.mouse.down()
        self.page.mouse.up()

    def give_role(self, role):
        """By its button if it is among the few that are offered, and else by the search."""
        card = self.page.get_by_role("form", name="Selected cells")
        search, button = card.get_by_role("searchbox"), card.locator(f'[data-role="{role}"]')
        search.wait_for()
        if not button.count():
            search.fill(role)
        button.click()
        self.wait()

    def set(self, label, value=True):
        """A control of the open entry, or else of the whole recipe."""
        entry = self.page.locator(".recipe-entry[open]")
        label = re.compile(re.escape(label))
        group, control = entry.locator("fieldset", has_text=label), entry.get_by_label(label)
        if isinstance(value, list):
            control = group
        elif not control.count():
            control = self.page.locator(".builder > .form").get_by_label(label)
        control = control.first
        if not control.is_visible():
            entry.get_by_text("More options").click()
        if isinstance(value, list):
            for text in control.locator("label").all_inner_texts():
                if control.get_by_label(text, exact=True).is_checked() != (text in value):
                    control.get_by_label(text, exact=True).click()
                    self.wait()
        elif isinstance(value, str):
            option = control.locator("option", has_text=value).first
            control.select_option(option.get_attribute("value"))
        else:
            control.click()
        self.wait()

    def download(self, folder, button="Download"):
        with self.page.expect_download() as saving:
            self.button(button).click()
        path = folder / "downloads" / saving.value.suggested_filename
        saving.value.save_as(path)
        return path

    @property
    def verdict(self):
        return self.page.get_by_role("region", name="Verdict")
