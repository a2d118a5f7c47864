"""The terms of the unit cost: tables, distances, rates, percentages and prices of a measure."""

from collections.abc import Sequence

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.core.model.margins import NEVER
from dtp_xl.recipe.catalogue import ADDS_NOTHING, NO_AMOUNT
from dtp_xl.recipe.compile.closures import close
from dtp_xl.recipe.compile.measures import measured
from dtp_xl.recipe.compile.work import CostTerm, Work
from dtp_xl.recipe.located import DESTINATION, SOURCE, RoleTable
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import Aside, listing, number

EARTH_RADIUS = 6371.0  # km
_DEGREES = {"latitude": 90, "longitude": 180}


def add_further_cost(work: Work, table: RoleTable) -> None:
    """One whose gaps are filled, so that it has no say in which routes there are."""
    if table.options.missing:
        found = work.on_routes(table, ADDS_NOTHING)
        values = np.where(found.given, found.values, table.options.missing)
    else:
        values = work.per_route(table, ADDS_NOTHING)
    work.terms.append(CostTerm(table, values))
    variants = [k for k in table.over if work.located.axes[k].key in ("tier", "size")]
    if not variants:
        work.notes.append(Aside(f"Each unit also costs {table}."))
    for piece in (piece for piece in table.pieces if set(variants[:1]) & set(piece.over)):
        labels = work.located.axes[variants[0]].labels
        names = [quoted(labels[item]) for item in np.unique(piece.column(variants[0]))]
        work.notes.append(f"Each unit of {listing(names)} also costs {piece.title}.")


def add_credit(work: Work, table: RoleTable) -> None:
    work.terms.append(CostTerm(table, -work.per_route(table)))
    if not work.located.is_of_profits:
        work.notes.append(f"{table} is taken off the cost of each unit.")


def add_levy(work: Work, table: RoleTable) -> None:
    values, measure = measured(work, table)
    work.terms.append(CostTerm(table, values * work.per_route(table)))
    work.notes.append(f"Each unit also costs {measure} times {table}.")


def multiply(work: Work, table: RoleTable) -> None:
    factors, scale = work.factors(table, work.is_open), table.options.scale
    remark = (
        f" × {number(scale)}" if scale > 1 else (f" ÷ {number(1 / scale)}" if scale < 1 else "")
    )
    first = int(work.is_open.argmax())
    by = f"the rates {table}" if table.over else f"{number(factors[first])}: {table}"
    for term in work.terms_of(table, work.terms[:1]):
        before = float(term.values[first])
        work.multiply(term, factors * scale)
        what = "the distances" if term.table.role == "coordinates" else term.table
        example = (
            f"{number(before)}{remark} × {number(factors[first])} = {number(term.values[first])}"
        )
        work.notes.append(f"The unit costs are {what} times {by}, as in {example}.")


def divide(work: Work, table: RoleTable) -> None:
    if table.is_on_lanes:  # a lane that carried nothing has no known rate
        volumes = work.per_route(table, NO_AMOUNT)
        close(work, table, volumes == 0)
        divisors = np.where(work.is_open, volumes, 1.0)
    else:
        divisors = work.factors(table, work.is_open)
    first = int(work.is_open.argmax())
    for term in work.terms_of(table, work.terms[:1]):
        before = float(term.values[first])
        work.multiply(term, 1 / divisors)
        example = f"{number(before)} ÷ {number(divisors[first])} = {number(term.values[first])}"
        work.notes.append(f"{term.table} is divided by {table}, as in {example} for each unit.")


