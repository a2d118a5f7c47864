"""A piece as rectangles of a sheet, in each of which every cell is treated alike."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Bools, Ints
from dtp_xl.recipe.locate.labels import part_of
from dtp_xl.recipe.locate.sheets import Lines, Sheets
from dtp_xl.recipe.located import Factor, Located, Piece, RoleTable
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.view import Cells


@dataclass(frozen=True, eq=False)
class Wanted:
    """The items that one axis has in a rectangle, and the cells that may label them."""

    labels: Sequence[str]
    items: Ints
    lines: Sequence[Cells]

    @property
    def texts(self) -> list[str]:
        return [self.labels[item] for item in self.items.ravel().tolist()]


@dataclass(frozen=True, eq=False)
class Rectangle:
    """`cells` are upright, and in the workbook as its files have it."""

    cells: Cells
    wanted: dict[str, Wanted]
    signs: Cells | None
    factors: dict[str, Any]  # the keys times and over


def numbers_of(cells: Cells) -> Lines:
    """Of their rows and their columns on the sheet."""
    upright, sheet = cells.across if cells.view.swapped else cells, cells.view.sheet
    return sheet.rows[upright.rows], sheet.columns[upright.columns]


def address(cells: Cells, with_sheet: bool = False) -> str:
    """Such as "B2:B5,B7"."""
    rows, columns = (
        np.split(own, np.flatnonzero(np.diff(own) != 1) + 1) for own in numbers_of(cells)
    )
    name = cells.view.sheet.name
    areas = [Area(name, *map(int, (r[0], c[0], r[-1], c[-1]))) for r in rows for c in columns]
    return ",".join([str(areas[0]) if with_sheet else areas[0].a1, *(a.a1 for a in areas[1:])])


def rectangles(located: Located, piece: Piece, cells: Cells, sheets: Sheets) -> Iterator[Rectangle]:
    def upright(array: np.ndarray | bool) -> np.ndarray:
        return np.atleast_2d(array).T if cells.view.swapped else np.atleast_2d(array)

    def among(own: Cells, rows: Ints, columns: Ints) -> Cells:
        down, along = numbers_of(own)
        return sheets.cells(own.view.sheet.name, (down[rows], along[columns]))

    shape = upright(cells.roles).shape
    is_kept = np.ones(shape, bool) if piece.skipped is None else ~upright(piece.skipped)
    masks = [np.broadcast_to(upright(factor.where), shape) for factor in piece.factors]
    for rows, columns in _alike(is_kept, [mask for mask in masks if not mask.all()]):
        wanted = {
            located.axes[k].key: Wanted(
                located.axes[k].labels, part_of(upright(items), rows, columns), lines
            )
            for k, items, lines in zip(
                piece.over, piece.items, piece.lines or [()] * len(piece.over), strict=True
            )
        }
        own = [f for f, mask in zip(piece.factors, masks, strict=True) if mask[rows[0], columns[0]]]
        signs = piece.signs and among(piece.signs, rows, columns)
        yield Rectangle(among(cells, rows, columns), wanted, signs, factor_keys(own))


def _alike(is_kept: Bools, masks: Sequence[Bools]) -> Iterator[tuple[Ints, Ints]]:
    """Rows and columns that meet only in cells which agree in every mask."""
    if is_kept.all() and not masks:
        yield np.arange(is_kept.shape[0]), np.arange(is_kept.shape[1])
        return
    kinds = np.zeros(is_kept.shape, np.intp)
    for mask in masks:
        kinds = np.unique(2 * kinds + mask, return_inverse=True)[1].reshape(is_kept.shape)
    for kind in dict.fromkeys(kinds[is_kept].tolist()):
        patterns, groups = np.unique((kinds == kind) & is_kept, axis=0, return_inverse=True)
        for group, pattern in enumerate(patterns):
            if pattern.any():
                yield np.flatnonzero(groups.ravel() == group), np.flatnonzero(pattern)


def factor_keys(factors: Sequence[Factor]) -> dict[str, Any]:
    size = math.prod(f.by**f.power for f in factors if isinstance(f.by, float | int))
    found: dict[str, list[Any]] = {"times": [], "over": []}
    if 0 < size < 0.1 and math.isclose(1 / size, round(1 / size), rel_tol=1e-14):
        found["over"].append(round(1 / size))
    elif size != 1:
        found["times"].append(size)
    for factor in factors:
        if isinstance(factor.by, RoleTable):
            found["times" if factor.power > 0 else "over"].append(factor.by.name)
    return {key: own[0] if len(own) == 1 else own for key, own in found.items() if own}
