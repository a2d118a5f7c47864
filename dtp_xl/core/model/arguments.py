"""Checks the arguments of `Problem` that set its dimensions, and turns figures into arrays."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.model.parts import Cost, Margin, Over
from dtp_xl.core.model.space import Space, usual_labels, usual_name
from dtp_xl.errors import InputError
from dtp_xl.limits import MAX_ROUTES, check_size


def floats(given: Any, argument: str, copy: bool | None = True) -> Floats:
    try:
        if np.iscomplexobj(given):
            raise TypeError("complex numbers")
        if hasattr(given, "mask") and hasattr(given, "filled"):  # a masked cost is closed
            given = given.astype(float).filled(np.inf)
        return np.array(given, dtype=float, order="C", copy=copy)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{argument} must hold only numbers, in rows of equal length.") from error


def entries(given: Any, size: int, argument: str, each: str) -> list[Any]:
    if given is None:
        return [None] * size
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != size:
        raise InputError(f"{argument} must have {size} entries, one per {each}.")
    return list(given)


def parts_of(given: Any, kind: type, argument: str) -> list[Any]:
    parts = [given] if isinstance(given, kind) else () if given is None else given
    if not isinstance(parts, list | tuple) or not all(isinstance(part, kind) for part in parts):
        raise InputError(f"{argument} must be a list of {kind.__name__}(...).")
    return list(parts)


def cost_terms(cost: Any, argument: str) -> list[Cost]:
    """The terms, with copies of their figures. One plain array is one term, without a name."""
    listed = isinstance(cost, list | tuple) and any(isinstance(part, Cost) for part in cost)
    if listed or isinstance(cost, Cost):
        parts = parts_of(cost, Cost, argument)
        return [replace(part, amounts=floats(part.amounts, argument)) for part in parts]
    return [Cost(None, floats(cost, argument))]


def as_margins(margins: Any, senses: Any, ceilings: Any) -> list[Margin | None]:
    """A plain vector is the margin of the dimension in its place."""
    sized = hasattr(margins, "__len__")
    if not sized or len(margins) < 2 - any(isinstance(margin, Margin) for margin in margins):
        raise InputError("margins must hold two or more vectors, one per dimension.")
    check_size(0, len(margins))
    senses = entries(senses, len(margins), "senses", "dimension")
    ceilings = entries(ceilings, len(margins), "ceilings", "dimension")
    found: list[Margin | None] = []
    for k, (margin, sense, tops) in enumerate(zip(margins, senses, ceilings, strict=True)):
        if isinstance(margin, Margin):
            sense = sense if margin.sense is None else margin.sense
            tops = tops if margin.ceilings is None else margin.ceilings
            amounts = floats(margin.amounts, "margins")
            found.append(replace(margin, amounts=amounts, sense=sense, ceilings=tops))
        elif margin is None:
            found.append(None)
        elif (amounts := floats(margin, "margins")).ndim == 1 and amounts.size:
            found.append(Margin(k, amounts, sense, tops))
        else:
            raise InputError("Each of the margins must be a vector with at least one amount.")
    if not any(found):
        raise InputError("margins must hold the amounts of at least one dimension.")
    return found


def dimensions(over: Over, names: Sequence[str], part: str) -> tuple[int, ...]:
    keys = [over] if isinstance(over, int | str | np.integer) else over
    if not hasattr(keys, "__iter__"):
        raise InputError(f"{part} must be over some dimensions, given by index or by name.")
    found = []
    for key in keys:
        if isinstance(key, int | np.integer) and 0 <= key < len(names):
            found.append(int(key))
        elif isinstance(key, str) and key in names:
            found.append(names.index(key))
        else:
            raise InputError(
                f"{part} is over {key!r}, which is no dimension. Give an index below "
                f"{len(names)}, or one of: {', '.join(names)}."
            )
    if len(set(found)) < len(found):
        raise InputError(f"{part} is over one dimension twice. Name each once.")
    return tuple(found)


def dimension_names(given: Any, count: int, usual: Sequence[str] = ()) -> tuple[str, ...]:
    check_size(0, count)
    usual = [*usual, *map(usual_name, range(len(usual), count))]
    own = entries(given, count, "names", "dimension")
    names = tuple(usual[k] if name is None else str(name) for k, name in enumerate(own))
    _check_distinct(names, "dimension name")
    return names


def highest_dimension(parts: Sequence[Margin | Cost | None]) -> int:
    overs = (np.atleast_1d(np.array(part.over, object)) for part in parts if part is not None)
    return max((int(k) for over in overs for k in over if isinstance(k, int)), default=0)


def stated_sizes(names: Sequence[str], parts: Sequence[Margin | Cost | None]) -> dict[int, int]:
    """The size of each dimension that some part has figures for; the first part counts."""
    sizes: dict[int, int] = {}
    for part in parts:
        if part is not None and part.over is not None:
            over = dimensions(part.over, names, f"A {type(part).__name__}")
            shape = np.shape(part.amounts)
            sizes = dict(zip(over, shape, strict=True) if len(shape) == len(over) else {}) | sizes
    return sizes


def make_space(
    names: tuple[str, ...], labels: Any, sizes: dict[int, int], fallback: Sequence[int]
) -> Space:
    """`fallback` has the sizes that the costs or the routes imply."""
    found = []
    for k, given in enumerate(entries(labels, len(names), "labels", "dimension")):
        size = sizes.get(k, len(given) if hasattr(given, "__len__") else None)
        if size is None and k < len(fallback):
            size = fallback[k]
        if not size:
            raise InputError(f"Nothing says how many items {names[k]} has. Give its labels.")
        check_size(size, 0)
        if given is None:
            found.append(usual_labels(k, size))
        else:
            found.append(tuple(map(str, entries(given, size, f"labels for {names[k]}", "item"))))
            _check_distinct(found[-1], f"{names[k]} label")
    return Space(names, tuple(found))


def figures(given: Any, shape: tuple[int, ...], argument: str) -> Floats:
    """A flat array with a figure for each cell of the shape."""
    values = floats(given, argument)
    if math.prod(shape) > MAX_ROUTES:
        raise InputError(f"{argument} would have over {MAX_ROUTES:,} figures. Give it per route.")
    if values.ndim and values.shape != shape:
        raise InputError(
            f"{argument} has the shape {values.shape}, but its dimensions have {shape} items. "
            "Give one figure for each, or one number for all."
        )
    return np.broadcast_to(values, shape).flatten()


def route_indices(routes: ArrayLike, shape: Sequence[int]) -> Ints:
    indices = floats(routes, "routes")
    if not indices.size:
        return np.empty((0, len(shape)), np.intp)
    if indices.ndim != 2 or indices.shape[1] != len(shape):
        raise InputError(f"routes must be a list of tuples, each of {len(shape)} item indices.")
    if not (fits := (indices >= 0) & (indices < shape) & (indices == np.rint(indices))).all():
        wrong = ~fits.all(axis=1)
        raise InputError(
            f"The route ({', '.join(f'{index:g}' for index in indices[wrong.argmax()])}) is "
            f"outside the shape {tuple(shape)}. Indices are whole numbers that count from 0."
        )
    return indices.astype(np.intp)


def _check_distinct(texts: Sequence[str], what: str) -> None:
    if len(set(texts)) < len(texts):
        repeated = Counter(texts).most_common(1)[0][0]
        raise InputError(f'The {what} "{repeated}" is used twice. Make each one different.')
