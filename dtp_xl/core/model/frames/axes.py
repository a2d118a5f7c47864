"""The labels along a frame or a series, and which item of a dimension each of them means."""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.errors import InputError
from dtp_xl.wording import listing


def is_pandas(given: object, kinds: Sequence[str] = ("Series", "DataFrame")) -> bool:
    """Nobody can pass a frame without having loaded pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, tuple(getattr(pandas, k, ()) for k in kinds))


def label_text(label: object) -> str:
    """Labels match by their text, since a CSV file's 101 is a number down and text across."""
    if isinstance(label, tuple):
        return " × ".join(map(label_text, label))
    if isinstance(label, float) and label.is_integer():
        return str(int(label))
    return str(label).removesuffix(" 00:00:00") if isinstance(label, date) else str(label)


@dataclass(frozen=True, eq=False)
class FrameAxis:
    """A pandas index. One level of a long table repeats its labels, and gives them no order."""

    index: Any
    argument: str
    is_level: bool = False

    @property
    def name(self) -> str | None:
        return self.index.name if isinstance(self.index.name, str) else None

    @cached_property
    def labels(self) -> list[str]:
        """Of a level, each once."""
        return [label_text(label) for label in (self._factors[1] if self.is_level else self.index)]

    @property
    def codes(self) -> Ints:
        """For each entry of the index, its place in `labels`."""
        return np.asarray(self._factors[0] if self.is_level else range(len(self.index)), np.intp)

    @cached_property
    def _factors(self) -> Any:
        return self.index.factorize(use_na_sentinel=False)

    @property
    def is_default(self) -> bool:
        """Whether it is the 0, 1, 2, ... of a table that was given no labels."""
        index = self.index
        is_range = self.may_be_row_numbers and is_pandas(index, ["RangeIndex"])
        return bool(is_range and index.start == 0 and index.step == 1)

    @property
    def may_be_row_numbers(self) -> bool:
        """Such as those that are left when some rows are picked from a table."""
        is_whole = getattr(self.index.dtype, "kind", "") in ("i", "u")
        return is_whole and not self.is_level and self.index.name is None

    def has_row_numbers_beside(self, labels: set[str]) -> bool:
        return self.may_be_row_numbers and labels.isdisjoint(self.labels)

    def in_time_order(self) -> list[str] | None:
        """A level's labels, if they are numbers, dates or ordered categories."""
        own = self._factors[1]
        is_ordered = getattr(own.dtype, "ordered", False) or is_pandas(own, ["PeriodIndex"])
        if is_ordered or all(isinstance(label, Real | date) for label in own):
            return [label_text(label) for label in own.sort_values()]
        return None


def levels_of(index: Any, argument: str) -> list[FrameAxis]:
    if index.nlevels == 1:
        return [FrameAxis(index.get_level_values(0), argument)]
    return [FrameAxis(index.get_level_values(k), argument, True) for k in range(index.nlevels)]


class FrameItems:
    """A dimension's items in their order. `argument` is where their labels come from.

    They can have several spellings: a frame's own labels and the `labels` that rename them, say.
    """

    def __init__(self, name: str, labels: list[str], argument: str) -> None:
        self.name, self.labels, self.argument = name, labels, argument
        self._spellings = [labels]

    def rename(self, axis: FrameAxis) -> None:
        """Take these labels as new names for the axis' own, if none of them has moved."""
        known = set(self.labels)
        if len(axis.labels) == len(self.labels) and all(
            own == new or own not in known
            for own, new in zip(axis.labels, self.labels, strict=True)
        ):
            self._spellings.append(axis.labels)

    def places(self, axis: FrameAxis, may_lack: bool) -> Ints:
        """The item that each entry of the axis means."""
        size, own = len(self.labels), set(axis.labels)
        if axis.is_default or axis.labels in self._spellings:
            return self._in_order(axis)
        if axis.may_be_row_numbers and all(map(own.isdisjoint, self._spellings)):
            places = self._in_order(axis)
            self._spellings.append(axis.labels)
            return places
        spelling = max(self._spellings, key=lambda labels: len(own.intersection(labels)))
        items = {label: item for item, label in enumerate(spelling)}
        if unknown := [label for label in axis.labels if label not in items]:
            known = listing([f'"{label}"' for label in spelling], 5)
            raise InputError(
                f'The {self.name} "{unknown[0]}" is in {axis.argument} but not in {self.argument}, '
                f"which has {known}. Spell it alike in both, or pass .to_numpy() to "
                "match by position."
            )
        for labels, argument in ((spelling, self.argument), (axis.labels, axis.argument)):
            if len(set(labels)) < len(labels):
                raise InputError(
                    f'The label "{Counter(labels).most_common(1)[0][0]}" is used twice in '
                    f"{argument}. Make each one different, or add up its rows with .groupby()."
                )
        if len(own) < size and not may_lack:
            missing = next(label for label in spelling if label not in own)
            raise InputError(
                f'The {self.name} "{missing}" is in {self.argument} but not in {axis.argument}. '
                "Give it a figure there, as .reindex() does."
            )
        return np.array([items[label] for label in axis.labels], np.intp)[axis.codes]

    def _in_order(self, axis: FrameAxis) -> Ints:
        if len(axis.labels) != len(self.labels):
            raise InputError(
                f"{self.name} has {len(self.labels)} items in {self.argument}, but "
                f"{len(axis.labels)} in {axis.argument}, whose index has none of their labels. "
                "Give it their labels, or one figure for each."
            )
        return axis.codes


def check_row_numbers(axes: Sequence[FrameAxis]) -> None:
    """Beside a default index, 1, 0, 2 can be labels, or what sorting left of the row numbers."""
    default = next((axis for axis in axes if axis.is_default), None)
    if default is None:
        return
    for axis in axes:
        if axis.is_default or axis.is_level or axis.labels == default.labels:
            continue
        if set(axis.labels) == set(default.labels):
            raise InputError(
                f"The index of {axis.argument} is {listing(axis.labels, 5)}, but that of "
                f"{default.argument} counts up from 0. To match them by label, use .sort_index(); "
                "to match them by position, pass .to_numpy()."
            )
