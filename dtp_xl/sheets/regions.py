"""The rectangles of a sheet whose filled cells touch each other."""

from collections import defaultdict
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from dtp_xl.sheets.view import View

BAND = 32  # rows whose regions are listed together


@dataclass(frozen=True, order=True)
class Box:
    """Places in a view; `bottom` and `right` are one past the end."""

    top: int
    left: int
    bottom: int
    right: int

    def touches(self, other: "Box") -> bool:
        down = self.top < other.bottom and other.top < self.bottom
        return down and self.left < other.right and other.left < self.right

    def union(self, other: "Box") -> "Box":
        return Box(
            min(self.top, other.top),
            min(self.left, other.left),
            max(self.bottom, other.bottom),
            max(self.right, other.right),
        )


def regions(view: View) -> list[Box]:
    """From the top down. Rows that are filled alike are taken together, so long lists are quick."""
    if view not in _found and view.swapped:
        _found[view] = sorted(Box(b.left, b.top, b.right, b.bottom) for b in regions(view.across))
    elif view not in _found:
        _found[view] = _regions(view.roles != 0)
    return _found[view]


def regions_touching(view: View, box: Box) -> list[Box]:
    if view not in _by_row:
        _by_row[view] = defaultdict(list)
        for region in regions(view):
            for band in _bands(region):
                _by_row[view][band].append(region)
    near = {region for band in _bands(box) for region in _by_row[view].get(band, ())}
    return sorted(filter(box.touches, near))


def _bands(box: Box) -> range:
    return range(box.top // BAND, box.bottom // BAND + 1)


_by_row: WeakKeyDictionary[View, dict[int, list[Box]]] = WeakKeyDictionary()
_found: WeakKeyDictionary[View, list[Box]] = WeakKeyDictionary()


def _regions(filled: np.ndarray) -> list[Box]:
    changes = (np.flatnonzero((filled[1:] != filled[:-1]).any(axis=1)) + 1).tolist()
    done: list[Box] = []
    growing: list[Box] = []
    for top, bottom in zip(changes, [*changes[1:], len(filled)], strict=False):
        edges = (np.flatnonzero(filled[top, 1:] != filled[top, :-1]) + 1).tolist()
        # A run joins the boxes that reach down to it, so gaps inside a table do not part it.
        runs = [
            Box(top, left, bottom, right)
            for left, right in zip(edges[::2], edges[1::2], strict=True)
        ]
        merged: list[Box] = []
        for box in sorted([*growing, *runs], key=lambda box: box.left):
            if merged and box.left < merged[-1].right:
                merged[-1] = merged[-1].union(box)
            else:
                merged.append(box)
        done += [box for box in merged if box.bottom < bottom]
        growing = [box for box in merged if box.bottom == bottom]
    return sorted(done + growing)
