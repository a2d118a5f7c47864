"""DTP By hand: a tableau for each step, in which a route is a box with its cost in the corner."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from dtp_xl.report.by_hand.board import HandStep, Mark, TableauCell
from dtp_xl.report.by_hand.lesson import Lesson
from dtp_xl.report.names import MARK_LINE
from dtp_xl.report.page import (
    ACCENT,
    BOLD,
    GREY,
    HEADER,
    INK,
    Look,
    Page,
    Value,
    shown_width,
)

LEAST_WIDTH, WIDEST_LABEL = 9, 22
PAGE_WIDTH = 114  # most sentences then take one line, and three small tableaux one page
_NUMBER = re.compile(r"−?[\d,]+(\.\d+)?")
_ASIDE = Look(size=10, color=GREY)
_CORNER = Look(size=9, color=INK, align="right")
_FILLS: dict[Mark, Look] = {
    "crossed": Look(fill="E7E7E7"),
    "chosen": Look(fill=ACCENT),
    "entering": Look(fill="D9EAD3"),
    "leaving": Look(fill="F8D7D3"),
}
_FONTS: dict[Mark, Look] = {
    "used": BOLD,
    "empty": Look(color=GREY),
    "plus": Look(bold=True, color="1B5E20"),
    "minus": Look(bold=True, color="C00000"),
}


def by_hand_page(lesson: Lesson, name: str, mark_line: str = MARK_LINE) -> Page:
    span = max(len(step.tableau[0]) for step in lesson.steps)
    page = Page.titled(name, span, lesson.title, mark_line)
    page.shows_grid = False
    page.paragraph(lesson.summary, BOLD)
    for rule in lesson.rules:
        page.paragraph(rule, _ASIDE)
    starts = []
    for count, step in enumerate(lesson.steps, 1):
        starts.append(page.next_row + 1)
        page.heading(f"Step {count}. {step.title}")
        page.paragraph(step.sentence)
        _add_tableau(page, step.tableau)
        for line in step.arithmetic:
            page.paragraph(line, _ASIDE)
    page.widths = _widths(lesson.steps, span)
    page.finish(least_width=PAGE_WIDTH).break_before(starts)
    return page


def _width(box: TableauCell) -> float:
    return 1.1 * max(shown_width(box.text), shown_width(box.cost)) + 1


def _widths(steps: Sequence[HandStep], span: int) -> dict[int, float]:
    """All but the first column are alike. Long labels wrap, and figures never do."""

    def width(box: TableauCell) -> float:
        return min(_width(box), WIDEST_LABEL) if "label" in box.marks else _width(box)

    rows = [row for step in steps for row in step.tableau]
    first = max(width(row[0]) for row in rows)
    others = max(width(box) for row in rows for box in row[1:])
    return {k: max(first if k == 1 else others, LEAST_WIDTH) for k in range(1, span + 1)}


def _add_tableau(page: Page, tableau: Sequence[Sequence[TableauCell]]) -> None:
    """A row of routes takes two rows of the sheet: the costs, and under them the amounts."""
    top, width = page.next_row, len(tableau[0])
    columns = 1 + sum(bool(box.cost) for box in tableau[1])
    details = []
    for boxes in tableau:
        first = page.next_row
        if has_routes := bool(boxes[1].cost):
            page.rows.append([_value(box.cost) for box in boxes])
            details.append((page.area(first, 2, first, columns), _CORNER))
        last = page.next_row
        page.rows.append(
            [box.text or None if "label" in box.marks else _value(box.text) for box in boxes]
        )
        right = width if has_routes or first == top else columns
        details.append((page.area(first, 1, last, right), Look(sides=True)))
        details.append((page.area(last, 1, last, right), Look(line_below=True)))
        if any(_width(box) > WIDEST_LABEL for box in boxes if "label" in box.marks):
            page.wrap(page.area(last, 1, last, width if first == top else 1))
        for looks, row in ((_FILLS, first), (_FONTS, last)):
            details += [
                (page.area(row, left, last, end), look) for left, end, look in _runs(boxes, looks)
            ]
    bottom = page.next_row - 1
    page.looks += [
        (page.area(top, 2, bottom, width), Look(align="center")),
        (page.area(top, 1, top, width), replace(HEADER, line_above=True)),
        (page.area(top, 1, bottom, 1), HEADER),
        *details,
    ]


def _runs(boxes: Sequence[TableauCell], looks: dict[Mark, Look]) -> list[tuple[int, int, Look]]:
    """Neighbours that look alike are one range, since in Excel each range is a call."""

    def look_of(box: TableauCell) -> Look | None:
        return next((looks[mark] for mark in reversed(box.marks) if mark in looks), None)

    runs = []
    for look, own in groupby(enumerate(boxes, 1), lambda pair: look_of(pair[1])):
        if look is not None:
            columns = [column for column, _ in own]
            runs.append((columns[0], columns[-1], look))
    return runs


def _value(text: str) -> Value:
    """A figure that was stored as text would get Excel's green corner."""
    if _NUMBER.fullmatch(text):
        return float(text.replace("−", "-").replace(",", ""))
    return text or None
