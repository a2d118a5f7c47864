"""Supplies, demands and other amounts, with their signs and ceilings."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Bools, Floats
from dtp_xl.core.model.margins import NEVER, UNSTATED
from dtp_xl.core.model.parts import Limit, Margin
from dtp_xl.recipe.catalogue import AMOUNTS, NO_AMOUNT, VARIANTS
from dtp_xl.recipe.compile.figures import Figures
from dtp_xl.recipe.compile.lines import Lines
from dtp_xl.recipe.compile.work import Work, axes_of, is_per_period, widened
from dtp_xl.recipe.located import DESTINATION, SOURCE, Located, Over, Piece, RoleTable
from dtp_xl.recipe.options import HANDLED
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.text import OPPOSITE
from dtp_xl.sheets.values import SCREENFUL, cell_list, quoted
from dtp_xl.wording import listing, number


def margin_tables(located: Located) -> list[RoleTable]:
    """A site's tiers or sizes are its amounts, unless it has others. Then they are limits."""
    tables = located.with_role(*AMOUNTS)
    for table in located.with_role(*VARIANTS):
        is_taken = any(other.over[:1] == table.over[:1] for other in tables)
        if not is_taken and table.options.on != HANDLED:
            tables.append(table)
    return tables


class Amounts:
    """Reads the margins as they are stated. `margins` and `tables` are by their first axis."""

    def __init__(self, located: Located, figures: Figures, notes: list[str]) -> None:
        self._located, self._figures, self._notes = located, figures, notes
        self.margins: dict[int, Margin] = {}
        self.tables: dict[int, RoleTable] = {}
        self._signed: set[int] = set()
        for table in margin_tables(located):
            self._add(table)
        for table in located.with_role("ceiling"):
            self._add_ceilings(table)
        if located.settings.maximize:
            self._let_supply_go_unsold()

    def has_signs(self, first: int) -> bool:
        return first in self._signed

    def _add(self, table: RoleTable) -> None:
        each = (self._located.place_of(key) for key in table.options.each)
        over = tuple(sorted({*table.over, *(k for k in each if k is not None)}))
        if other := self.tables.get(over[0]):
            self._figures.refuse(
                table.pieces[0],
                f"is a second table of amounts beside {other}, by other axes or with other "
                'options. Give it the role "most" or "least", or state both alike.',
            )
            return
        lines = Lines.of_every_item(self._located, over)
        found = self._figures.on(table, lines, NO_AMOUNT)
        senses = self._senses(table, lines)
        if senses is not None:
            self._signed.add(over[0])
            self._check_unlimited(table, lines, (found.values >= NEVER) & (senses != "<="))
        self._note_unlisted(table, lines, over, found.given)
        shape = self._located.sizes(over)
        senses = None if senses is None else senses.reshape(shape)
        self.margins[over[0]] = Margin(over, found.values.reshape(shape), senses)
        self.tables[over[0]] = table

    def _cell_of(self, table: RoleTable, lines: Lines, line: int) -> tuple[Piece, Area | None]:
        one = lines.taken(np.array([line]))
        cells = ((piece, int(one.cells_of(piece)[0])) for piece in table.pieces)
        own = ((piece, piece.cell(cell)) for piece, cell in cells if cell >= 0)
        return next(own, (table.pieces[0], None))

    def _senses(self, table: RoleTable, lines: Lines) -> np.ndarray | None:
        """Once any is stated, the others are exact."""
        senses = np.full(lines.size, UNSTATED, object)
        for piece in table.pieces:
            own = signs_of(self._figures, piece)
            if piece.options.sense or any(own):
                is_given = self._figures.as_written(piece, NO_AMOUNT).given
                stated = np.array([sense or piece.options.sense for sense in own], object)
                kept = np.flatnonzero(is_given)
                columns = [piece.column(k)[kept] for k in piece.over]
                cells = lines.places_in(piece.over, columns, kept.size)
                senses[cells >= 0] = stated[kept[cells[cells >= 0]]]
        return np.where(senses == UNSTATED, "=", senses) if (senses != UNSTATED).any() else None

    def _check_unlimited(self, table: RoleTable, lines: Lines, wrong: Bools) -> None:
        for line in np.flatnonzero(wrong)[:SCREENFUL].tolist():
            piece, cell = self._cell_of(table, lines, line)
            text = 'is unlimited, which only an "at most" amount can be. Type an amount, or "<=".'
            self._figures.refuse(piece, text, cell)

    def _note_unlisted(self, table: RoleTable, lines: Lines, over: Over, given: Bools) -> None:
        if self._located.settings.network or given.all():
            return
        if len(table.pieces) == 1:  # a blank in a grid of amounts needs no note
            given = given | (lines.cells_of(table.pieces[0]) >= 0)
        if (missing := np.flatnonzero(~given)).size:
            areas = [piece.area for piece in table.pieces if piece.area]
            names = [quoted(lines.text(over, line)) for line in missing[:4].tolist()]
            self._notes.append(
                f"{cell_list(areas) if areas else table} has no amount for "
                f"{listing(names, total=missing.size)}, so that is 0."
            )

    def _add_ceilings(self, table: RoleTable) -> None:
        margin = self.margins.get(table.over[0])
        if margin is None or not set(table.over) <= set(axes_of(margin)):
            text = "has no amounts by the same axes that it could be the ceilings of. Add them, or"
            self._figures.refuse(table.pieces[0], f'{text} give it the role "most".')
            return
        lines = Lines.of_every_item(self._located, axes_of(margin))
        amounts, tops = np.asarray(margin.amounts), self._figures.on(table, lines, table.blank)
        for line in np.flatnonzero(tops.values < amounts.ravel())[:SCREENFUL].tolist():
            piece, cell = self._cell_of(table, lines, line)
            amount = self._cell_of(self.tables[table.over[0]], lines, line)[1]
            text = (
                f"is below the amount{f' in {amount.a1}' if amount else ''}. A Max is the most "
                "that the item could handle in all, not the extra."
            )
            self._figures.refuse(piece, text, cell)
        ceilings = tops.values.reshape(amounts.shape)
        if margin.ceilings is not None:
            ceilings = np.minimum(ceilings, margin.ceilings)
        self.margins[table.over[0]] = replace(margin, ceilings=ceilings)

    def _let_supply_go_unsold(self) -> None:
        """Where the demands are the most that can be sold, a larger supply need not all go."""
        supply, demand = self.margins.get(SOURCE), self.margins.get(DESTINATION)
        if supply is None or demand is None or supply.sense is not None:
            return
        if np.sum(supply.amounts) > np.sum(demand.amounts) and np.all(demand.sense == "<="):
            self.margins[SOURCE] = replace(supply, sense="<=")


