"""What a unit of demand is worth: a penalty if it is not served, or a price if it is."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Bools, Floats
from dtp_xl.core.model.margins import SAME_TOTAL
from dtp_xl.core.model.parts import Limit, Margin
from dtp_xl.recipe.catalogue import ROLES
from dtp_xl.recipe.compile.work import Work, axes_of, widened
from dtp_xl.recipe.located import DESTINATION, SOURCE, RoleTable
from dtp_xl.wording import Aside


def _on_demands(work: Work, table: RoleTable) -> tuple[Margin, Floats]:
    margin = work.margin_for(table, DESTINATION)
    return margin, work.on_items(table, axes_of(margin))


def _check_alone(work: Work, table: RoleTable, earlier: object) -> None:
    if earlier is not None:
        what = ROLES[table.role].source.lower()
        work.refuse(table, f"is a second table of {what}. Add them into one, or ignore one.")


def add_penalties(work: Work, table: RoleTable) -> None:
    margin, penalties = _on_demands(work, table)
    _check_alone(work, table, margin.penalties)
    work.margins[DESTINATION] = replace(margin, penalties=penalties)
    work.notes.append(Aside(f"Demand may go unserved, at {table} for each unit."))


def add_fill_rates(work: Work, table: RoleTable) -> None:
    margin, shares = _on_demands(work, table)
    least = shares * np.asarray(margin.amounts)
    if (shares > 1).any():
        work.refuse(table, "has a share above 100%. Type 0.9 for 90%, or multiply it by 0.01.")
    if work.is_network and least[work.sends | work.has_amount(SOURCE)].any():
        text = 'is for a place that also sends or makes goods. Give that place a "least" instead.'
        work.refuse(table, text)
    work.limits.append(Limit(margin.over, None, least, name=table.name))
    work.notes.append(f"Each destination gets at least the share {table} of its demand.")


def add_prices(work: Work, table: RoleTable) -> None:
    margin, prices = _on_demands(work, table)
    _check_alone(work, table, margin.prices)
    margin = replace(margin, prices=prices)
    note = f"Each unit that is delivered earns {table}. The profit is that less the costs."
    if margin.sense is None and table.role == "price":
        margin = replace(margin, sense=np.where(_is_covered(work, table), "=", "<="))
        note += (
            " Demand is served even at a loss, as far as supplies go. To serve only what pays, "
            'give the prices the role "sale".'
        )
    work.margins[DESTINATION] = margin
    work.notes.append(note)


def _is_covered(work: Work, table: RoleTable) -> Bools:
    """For each demand, whether the supplies of its product and period are enough."""
    located = work.located
    supply, demand = (work.margin_for(table, end) for end in (SOURCE, DESTINATION))
    shared = [k for k in axes_of(demand)[1:] if k in axes_of(supply)]
    if located.with_role("holding", "opening", "room"):
        shared = [k for k in shared if k != located.period]

    def totals(margin: Margin) -> Floats:
        summed = tuple(place for place, k in enumerate(axes_of(margin)) if k not in shared)
        return np.asarray(np.sum(margin.amounts, axis=summed))

    is_enough = totals(supply) * (1 + SAME_TOTAL) >= totals(demand)
    return widened(located, is_enough, shared, axes_of(demand)) > 0
