"""Rounds figures for print so that a reader's own sums come out."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from dtp_xl.wording import number

MOST_DECIMALS = 10  # beyond the fewest
SHORT = 4  # a figure with up to this many decimals is never rounded


def written(value: float, decimals: int) -> str:
    """
    >>> written(1234.5678, 2), written(0.5, 8)
    ('1,234.57', '0.5')
    """
    return number(round(value, decimals), MOST_DECIMALS)


def fewest_decimals(values: Iterable[float]) -> int:
    """Cents, or what three digits of the smallest need; all, if none of them has many."""
    sizes = [abs(value) for value in values if value]
    decimals = max(2, 2 - math.floor(math.log10(min(sizes, default=1))))
    is_short = all(math.isclose(round(size, SHORT), size, rel_tol=1e-13) for size in sizes)
    return max(decimals, SHORT) if is_short else decimals


def summands(values: Sequence[float]) -> tuple[list[float], int]:
    """Rounded so that they add up to their rounded sum; and their number of decimals.

    >>> summands([10 / 3, 10 / 3, 10 / 3])
    ([3.34, 3.33, 3.33], 2)
    """
    decimals = fewest_decimals(values)
    scaled = np.array(values) * 10.0**decimals
    steps = np.floor(scaled)
    lacking = round(math.fsum((scaled - steps).tolist()))
    steps[np.argsort(steps - scaled, kind="stable")[:lacking]] += 1
    return (steps / 10.0**decimals).tolist(), decimals


def factors(pairs: Sequence[tuple[float, float]], decimals: int) -> tuple[int, float]:
    """The decimals that the pairs need for the sum of their products to be right to `decimals`.

    Also returns that sum, of the rounded figures.
    """
    exact = math.fsum(first * second for first, second in pairs)
    fewest = fewest_decimals(value for pair in pairs for value in pair)
    for needed in range(fewest, fewest + MOST_DECIMALS + 1):
        total = math.fsum(round(first, needed) * round(second, needed) for first, second in pairs)
        if abs(total - exact) < 0.1 * 10.0**-decimals:
            break
    return needed, total
