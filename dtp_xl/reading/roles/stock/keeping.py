"""What the roles of stock share: who keeps it, and how it enters the problem."""

from typing import ClassVar

import numpy as np

from dtp_xl.core.arrays import Bools, Floats
from dtp_xl.core.model.parts import Stock
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.role import Meaning, Stage, is_numeric
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.roles.sites import is_named_in
from dtp_xl.reading.selection import Role
from dtp_xl.reading.tables.periods import order_of
from dtp_xl.wording import listing


class Keeping(Meaning):
    """A figure that names no site is for the sources, and in a network for the hubs too."""

    stage = Stage.RULES
    blank: ClassVar[Blank]

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and scene.period is not None and not one.is_on_routes

    def takes(self, scene: Scene, one: Placed) -> bool:
        return scene.period is not None and not one.is_on_routes and super().takes(scene, one)

    def version_of(self, one: Placed) -> object:
        return one.over, one.over[:1] not in ((0,), (1,)) and one.table

    def figures(self, draft: Draft, use: Use) -> tuple[list[int], Floats]:
        """The dimensions of the keepers and then of the periods, and a figure for each."""
        scene, values = draft.scene, draft.on_items(use, self.blank)
        further = [k for k in use.over if k > 1]
        end = _end(scene, use)
        over = sorted({end, *further, scene.period or end})
        figures = draft.widened(values, [end] * (len(further) < len(use.over)) + further, over)
        if draft.costs.is_network and len(further) == len(use.over):
            sites = draft.sites
            named = sites.named_by(use.table)
            figures[~(sites.send if named is None else named)] = self.blank.value
        figures = np.moveaxis(figures, over.index(scene.period or end), -1)
        return [k for k in over if k != scene.period], figures

    def keep(self, draft: Draft, use: Use, stock: Stock, given: Bools) -> None:
        """`given` says which sites have a figure."""
        scene, period = draft.scene, draft.period
        supply = draft.margins[scene.ends[0]]
        if not draft.stocks:
            if period not in np.ravel(supply.over):
                text = f"needs a supply for each {scene.period_length}. Give the supply the role"
                draft.refuse(use.table.area, f'{text} "{Role.PERIODIC}".')
            _check_order(draft, period)
        draft.stocks.append(stock)
        where = draft.named(np.ravel(stock.over)[0], given) or "no site"
        draft.notes.append(f"{use.table} is {self.line[0].lower()}{self.line[1:]}, at {where}.")


def at_any(marks: Bools) -> Bools:
    """By site."""
    return np.asarray(marks.reshape(len(marks), -1).any(axis=1))


def _end(scene: Scene, use: Use) -> int:
    if scene.costs.is_network:
        return 0
    if use.over[:1] in ((0,), (1,)):
        return use.over[0]
    source, destination = scene.ends
    is_there = is_named_in(scene.costs.dimensions[destination].axes[0], use.table.name)
    return destination if is_there else source


def _check_order(draft: Draft, period: int) -> None:
    dimension, labels = draft.costs.dimensions[period], draft.labels[period]
    if order_of(dimension.keys) != list(range(dimension.size)):
        text = f"has the periods out of order ({listing(labels, 4)}). Sort it by period."
        draft.refuse(draft.costs.table.area, text)
    path = labels if len(labels) < 5 else [*labels[:2], "…", labels[-1]]
    draft.notes.append(f"Stock is carried over, in this order: {' → '.join(path)}.")


def with_free_holding(draft: Draft) -> None:
    """A site with stock or room, but no holding cost, keeps its goods for nothing."""
    for end in {int(np.ravel(stock.over)[0]) for stock in draft.stocks}:
        own = [stock for stock in draft.stocks if np.ravel(stock.over)[0] == end]
        is_priced, has_stock = np.zeros((2, *draft.sizes([end])), bool)
        for stock in own:
            if np.ndim(stock.holding):
                is_priced |= at_any(np.isfinite(stock.holding))
            for figures in (stock.opening, stock.room, stock.least):
                if np.ndim(figures):  # type: ignore[arg-type]
                    values = np.asarray(figures)
                    has_stock |= at_any(np.isfinite(values) & (values > 0))
        if not (is_priced.any() or draft.costs.is_network):
            has_stock[:] = True
        if (free := has_stock & ~is_priced).any():
            draft.stocks.append(Stock((end,), own[0].period, np.where(free, 0, np.inf)))
            draft.notes.append(f"Keeping stock costs nothing at {draft.named(end, free)}.")
