"""Stock between periods: its figures, and what it means for totals that differ."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints
from dtp_xl.core.model.arguments import dimensions, figures, floats
from dtp_xl.core.model.margins import NEVER, SAME_TOTAL, UNSTATED, Family
from dtp_xl.core.model.parts import Stock
from dtp_xl.core.model.space import Space
from dtp_xl.errors import InputError
from dtp_xl.wording import distinct


@dataclass(frozen=True, eq=False)
class Store:
    """A `Stock` once it is checked. The figures are flat, over `over`, which ends in the period."""

    name: str
    term: str
    over: tuple[int, ...]
    holding: Floats  # inf where nothing is kept
    opening: Floats  # 0 after the first period
    room: Floats
    least: Floats

    @property
    def period(self) -> int:
        return self.over[-1]

    @classmethod
    def of(cls, stock: Stock, name: str, space: Space) -> Self:
        keepers = dimensions(stock.over, space.names, name)
        period = dimensions(stock.period, space.names, f"The period of {name}")
        if len(period) != 1 or period[0] in (0, 1, *keepers):
            raise InputError(
                f"The period of {name} must be one dimension after the first two, and not among "
                "those that it is over."
            )
        if (0 in keepers) == (1 in keepers):
            raise InputError(f"{name} must be over those who keep it: dimension 0 or dimension 1.")
        shape = space.sizes(over := (*keepers, *period))
        holding = _by_period(stock.holding, shape, f"holding in {name}")
        room = _by_period(np.inf if stock.room is None else stock.room, shape, f"room in {name}")
        least = _by_period(stock.least, shape, f"least in {name}")
        if np.isinf(least).any():
            raise InputError(f"least in {name} must hold numbers, 0 or more.")
        first = figures(stock.opening, shape[:-1], f"opening in {name}")
        if not ((first >= 0) & (first < NEVER)).all():
            raise InputError(f"opening in {name} must hold numbers, 0 or more.")
        opening = np.zeros((first.size, shape[-1]))
        opening[:, 0] = first
        return cls(name, stock.name or "Holding", over, holding, opening.ravel(), room, least)


def _by_period(given: Any, shape: tuple[int, ...], argument: str) -> Floats:
    values = floats(given, argument)
    if values.shape == shape[:-1]:
        values = np.broadcast_to(values[..., None], shape)
    values = figures(values, shape, argument)
    if (values < 0).any():
        raise InputError(f"{argument} must be 0 or more.")
    return np.where(values < NEVER, values, np.inf)


def flat_keys(space: Space, over: Sequence[int], items: Ints, wanted: Sequence[int]) -> Ints:
    """For lines of items in the dimensions `over`, their places in a flat array over `wanted`."""
    keys = np.zeros(len(items), np.intp)
    for k in wanted:
        keys = keys * space.shape[k] + items[:, over.index(k)]
    return keys


@dataclass(frozen=True, eq=False)
class RunOut:
    """Where goods are too few, the period by whose end all must have gone. It is over `over`."""

    over: tuple[int, ...]
    is_empty: Bools


def with_stock_senses(
    space: Space, supply: Family, demand: Family, stores: Sequence[Store]
) -> tuple[Family, Family, RunOut | None, list[str]]:
    """The supplies are "at most" and the demands exact, unless all the goods are too few.

    Then as much is shipped as can be. Up to the period in which the running deficit
    Σ (demand - supply - opening) peaks, supplies are exact, demands are "at most", and nothing
    is left in stock. Totals are taken within each product that both margins have.
    """
    period = stores[0].period
    shared = [k for k in supply.over if k in demand.over and k != period]
    over = (*(k for k in shared if all(k in store.over for store in stores)), period)
    size = int(np.prod(space.sizes(over)))
    keys = [flat_keys(space, family.over, family.items, over) for family in (supply, demand)]
    goods, needs = (
        np.bincount(own, family.amounts, size).reshape(-1, space.shape[period]).astype(float)
        for own, family in zip(keys, (supply, demand), strict=True)
    )
    for store in stores:
        items = np.indices(space.sizes(store.over)).reshape(len(store.over), -1).T
        own = flat_keys(space, store.over, items, over)
        goods += np.bincount(own, store.opening, size).reshape(goods.shape)
    is_short = needs.sum(axis=1) > goods.sum(axis=1) * (1 + SAME_TOTAL)
    is_short &= (demand.senses == UNSTATED).all() & np.isin(supply.senses, [UNSTATED, "="]).all()
    deficits = (np.minimum(needs, NEVER) - np.minimum(goods, NEVER)).cumsum(axis=1)
    peaks = np.where(is_short, deficits.argmax(axis=1), -1)[:, None]
    periods = np.arange(space.shape[period])
    is_scarce = (periods <= peaks).ravel()
    supply = _settled(supply, np.where(is_scarce[keys[0]], "=", "<="))
    demand = _settled(demand, np.where(is_scarce[keys[1]], "<=", "="))
    if not is_short.any():
        return supply, demand, None, []
    needed, held = distinct(needs[is_short].sum(), goods[is_short].sum())
    note = (
        f"The totals differ: {demand.name} adds up to {needed}, but {supply.name} and the opening "
        f'stock to only {held}. Until the goods run out, the demands are read as "at most".'
    )
    return supply, demand, RunOut(over, (periods == peaks).ravel()), [note]


def _settled(family: Family, senses: np.ndarray) -> Family:
    return replace(family, senses=np.where(family.senses == UNSTATED, senses, family.senses))
