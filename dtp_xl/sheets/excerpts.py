"""Copies of a sheet with only some of its rows, each in time that follows its own size."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Generic, TypeVar

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import CellType, Sheet
from dtp_xl.sheets.geometry import Geometry, KnownGeometry

T = TypeVar("T")


class Excerpts:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        known = sheet.geometry if isinstance(sheet.geometry, KnownGeometry) else KnownGeometry()
        self._merged = _ByRows(known.areas, known.areas)
        self._struck = _ByRows(known.struck_through, known.struck_through)
        self._formats = _ByRows(known.formatted, [area for _, area in known.formatted])
        self._comments = _ByRows(known.commented, [area for _, area in known.commented])

    def with_rows(self, places: Ints) -> Sheet:
        """`places` are sorted, and include the blank border. The cells keep their addresses."""
        sheet = self._sheet
        rows, kinds, values = sheet.rows[places], sheet.kinds[places], sheet.values[places]
        is_text = kinds > CellType.NUMBER
        ids, values[is_text] = np.unique(values[is_text].astype(np.intp), return_inverse=True)
        texts = [sheet.texts[text] for text in ids.tolist()]
        geometry = self._geometry(rows)
        return replace(sheet, rows=rows, kinds=kinds, values=values, texts=texts, geometry=geometry)

    def _geometry(self, rows: Ints) -> Geometry:
        whole = self._sheet.geometry
        if not isinstance(whole, KnownGeometry):
            return whole
        return KnownGeometry(
            self._merged.reaching(rows),
            [row for row in rows.tolist() if row in whole.rows],
            whole.columns,
            self._formats.reaching(rows),
            self._struck.reaching(rows),
            self._comments.reaching(rows),
        )


class _ByRows(Generic[T]):
    """Things that each cover an area."""

    def __init__(self, things: Sequence[T], areas: Sequence[Area]) -> None:
        self._things = things
        self._tops = np.array([area.top for area in areas], np.intp)
        self._ends = np.array([area.bottom + 1 for area in areas], np.intp)

    def reaching(self, rows: Ints) -> list[T]:
        is_met = rows.searchsorted(self._tops) < rows.searchsorted(self._ends)
        return [self._things[place] for place in np.flatnonzero(is_met).tolist()]
