"""A frame or a series whose axes are known as dimensions, and its figures as a plain array."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Bools, Ints
from dtp_xl.core.model.frames.axes import FrameAxis, label_text, levels_of
from dtp_xl.core.model.frames.call import GivenFigures
from dtp_xl.core.model.parts import Cost
from dtp_xl.errors import InputError
from dtp_xl.limits import check_size

ROUTES = -1  # in place of a dimension: the list of routes


@dataclass(frozen=True, eq=False)
class FrameTable:
    """`axes` are those of its index and then those of its columns, each along one of `over`."""

    figures: GivenFigures
    axes: list[FrameAxis]
    over: list[int]

    @property
    def given(self) -> Any:
        return self.figures.given

    @property
    def is_long(self) -> bool:
        return any(axis.is_level for axis in self.axes)

    def values(self) -> np.ndarray:
        if self.figures.field == "sense":
            return np.asarray(self.given.to_numpy(object))
        try:
            values = self.given.to_numpy()
            if values.dtype.kind == "O":
                values = np.where(self.given.isna().to_numpy(), np.nan, values)
            if np.iscomplexobj(values):
                raise TypeError("complex numbers")
            return np.asarray(values, float)
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(
                f"{self.figures.argument} must hold only numbers. Move any labels into its index, "
                "with .set_index()."
            ) from error

    def spread(self, places: Sequence[Ints], shape: Sequence[int]) -> tuple[np.ndarray, Bools]:
        """An array in which the entries of `axes` go to these places, and which cells are given."""
        check_size(math.prod(shape), len(shape))
        values = self.values()
        if values.ndim == 2:
            down = self.given.index.nlevels if self.is_long else 1
            places = [own[:, None] if k < down else own for k, own in enumerate(places)]
        is_given = np.zeros(shape, bool)
        is_given[tuple(places)] = True
        if np.count_nonzero(is_given) < values.size:
            raise self._repeated()
        array = np.full(shape, self.figures.absent, values.dtype)
        array[tuple(places)] = values
        return array, is_given

    def _repeated(self) -> InputError:
        twice = (label for own in self.given.axes for label in own[own.duplicated()])
        cure = "Keep one, or add them up with .groupby()."
        if self.figures.kind is Cost and self.figures.over is None:
            cure = "Keep one, or list parallel routes with Problem.from_routes."
        label = label_text(next(twice, "A label"))
        return InputError(f'"{label}" is used twice in {self.figures.argument}. {cure}')


def axes_of(given: Any, argument: str, count: int) -> list[FrameAxis]:
    """Each level of a MultiIndex is a dimension; past `count` of them, its tuples are labels."""
    levels = [axis for index in given.axes for axis in levels_of(index, argument)]
    return levels if len(levels) <= count else [FrameAxis(index, argument) for index in given.axes]


def by_name(axes: Sequence[FrameAxis], over: Sequence[int], names: Sequence[str]) -> list[int]:
    """The dimension of each axis: in the order of `over`, unless their names give another."""
    named = [names.index(axis.name) if axis.name in names else None for axis in axes]
    is_reordered = set(named) == set(over)
    return [k for k in named if k is not None] if is_reordered else list(over)
