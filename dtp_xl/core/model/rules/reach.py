"""An amount that no route need pass, for the routes behind a switch that no row bounds."""

import math

import numpy as np

from dtp_xl.core.arrays import Floats, times
from dtp_xl.core.model.model import Model


def reach(model: Model, opening: float, arriving: Floats | None) -> float:
    """A plan is made of paths and loops. `arriving` is the share of each leg that is not lost.

    The paths carry no more than the supplies have. Where no cost is negative, a path or a loop
    that serves no lower bound and earns no price can be left out at no loss. So
        reach = min(all supplies, what the bounds and prices call for ÷ the yields) + the minimums.
    """
    costs = model.costs.values if model.shipping is None else model.shipping
    rules = [limits for limits in model.limits if limits.is_rule]
    if costs.min(initial=0) < 0 or any((limits.matrix.data < 0).any() for limits in rules):
        return math.inf
    lower, upper = (side * model.units for side in model.bounds)
    if model.switches is not None and model.switches.entries is not None:
        lower = lower - times(model.switches.entries.minimum(0), np.ones(model.switches.size))
    minimums = sum(
        float(np.ceil(lower[rows].clip(0) / limits.matrix.data.min()).sum())
        for rows, limits in model.limit_rows()
        if limits.is_rule and limits.matrix.nnz
    )
    called = opening + minimums
    for rows, family in model.family_rows():
        called += float(
            np.ceil(lower[rows].clip(0) if family.prices is None else upper[rows]).sum()
        )
    supplies = slice(model.families[0].size)
    goods = float(upper[supplies].sum()) + opening if model.is_network else math.inf
    if arriving is None:
        return min(called, goods + minimums)
    heads = model.costs.keys([1])[: arriving.size]
    shares = np.ones(model.space.shape[1])
    np.minimum.at(shares, heads, arriving)
    paths = min(goods, called / max(float(shares.prod()), 1e-300))
    if opening or lower[supplies].any():  # goods that must go may circle until they are lost
        paths /= 1 - float(shares[shares < 1].max())
    return paths + minimums
