"""Splits a change that is no simple path, as from three dimensions on, into its simplest parts.

Each part is a vertex of: min Σ y subject to a saving of 1, where y >= 0 runs the same way as the
change on every column and on every row. So what is left after taking it is such a change again.
"""

import math

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Sparse, sparse, stacked, tidy, times
from dtp_xl.core.explain.paths import ROUNDING, Moves
from dtp_xl.core.lp.probe import LpProbe
from dtp_xl.core.model.program import Program
from dtp_xl.errors import SolverError

MOST_PARTS = 20
LARGEST_DENOMINATOR = 12  # of the shares in a part that is to move whole units


def circuits(program: Program, change: Moves, rows: Bools, whole: set[int]) -> list[Moves]:
    """They add up to the change, and none takes one of the `rows` the other way."""
    ids, signs = np.array(list(change), np.intp), np.sign(list(change.values()))
    entries = program.entries(ids)
    entries = entries.only(rows[entries.rows])
    own, places = np.unique(entries.rows, return_inverse=True)
    values = entries.values * signs[entries.columns]
    matrix = sparse(values, places, entries.columns, (own.size, ids.size))
    left, is_whole = np.abs(list(change.values())), np.isin(ids, list(whole))
    savings, parts = -program.values[ids] * signs, list[Floats]()
    while len(parts) < MOST_PARTS and savings @ left > ROUNDING * np.abs(savings) @ left:
        try:
            part = _simplest_part(matrix, savings, left, is_whole)
        except SolverError:
            break
        if not part.any():
            break
        parts.append(part)
        left = np.where(left - part > ROUNDING * left, tidy(left - part, left.max()), 0.0)
    return [
        dict(zip(ids[part > 0].tolist(), (signs * part)[part > 0].tolist(), strict=True))
        for part in (*parts, left)
        if part.any()
    ]


def _simplest_part(matrix: Sparse, savings: Floats, left: Floats, is_whole: Bools) -> Floats:
    """As much of it as fits in what is left; nothing if it fails its check."""
    size, noise = left.size, ROUNDING * times(abs(matrix), left)
    totals = times(matrix, left)
    rises, falls = totals > noise, totals < -noise
    saved = sparse(savings / np.abs(savings).max(), np.zeros(size), np.arange(size), (1, size))
    bounds = np.append(np.where(falls, -np.inf, 0), 1), np.append(np.where(rises, np.inf, 0), 1)
    probe = LpProbe(stacked([matrix, saved]), bounds, (np.zeros(size), np.where(left, np.inf, 0)))
    shares = probe.best(-np.ones(size))
    if not shares.max() > 0:
        return np.zeros(size)
    shares = np.maximum(tidy(shares / shares.max(), 1e4), 0) * (left > 0)
    gains = times(matrix, shares)
    gains[np.abs(gains) <= 1e-11 * times(abs(matrix), shares)] = 0
    if ((gains > 0) & ~rises).any() or ((gains < 0) & ~falls).any():
        return np.zeros(size)
    rooms = left[shares > 0] / shares[shares > 0], totals[gains != 0] / gains[gains != 0]
    return tidy(_whole_multiple(shares[is_whole], float(np.concatenate(rooms).min())) * shares)


def _whole_multiple(shares: Floats, most: float) -> float:
    """The largest factor up to `most` that makes these shares whole numbers, or 0."""
    if not shares.any():
        return most
    for denominator in range(1, LARGEST_DENOMINATOR + 1):
        step = denominator / float(shares.max())
        if np.allclose(shares * step, np.rint(shares * step), rtol=0, atol=ROUNDING):
            return step * math.floor(most / step + ROUNDING)
    return 0.0
