"""Approximate duals for any program, by scaling a sample of its columns at falling temperatures.

Each column gets the amount exp((dual sum - cost) / temperature), and the duals of each kind of row
in turn move until its totals are within their bounds. They decide the speed, never the answer.
"""

from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, clipped, sums_by
from dtp_xl.core.model.program import Entries, Program

STAGES, SWEEPS, COOLING = 6, 15, 2.4
OVERSHOOT = 1.8  # short steps are stretched by this, which saves most of the sweeps
MOST_STRETCH = 10
LONGEST_STEP, LONGEST_WAY = 8, 24  # of a dual in one sweep and in one stage, in temperatures


def lags_when_balanced(
    program: Program, lower: Floats, upper: Floats, temperature: float
) -> Floats:
    """Each column's reduced cost under the last duals, in temperatures."""
    wanted = max(min(60_000, program.values.size // 3), 6 * program.place_count)
    unit = float(np.abs(lower[: program.margin_count]).mean()) or 1.0
    lower = np.where((lower == 0) & (upper > 0) & ~program.signed, -np.inf, lower) / unit
    bounds, duals = (lower, upper / unit), np.zeros(program.row_count)
    luck = -np.log(np.random.default_rng(0).random(program.values.size, np.float32) + 1e-9)
    owners = _owners(program)
    with np.errstate(all="ignore"):
        for stage in range(STAGES):
            sizes = _lags(program, duals, owners, temperature)
            if not stage:
                sizes[sizes < np.inf] = 0
            ids, chances = _drawn(sizes, program.costs.sample, luck, wanted)
            temperature /= COOLING if stage else 1
            amounts = np.exp(np.clip(-program.reduced(ids, duals) / temperature, -80, 80)) / chances
            entries, moved = program.entries(ids), np.zeros(duals.size)
            kinds = [
                _Kind.of(entries, rows, bounds, duals / temperature)
                for rows in program.kinds
                if rows != program.caps
            ]
            caps = _caps(program, entries, bounds[1], ids.size)
            tightness = None if caps is None else chances / caps
            for _ in range(SWEEPS):
                for kind in reversed(kinds):
                    kind.balance(amounts, tightness)
            moved[: program.place_count] = duals[: program.place_count]
            for kind in kinds:
                moved[kind.rows] = kind.duals * temperature
            duals = np.nan_to_num(moved, posinf=0, neginf=0)
    return _lags(program, duals, owners, temperature)


def _caps(program: Program, entries: Entries, upper: Floats, count: int) -> Floats | None:
    own = entries.only((program.caps.start <= entries.rows) & (entries.rows < program.caps.stop))
    caps = np.full(count, np.inf)
    caps[own.columns] = upper[own.rows] + 1e-100
    return caps if own.rows.size else None


def _owners(program: Program) -> Ints:
    """Each column's row in the largest family, from 1; or 0 if it has none."""
    largest = max(program.sides, key=lambda side: side.size)
    numbers = np.zeros(program.row_count)
    numbers[largest.rows] = np.arange(1, largest.size + 1)
    sums = np.concatenate([block for _, block in program.reduced_blocks(-numbers, weight=0.0)])
    return np.where((sums > 0) & (sums <= numbers.max()), sums, 0).astype(np.intp)


def _lags(program: Program, duals: Floats, owners: Ints, temperature: float) -> np.ndarray:
    """Reduced costs in temperatures; but no owner's lowest is above 0, lest it be passed over."""
    reduced = np.concatenate(
        [block for _, block in program.reduced_blocks(duals)], dtype=np.float32
    )
    lowest = np.full(program.margin_count + 1, 1e30, np.float32)
    np.minimum.at(lowest, owners, reduced)
    lowest[0] = 0
    reduced -= np.maximum(lowest, 0).take(owners)
    reduced /= temperature
    return reduced


def _drawn(sizes: np.ndarray, sample: Ints, luck: np.ndarray, wanted: int) -> tuple[Ints, Floats]:
    """About `wanted` columns, each drawn with a chance in step with e^-size; and those chances."""
    keys = sizes - luck
    rank = sample.size * wanted // sizes.size
    limit = float(np.partition(keys[sample], rank)[rank]) if 2 * rank < sample.size else 1e9
    ids = np.flatnonzero(keys < limit)
    return ids, np.exp(np.minimum(limit - sizes[ids], 0))


@dataclass(frozen=True, eq=False)
class _Layer:
    """The entries of one sign. `places` count within the kind's rows."""

    columns: Ints | slice
    places: Ints
    weights: Floats | None

    def totals(self, amounts: Floats, size: int) -> Floats:
        own = amounts[self.columns]
        return sums_by(self.places, own if self.weights is None else own * self.weights, size)

    def scale(self, amounts: Floats, steps: Floats) -> None:
        if self.weights is None:
            amounts[self.columns] *= np.exp(steps)[self.places]
        else:
            amounts[self.columns] *= np.exp(steps[self.places] * self.weights)


@dataclass(frozen=True, eq=False)
class _Kind:
    """The rows of one family or limit that the sample touches. Its duals are in temperatures."""

    rows: Ints
    lower: Floats
    upper: Floats
    duals: Floats
    start: Floats
    plus: _Layer
    minus: _Layer

    @classmethod
    def of(
        cls, entries: Entries, rows: slice, bounds: tuple[Floats, Floats], duals: Floats
    ) -> "_Kind":
        is_own = (rows.start <= entries.rows) & (entries.rows < rows.stop)
        is_touched = np.zeros(rows.stop, bool)
        is_touched[entries.rows[is_own]] = True
        touched, count = np.flatnonzero(is_touched), int(entries.columns[-1:].sum()) + 1
        places = np.empty(rows.stop, np.intp)
        places[touched] = np.arange(touched.size)
        layers = []
        for sign in (1, -1):
            own = np.flatnonzero(is_own & (sign * entries.values > 0))
            columns, weights = entries.columns[own], np.abs(entries.values[own])
            is_whole = np.array_equal(columns, np.arange(count))
            layers.append(
                _Layer(
                    slice(count) if is_whole else columns,
                    places[entries.rows[own]],
                    None if (weights == 1).all() else weights,
                )
            )
        lower, upper, own_duals = (part[touched] for part in (*bounds, duals))
        return cls(touched, lower, upper, own_duals, own_duals.copy(), *layers)

    def balance(self, amounts: Floats, tightness: Floats | None) -> None:
        """`tightness` is 1 over each column's cap, which its amount nears but never passes."""
        size, give = self.rows.size, None if tightness is None else 1 / (1 + amounts * tightness)
        carried = amounts if give is None else amounts * give
        plus = self.plus.totals(carried, size) + 1e-100
        minus = self.minus.totals(carried, size) + 1e-100 if self.minus.places.size else None
        least, most = (_step_to(bound, plus, minus) for bound in (self.lower, self.upper))
        if give is not None:  # a row whose columns are nearly full needs a longer step
            stretch = (plus / (self.plus.totals(carried * give, size) + 1e-100)).clip(
                1, MOST_STRETCH
            )
            least, most = least * stretch, most * stretch
        steps = clipped(-self.duals, least, most)
        keeps_sign = (self.duals + OVERSHOOT * steps) * (self.duals + steps) > 0
        steps[(keeps_sign | (self.lower == self.upper)) & (np.abs(steps) < 1)] *= OVERSHOOT
        steps = steps.clip(-LONGEST_STEP, LONGEST_STEP)
        # A row that the sample cannot satisfy would run away.
        way = self.duals - self.start
        steps = clipped(steps, -LONGEST_WAY - way, LONGEST_WAY - way)
        self.duals[:] += steps
        self.plus.scale(amounts, steps)
        self.minus.scale(amounts, -steps)


def _step_to(bound: Floats, plus: Floats, minus: Floats | None) -> Floats:
    """The s at which plus·e^s - minus·e^-s is the bound."""
    if minus is None:
        return np.log(np.maximum(bound, 0) / plus)
    root = np.sqrt(bound * bound + 4 * plus * minus)
    return np.log(np.where(bound >= 0, (bound + root) / (2 * plus), 2 * minus / (root - bound)))
