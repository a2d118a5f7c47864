"""Rate cards: each destination is one shipment, and its demand picks the band."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.recipe.catalogue import CLOSES
from dtp_xl.recipe.compile.figures import Figures, in_groups
from dtp_xl.recipe.compile.work import Work, axes_of
from dtp_xl.recipe.located import DESTINATION, Card, Located, Over, Piece, RoleTable
from dtp_xl.sheets.view import Cells
from dtp_xl.wording import listing

_OF_MONEY = "exchange", "inverse-exchange"


def reserved_first(located: Located) -> list[RoleTable]:
    """A shipment is what is left to send, so these come off before a card is read."""
    has_card = any(piece.card for piece in located.pieces)
    return located.with_role("reserved") if has_card else []


def shipments(work: Work, table: RoleTable) -> tuple[Over, Floats]:
    """The axes that tell shipments apart, and the size of each."""
    demand = work.margin_for(table, DESTINATION)
    each = map(work.located.place_of, table.options.each)
    apart, over = {DESTINATION, work.located.period, *each}, axes_of(demand)
    apart |= set() if table.options.each else set(over)
    summed = tuple(place for place, k in enumerate(over) if k not in apart)
    return tuple(k for k in over if k in apart), np.asarray(demand.amounts).sum(axis=summed)


def rates_of_shipments(work: Work, table: RoleTable) -> Floats:
    """max(rate, minimum ÷ size) in the last band that holds the size; inf where none does."""
    figures, routes, (apart, sizes) = work.figures, work.routes, shipments(work, table)
    work.notes += _notes(work, table, apart)
    rates, sizes = np.full(routes.size, np.inf), sizes[routes.of(apart)]
    for group in in_groups(table.pieces):
        over = group[0].over
        bands = [_bands(figures, piece) for piece in group]
        *items, starts, ends, minimums, prices = map(np.concatenate, zip(*bands, strict=True))
        ours, theirs = routes.keys_with(over, items, prices.size)
        order = np.lexsort([starts, theirs])
        firsts = np.searchsorted(theirs[order], ours)
        counts = np.searchsorted(theirs[order], ours, "right") - firsts
        open_, chosen = np.flatnonzero((counts > 0) & (sizes > 0)), np.full(routes.size, -1)
        for rank in range(1, int(counts.max(initial=0)) + 1):  # from the last band down
            open_ = open_[counts[open_] >= rank]
            band, size = order[firsts[open_] + counts[open_] - rank], sizes[open_]
            fits = (starts[band] <= size) & (size <= ends[band])
            chosen[open_[fits]] = band[fits]
            open_ = open_[~fits]
        is_new = (chosen >= 0) & np.isinf(rates)
        figures.record(group, chosen >= 0, is_new)
        rate, minimum = (
            figures.with_late_factors(piece, routes, np.append(own, 0)[chosen], is_new)[is_new]
            for piece, own in ((group[0], prices), (_in_money(group[0]), minimums))
        )
        rates[is_new] = np.maximum(rate, minimum / sizes[is_new])
    return rates


def _notes(work: Work, table: RoleTable, apart: Over) -> Iterator[str]:
    located, demand = work.located, work.margins[DESTINATION]
    keys = [located.axes[k].key for k in apart[1:]]
    each = f" for each {listing(keys)}" if keys else ""
    note = (
        f"Each destination is one shipment{each}, and its demand picks the band in {table}. "
        "Sources that share a shipment pay that rate on their part of it."
    )
    if summed := [located.axes[k].key for k in axes_of(demand) if k not in apart]:
        note += f" That demand is the total over {listing(summed)}."
    elif any(k != located.period for k in apart[1:]):
        note += ' If they travel together, give the card each = "destination".'
    may_differ = demand.sense is not None and np.any(np.asarray(demand.sense) != "=")
    if may_differ or located.with_role("penalty", "sale"):
        note += " The rate stays the same if another amount is sent."
    yield note
    for piece in table.pieces:
        is_scaled = len(_in_money(piece).factors) < len(piece.factors)
        if is_scaled and piece.card and piece.card.minimums and not piece.is_mirror:
            yield (
                f"The rates of {piece.title} are multiplied or divided, but not their minimums. "
                'To change both, use the role "exchange" or "multiplier".'
            )


def _in_money(piece: Piece) -> Piece:
    """A minimum is in its rate's currency. It is for a whole shipment, so no unit bears on it."""
    own = [
        f for f in piece.factors if isinstance(f.by, RoleTable) and f.by.pieces[0].role in _OF_MONEY
    ]
    return replace(piece, factors=own)


def _bands(figures: Figures, piece: Piece) -> list[np.ndarray]:
    """For each rate: its item of each axis, its band's start and end, its minimum, and itself."""
    found, card = figures.read(piece, CLOSES), piece.card or Card()
    kept = figures.latest(piece, found.given)

    def column(cells: Cells | np.ndarray | None, blank: float) -> Floats:
        values = np.array(blank) if cells is None else cells
        if isinstance(values, Cells):
            own, given = figures.reader.figures(
                values, "share", piece.options.none, piece.options.means, None, piece.entry
            )
            values = np.where(given, own, blank)
        return np.broadcast_to(values, piece.shape).ravel()

    minimums = column(card.minimums, 0.0 if piece.card else -np.inf)
    minimums = figures.read(_in_money(piece), CLOSES, replace(found, values=minimums)).values
    bounds = column(card.starts, 0.0), column(card.ends, np.inf)
    return [own[kept] for own in (*map(piece.column, piece.over), *bounds, minimums, found.values)]
