"""Puts the model together from the routes and the parts that a `Problem` is given."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Floats, widened
from dtp_xl.core.model import arguments
from dtp_xl.core.model.build import RouteBuilder, numbered_names
from dtp_xl.core.model.columns import ColumnKind, Columns
from dtp_xl.core.model.model import Model, ObjectiveTerm
from dtp_xl.core.model.network import without_loops
from dtp_xl.core.model.partial import PartialModel
from dtp_xl.core.model.parts import Charge, Cost, Limit, Margin, Stock
from dtp_xl.core.model.rules.choices import SwitchRegistry
from dtp_xl.core.model.rules.flows import add_direct_flows, add_network_flows, margin_of
from dtp_xl.core.model.rules.reach import reach
from dtp_xl.core.model.rules.service import add_revenue, add_shortages
from dtp_xl.core.model.rules.stock import Store
from dtp_xl.core.model.rules.trucks import add_trucks
from dtp_xl.errors import InputError


@dataclass(frozen=True, eq=False)
class Given:
    """The arguments of `Problem`. `argument` is the name that it has for the costs."""

    argument: str
    terms: list[Cost]
    margins: list[Margin | None]
    maximize: bool
    limits: Any
    charges: Any
    stocks: Any
    constant: Any
    is_network: bool = False
    yields: Any = None


def assemble(builder: RouteBuilder, given: Given) -> Model:
    space, margins = builder.space, given.margins
    stocks = arguments.parts_of(given.stocks, Stock, "stocks")
    names = numbered_names(stocks, "Stock")
    stores = [Store.of(stock, name, space) for stock, name in zip(stocks, names, strict=True)]
    draft, making, cost_notes = _started(builder, given, stores)
    arriving = None
    if given.is_network:
        arriving = add_network_flows(draft, stores, making, given.yields)
    else:
        add_direct_flows(draft, stores, making)
    for family in draft.families:
        builder.check_margins(family)
    earned = add_revenue(draft)
    add_shortages(draft)
    switches = _with_limits_and_charges(draft, given).switches()
    constant = _constant(draft, given)
    if len(margins) > len(space.shape) and None in margins[len(space.shape) :]:
        raise InputError("None among the margins must stand in the place of a dimension.")

    costs, shipping, width = draft.costs(), None, draft.width
    if earned is not None:
        shipping = costs.values
        costs = costs.with_values(shipping - np.pad(earned, (0, width - earned.size)))
    families = (
        family if family.matrix is None else replace(family, matrix=widened(family.matrix, width))
        for family in draft.families
    )
    blocks = [block for block in (*draft.balances, *draft.limits) if block.size]
    has_shortages = any(columns.kind is ColumnKind.SHORT for columns in draft.columns)
    demand = margin_of(draft.families, 1)
    period = stores[0].period if stores else None
    periods = () if period is None else space.labels[period]
    model = Model(
        space,
        costs,
        [space.shape[k] if margin is None else next(families) for k, margin in enumerate(margins)],
        [replace(block, matrix=widened(block.matrix, width)) for block in blocks],
        switches,
        draft.terms,
        constant,
        draft.sign < 0,
        given.is_network,
        conserved=arriving is None and not stores and not has_shortages,
        whole=_whole_columns(draft) if any(own.is_whole for own in draft.columns) else None,
        others=[text for columns in draft.columns for text in _texts(columns, periods)],
        positions=builder.positions,
        notes=(*draft.notes, *cost_notes),
        columns=draft.columns,
        delivered=0 if demand is None else demand,
        period=period,
        shipping=shipping,
        has_losses=arriving is not None,
    )
    if switches is None:
        return model
    if switches.entries is None and not draft.columns and arriving is None and earned is None:
        return model
    return replace(model, switches=replace(switches, reach=reach(model, draft.opening, arriving)))


def _started(
    builder: RouteBuilder, given: Given, stores: Sequence[Store]
) -> tuple[PartialModel, list[Cost], list[str]]:
    """With the routes' costs and the margins as stated; the terms paid on making; and notes."""
    margins = [margin for margin in given.margins if margin is not None]
    has_prices = any(margin.prices is not None for margin in margins)
    if has_prices and given.maximize:
        raise InputError(
            "With prices, give the costs as costs and leave maximize False. The profit is then "
            "maximised."
        )
    for term in given.terms:
        if term.when_made and (
            term.over is None or 1 in arguments.dimensions(term.over, builder.space.names, "A Cost")
        ):
            raise InputError(
                "A Cost with when_made must be over the sources' dimensions, not over routes or "
                "destinations."
            )
    is_made = any(given.is_network or 0 in store.over for store in stores)
    making = [term for term in given.terms if term.when_made and is_made]
    shipped = [term for term in given.terms if term not in making] or [Cost((), 0.0)]
    builder, terms, notes = builder.priced(shipped, given.maximize, given.argument, has_prices)
    if given.maximize:
        making = [replace(term, amounts=-np.asarray(term.amounts, float)) for term in making]
    families = [builder.family(margin) for margin in margins]
    if len({frozenset(family.over) for family in families}) < len(families):
        raise InputError("Two margins are over the same dimensions. Make one of them a Limit.")
    for family in families:
        builder.check_margins(family)
    if given.is_network:
        builder, loop_notes = without_loops(builder)
        notes += loop_notes
    sign = -1 if given.maximize or has_prices else 1
    return PartialModel(builder, sign, families, terms), making, notes


def _with_limits_and_charges(draft: PartialModel, given: Given) -> SwitchRegistry:
    choices, once = SwitchRegistry(draft), []
    limits = arguments.parts_of(given.limits, Limit, "limits")
    charges = arguments.parts_of(given.charges, Charge, "charges")
    for charge, name in zip(charges, numbered_names(charges, "Charge"), strict=True):
        rest = charge if charge.per is None else add_trucks(draft, charge, name)
        if rest is not None:
            once.append((rest, name))
    choices.add_charges(once)
    for limit, name in zip(limits, numbered_names(limits, "Limit"), strict=True):
        if limit.counts is not None:
            choices.add_count(limit, name)
        elif limit.if_used:
            choices.add_minimum(limit, name)
        else:
            draft.limits.append(draft.builder.limit_rows(limit, name))
    return choices


def _constant(draft: PartialModel, given: Given) -> float:
    """As a cost. It is given as the costs are."""
    fixed: Floats = arguments.floats(given.constant, "constant")
    if fixed.ndim or not np.isfinite(fixed):
        raise InputError("constant must be one number.")
    cost = -float(fixed) if given.maximize else float(fixed)
    if cost:
        draft.terms.append(ObjectiveTerm("Constant", constant=draft.sign * cost))
    return cost


def _whole_columns(draft: PartialModel) -> np.ndarray:
    whole = np.zeros(draft.width, bool)
    for columns in draft.columns:
        whole[columns.ids] = columns.is_whole
    return whole


def _texts(columns: Columns, periods: Sequence[str]) -> list[str]:
    labels = [columns.label(place) for place in range(columns.ids.size)]
    if columns.kind is ColumnKind.STOCK and columns.rows is not None:
        pairs = zip(labels, columns.rows.tolist(), strict=True)
        labels = [f"{label} × {periods[period]}" for label, period in pairs]
    return [f"{label} ({columns.title})".lstrip() for label in labels]
