"""The figures of a seeded mix of rules, and the Problem that states them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dtp_xl import Charge, Limit, Margin, Problem, Stock
from dtp_xl.core.arrays import Floats

CHANCES = {
    "charges": 0.6,  # for opening a site
    "minimums": 0.35,  # half of the sites must ship a unit on one lane
    "limits": 0.3,  # on a third of the lanes
    "lots": 0.2,  # a least amount on each lane that is used
    "single": 0.3,
    "trucks": 0.2,
    "tolls": 0.1,  # a charge for each lane that is used
    "hubs": 0.3,  # the sites get their goods from plants
    "products": 0.25,
    "stock": 0.25,
    "zones": 0.25,  # three rates in place of distances, so that many plans tie
}
CHOICES = {"charges", "lots", "single", "trucks", "tolls"}
SHAPES = (8, 40), (12, 100), (20, 200), (20, 200), (30, 500)
PLANTS, PRODUCTS, PERIODS, LOAD = 3, 3, 4, 24


@dataclass(frozen=True, eq=False)
class Mix:
    """The figures of a rule that is not in `rules` are not used.

    Attributes:
        cost, least, most, lots, tolls, rates: per site and customer. `rates` are per truck.
        trunk: the cost per plant and site.
        demand: per customer, product and period.
        supply: per site, or with hubs per plant; and per product and period.
        room, charges, holding: per site. `room` is what may reach a hub in all.
    """

    rules: tuple[str, ...]
    cost: Floats
    trunk: Floats
    demand: Floats
    supply: Floats
    room: Floats
    charges: Floats
    holding: Floats
    least: Floats
    most: Floats
    lots: Floats
    tolls: Floats
    rates: Floats

    def __str__(self) -> str:
        return f"{'x'.join(map(str, self.cost.shape))} {' '.join(self.rules)}"

    def problem(self) -> Problem:
        rules, (sites, customers) = self.rules, self.cost.shape
        extra = [size for size in self.demand.shape[1:] if size > 1]
        others = tuple(range(2, 2 + len(extra)))
        period = others[-1:] if "stock" in rules else ()
        site = 1 if "hubs" in rules else 0  # a hub's charge is on what reaches it
        limits, charges, stocks = [], [], []
        if "minimums" in rules:
            limits.append(Limit((0, 1), least=self._on_lanes(self.least, 0)))
        if "limits" in rules:
            limits.append(Limit((0, 1), most=self._on_lanes(self.most, np.inf)))
        if "lots" in rules:
            limits.append(Limit((0, 1), least=self._on_lanes(self.lots, 0), if_used=True))
        if "single" in rules:
            ones = self._on_places(np.ones(customers), PLANTS + sites, np.nan)
            limits.append(Limit(1, ones, counts=(0, 1)))
        if "hubs" in rules:
            limits.append(Limit(1, self._on_places(self.room, PLANTS, np.inf)))
        if "charges" in rules:
            charges.append(Charge(site, self._on_places(self.charges, PLANTS, 0)))
        if "tolls" in rules:
            charges.append(Charge((0, 1), self._on_lanes(self.tolls, 0)))
        if "trucks" in rules:
            rates = self._on_lanes(self.rates, 0)
            rates = np.repeat(rates[..., None], PERIODS, 2) if period else rates
            charges.append(Charge((0, 1, *period), rates, per=LOAD))
        if "stock" in rules:
            holding = self._on_places(self.holding, PLANTS, np.inf)
            stocks.append(Stock(0, period[0], holding))
        supply, demand = (one.reshape(-1, *extra) for one in (self.supply, self.demand))
        margins = [
            Margin((0, *others), self._on_places(supply, 0, 0), "<="),
            Margin((1, *others), self._on_places(demand, PLANTS + sites, 0), "="),
        ]
        parts: dict[str, Any] = {"limits": limits, "charges": charges, "stocks": stocks}
        lanes = self._on_lanes(self.cost, np.inf)
        if "hubs" in rules:
            lanes[:PLANTS, PLANTS : PLANTS + sites] = self.trunk
        cost = np.multiply.outer(lanes, np.ones(extra))
        if "hubs" not in rules:
            return Problem(cost, margins, **parts)
        is_leg = cost < np.inf
        return Problem.from_network(np.argwhere(is_leg), cost[is_leg], margins, **parts)

    def _on_places(self, figures: Floats, first: int, others: float) -> Floats:
        """A network's places are the plants, the sites and then the customers."""
        if "hubs" not in self.rules:
            return figures
        placed = np.full((PLANTS + sum(self.cost.shape), *figures.shape[1:]), others, float)
        placed[first : first + len(figures)] = figures
        return placed

    def _on_lanes(self, figures: Floats, others: float) -> Floats:
        columns = self._on_places(figures.T, PLANTS + len(figures), others)
        return self._on_places(columns.T, PLANTS, others)


def drawn(seed: int) -> Mix:
    """With at least one rule that needs whole numbers. With products or stock, half as large."""
    random, rules = np.random.default_rng([seed, 1]), tuple[str, ...]()
    while not CHOICES & set(rules):
        rules = tuple(rule for rule, chance in CHANCES.items() if random.random() < chance)
    sites, customers = SHAPES[random.integers(len(SHAPES))]
    if {"products", "stock"} & set(rules):
        sites, customers = max(sites // 2, 6), customers // 2
    return mix((sites, customers), rules, seed)


def mix(shape: tuple[int, int], rules: tuple[str, ...], seed: int) -> Mix:
    random, (sites, customers) = np.random.default_rng(seed), shape
    plants, depots, stores = (100 * random.random((size, 2)) for size in (PLANTS, *shape))
    miles = np.linalg.norm(depots[:, None] - stores, axis=2).round(1)
    cost: Any = 20.0 * random.integers(1, 4, shape) if "zones" in rules else miles
    products, periods = PRODUCTS if "products" in rules else 1, PERIODS if "stock" in rules else 1
    season = np.linspace(0.6, 1.4, periods) if periods > 1 else 1
    demand = np.ceil(random.integers(5, 36, (customers, products, periods)) * season)
    totals = demand.sum(axis=(1, 2))
    spare = random.uniform(2, 4) if "charges" in rules else random.uniform(1.3, 2)
    shares = spare * random.dirichlet(np.full(sites, 12.0))
    made = 1.3 * random.dirichlet(np.full(PLANTS, 12.0)) if "hubs" in rules else shares
    supply = np.ceil(np.multiply.outer(made, demand.sum(axis=0).mean(axis=1)))
    room = np.ceil(shares * totals.sum())
    least = np.eye(*shape) * (np.arange(sites) < sites // 2)[:, None]
    is_limited = (random.random(shape) < 1 / 3) & (least == 0)
    return Mix(
        rules,
        cost=cost,
        trunk=(np.linalg.norm(plants[:, None] - depots, axis=2) / 2).round(1),
        demand=demand,
        supply=np.repeat(supply[..., None], periods, 2),
        room=room,
        charges=np.round(random.uniform(0.5, 1.5, sites) * room.mean() * random.choice([3, 10])),
        holding=random.uniform(0.5, 2, sites).round(2),
        least=least,
        most=np.where(is_limited, np.ceil(random.uniform(0.3, 0.8, shape) * totals), np.inf),
        lots=np.broadcast_to(np.minimum(totals, np.ceil(totals.mean() / 2)), shape),
        tolls=np.round(random.uniform(2, 8, shape) * totals.mean()),
        rates=np.round(100 + 4 * miles),
    )