def signs_of(figures: Figures, piece: Piece) -> Sequence[str | None]:
    """For each cell, from its sign cell or from an amount that is typed as `<= 40`."""
    cells, signs = piece.cells, piece.signs
    if cells is None or piece.value is not None or min(piece.shape) > 1:
        return [None] * piece.size
    if piece.shape[1] > 1:
        cells, signs = cells.across, signs and signs.across
    senses = figures.reader.senses(cells, signs)
    if piece.options.signs_reversed:
        return [sense and OPPOSITE[sense] for sense in senses]
    return senses


def has_no_supply(located: Located) -> bool:
    roots = (located.roots(table.over) for table in margin_tables(located))
    each = (key for table in located.with_role("supply") for key in table.options.each)
    return "source" not in each and not any(SOURCE in own for own in roots)


def unlimited_supply(located: Located, has_limit: Bools | None = None) -> Margin:
    over = (SOURCE,) if located.period is None else (SOURCE, located.period)
    amounts = np.full(located.sizes(over), np.inf)
    if has_limit is not None:
        amounts[has_limit] = 0
    return Margin(over, amounts, "<=")


def take_off_reserved(work: Work, table: RoleTable) -> None:
    ends = (SOURCE, DESTINATION) if work.is_handled(table) else work.located.roots(table.over)[:1]
    for end in ends:
        margin = work.margin_for(table, end)
        over, before = axes_of(margin), np.asarray(margin.amounts)
        if len(over) > len(work.located.roots(table.over)):
            keys = listing([work.located.axes[k].key for k in over])
            work.stop(table, f"is taken off amounts that are by {keys}. Give it the same axes.")
        taken = work.on_items(table, over)
        after = np.maximum(before - taken, 0)
        work.margins[end] = replace(margin, amounts=after)
        if (changed := np.argwhere(after != before)).size:
            place = tuple(changed[0])
            example = f"{number(before[place])} − {number(taken[place])} = {number(after[place])}"
            where = listing(
                [work.located.axes[k].labels[i] for k, i in zip(over, place, strict=True)]
            )
            work.notes.append(f"{table} is taken off the amounts, as in {example} at {where}.")


