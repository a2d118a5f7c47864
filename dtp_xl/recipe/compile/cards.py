"""Rate cards: each destination is one shipment, and its demand picks the band."""

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.recipe.catalogue import CLOSES
from dtp_xl.recipe.compile.figures import Figures, in_groups
from dtp_xl.recipe.compile.lines import Lines
from dtp_xl.recipe.located import Card, Piece, Table
from dtp_xl.sheets.view import Cells


def rates_of_shipments(figures: Figures, table: Table, routes: Lines, sizes: Floats) -> Floats:
    """max(rate, minimum ÷ size) in the last band that holds the size; inf where none does."""
    rates = np.full(routes.size, np.inf)
    for group in in_groups(table.pieces):
        over = group[0].over
        bands = [_bands(figures, piece) for piece in group]
        *items, starts, ends, minimums, prices = map(np.concatenate, zip(*bands, strict=True))
        ours, theirs = routes.keys_with(over, items, prices.size)
        order = np.lexsort([starts, theirs])
        firsts = np.searchsorted(theirs[order], ours)
        counts = np.searchsorted(theirs[order], ours, "right") - firsts
        open_ = np.flatnonzero((counts > 0) & (sizes > 0) & np.isinf(rates))
        for rank in range(1, int(counts.max(initial=0)) + 1):  # from the last band down
            open_ = open_[counts[open_] >= rank]
            band, size = order[firsts[open_] + counts[open_] - rank], sizes[open_]
            fits = (starts[band] <= size) & (size <= ends[band])
            rates[open_[fits]] = np.maximum(prices[band], minimums[band] / size)[fits]
            open_ = open_[~fits]
    return rates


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
        return np.broadcast_to(values, piece.shape).ravel()[kept]

    minimums = column(card.minimums, 0.0 if piece.card else -np.inf)
    bounds = column(card.starts, 0.0), column(card.ends, np.inf)
    return [*(piece.column(k)[kept] for k in piece.over), *bounds, minimums, found.values[kept]]
