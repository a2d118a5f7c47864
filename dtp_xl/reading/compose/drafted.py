"""Turns a finished draft into the Problem, in the Problem's order of dimensions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from dtp_xl.core.model.parts import Charge, Cost, Limit, Margin, Stock
from dtp_xl.core.model.problem import Problem
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.roles.draft import Draft, Term
from dtp_xl.reading.roles.stock.keeping import with_free_holding
from dtp_xl.sheets.values import Fault, FaultError

P = TypeVar("P", Limit, Charge, Stock, Cost)


def problem_of(draft: Draft, order: Sequence[int], options: dict[str, Any]) -> Problem:
    """`options` are the Problem's names, labels and `maximize`."""
    costs, is_open = draft.costs, draft.is_open
    if not is_open.any():
        raise FaultError([Fault(costs.table.area, "has no route left that is open.")])
    with_free_holding(draft)
    is_priced = any(margin.prices is not None for margin in draft.margins.values())
    if options["maximize"] and not is_priced:
        _take_costs_off_profits(draft)
    options = options | {"maximize": options["maximize"] and not is_priced}
    routes, margins = draft.routes[:, order], in_order(draft.margins, order, costs.is_network)
    if (label := draft.label) is not None:
        routes, order = np.column_stack([routes, label.items]), [*order, len(order)]
        options["names"] = [*options["names"], label.name]
        options["labels"] = [*options["labels"], label.labels]
    terms = [_cost(draft, term) for term in draft.terms]
    has_parts = len(terms) > 1 or any((draft.limits, draft.charges, draft.stocks))
    has_parts |= any(margin.penalties is not None for margin in draft.margins.values())
    terms[0] = replace(terms[0], name=_name_of_freight(draft) if has_parts or is_priced else None)
    options["limits"] = [_reordered(limit, draft, order) for limit in draft.limits]
    options["charges"] = [_reordered(charge, draft, order) for charge in draft.charges]
    options["stocks"] = [_reordered(stock, draft, order) for stock in draft.stocks]
    terms = [_reordered(term, draft, order) for term in terms]
    if costs.is_network:
        return Problem.from_network(routes[is_open], terms, margins, yields=draft.yields, **options)
    return Problem.from_routes(routes[is_open], terms, margins, **options)


def in_order(
    margins: dict[int, Margin], order: Sequence[int], is_network: bool
) -> list[Margin | None]:
    """With None for a free dimension."""
    overs = {k: np.ravel(margin.over).tolist() for k, margin in margins.items()}
    spanned = {k for over in overs.values() for k in over}
    listed = (k for k in order if k in margins or not (k in spanned or is_network))
    return [
        replace(margins[k], over=[*map(order.index, overs[k])]) if k in margins else None
        for k in listed
    ]


def _take_costs_off_profits(draft: Draft) -> None:
    if words.mentions(draft.costs.table.name, frozenset({"cost", "costs"})):
        return
    for term in draft.terms[1:]:
        is_cost = words.mentions(term.name, words.COST_PART | words.LEVIES | {"cost", "costs"})
        if is_cost and not words.mentions(term.name, words.PROFIT):
            term.values = np.where(np.abs(term.values) < 1e20, -term.values, term.values)
            draft.notes.append(f"{term.table} is taken off the profits.")


def _cost(draft: Draft, term: Term) -> Cost:
    if draft.stocks and term.made_over:
        over, values = draft.gathered(term.values, term.made_over, 0)
        own = values[tuple(draft.routes[:, list(term.made_over)].T)]
        if (own == term.values)[draft.is_open].all():  # or else it is a hub's
            draft.notes.append(f"{term.table} is paid when a unit is made, not when it is sent.")
            return Cost(over, values, name=term.name, when_made=True)
    return Cost(None, term.values, name=term.name)


def _name_of_freight(draft: Draft) -> str:
    costs = draft.costs
    own = costs.table.name.rstrip(": ") if costs.hint == Hint.COST and len(costs.parts) == 1 else ""
    if costs.parts[0] in draft.reader.factors:  # its unit is no longer the caption's
        own = own.partition("(")[0].strip()
    is_telling = 0 < len(own) <= 40 and not words.is_only(own, words.COST - {"freight"})
    return own if is_telling else "Freight"


def _reordered(part: P, draft: Draft, order: Sequence[int]) -> P:
    """For the open routes alone, too."""
    per_route = {"weights"} | ({"most", "least", "amounts", "per"} if part.over is None else set())
    changes: dict[str, Any] = {}
    for name, value in vars(part).items():
        if name in per_route and isinstance(value, np.ndarray):
            changes[name] = value[draft.is_open]
        elif name in ("over", "counts", "period") and value is not None:
            changes[name] = [order.index(k) for k in np.ravel(value).tolist()]
    return replace(part, **changes)
