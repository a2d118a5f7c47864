"""Rules that count: the sites that are open, and the partners that a place has."""

import numpy as np

from dtp_xl.core.arrays import Bools, Floats
from dtp_xl.core.model.parts import Limit
from dtp_xl.recipe.compile.work import Work, axes_of
from dtp_xl.recipe.located import DESTINATION, SOURCE, Over, RoleTable
from dtp_xl.wording import count, number

_BOUNDS = {"sites": "at most", "min-sites": "at least", "exact-sites": "exactly"}


def count_sites(work: Work, table: RoleTable) -> None:
    end, counted = SOURCE, work.places(table, SOURCE, _usual_sites(work))
    if work.is_network and work.receives[counted].all() and not _pay_on_leaving(work, counted):
        end = DESTINATION  # a hub is open if anything arrives there
    figure = float(work.on_items(table, ()))
    if not figure.is_integer():
        work.stop(table, "must be a whole number of sites. Type one.")
    most = None if table.role == "min-sites" else figure
    least = None if table.role == "sites" else figure
    weights = 1.0 * counted[work.routes[end]]
    work.limits.append(Limit((), most, least, weights=weights, counts=(end,), name=table.name))
    sites = work.named(end, counted, 5)
    work.notes.append(f"By {table}, {_BOUNDS[table.role]} {number(figure)} of {sites} are open.")


def _pay_on_leaving(work: Work, sites: Bools) -> bool:
    """Then those are the switches to count, or a site could count as open without paying."""
    own = (charge for charge in work.charges if axes_of(charge)[:1] == (SOURCE,))
    return any(np.asarray(charge.amounts)[sites].any() for charge in own)


def _usual_sites(work: Work) -> str:
    """In a network: the hubs, unless only the plants have charges."""
    if not work.is_network:
        return ""
    charged = {over[0] for over in map(axes_of, work.charges) if over}
    return "plants" if charged == {SOURCE} and not _pay_on_leaving(work, work.receives) else "hubs"


def keep_open(work: Work, table: RoleTable) -> None:
    """Turns on each of the site's switches, so that it pays its charges and counts as open."""
    located = work.located
    own = located.roots(table.over)
    marks = work.on_items(table, own) != 0
    ends = (SOURCE, DESTINATION) if work.is_network else own[:1]
    switches = {axes_of(charge) for charge in work.charges}
    switches |= {axes_of(limit) for limit in work.limits if limit.if_used}
    switches |= {tuple(np.ravel(limit.counts)) for limit in work.limits if limit.counts}
    further = set(own[1:])
    for over in sorted({own, *switches} - {()}):
        if over[0] not in ends or not further <= set(over[1:]) <= {*further, located.period}:
            continue
        is_counted = marks[work.routes.of((over[0], *own[1:]))] & work.is_open
        if work.is_network:
            is_counted &= work.routes[SOURCE] != work.routes[DESTINATION]
        if groups := np.unique(work.routes.keys(over)[is_counted]).size:
            limit = Limit((), None, groups, weights=1.0 * is_counted, counts=over, name=table.name)
            work.limits.append(limit)
    kept = marks.reshape(len(marks), -1).any(axis=1)
    work.notes.append(f"By {table}, {work.named(own[0], kept) or 'no site'} must be open.")


def add_single_sourcing(work: Work, table: RoleTable) -> None:
    over = tuple(sorted({DESTINATION, *work.located.roots(table.over)}))
    is_single = work.on_items(table, over) != 0
    if DESTINATION not in work.located.roots(table.over):
        usual = "" if work.is_network else "customers"
        is_single[~work.places(table, DESTINATION, usual)] = False
    if is_single.any():
        most, lanes = np.where(is_single, 1, np.inf), (SOURCE, *over)
        work.limits.append(Limit(over, most, counts=lanes, name=table.name))
    bound = np.asarray(is_single.reshape(len(is_single), -1).any(axis=1))
    bound &= work.receives if work.is_network else True
    note = (
        f"{table} gives {count(int(bound.sum()), 'destination')} one source for all that it takes."
    )
    is_everywhere = DESTINATION not in work.located.roots(table.over) and not table.options.at
    if work.is_network and is_everywhere and (hubs := bound & ~work.has_amount(DESTINATION)).any():
        note += (
            f" That includes {work.named(DESTINATION, hubs)}, where goods only pass through. To "
            'leave hubs free, give it at = "customers".'
        )
    work.notes.append(note)


def count_partners(work: Work, table: RoleTable) -> None:
    over = work.located.roots(work.axes_for(table))
    lanes = tuple(sorted({SOURCE, DESTINATION, *over}))
    figures = work.on_items(table, over)
    if (figures != np.rint(figures)).any():
        work.stop(table, "counts partners, so it must hold whole numbers. Correct it.")
    if table.role == "partners":
        work.limits.append(Limit(over, figures, counts=lanes, name=table.name))
    else:
        _hold_to_minimums(work, table, lanes, figures[work.routes.of(over)] > 0)
        work.limits.append(Limit(over, None, figures, counts=lanes, name=table.name))
    who, whom = ("source", "destinations") if over[0] == SOURCE else ("destination", "sources")
    bound = "at most" if table.role == "partners" else "at least"
    work.notes.append(f"Each {who} has {bound} as many {whom} as {table} says.")


def _hold_to_minimums(work: Work, table: RoleTable, lanes: Over, is_counted: Bools) -> None:
    """A lane that counts as a partner must carry its moq. Otherwise it would count while empty."""
    if not (moqs := work.located.with_role("moq")):
        work.stop(
            table,
            'needs a "moq", or a partner could count without shipping anything. Add the least '
            "that a lane carries if it is used.",
        )
    least: Floats = np.max([work.on_routes(moq, moq.blank).values for moq in moqs], axis=0)
    if (is_counted & work.is_open & (least == 0)).any():
        work.notes.append(f"For {table}, a lane that has no moq counts even if it carries nothing.")
    if all(work.lane_for(moq) == lanes for moq in moqs):
        return
    smallest = np.full(work.located.sizes(lanes), np.inf)
    np.minimum.at(
        smallest, tuple(k[work.is_open] for k in work.routes.of(lanes)), least[work.is_open]
    )
    work.limits.append(Limit(lanes, None, smallest, if_used=True, name=moqs[0].name))
