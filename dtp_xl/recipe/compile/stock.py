"""Goods that are kept from one period to the next, and goods that are lost at a hub."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Bools, Floats
from dtp_xl.core.model.parts import Margin, Stock
from dtp_xl.recipe.catalogue import ROLES, STOCK
from dtp_xl.recipe.compile.work import Work, axes_of
from dtp_xl.recipe.located import DESTINATION, SOURCE, Over, RoleTable
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import Aside, number


def add_stock(work: Work, table: RoleTable) -> None:
    period = work.located.period
    assert period is not None  # a problem with stock is given one
    keepers, figures = _by_keeper_and_period(work, table, period)
    stock = Stock(keepers, period, np.inf, name=table.name or None)
    if table.role == "holding":
        _check_one_holding_cost(work, table, keepers, figures)
        stock = replace(stock, holding=figures)
    elif table.role == "room":
        stock = replace(stock, room=figures)
    elif table.role == "opening":
        stock = _with_opening(work, table, stock, figures[..., 0])
    else:
        if table.role == "closing":
            figures[..., :-1] = 0
        stock = replace(stock, least=figures)
    if not work.stocks:
        _check_periods(work, table, period)
    work.stocks.append(stock)
    line = ROLES[table.role].line
    is_at_the_end = table.role == "holding" and work.located.axes[period].size == 1
    if is_at_the_end:
        line = "Paid on each unit that is left at the end"
    where = work.named(keepers[0], _at_any(figures != table.blank.value)) or "no site"
    if table.role == "holding" and table.pieces[0].value == 0:
        work.notes.append(f"Keeping stock costs nothing at {where}.")
    else:
        work.notes.append(Aside(f"{table} is {line[0].lower()}{line[1:]}, at {where}."))
        if is_at_the_end and keepers[0] == SOURCE and _may_be_spare(work.margins[SOURCE]):
            work.notes.append(
                f"Supply that is not needed is never made, so {table} is not paid on it. If it is "
                'there already, give the supply sense = "=".'
            )


def _may_be_spare(supply: Margin) -> bool:
    is_at_most = supply.sense is None or np.any(np.asarray(supply.sense) == "<=")
    return bool(is_at_most and np.isfinite(supply.amounts).any())


def _axes(work: Work, table: RoleTable, period: int) -> tuple[Over, bool]:
    """With the keepers and the period; and whether the table names its keepers."""
    own = work.located.roots(work.figures.axes_of(table))
    ends = [k for k in work.axes_for(table, *own) if k <= DESTINATION]
    end = SOURCE if work.is_network or not ends else ends[0]
    further = (k for k in work.located.roots(work.axes_for(table, *own)) if k > DESTINATION)
    return tuple(sorted({end, period, *further})), own[:1] in ((SOURCE,), (DESTINATION,))


def _by_keeper_and_period(work: Work, table: RoleTable, period: int) -> tuple[Over, Floats]:
    """A figure that names no site is for the sources, and in a network for the hubs too."""
    over, names_sites = _axes(work, table, period)
    if table.role in ("opening", "closing") and period in table.over:
        work.stop(table, "is for one moment, and cannot be by period. Take that axis out.")
    figures = work.on_items(table, over)
    if not names_sites:
        figures[~work.places(table, over[0], "senders")] = table.blank.value
    return tuple(k for k in over if k != period), np.moveaxis(figures, over.index(period), -1)


def _at_any(marks: Bools) -> Bools:
    """By site."""
    return np.asarray(marks.reshape(len(marks), -1).any(axis=1))


def _check_one_holding_cost(work: Work, table: RoleTable, keepers: Over, costs: Floats) -> None:
    for other in work.stocks:
        if axes_of(other)[0] != keepers[0] or not np.ndim(other.holding):
            continue
        if (_at_any(np.isfinite(other.holding)) & _at_any(costs < np.inf)).any():
            name = quoted(other.name or "")
            work.refuse(table, f"is for sites that {name} is for too. Add them into one.")


def _with_opening(work: Work, table: RoleTable, stock: Stock, amounts: Floats) -> Stock:
    over, located = list(axes_of(stock)), work.located
    margin = work.margin_for(table, DESTINATION if work.is_network else over[0])
    for k in (k for k in axes_of(margin)[1:] if k not in (*over, located.period)):
        axis = located.axes[k]
        if axis.key in ("tier", "size"):  # it belongs to none of them, so any will do
            amounts = amounts[..., None] * (np.arange(axis.size) == 0)
            over.append(k)
        else:
            work.refuse(table, f"needs a figure for each {axis.name}. Add that column.")
    return replace(stock, over=over, opening=amounts)


def _check_periods(work: Work, table: RoleTable, period: int) -> None:
    each, labels = work.located.period_length, work.located.axes[period].labels
    if period not in axes_of(work.margin_for(table, SOURCE)):
        work.refuse(table, f'needs a supply for each {each}. Give the supply the role "periodic".')
    if period not in axes_of(work.margin_for(table, DESTINATION)):
        work.refuse(table, f'needs a demand for each {each}. Give the demand per = "period".')
    if len(labels) > 1:
        path = labels if len(labels) < 5 else [*labels[:2], "…", labels[-1]]
        work.notes.append(f"Stock is carried over, in this order: {' → '.join(path)}.")


def let_the_rest_be_kept_free(work: Work) -> None:
    """A site with a figure for its stock, but no holding cost, keeps its goods for nothing."""
    period = work.located.period
    for end in sorted({axes_of(stock)[0] for stock in work.stocks}):
        assert period is not None
        is_priced, has_figure = np.zeros((2, work.located.axes[end].size), bool)
        for table in work.located.with_role(*STOCK):
            over, names_sites = _axes(work, table, period)
            if over[0] != end:
                continue
            found = work.found_on_items(table, over, table.blank)
            counts = found.given & (found.values < np.inf)
            if table.role == "room":
                counts &= found.values > 0
            own = _at_any(counts.reshape(is_priced.size, -1))
            if not names_sites:
                own &= work.places(table, end, "senders")
            (is_priced if table.role == "holding" else has_figure)[own] = True
        if (is_free := has_figure & ~is_priced).any():
            work.stocks.append(Stock((end,), period, np.where(is_free, 0, np.inf)))
            work.notes.append(f"Keeping stock costs nothing at {work.named(end, is_free)}.")


def add_losses(work: Work, table: RoleTable) -> None:
    if not work.is_network:
        work.stop(table, "is for the hubs of a network. Set network = true, or take it out.")
    shares = work.on_items(table, (SOURCE,))
    if not table.over:
        shares[~work.places(table, SOURCE, "hubs")] = np.inf
    left = np.where(shares < np.inf, 1 - shares if table.role == "loss" else shares, 1.0)
    if not ((left > 0) & (left <= 1)).all():
        work.refuse(table, "must leave more than 0% and at most 100%. Correct it.")
    work.yields = left if work.yields is None else work.yields * left
    site = int(left.argmin())
    place, rest = work.located.axes[SOURCE].labels[site], number(100 * left[site])
    work.notes.append(f"By {table}, of 100 that arrive at {place}, {rest} are left.")
