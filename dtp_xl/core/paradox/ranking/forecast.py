"""Guesses what each push saves. That decides which pushes are tested, never a figure.

Smoothed at a temperature, the plan spreads over the routes that nearly pay, and the dual objective
has the Hessian H. A push a with the dual sum -rate is then a quadratic in θ:

    H = A diag(weights) Aᵀ,   give = a · H⁻¹a,   saving = θ (rate - θ give / 2),   θ = rate / give.

The largest family's block of H is diagonal, so only its Schur complement is inverted.
"""

from typing import Any

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, union
from dtp_xl.core.model.program import Program
from dtp_xl.core.paradox.setting import Setting

MOST_ROWS, MOST_FIGURES = 1200, 5_000_000  # beyond these, H is taken to be its diagonal
REACH = 6  # routes dearer by this many temperatures carry nothing


class Forecast:
    def __init__(self, setting: Setting) -> None:
        from scipy.sparse import diags_array

        program, today = setting.program, setting.today.optimum
        sizes = [side.size for side in program.sides]
        self._duals, self._followers = today.duals, program.sides[int(np.argmax(sizes))].rows
        is_kept = (np.arange(program.row_count) < program.place_count) | (today.duals != 0)
        is_kept[self._followers] = False
        self._places, kept = np.cumsum(is_kept) - 1, np.flatnonzero(is_kept)

        temperature = _temperature(program, today.duals, today.ids.size)
        near = program.below(today.duals, REACH * temperature, most=20 * program.row_count)[0]
        ids = union(near, today.ids)
        matrix: Any = program.columns(ids).tocsr()
        own, others = abs(matrix[self._followers]), matrix[kept]
        weights = np.exp(-np.maximum(program.reduced(ids, today.duals), 0) / temperature)
        amounts = setting.floors[self._followers]
        factors = own.T @ (amounts / np.maximum(own @ weights, 1e-12))
        weights = weights * np.where(own.sum(axis=0) > 0, factors, amounts.mean()) / temperature
        floor = 1e-9 * weights.max() or 1.0
        self._diagonal: Floats = np.maximum(abs(matrix) @ weights, floor)
        self._inverse: Floats | None = None
        if 0 < kept.size <= min(MOST_ROWS, MOST_FIGURES // amounts.size):
            weighted = others @ diags_array(weights)
            links = own @ weighted.T
            shares: Any = diags_array(1 / self._diagonal[self._followers]) @ links
            complement = (weighted @ others.T - shares.T @ links).toarray()
            slack = 1e-4 * np.abs(complement.diagonal()).mean() + floor
            self._inverse = np.linalg.inv(complement + slack * np.eye(kept.size))
            self._answers: Floats = shares @ self._inverse
            self._own_give: Floats = shares.multiply(self._answers).sum(axis=1)

    def guesses(self, pushes: Ints, room: Floats) -> tuple[Floats, Floats]:
        """Each push's saving, and its θ."""
        rates, give = -self._duals[pushes].sum(axis=1), self._give(pushes)
        theta = np.minimum(rates / give, room)
        return theta * (rates - theta * give / 2), theta

    def _split(self, pushes: Ints) -> list[Ints]:
        """The place in the largest family, and then the places in H."""
        start, stop = self._followers.start, self._followers.stop
        own = [rows - start for rows in pushes.T if start <= rows[0] < stop]
        return own + [self._places[rows] for rows in pushes.T if not start <= rows[0] < stop]

    def _give(self, pushes: Ints) -> Floats:
        """By how much one unit of each push flattens its rate."""
        give: Floats = (1 / self._diagonal)[pushes].sum(axis=1)
        if self._inverse is None:
            return give
        follower, *others = self._split(pushes)
        give = self._own_give[follower]
        for k, places in enumerate(others):
            give += self._inverse[places, places] - 2 * self._answers[follower, places]
            give += sum(2 * self._inverse[places, earlier] for earlier in others[:k])
        least = 1e-6 * np.abs(give).mean() + 1e-100
        give[give < least] = least
        return give


def _temperature(program: Program, duals: Floats, used: int) -> float:
    """A reduced cost under which each margin has about one more route to turn to."""
    sample = np.sort(program.reduced(program.costs.sample, duals))
    noise = 1e-9 * np.abs(duals).max()
    sample = sample[sample > noise]
    if not sample.size:
        return 1.0
    rank = min(sample.size - 1, 8 + sample.size * 2 * used // program.values.size)
    near = program.below(duals, 1.001 * sample[rank])[1]
    near = np.sort(near[near > noise])
    return float(near[min(near.size - 1, int(0.6 * used))])
