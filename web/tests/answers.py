"""What the tests of the answer's views share."""

import contextlib

from playwright.sync_api import expect

_BOXES = """(svg) => {
    const frame = svg.getBoundingClientRect();
    return [...svg.querySelectorAll("text")].map((text) => {
        const { left, right, top, bottom } = text.getBoundingClientRect();
        const margin = Math.min(
            left - frame.left, frame.right - right, top - frame.top, frame.bottom - bottom);
        const isName = text.classList.contains("name");
        return { text: text.textContent, left, right, top, bottom, isName, margin };
    });
}"""


def region(user, name):
    return user.page.get_by_role("region", name=name, exact=True)


def press(user, *keys):
    for key in keys:
        user.page.keyboard.press(key)


def search(user, label, text):
    user.page.get_by_label(label).fill(text)
    press(user, "Enter")


def column(table, place):
    return table.locator(f"tbody td:nth-child({place})").all_inner_texts()


def legible_names(svg):
    """Its names, none of which covers another text or runs over the edge."""
    boxes = svg.evaluate(_BOXES)
    for place, one in enumerate(boxes):
        assert one["margin"] > -2, one
        for other in boxes[:place]:
            across = min(one["right"], other["right"]) - max(one["left"], other["left"])
            down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
            assert across <= 1 or down <= 1, (one, other)
    return [one["text"] for one in boxes if one["isName"]]


@contextlib.contextmanager
def window(user, width):
    """Once its diagram has been drawn again for it."""
    page = user.page
    page.set_viewport_size({"width": width, "height": 800})
    try:
        figure = region(user, "Flows").locator("figure")
        wanted = figure.evaluate("(own) => own.clientWidth")
        expect(figure.locator("svg")).to_have_attribute("width", str(wanted))
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        yield
    finally:
        page.set_viewport_size({"width": 1280, "height": 800})