def drop_idle_supplies(work: Work, table: RoleTable) -> None:
    """A listed site without routes ships nothing, so its supply is in no total."""
    margin, size = work.margins[SOURCE], work.located.axes[SOURCE].size
    is_idle = np.bincount(work.routes[SOURCE][work.is_open], minlength=size) == 0
    if table.options.idle == "kept" or not (is_idle := is_idle & work.has_amount(SOURCE)).any():
        return
    amounts = np.array(margin.amounts)
    own: Floats | float = 0.0
    if work.is_network and amounts.shape == np.shape(work.margins[DESTINATION].amounts):
        own = np.asarray(work.margins[DESTINATION].amounts)[is_idle]  # it can still serve itself
    amounts[is_idle] = np.minimum(amounts[is_idle], own)
    work.margins[SOURCE] = replace(margin, amounts=amounts)
    work.notes.append(
        f"No open route leaves {work.named(SOURCE, is_idle)}, so nothing is shipped from there, "
        f"whatever {table} says."
    )


def repeat_in_each_period(work: Work, table: RoleTable, first: int) -> None:
    if (margin := in_each_period(work.located, table, work.margins[first])) is not work.margins[
        first
    ]:
        work.margins[first] = margin
        work.notes.append(f"{table} holds for each {work.located.period_length}.")


def in_each_period(located: Located, table: RoleTable, margin: Margin) -> Margin:
    """The margin itself, unless its one figure holds for each period."""
    own, period = axes_of(margin), located.period
    if not is_per_period(table) or period is None or period in own:
        return margin
    over = tuple(sorted({*own, period}))
    repeated: dict[str, Any] = {
        name: widened(located, values, own, over)
        for name in ("amounts", "sense", "ceilings")
        if isinstance(values := getattr(margin, name), np.ndarray)
    }
    return replace(margin, over=over, **repeated)


def add_variants(work: Work, table: RoleTable) -> None:
    """Tiers add up, and of a site's sizes at most one is built."""
    is_margin = table in margin_tables(work.located)
    variants = work.located.place_of(table.role)
    if variants not in table.over:
        variants = table.over[-1]
    for over, values in () if is_margin else work.totals(table):
        work.limits.append(Limit(*work.in_each_period(over, values), name=table.name))
    names = listing([quoted(label) for label in work.located.axes[variants].labels])
    rule = "at most one is built" if table.role == "size" else "they add up, each at its own cost"
    work.notes.append(f"A site has the {table.role}s {names}: {rule}.")
    if table.role != "size":
        return
    end = DESTINATION if work.is_handled(table) else table.over[0]
    if is_margin and work.margins[end].sense is None:  # a size that is not built sends nothing
        work.margins[end] = replace(work.margins[end], sense="<=")
    most = np.full(work.located.axes[end].size, np.inf)
    for piece in table.pieces:
        most[piece.column(table.over[0])] = 1
    work.limits.append(Limit((end,), most, counts=(end, variants), name="One size"))
