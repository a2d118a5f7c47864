"""The order and the names of the dimensions, and the names of their items."""

import itertools
from collections.abc import Iterable, Sequence

from dtp_xl.core.model.network import PLACE_NAMES
from dtp_xl.core.model.space import USUAL_NAMES, usual_labels, usual_name
from dtp_xl.reading import words
from dtp_xl.reading.guess.scales import UnitScales
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.tables.table import TableAxis
from dtp_xl.sheets.view import Cells

_VAGUE = words.CAPTION | words.PLAN | {"item", "name", "label"}
_SENDERS = words.FROM | words.split("plant plants factory factories mill supplier vendor")
_RECEIVERS = words.TO | words.split("store stores shop shops customer customers market markets")


def _margin_axes(assignment: Assignment, k: int) -> list[TableAxis]:
    parts = (part for use in assignment.margins.values() for part in use.parts if k in part.over)
    return [axis for part in parts if (axis := part.axes[part.over.index(k)])]


def _usable(names: Iterable[str]) -> list[str]:
    stripped = (name.rstrip(": ") for name in names)
    return [
        n
        for n in stripped
        if 0 < len(n) <= 24 and not set(n) & set("/\\") and not words.mentions(n, _VAGUE)
    ]


def _listed_names(assignment: Assignment, k: int) -> list[str]:
    return [axis.name for axis in _margin_axes(assignment, k) if axis.line is not None]


def ends_of(assignment: Assignment) -> tuple[int, int]:
    """The dimensions of the sources and of the destinations, to say who sends to whom.

    Plain amounts solve alike either way round, so the problem itself can have them turned.
    """
    costs, margins = assignment.costs, assignment.margins
    if costs.is_network or any(len(use.over) > 1 for use in margins.values()):
        return assignment.candidate.ends

    def sends(k: int) -> int:
        """The caption of the amounts counts for more than the name of the items."""
        hint = margins[k].table.hint if k in margins else None
        names = " ".join([costs.dimensions[k].name, *_listed_names(assignment, k)])
        by_name = words.mentions(names, _SENDERS) - words.mentions(names, _RECEIVERS)
        return 2 * ((hint == Hint.SUPPLY) - (hint == Hint.DEMAND)) + by_name

    return (1, 0) if sends(1) > sends(0) else assignment.candidate.ends


def end_nouns(assignment: Assignment) -> tuple[str, str]:
    """What the lists of supplies and of demands call their places, if not the same."""
    source, destination = (
        next((n for n in _usable(_listed_names(assignment, k)) if n.title() not in PLACE_NAMES), "")
        for k in ends_of(assignment)
    )
    return ("", "") if source == destination else (source, destination)


def dimension_names(assignment: Assignment, order: Sequence[int]) -> list[str]:
    names: list[str] = []
    for place, k in enumerate(order):
        offered = _usable([assignment.costs.dimensions[k].name, *_listed_names(assignment, k)])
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


def dimension_order(assignment: Assignment) -> list[int]:
    """The dimensions as the Problem has them: sources first, but a full list's as it is written."""
    costs, margins = assignment.costs, assignment.margins
    dimensions, order = costs.dimensions, list(range(len(costs.dimensions)))
    if costs.is_network or 0 not in margins or costs.layout == "given ranges":
        return order
    plain = len(margins) == len(order) and all(len(use.over) == 1 for use in margins.values())
    apart = set(dimensions[0].keys).isdisjoint(dimensions[1].keys)
    if costs.table.shape == "route list" and plain and (apart or dimensions[0].axes[0].is_numeric):
        written = [k for axis in costs.table.axes for k in order if axis in dimensions[k].axes]
        return list(dict.fromkeys([*written, *order]))
    first, second = (margins[k].table.hint for k in (0, 1))
    if first == Hint.DEMAND and second in (Hint.SUPPLY, Hint.CAPACITY):
        order[:2] = [1, 0]
    return order


def other_names(assignment: Assignment, k: int) -> list[tuple[Cells, Cells]]:
    """Pairs of columns that label the same items, as an ID beside a name does."""
    ends = (0, 1) if assignment.costs.is_network and k < 2 else (k,)
    axes = [*assignment.costs.dimensions[k].axes]
    axes += [axis for end in ends for axis in _margin_axes(assignment, end)]
    return [(t.line, axis.line) for axis in axes for t in axis.twins if t.line and axis.line]


def name_of_freight(assignment: Assignment, scales: UnitScales) -> str:
    costs = assignment.costs
    own = costs.table.name.rstrip(": ") if costs.hint == Hint.COST and len(costs.parts) == 1 else ""
    if costs.parts[0] in scales.units:  # its unit is no longer the caption's
        own = own.partition("(")[0].strip()
    is_telling = 0 < len(own) <= 40 and not words.is_only(own, words.COST - {"freight"})
    return own if is_telling else "Freight"
