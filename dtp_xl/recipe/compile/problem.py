"""`compiled`, the way in: amounts, routes, each rule in its turn, and then the Problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.core.model.parts import Charge, Cost, Limit, Margin, Stock
from dtp_xl.core.model.problem import Problem
from dtp_xl.errors import InputError
from dtp_xl.limits import check_size
from dtp_xl.recipe.catalogue import CLOSES, STOCK, VARIANTS
from dtp_xl.recipe.compile import (
    amounts,
    cards,
    closures,
    costs,
    counts,
    editing,
    limits,
    loads,
    measures,
    service,
)
from dtp_xl.recipe.compile import stock as stocks
from dtp_xl.recipe.compile.edits import Edit, decides_routes
from dtp_xl.recipe.compile.figures import Figures
from dtp_xl.recipe.compile.gaps import overruled_pieces, repeated_amounts
from dtp_xl.recipe.compile.routes import as_block, leading_table
from dtp_xl.recipe.compile.start import started
from dtp_xl.recipe.compile.work import CostTerm, Work, axes_of, is_per_period
from dtp_xl.recipe.located import DESTINATION, SOURCE, Located, RoleTable
from dtp_xl.sheets.values import ValueReader
from dtp_xl.sheets.view import Cells

Step = tuple[tuple[str, ...], Callable[[Work, RoleTable], None]]
Part = TypeVar("Part", Limit, Charge, Stock, Cost)

# The order matters: a percentage needs every other term, and a count every charge.
_ON_ROUTES: list[Step] = [
    (("closed",), closures.close_marked),
    (("allowed",), closures.close_all_but_marked),
    (("cap",), measures.close_above_cap),
]
_ON_FIGURES: list[Step] = [
    (("loss", "yield"), stocks.add_losses),
    (("levy",), costs.add_levy),
    (("reserved",), amounts.take_off_reserved),
    (("threshold",), limits.add_threshold),
    (("moq",), limits.add_moq),
    (("credit",), costs.add_credit),
    (("cost",), costs.add_further_cost),
    (("multiplier",), costs.multiply),
    (("divisor",), costs.divide),
    (("charge",), limits.add_charge),
    (VARIANTS, amounts.add_variants),
    (("throughput", "most"), limits.add_most),
    (("least",), limits.add_least),
]
_ON_COSTS: list[Step] = [(("surcharge", "duty", "markup"), costs.add_percentage)]
_ON_AMOUNTS: list[Step] = [
    (("single",), counts.add_single_sourcing),
    (("average",), measures.add_average),
    (("budget",), measures.add_budget),
    (("trip",), loads.check_trip),
    (("load",), loads.add_trucks),
    (("penalty",), service.add_penalties),
    (("fill-rate",), service.add_fill_rates),
    (("price", "sale"), service.add_prices),
    (STOCK, stocks.add_stock),
    (("band-end",), loads.check_band_end),
    (("band",), loads.add_bands_by_row),
    (("sites", "min-sites", "exact-sites"), counts.count_sites),
    (("partners", "min-partners"), counts.count_partners),
    (("open",), counts.keep_open),
]


@dataclass(frozen=True, eq=False)
class Compiled:
    problem: Problem
    notes: list[str]
    figures: Figures
    demand: int | None  # the family of margins that is the demand, unless it has signs


def reader_for(located: Located) -> ValueReader:
    """All the cells together settle the decimal mark."""
    pieces = [piece for piece in located.pieces if piece.role != "plan"]
    cells = [piece.cells for piece in pieces if piece.cells and piece.value is None]
    cells += [f.by for piece in pieces for f in piece.factors if isinstance(f.by, Cells)]
    cards = (vars(piece.card).values() for piece in pieces if piece.card)
    cells += [own for card in cards for own in card if isinstance(own, Cells)]
    return ValueReader(cells, located.decimal_mark)


def compiled(
    located: Located, reader: ValueReader | None = None, edits: Sequence[Edit] = ()
) -> Compiled:
    """`reader` may hold faults that were found earlier, which are then reported with ours."""
    check_size(0, located.dimensions)
    totals = amounts.margin_tables(located)
    of_rules = [
        e for e in edits if e.table and e.table not in totals and not decides_routes(e.table)
    ]
    figures, notes = Figures(located, reader or reader_for(located), of_rules), list[str]()
    stated = amounts.Amounts(located, figures, notes)
    editing.change_amounts(located, stated, edits)
    margins = stated.margins
    deciding = [table for table in located.with_role("cost") if table.options.missing is None]
    leading = leading_table(located, deciding)
    read = [figures.read(piece, CLOSES) for piece in leading.pieces] if leading else []
    is_unlimited = amounts.has_no_supply(located)
    if is_unlimited:
        notes.append("There are no supplies, so the sources have no limit.")
        margins[SOURCE] = amounts.unlimited_supply(located)
    block = None
    if (
        leading
        and _is_plain(located, leading, stated.tables)
        and all(e.table in totals for e in edits)
    ):
        block = as_block(located, leading, read)
    if leading and block is not None and not _lacks_routes(located, leading, block, stated.tables):
        notes += figures.reader.finish()
        problem = Problem(block, _in_order(located, margins), **_arguments(located))
    else:
        work = started(located, figures, stated, deciding, leading, read, notes)
        if is_unlimited and work.is_network:
            margins[SOURCE] = amounts.unlimited_supply(located, work.receives)
        _apply_rules(work, stated.tables, deciding, edits)
        notes += overruled_pieces(figures)
        remarks = figures.reader.finish()
        problem = _listed_problem(work)
        notes += remarks
    notes += repeated_amounts(figures)
    listed = [k for k in located.order if k in margins]
    has_demand = DESTINATION in stated.tables and not stated.has_signs(DESTINATION)
    return Compiled(problem, notes, figures, listed.index(DESTINATION) if has_demand else None)


def _is_plain(located: Located, leading: RoleTable, margins: dict[int, RoleTable]) -> bool:
    """Whether it is just one table of costs with its amounts, which need no list of routes."""
    others = [t for t in located.tables if t is not leading and t not in margins.values()]
    has_rules = any(table.role not in ("plan", "ceiling") for table in others)
    has_rules |= any(t.role in VARIANTS or is_per_period(t) for t in margins.values())
    has_rules |= any(p.role == "band-rate" or p.options.subtract for p in leading.pieces)
    return not (has_rules or located.settings.network or located.dimensions > len(located.base))


def _lacks_routes(
    located: Located, costs: RoleTable, block: Floats, margins: dict[int, RoleTable]
) -> bool:
    """Whether some place has none, which the list of routes then deals with."""
    is_listed = np.zeros(located.axes[DESTINATION].size, bool)
    for piece in costs.pieces:
        is_own = DESTINATION in piece.over
        is_listed[piece.items[piece.over.index(DESTINATION)] if is_own else slice(None)] = True
    if not is_listed.all():
        return True
    if SOURCE not in margins or margins[SOURCE].options.idle == "kept":
        return False
    others = tuple(place for place, k in enumerate(located.order) if k != SOURCE)
    return bool((block.min(axis=others) == np.inf).any())


def _apply_rules(
    work: Work,
    margins: dict[int, RoleTable],
    deciding: Sequence[RoleTable],
    edits: Sequence[Edit],
) -> None:
    done = [*deciding, *cards.reserved_first(work.located)]

    def apply(steps: Sequence[Step]) -> None:
        for roles, step in steps:
            for table in work.located.with_role(*roles):
                if table not in done:
                    step(work, table)

    if not work.routes.size:
        _refuse_no_routes(work)
    apply(_ON_ROUTES)
    editing.close_routes(work, edits, has_supply=SOURCE in margins)
    apply(_ON_FIGURES)
    editing.change_unit_costs(work, edits)
    apply(_ON_COSTS)
    if SOURCE in margins:
        amounts.drop_idle_supplies(work, margins[SOURCE])
    for first, table in margins.items():
        amounts.repeat_in_each_period(work, table, first)
    for table in deciding:
        loads.add_bands_by_column(work, table)
    apply(_ON_AMOUNTS)
    stocks.let_the_rest_be_kept_free(work)


def _arguments(located: Located) -> dict[str, Any]:
    axes = [located.axes[k] for k in located.order]
    return {
        "names": [axis.name for axis in axes],
        "labels": [axis.labels for axis in axes],
        "maximize": located.settings.maximize,
    }


def _in_order(located: Located, margins: dict[int, Margin]) -> list[Margin | None]:
    """With None for a free dimension."""
    order, found = located.order, list[Margin | None]()
    spanned = {k for margin in margins.values() for k in axes_of(margin)}
    for k in order:
        if k in margins:
            found.append(replace(margins[k], over=[*map(order.index, axes_of(margins[k]))]))
        elif k not in spanned and not located.settings.network:
            found.append(None)
    return found


def _refuse_no_routes(work: Work) -> None:
    if not work.terms[0].table.pieces:
        raise InputError("The recipe leaves no route open. Close fewer.")
    work.stop(work.terms[0].table, "has no route left that is open.")


def _listed_problem(work: Work) -> Problem:
    located, order, arguments = work.located, list(work.located.order), _arguments(work.located)
    if not work.is_open.any():
        _refuse_no_routes(work)
    columns = [work.routes[k] for k in order]
    if work.bands is not None:
        columns.append(work.bands.items)
        order.append(located.dimensions)
        arguments["names"].append("Band")
        arguments["labels"].append(work.bands.labels)
    routes = np.column_stack([column[work.is_open] for column in columns])
    has_prices = any(margin.prices is not None for margin in work.margins.values())
    arguments["maximize"] &= not has_prices
    terms = [_cost(work, term) for term in work.terms]
    has_penalties = any(margin.penalties is not None for margin in work.margins.values())
    if not any((terms[1:], work.limits, work.charges, work.stocks, has_prices, has_penalties)):
        terms[0] = replace(terms[0], name=None)
    terms = [_reordered(term, work, order) for term in terms]
    arguments["limits"] = [_reordered(limit, work, order) for limit in work.limits]
    arguments["charges"] = [_reordered(charge, work, order) for charge in work.charges]
    arguments["stocks"] = [_reordered(stock, work, order) for stock in work.stocks]
    margins = _in_order(located, work.margins)
    if work.is_network:
        return Problem.from_network(routes, terms, margins, yields=work.yields, **arguments)
    return Problem.from_routes(routes, terms, margins, **arguments)


def _cost(work: Work, term: CostTerm) -> Cost:
    table = term.table
    if not table.pieces:
        return Cost(None, term.values, name=table.name)
    values = costs.signed(work, term)
    if table.options.paid == "made" and work.stocks:
        own = work.located.roots(work.figures.axes_of(table))
        own = (SOURCE, *(k for k in own if k > DESTINATION))
        over, figures = work.gathered(values, own, 0)
        if over and (figures[work.routes.of(over)] == values)[work.is_open].all():
            work.notes.append(f"{table} is paid when a unit is made, not when it is sent.")
            return Cost(over, figures, name=table.name, when_made=True)
        work.notes.append(f"{table} is not by source alone, so it is paid when a unit is sent.")
    return Cost(None, values, name=table.name)


def _reordered(part: Part, work: Work, order: Sequence[int]) -> Part:
    """In the order of the Problem's dimensions, and for the open routes alone."""
    per_route = {"weights"} | ({"most", "least", "amounts", "per"} if part.over is None else set())
    changes: dict[str, Any] = {}
    for name, value in vars(part).items():
        if name in per_route and isinstance(value, np.ndarray):
            changes[name] = value[work.is_open]
        elif name in ("over", "counts", "period") and value is not None:
            changes[name] = [order.index(k) for k in np.ravel(value).tolist()]
    return replace(part, **changes)
