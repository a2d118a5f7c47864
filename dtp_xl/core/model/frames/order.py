"""Which argument gives a dimension its items, and their order."""

from collections.abc import Sequence

from dtp_xl.core.model.frames.axes import FrameAxis, FrameItems, check_row_numbers
from dtp_xl.core.model.frames.layout import FrameLayout
from dtp_xl.errors import InputError


def items_of(layout: FrameLayout, k: int) -> FrameItems | None:
    """From `labels`, or else the first index, or else a long table. None if nothing has labels."""
    name = "place" if layout.is_place(k) else layout.names[k]
    along = [pair for pair in layout.along(k) if not layout.stands_for_all(*pair)]
    check_row_numbers([axis for _, axis in along])
    columns = [
        axis
        for own, axis in enumerate(layout.columns)
        if layout.has_labelled_routes and layout.owner(own) == k
    ]
    axes = [*columns, *(axis for _, axis in along if not axis.is_default)]
    axes.sort(key=lambda axis: axis.may_be_row_numbers)
    margins = [axis for table, axis in along if table.figures.are_margins]
    # A network's supply and demand may each have only their own places. The legs have them all.
    are_partial = layout.is_place(k) and len({frozenset(axis.labels) for axis in margins}) > 1

    if (given := layout.given_labels(k)) is not None:
        items = FrameItems(name, given, "labels")
        if axes and not axes[0].is_level and not are_partial:
            items.rename(axes[0])
        return items
    if columns and are_partial:
        return _items_of_levels(layout, k, name, columns)
    levels = [axis for axis in (*margins, *axes) if axis.is_level]
    ordered = [axis for axis in axes if not axis.is_level]
    if levels:
        known = set(levels[0].labels)
        ordered = [axis for axis in ordered if not axis.has_row_numbers_beside(known)]
    if ordered:
        _check_periods(layout, k, ordered)
        return FrameItems(name, ordered[0].labels, ordered[0].argument)
    if not levels:
        return None
    are_legs = bool(columns) and levels[0] is columns[0]
    return _items_of_levels(layout, k, name, columns if are_legs else levels[:1])


def _items_of_levels(
    layout: FrameLayout, k: int, name: str, levels: Sequence[FrameAxis]
) -> FrameItems:
    """A long table's order depends on which rows it has, so nothing may rely on it."""
    labels = list(dict.fromkeys(label for axis in levels for label in axis.labels))
    argument, known = levels[0].argument, set(labels)
    if len(labels) == 1:
        return FrameItems(name, labels, argument)
    unlabelled = [layout.plain[k][0]] if k in layout.plain else []
    for table, axis in layout.along(k):
        is_unlabelled = axis.is_default or axis.has_row_numbers_beside(known)
        if is_unlabelled and not layout.stands_for_all(table, axis):
            unlabelled.append(axis.argument)
    if unlabelled:
        raise InputError(
            f"{unlabelled[0]} has no labels for {name}, and {argument} does not give their order. "
            "Make it a Series with those labels, or give labels=."
        )
    if not layout.is_period(k):
        return FrameItems(name, labels, argument)
    if (periods := levels[0].in_time_order()) is None:
        raise _no_time_order(name, f"{argument} does not give")
    return FrameItems(name, periods, argument)


def _check_periods(layout: FrameLayout, k: int, axes: Sequence[FrameAxis]) -> None:
    first = axes[0]
    for axis in axes if layout.is_period(k) else ():
        if axis.labels != first.labels and set(axis.labels) == set(first.labels):
            raise _no_time_order(layout.names[k], f"{first.argument} and {axis.argument} differ on")


def _no_time_order(name: str, cause: str) -> InputError:
    return InputError(
        f"Stock is kept from one {name} to the next, but {cause} their order. List them in time "
        "order in labels=."
    )
