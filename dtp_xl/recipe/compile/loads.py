"""Costs that depend on how much a lane carries: whole trucks, and quantity bands."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.core.model.parts import Charge, Limit
from dtp_xl.limits import check_size
from dtp_xl.recipe.compile.work import Bands, Work, widened
from dtp_xl.recipe.located import BAND_AXIS, Over, RoleTable
from dtp_xl.sheets.text import parse_numeral
from dtp_xl.wording import listing

TRUCKS = "Trucks"


def check_trip(work: Work, table: RoleTable) -> None:
    if not work.located.with_role("load"):
        work.refuse(table, 'is paid for each truck, so it needs a "load". Add what one holds.')


def add_trucks(work: Work, table: RoleTable) -> None:
    trips = work.located.with_role("trip")
    if table is not work.located.with_role("load")[0]:
        work.stop(table, "is a second table of loads. Add them into one, or ignore one.")
    lane = work.lane_for(table, *trips)
    loads = work.gathered(work.factors(table, work.is_open), lane, np.nan)[1]
    rates = [(trip.name, work.per_route(trip)) for trip in trips]
    paid = listing([str(trip) for trip in trips])
    if not trips:
        paid = str(work.terms_of(table, work.terms)[0].table)
        rates = [(TRUCKS, _freight_taken_off(work, table))]
    elif not work.terms[0].table.pieces:  # there are no costs per unit to list beside the trucks
        work.terms[0].table = replace(work.terms[0].table, name=trips[0].name)
    for name, values in rates:
        over, amounts = work.gathered(values, lane, 0)
        if over is not None and (amounts[work.routes.of(over)] != values)[work.is_open].any():
            text = "is for lanes whose routes have different costs. Name their other axes in each."
            work.refuse(table, text)
        work.charges.append(Charge(over, amounts, per=loads, name=name))
    work.notes.append(f"{paid} is paid for each truck that is started. One holds {table}.")


def _freight_taken_off(work: Work, table: RoleTable) -> Floats:
    """With its surcharges. The units then travel for nothing."""
    freight = work.terms_of(table, work.terms)[0]
    shares = [term for term in work.terms if freight in term.base]
    for term in (term for term in shares if len(term.base) > 1):
        text = f"is on costs both per truck and per unit. Give it another role, or {table}."
        work.refuse(term.table, text)
    total = np.where(work.is_open, freight.values + sum(term.values for term in shares), 0)
    work.terms = [term for term in work.terms if term not in shares]
    freight.values = np.zeros(work.routes.size)
    freight.table = replace(freight.table, name=TRUCKS)  # terms of one name are listed as one
    return total


def check_band_end(work: Work, table: RoleTable) -> None:
    if not work.located.with_role("band"):
        work.refuse(table, 'needs a "band" with the amounts from which the rates hold. Add it.')


def add_bands_by_row(work: Work, table: RoleTable) -> None:
    """A lane is listed once for each band, with the amount from which its rate holds."""
    size, lane = work.routes.size, work.lane_for(table)
    starts, routes = work.per_route(table), work.routes.keys(work.located.base)
    order = np.lexsort([starts, routes])
    has_next = np.append(np.diff(routes[order]) == 0, False)
    ends, ranks = np.full(size, np.inf), np.zeros(size, np.intp)
    ends[order[has_next]] = starts[order][1:][has_next[:-1]]
    ranks[order] = np.arange(size) - np.searchsorted(routes[order], routes[order])
    for last in work.located.with_role("band-end"):
        stated = work.per_route(last)
        ends = np.where(stated + 1 >= ends, ends, stated)  # up to 99 and from 100 leave no gap
    work.bands = Bands([f"Band {rank + 1}" for rank in range(ranks.max() + 1)], ranks)
    shape = *work.located.sizes(lane), len(work.bands.labels)
    check_size(math.prod(shape), 0)
    most, least = np.full((2, *shape), np.nan)
    places = *work.routes.of(lane), ranks
    most[places], least[places] = ends, starts
    _add_bands(work, str(table), lane, (*lane, work.located.dimensions), (most, least))


def add_bands_by_column(work: Work, table: RoleTable) -> None:
    """The costs have the bands as an axis."""
    pieces = [piece for piece in table.pieces if piece.role == "band-rate"]
    band = work.located.place_of(BAND_AXIS)
    if not pieces or band is None:
        return
    numerals = [parse_numeral(label) for label in work.located.axes[band].labels]
    starts = np.array([numeral.value() if numeral else 0.0 for numeral in numerals])
    for piece in pieces:
        if piece.options.start is not None:
            starts[piece.column(band)] = piece.options.start
    if np.unique(starts).size < starts.size:
        cure = "Give each a start." if pieces[0].entry else 'Head each column as in "Rate 60+".'
        work.figures.refuse(pieces[0], f"does not say where its band starts. {cure}")
    ends = np.array([starts[starts > start].min(initial=np.inf) for start in starts])
    over = work.lane_for(table)
    most, least = (widened(work.located, own, [band], over) for own in (ends, starts))
    _add_bands(work, pieces[0].title, tuple(k for k in over if k != band), over, (most, least))


def _add_bands(work: Work, title: str, lane: Over, over: Over, bounds: Sequence[Floats]) -> None:
    work.limits.append(Limit(over, bounds[0], bounds[1], if_used=True, name="Bands"))
    work.limits.append(Limit(lane, 1, counts=over, name="One band"))
    work.notes.append(
        f"By {title}, a route pays one rate on all that it carries: that of the band which its "
        "amount falls in."
    )
