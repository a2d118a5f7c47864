"""Tightens the pushes' bounds without LPs, until little but the top ten is left to test."""

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.paradox.ranking.bounds import Bounds
from dtp_xl.core.paradox.ranking.sinkhorn import STAGES, Batch
from dtp_xl.core.paradox.ranking.table import ReducedCosts
from dtp_xl.core.paradox.setting import Setting

MOST_PUSHES, BATCH_WORK = 48, 1_000_000  # in a batch, and its pushes times cells
MOST_BATCHES, MOST_WORK = 40, 40_000_000
MARGIN = 0.97  # a saving is seldom further below its sketch's bound
LUCK = 0.15  # like pushes rule each other out, so a batch is a draw and not just the leaders


class Sketches:
    """`duals` has those of each push that is still in the running, by its number."""

    def __init__(self, setting: Setting, bounds: Bounds, ranked: int) -> None:
        self._setting, self._bounds, self._ranked = setting, bounds, ranked
        self.table, self._cut = ReducedCosts(setting), 0.0
        self.duals: dict[int, Floats] = {}

    def draw(self, guesses: Floats, theta: Floats) -> bool:
        """Given the forecast. Whether it got through all the pushes that can matter."""
        peaks, cells = self._bounds.peaks, self.table.reduced.size
        size = min(max(BATCH_WORK // cells, 2 * self._ranked), MOST_PUSHES)
        is_open, random = np.ones(peaks.size, bool), np.random.default_rng(0)
        for _ in range(min(MOST_BATCHES, MOST_WORK // (size * cells) + 1)):
            places = np.flatnonzero(is_open & (peaks > self._cut))
            if not places.size or self._setting.clock.expired:
                break
            promise = peaks[places] * guesses[places] * random.random(places.size) ** LUCK
            places = places[np.argsort(-promise)[:size]]
            is_open[places] = False
            self._sketch(places, theta[places])
        return not (is_open & (peaks > self._cut)).any()

    def _sketch(self, places: Ints, theta: Floats) -> None:
        bounds, table, finished = self._bounds, self.table, []
        batch = Batch(table, bounds.push(places), bounds.room[places], theta)
        batch.cooled(*STAGES[0])
        for stage in STAGES[1:]:
            plain, extrapolated = batch.cooled(*stage)
            duals = table.feasible_duals(extrapolated)
            self._tighten(duals, places)
            # Extrapolated duals can leave the push's sum below 0, where they bound only a small θ.
            if (short := np.take_along_axis(duals, bounds.push(places), 1).sum(axis=1) < 0).any():
                self._tighten(table.feasible_duals(plain[short]), places)
            is_kept = bounds.peaks[places] > self._cut
            finished.append(duals[~is_kept])
            batch.keep(is_kept)
            places, duals = places[is_kept], duals[is_kept]
            if not places.size:
                break
        self.duals |= zip(places.tolist(), duals, strict=True)
        if len(self.duals) >= self._ranked:
            self._cut = MARGIN * np.sort(bounds.peaks[list(self.duals)])[-self._ranked]
        self._tighten(np.concatenate([duals, *finished]), np.flatnonzero(bounds.peaks > self._cut))

    def _tighten(self, duals: Floats, places: Ints) -> None:
        setting = self._setting
        gaps = setting.cost_of(setting.today) - (duals * setting.floors).sum(axis=1)
        self._bounds.tighten(gaps, duals, 8 * setting.scales.rate_noise(self.table.duals), places)
