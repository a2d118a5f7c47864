"""The cells that the Problem depends on. To have been given a role is not enough."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from dtp_xl.reading.result import Reading, Used
from dtp_xl.recipe.located import Piece, RoleTable
from dtp_xl.recipe.recipe import LOOKUP
from dtp_xl.sheets.view import Cells


def depended_on(reading: Reading) -> list[Cells]:
    """With the lookups' cells, of which the recipe keeps only the items."""
    pieces = reading.located.pieces if reading.located else ()
    lookups = (used.cells for used in reading.used if used.role == LOOKUP)
    return list(dict.fromkeys([*_cells_of(pieces), *lookups]))


def tying_labels(used: Used) -> list[Cells]:
    """Without the rows from which no figure was taken, such as settings under a list."""
    lines = []
    for line in used.labels:
        cells = used.cells if line.view.swapped == used.cells.view.swapped else used.cells.across
        if np.array_equal(line.rows, cells.rows):
            lines.append(line)
            continue
        is_tying = np.isin(line.rows, cells.rows)
        is_parallel = line.view is cells.view and is_tying.any()
        lines.append(replace(line, rows=line.rows[is_tying]) if is_parallel else line)
    return lines


def _cells_of(pieces: Iterable[Piece]) -> Iterator[Cells]:
    for piece in pieces:
        factors = [factor.by for factor in piece.factors]
        card = vars(piece.card).values() if piece.card else ()
        for part in (piece.cells, piece.latest, *factors, *card):
            if isinstance(part, Cells):
                yield part
            elif isinstance(part, RoleTable):
                yield from _cells_of(part.pieces)