def add_percentage(work: Work, table: RoleTable) -> None:
    """It multiplies the terms that it is of, and is never added as money."""
    plain = [term for term in work.terms if not term.base]
    goods = [term for term in plain[1:] if term.table.role != "credit"]
    usual = {"surcharge": plain[:1], "duty": goods, "markup": plain}[table.role]
    if not (terms := work.terms_of(table, usual)):
        work.stop(table, 'has no costs other than the freight to be on. Give it the role "markup".')
    shares = work.per_route(table)
    base = np.sum([np.where(work.is_open, term.values, 0) for term in terms], axis=0)
    base = np.where(base < NEVER, base, 0)
    work.terms.append(CostTerm(table, base * shares, base=terms))
    first = int(np.argmax(base * shares != 0))
    example = (
        f"{number(base[first])} × {number(100 * shares[first])}% = "
        f"{number(base[first] * shares[first])}"
    )
    of = listing([str(term.table) for term in terms])
    work.notes.append(f"{table} is a percentage of {of}, as in {example}.")


def signed(work: Work, term: CostTerm) -> Floats:
    """Where the figures are profits, a term adds to them unless it is subtracted."""
    table, is_subtracted = term.table, term.table.options.subtract
    if not work.located.is_of_profits:
        if is_subtracted:
            work.notes.append(f"subtract has no effect on {table}, since the costs are no profits.")
        return term.values
    if is_subtracted:
        work.notes.append(f"{table} is taken off the profits.")
    elif table.role == "credit":
        work.notes.append(f"{table} is added to the profit of each unit.")
    elif term is not work.terms[0] and table.pieces[0].entry and table.role != "coordinates":
        work.notes.append(f"{table} adds to the profits. If it is paid, give it subtract = true.")
    if is_subtracted == (table.role == "credit"):  # a credit is kept as a cost below 0
        return term.values
    return np.where(np.abs(term.values) < NEVER, -term.values, term.values)


def distances(work: Work, tables: Sequence[RoleTable]) -> CostTerm:
    """Between the ends of each route."""
    is_round = any(table.options.part in _DEGREES for table in tables)
    parts = ("latitude", "longitude") if is_round else ("x", "y")
    for table in (table for table in tables if table.options.part not in parts):
        work.stop(table, f"must be the part {quoted(parts[0])} or {quoted(parts[1])}. Set part.")
    ends = [_coordinate(work, tables, end, part) for end in (SOURCE, DESTINATION) for part in parts]
    how = "straight distances"
    if is_round:
        how = "great-circle distances in km, on a sphere of 6,371 km"
    start = "Besides their costs," if work.terms else "There are no costs, so"
    work.notes.append(f"{start} the routes have {how}, from the coordinates.")
    values = _great_circle(*ends) if is_round else np.hypot(ends[0] - ends[2], ends[1] - ends[3])
    return CostTerm(tables[0], values)


def _coordinate(work: Work, tables: Sequence[RoleTable], end: int, part: str) -> Floats:
    """For each route. In a network, a place has the same at both ends."""
    axis = work.located.axes[end]
    values = np.full(axis.size, np.nan)
    own = [
        table
        for table in tables
        if table.options.part == part and (work.is_network or table.over == (end,))
    ]
    if not own:
        work.stop(tables[0], f"needs the {part} of each {axis.key} beside it. Add that entry.")
    for table in own:
        found = work.found_on_items(table, (end,), table.blank).values
        values = np.where(np.isnan(values), found, values)
        most = _DEGREES.get(part, np.inf)
        if (np.abs(found) > (360 if part == "longitude" else most)).any():
            work.refuse(table, f"has a figure beyond {most} degrees. Check the column.")
    lacking = np.unique(work.routes[end][work.is_open & np.isnan(values[work.routes[end]])])
    if lacking.size and not work.figures.reader.faults:
        work.refuse(own[0], f"has no figure for {quoted(axis.labels[lacking[0]])}. Add one.")
    return np.asarray(np.nan_to_num(values)[work.routes[end]])


def _great_circle(*degrees: Floats) -> Floats:
    """2 R asin √(sin²(Δlatitude / 2) + cos latitude₁ cos latitude₂ sin²(Δlongitude / 2))"""
    north, east, other_north, other_east = np.radians(degrees)
    half = np.sin((north - other_north) / 2) ** 2
    half += np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(half.clip(0, 1))))
