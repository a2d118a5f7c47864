"""Array types, and the few array helpers that several modules share."""

import math
from collections.abc import Sequence
from functools import reduce
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from scipy.sparse import csc_array

Sparse: TypeAlias = "csc_array[np.float64]"
Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]  # 32 bits in a browser: multiply two of them as int64
Bools: TypeAlias = NDArray[np.bool_]
Route: TypeAlias = tuple[int, ...]

_POWERS = np.array([float(10**digits) for digits in range(300)])


def outer(operation: np.ufunc, vectors: Sequence[Floats]) -> Floats:
    """`operation` over every choice of one entry per vector, flat, the last vector fastest."""
    return reduce(lambda left, right: operation.outer(left, right).ravel(), vectors)


def as_routes(indices: Ints) -> list[Route]:
    return list(zip(*indices.T.tolist(), strict=True))


def tidy(values: ArrayLike, reference: float = 0.0) -> Floats:
    """Snap values that are within rounding error of a short decimal; leave the others alone.

    `reference` is the size of the numbers that the values were computed from.

    >>> tidy([149.99999999999997, 1 / 3, 1e-17], reference=1).tolist()
    [150.0, 0.3333333333333333, 0.0]
    """
    values = np.asarray(values, dtype=float)
    broken = np.count_nonzero(is_broken := values != np.rint(values))
    if 4 * broken < values.size:  # as with the duals of a million limits, which are nearly all 0
        values = np.asarray(values + 0.0)
        if broken:
            values[is_broken] = tidy(values[is_broken], reference)
        return values
    with np.errstate(all="ignore"):
        noise = 2e-13 * np.abs(values) + 1e-14 * reference
        digits = np.fmin(np.fmax(-np.log10(noise), 3), _POWERS.size).astype(np.intp) - 1
        shift = _POWERS[digits]
        short = np.rint(values * shift) / shift
        return np.where(np.abs(short - values) <= noise, short, values) + 0.0


def tidy_one(value: float, reference: float = 0.0) -> float:
    """The same for one number, without numpy's overhead."""
    value = float(value)
    noise = 2e-13 * abs(value) + 1e-14 * float(reference)
    if not 1e-290 < noise < 1e290:
        return value + 0.0
    shift = 10.0 ** max(2, math.floor(-math.log10(noise)) - 1)
    short = round(value * shift) / shift
    return (short if abs(short - value) <= noise else value) + 0.0


def clipped(values: Floats, least: Floats | float, most: Floats | float) -> Floats:
    """As np.clip, whose overhead counts in a loop over small arrays."""
    return np.minimum(np.maximum(values, least), most)


def is_whole(values: Floats) -> bool:
    finite = values[np.isfinite(values)]
    return bool(np.all(np.abs(finite - np.rint(finite)) <= 1e-9 + 1e-14 * np.abs(finite)))


def power_of_two(value: float) -> float:
    """The next one above the value. Dividing by it adds no rounding error."""
    return math.ldexp(1.0, math.frexp(value)[1])


def exact_sum(values: Floats) -> float:
    """As math.fsum, which takes long, and matters only where large terms cancel."""
    if values.size > 200:
        total = float(values.sum())
        if 10 * abs(total) >= np.abs(values).sum():
            return total
    return math.fsum(values.tolist())


def sums_by(places: Ints, values: Floats, size: int) -> Floats:
    return np.bincount(places, values, size).astype(float, copy=False)


def union(*ids: Ints) -> Ints:
    """Sorted, each once. numpy's own call hashes first, which takes several times as long."""
    both = np.sort(np.concatenate(ids))
    once: Ints = both[np.append(True, both[1:] != both[:-1])[: both.size]]
    return once


def spans(starts: Ints, counts: Ints) -> Ints:
    """Each range(start, start + count) in turn.

    >>> spans(np.array([5, 0]), np.array([2, 3])).tolist()
    [5, 6, 0, 1, 2]
    """
    offsets = np.cumsum(counts) - counts
    places: Ints = np.arange(int(counts.sum())) + np.repeat(starts - offsets, counts)
    return places


def sparse(
    values: ArrayLike, rows: ArrayLike, columns: ArrayLike, shape: tuple[int, int]
) -> Sparse:
    """Entries at the same place add up."""
    from scipy.sparse import csc_array

    rows, columns = np.asarray(rows, np.int32), np.asarray(columns, np.int32)
    entries = np.broadcast_to(np.asarray(values, float), rows.shape)
    if (columns[1:] > columns[:-1]).all():  # nothing to sort or to add up
        starts = np.zeros(shape[1] + 1, np.int32)
        starts[columns + 1] = 1
        matrix = csc_array((entries.copy(), rows.copy(), starts.cumsum(dtype=np.int32)), shape)
    else:
        matrix = csc_array((entries, (rows, columns)), shape)
    matrix.eliminate_zeros()
    return matrix


def times(matrix: Sparse, vector: ArrayLike) -> Floats:
    return np.asarray(matrix @ np.asarray(vector, float), float)


def stacked(matrices: Sequence[Sparse]) -> Sparse:
    """As a sum of shifted parts: scipy's vstack would sort all the entries again."""
    from scipy.sparse import csc_array

    parts = [csc_array(matrix) for matrix in matrices]
    starts = np.cumsum([0, *(part.shape[0] for part in parts)]).tolist()
    shape = starts[-1], parts[0].shape[1]
    shifted = (
        csc_array((part.data, part.indices + start, part.indptr), shape)
        for part, start in zip(parts, starts, strict=False)
    )
    return reduce(lambda left, right: csc_array(left + right), shifted)


def widened(matrix: Sparse, width: int) -> Sparse:
    """With empty columns at its end."""
    from scipy.sparse import csc_array

    if matrix.shape[1] == width:
        return matrix
    starts = np.pad(matrix.indptr, (0, width - matrix.shape[1]), "edge")
    return csc_array((matrix.data, matrix.indices, starts), (matrix.shape[0], width))


def numbered(*tables: Ints) -> list[Ints]:
    """A number for each row of each table, the same wherever the rows are equal."""
    rows = np.concatenate(tables)
    numbers = np.zeros(len(rows), np.intp)
    for column in rows.T:
        pairs = numbers.astype(np.int64) * (int(column.max(initial=0)) + 1) + column
        numbers = np.unique(pairs, return_inverse=True)[1]
    return np.split(numbers, np.cumsum([len(table) for table in tables[:-1]], dtype=np.intp))
