"""Limits on shipments, minimums that hold if something is used, and charges."""

import numpy as np

from dtp_xl.core.model.parts import Charge, Limit
from dtp_xl.recipe.compile.lines import Lines
from dtp_xl.recipe.compile.work import EACH_ROUTE, Work, is_per_period
from dtp_xl.recipe.located import RoleTable
from dtp_xl.sheets.values import quoted


def add_most(work: Work, table: RoleTable) -> None:
    is_repeated = False
    for over, most in work.totals(table):
        if is_per_period(table):
            is_repeated |= work.lacks_the_period(over)
            over, most = work.in_each_period(over, most)
        work.limits.append(Limit(over, most, name=table.name))
    if is_repeated:
        work.notes.append(f"{table} holds for each {work.located.period_length}.")


def add_least(work: Work, table: RoleTable) -> None:
    for over, least in work.totals(table):
        if over is EACH_ROUTE and table.over:
            _check_routes_are_open(work, table, bool(least[~work.is_open].any()))
        over, least = work.in_its_periods(table, over, least)
        work.limits.append(Limit(over, None, least, name=table.name))


def _check_routes_are_open(work: Work, table: RoleTable, is_on_closed: bool) -> None:
    cure = "Give the route a cost, or delete it."
    if is_on_closed and work.is_each_route(table.over):
        work.refuse(table, f"asks for a minimum on a closed route. {cure}")
    for piece in table.pieces:
        lines = Lines.of_piece(work.located, piece)
        routes = lines.places_in(piece.over, work.routes.of(piece.over), work.routes.size)
        is_asked = work.figures.as_written(piece, table.blank).values > 0
        for place in np.flatnonzero(is_asked & (routes < 0))[:1].tolist():
            text = f"asks for a minimum on {quoted(lines.text(piece.over, place))}, with no route."
            work.figures.refuse(piece, f"{text} {cure}", piece.cell(place))


def add_charge(work: Work, table: RoleTable) -> None:
    # With opening stock, a hub can send without receiving.
    leaving = work.sends if work.is_network and work.located.with_role("opening") else None
    for own in work.totals(table, leaving):
        work.charges.append(Charge(*work.in_its_periods(table, *own), name=table.name))


def add_threshold(work: Work, table: RoleTable) -> None:
    for own in work.totals(table):
        over, least = work.in_its_periods(table, *own)
        work.limits.append(Limit(over, None, least, if_used=True, name=table.name))
    work.notes.append(f"A site handles nothing, or at least {table}.")


def add_moq(work: Work, table: RoleTable) -> None:
    over, least = work.gathered(work.per_route(table), work.lane_for(table), 0)
    work.limits.append(Limit(over, None, least, if_used=True, name=table.name))
    work.notes.append(f"A route carries nothing, or at least {table}.")
