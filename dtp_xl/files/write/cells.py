"""A page's cells as XML. openpyxl would take five times as long over a large plan."""

import re
from collections.abc import Callable
from itertools import zip_longest

import numpy as np

from dtp_xl.report.page import PLAIN, Look, Page
from dtp_xl.sheets.areas import column_letters

_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_COULD_BE_PARSED = re.compile(r"\W|.*\d|(?:true|false)$", re.IGNORECASE)
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})

Styles = Callable[[Look, bool], int]  # from a look, and whether text must stay text after an edit


def sheet_data(page: Page, style_of: Styles) -> tuple[str, str]:
    """The rows, and the address of all their cells."""
    looks, places = _looks(page)
    letters = [column_letters(column) for column in range(1, len(places[0]) + 1)]
    texts: dict[str, tuple[str, bool]] = {}
    styles: dict[tuple[int, bool], int] = {}
    lines = []
    for row, (values, own) in enumerate(zip(page.rows, places, strict=True), 1):
        height = page.heights.get(row)
        sized = "" if height is None else f' ht="{round(height, 1):g}" customHeight="1"'
        cells = [f'<row r="{row}"{sized}>']
        for letter, look, value in zip_longest(letters, own, values):
            if isinstance(value, str):
                content, is_guarded = texts.get(value) or texts.setdefault(value, _text(value))
            elif value is not None:
                content, is_guarded = f"><v>{value:.16g}</v></c>", False
            elif looks[look].fill or looks[look].has_lines:
                content, is_guarded = "/>", False
            else:
                continue
            if (style := styles.get((look, is_guarded))) is None:
                style = styles[look, is_guarded] = style_of(looks[look], is_guarded)
            cells.append(f'<c r="{letter}{row}" s="{style}"{content}')
        lines.append("".join(cells) + "</row>")
    return "".join(lines), f"A1:{letters[-1]}{len(lines)}"


def _looks(page: Page) -> tuple[list[Look], list[list[int]]]:
    """The looks that occur, and each cell's place among them."""
    width = max(*map(len, page.rows), *(area.right for area, _ in page.looks), 1)
    places, known = np.zeros((len(page.rows), width), np.intp), {PLAIN: 0}
    looks = [PLAIN]
    for area, look in page.looks:
        block = places[area.top - 1 : area.bottom, area.left - 1 : area.right]
        before = block.copy()
        for under in set(before.ravel().tolist()):
            combined = look.over(looks[under])
            if combined not in known:
                known[combined] = len(looks)
                looks.append(combined)
            block[before == under] = known[combined]
    return looks, places.tolist()


def _text(value: str) -> tuple[str, bool]:
    """The rest of its cell's tag, and whether Excel would parse it if it were typed."""
    if not value:
        return "/>", False
    text = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value).translate(_ENTITIES)
    spaced = ' xml:space="preserve"' if text != text.strip() else ""
    content = f' t="inlineStr"><is><t{spaced}>{text}</t></is></c>'
    return content, _COULD_BE_PARSED.match(value) is not None
