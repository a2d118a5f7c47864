"""Chromium with the built page in it, as a user has it: opened from disk, and offline."""

import contextlib
import os
import shutil
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 90_000  # only a failure takes this long
expect.set_options(timeout=PATIENCE_MS)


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
        self.page.set_input_files("input[type=file]", paths)
        if before:
            before.wait_for_element_state("hidden")
        self.page.locator(".options").wait_for()

    def drop(self, *paths):
        self.choose_files(*paths)
        self.wait()

    def button(self, name):
        return self.page.get_by_role("button", name=name)

    def show(self, name):
        self.page.get_by_role("tab", name=name).first.click()

    def mark(self, cells):
        return self.page.locator(f'.mark[data-range="{cells}"]')

    def download(self, folder):
        with self.page.expect_download() as saving:
            self.button("Download").click()
        path = folder / "downloads" / saving.value.suggested_filename
        saving.value.save_as(path)
        return path

    @property
    def verdict(self):
        return self.page.get_by_role("region", name="Verdict")
