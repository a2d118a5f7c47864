"""Says where an entry or a lookup covers less than it seems to."""

from collections.abc import Iterator

import numpy as np

from dtp_xl.recipe.catalogue import AMOUNTS, COSTS, ROLES
from dtp_xl.recipe.compile.figures import Figures
from dtp_xl.recipe.compile.lines import Lines
from dtp_xl.recipe.compile.work import Work
from dtp_xl.recipe.located import Located, Lookup
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

MOST_NAMED = 4


def repeated_amounts(figures: Figures) -> Iterator[str]:
    """Two equal order lines look just like an amount that a list of routes repeats."""
    for piece, item in figures.counted_once.items():
        if piece.entry and piece.role in AMOUNTS and not piece.options.repeats:
            yield (
                f"{piece.entry}: {quoted(item)} has several rows with the same amount, which "
                'counts only once. If they add up, say so, as with repeats = "add".'
            )


def overruled_pieces(figures: Figures) -> Iterator[str]:
    """An entry that was meant to add to another is a piece of its table, unless it has a name."""
    for piece, counts_anywhere in figures.overruled.items():
        if not piece.entry or piece.is_mirror or piece.role not in (*COSTS, "measure"):
            continue
        why = "is in one table with an earlier entry, and counts only where that has no figure"
        cure = "To add the two up, give it a name of its own."
        if counts_anywhere:
            yield f"{piece.entry} {why}. {cure}"
        elif piece.is_named:  # a rate to fall back on need not be called for every month
            yield f"{piece.entry} {why}, so it has no effect this time. {cure}"
        else:
            fallback = 'To keep it for gaps alone, give it name = "Cost".'
            figures.refuse(piece, f"has no effect: it {why}. {cure} {fallback}")


def note_lookups_gaps(work: Work) -> None:
    """A rule by a lookup's axis passes over whatever the lookup does not list."""
    located = work.located
    for k in sorted(_looked_up(located)):
        axis, roots = located.axes[k], located.roots([k])
        assert axis.lookup is not None
        work.notes += _empty_groups(located, k, axis.lookup)
        if len(roots) == 1 and not work.is_network:  # the gap may have taken its routes already
            lines = Lines.of_every_item(located, roots)
        else:
            lines = work.routes.taken(work.is_open)
        over = axis.lookup.over
        lines = lines.taken(np.logical_and.reduce([lines[k] < 0, *(lines[j] >= 0 for j in over)]))
        if not lines.size:
            continue
        firsts = np.unique(lines.keys(over), return_index=True)[1]
        names = [quoted(lines.text(over, line)) for line in firsts[:MOST_NAMED].tolist()]
        work.notes.append(
            f"{axis.lookup.title} has no {axis.key} for {listing(names, MOST_NAMED, firsts.size)}, "
            f"so no figure by {axis.key} holds there. If one should, add that to the lookup."
        )


def _empty_groups(located: Located, k: int, lookup: Lookup) -> Iterator[str]:
    """A tariff has zones that are not needed this month, but a limit on nothing may be misspelt."""
    axis = located.axes[k]
    for piece in located.pieces:
        if k in piece.over and ROLES[piece.role].is_on_totals:
            items = np.setdiff1d(piece.column(k), lookup.items).tolist()
            if names := [quoted(axis.labels[item]) for item in items]:
                yield (
                    f"{piece.title} has figures for {listing(names, MOST_NAMED)}, but by "
                    f"{lookup.title} no route has such a {axis.key}. Check the spelling."
                )


def _looked_up(located: Located) -> set[int]:
    """The lookups' axes that a table is by, and those that lead to them."""
    found, waiting = set[int](), [k for table in located.tables for k in table.over]
    while waiting:
        if (lookup := located.axes[k := waiting.pop()].lookup) and k not in found:
            found.add(k)
            waiting += lookup.over
    return found
