"""What a sheet shows beyond its values: merged and hidden cells, formats and comments."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from dtp_xl.sheets.areas import Area

# In any language: "[Threaded comment]", a notice that ends in this link, and then "Comment:".
_THREAD_NOTICE = re.compile(r"\A\s*\[.*?linkid=870924\S*(?:.*?[:\uff1a]\s)?\s*", re.DOTALL)


class Geometry(Protocol):
    """Asked about one area at a time, since in an open workbook each answer takes a while."""

    def merged(self, area: Area) -> list[Area]:
        """The merged cells that reach into the area."""

    def hidden_rows(self, area: Area) -> Iterator[int]:
        """From the top."""

    def hidden_columns(self, area: Area) -> Iterator[int]:
        """From the left."""

    def formats(self, area: Area) -> list[tuple[str, Area]]:
        """The number formats that may state a unit, each with cells that have it."""

    def struck(self, area: Area) -> list[Area]:
        """The cells that are struck through."""

    def comments(self, area: Area) -> list[tuple[str, Area]]:
        """Each with its cell."""


def may_state_a_unit(code: str) -> bool:
    return re.search(r'[$€£¥₹%]|"[^"]*[^\W\d]|\\[^\W\d]', code) is not None


def comment_text(text: str) -> str:
    """Without the notice for older versions that Excel puts before a threaded comment."""
    return _THREAD_NOTICE.sub("", text)


@dataclass(frozen=True)
class KnownGeometry:
    areas: Sequence[Area] = ()
    rows: Collection[int] = ()
    columns: Collection[int] = ()
    formatted: Sequence[tuple[str, Area]] = ()
    struck_through: Sequence[Area] = ()
    commented: Sequence[tuple[str, Area]] = ()

    def merged(self, area: Area) -> list[Area]:
        return sorted(filter(area.overlap, (replace(one, sheet=area.sheet) for one in self.areas)))

    def hidden_rows(self, area: Area) -> Iterator[int]:
        return iter(sorted(row for row in self.rows if area.top <= row <= area.bottom))

    def hidden_columns(self, area: Area) -> Iterator[int]:
        return iter(sorted(one for one in self.columns if area.left <= one <= area.right))

    def formats(self, area: Area) -> list[tuple[str, Area]]:
        return _within(area, self.formatted)

    def struck(self, area: Area) -> list[Area]:
        return [own for _, own in _within(area, [("", one) for one in self.struck_through])]

    def comments(self, area: Area) -> list[tuple[str, Area]]:
        return _within(area, self.commented)


def _within(area: Area, pairs: Sequence[tuple[str, Area]]) -> list[tuple[str, Area]]:
    """The sheet may have been renamed since they were read."""
    parts = ((text, area.overlap(replace(own, sheet=area.sheet))) for text, own in pairs)
    return [(text, part) for text, part in parts if part]
