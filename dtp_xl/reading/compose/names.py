"""The names of the dimensions and of their items."""

import itertools
from collections.abc import Sequence

from dtp_xl.core.model.network import PLACE_NAMES
from dtp_xl.core.model.space import USUAL_NAMES, usual_labels, usual_name
from dtp_xl.reading import words
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.tables.table import Axis

_VAGUE = words.CAPTION | words.PLAN | {"item", "name", "label"}


def _margin_axes(assignment: Assignment, k: int) -> list[Axis]:
    parts = (part for use in assignment.margins.values() for part in use.parts if k in part.over)
    return [axis for part in parts if (axis := part.axes[part.over.index(k)])]


def dimension_names(assignment: Assignment, order: Sequence[int]) -> list[str]:
    names: list[str] = []
    for place, k in enumerate(order):
        own = [axis.name for axis in _margin_axes(assignment, k) if axis.line is not None]
        offered = [name.rstrip(": ") for name in (assignment.costs.dimensions[k].name, *own)]
        offered = [
            n
            for n in offered
            if 0 < len(n) <= 24 and not set(n) & set("/\\") and not words.mentions(n, _VAGUE)
        ]
        if assignment.costs.is_network and place < 2:
            offered = [PLACE_NAMES[place]]
        spare = (f"Dimension {n}" for n in itertools.count(len(USUAL_NAMES) + 1))
        names.append(
            next(n for n in itertools.chain(offered, [usual_name(place)], spare) if n not in names)
        )
    return names


def item_labels(assignment: Assignment, k: int, place: int) -> list[str]:
    """The costs' own; or a list's, where the costs have none or only IDs that it names."""
    dimension = assignment.costs.dimensions[k]
    ends = (0, 1) if assignment.costs.is_network and k < 2 else (k,)
    labels = dimension.labels or [""] * dimension.size
    for axis in (axis for end in ends for axis in _margin_axes(assignment, end)):
        if not dimension.keys and axis.keys and axis.size == dimension.size:
            return axis.labels
        if axis.twins and axis.key_set.isdisjoint(dimension.keys):
            for item, label in zip(dimension.items_of(axis).tolist(), axis.labels, strict=True):
                labels[item] = label if item >= 0 else labels[item]
    usable = all(labels) and len(set(labels)) == len(labels)
    return labels if usable else dimension.labels or list(usual_labels(place, dimension.size))
