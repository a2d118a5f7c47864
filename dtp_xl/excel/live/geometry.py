"""Finds merged, hidden and formatted cells by halving, since Excel has no list of them."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from dtp_xl.excel.live.values import areas_of
from dtp_xl.excel.native import cells_of, comments_on, is_struck_through, number_format
from dtp_xl.sheets.areas import Area, joined
from dtp_xl.sheets.geometry import comment_text, may_state_a_unit
from dtp_xl.sheets.values import cell_list

MOST_LOOKS = 120  # at formats within one range, since each takes a call
MOST_LINES = 500  # whose visible parts are asked for at once: each part takes a call


class LiveGeometry:
    def __init__(self, sheet: Any) -> None:
        self._sheet = sheet
        self._merged: dict[Area, list[Area]] = {}
        self._all_shown: dict[tuple[Area, bool], bool] = {}
        self._unseen: dict[str, list[Area]] = {}  # by what was looked for
        self._has_more_comments = False

    def merged(self, area: Area) -> list[Area]:
        if area not in self._merged:
            found: list[Area] = []
            self._find_merged(area, found)
            self._merged[area] = sorted(found)
        return self._merged[area]

    def hidden_rows(self, area: Area) -> Iterator[int]:
        return self._hidden(area, across=False)

    def hidden_columns(self, area: Area) -> Iterator[int]:
        return self._hidden(area, across=True)

    def formats(self, area: Area) -> list[tuple[str, Area]]:
        found = self._alike(area, number_format, "a unit or currency in their number format")
        return [
            (code, own) for code, own in found if isinstance(code, str) and may_state_a_unit(code)
        ]

    def struck(self, area: Area) -> list[Area]:
        found = self._alike(area, is_struck_through, "strikethrough")
        return [own for is_struck, own in found if is_struck is True]

    def comments(self, area: Area) -> list[tuple[str, Area]]:
        found = (
            (text, area.overlap(replace(cell, sheet=area.sheet))) for text, cell in self._comments
        )
        return [(text, cell) for text, cell in found if cell]

    def unseen(self) -> list[str]:
        """Sentences on what was asked for so far, and not looked at."""
        lines = [
            f"These cells were not checked for {what}: {cell_list(areas)}."
            for what, areas in self._unseen.items()
        ]
        if self._has_more_comments:
            lines.append(f'Only the first {MOST_LOOKS} comments on "{self._sheet.name}" were read.')
        cure = "To have all of it checked, save the workbook and use dtp-xl run."
        return [" ".join([*lines, cure])] if lines else []

    @cached_property
    def _comments(self) -> list[tuple[str, Area]]:
        try:
            found = comments_on(self._sheet, MOST_LOOKS + 1)
        except Exception:  # older versions of Excel lack some of the calls
            return []
        self._has_more_comments = len(found) > MOST_LOOKS
        return [(comment_text(text), cell) for text, cell in found[:MOST_LOOKS]]

    def _alike(
        self, area: Area, look: Callable[[Any], object], what: str
    ) -> list[tuple[object, Area]]:
        """Blocks whose cells all look alike. Excel has no answer for a mix."""
        found, waiting = [], deque([area])
        for _ in range(MOST_LOOKS):
            if not waiting:
                break
            try:
                value = look(cells_of(self._sheet, waiting[0]))
            except Exception:  # a protected sheet does not tell
                break
            block = waiting.popleft()
            if value is not None:
                found.append((value, block))
            elif block.size > 1:
                waiting += block.halves(across=block.shape[1] > 1)
        if waiting:
            self._unseen[what] = joined([*self._unseen.get(what, ()), *waiting])
        return found

    def _find_merged(self, block: Area, found: list[Area]) -> None:
        if any(block.overlap(one) == block for one in reversed(found)):
            return
        cells = cells_of(self._sheet, block)
        if cells.merge_cells is False:  # a mix gives neither True nor False
            return
        if block.size == 1:
            found.append(replace(areas_of(cells.merge_area)[0], sheet=block.sheet))
            return
        for half in block.halves():
            self._find_merged(half, found)

    def _hidden(self, block: Area, across: bool) -> Iterator[int]:
        if (block, across) not in self._all_shown:
            self._all_shown[block, across] = self._shows_all(block, across)
        if self._all_shown[block, across]:
            return
        if block.shape[across] == 1:
            yield block.left if across else block.top
            return
        for half in block.halves(across):
            yield from self._hidden(half, across)

    def _shows_all(self, block: Area, across: bool) -> bool:
        """True only if no line is hidden; but lines of uneven size can give False."""
        cells, lines = cells_of(self._sheet, block), block.shape[across]
        first = cells_of(self._sheet, Area.cell(block.sheet, block.top, block.left))
        whole, one = (part.width if across else part.height for part in (cells, first))
        if not one or math.isclose(whole, lines * one, abs_tol=one / 4):
            return bool(one)
        try:
            visible = cells.get_special_cells("visible") if lines <= MOST_LINES else []
        except Exception:  # a protected sheet does not tell
            return False
        return any(part.shape[across] == lines for part in visible)
