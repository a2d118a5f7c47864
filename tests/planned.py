"""Seeded problems with any mix of planners' rules, and their textbook MILP, written by itself."""

import itertools
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from dtp_xl import Charge, Cost, Limit, Margin, Problem, Stock

RULES = (
    "network",
    "stock",
    "products",
    "penalties",
    "prices",
    "single",
    "minimum",
    "sites",
    "trucks",
    "losses",
)
BIG = 1000  # more than any route of these problems carries
PERIODS = 3


class Textbook:
    """Columns are known by name, and a row is {name: coefficient}."""

    def __init__(self):
        self.cost, self.most, self.whole, self.rows = {}, {}, set(), []

    def column(self, name, cost=0.0, most=np.inf, whole=False):
        self.cost[name] = self.cost.get(name, 0.0) + cost
        self.most[name] = most
        if whole:
            self.whole.add(name)
        return name

    def row(self, terms, least=-np.inf, most=np.inf):
        self.rows.append((terms, least, most))

    def minimum(self):
        places = {name: place for place, name in enumerate(self.cost)}
        matrix = np.zeros((len(self.rows), len(places)))
        for line, (terms, _, _) in zip(matrix, self.rows, strict=True):
            line[[places[name] for name in terms]] = list(terms.values())
        result = milp(
            list(self.cost.values()),
            constraints=LinearConstraint(matrix, *np.array([row[1:] for row in self.rows]).T),
            integrality=[name in self.whole for name in places],
            bounds=Bounds(0, list(self.most.values())),
            options={"mip_rel_gap": 0},
        )
        assert result.status in (0, 2), result.message
        return None if result.status else result.fun


@dataclass
class Planned:
    """Routes are (from, to, product, period). The supply is shared by the products."""

    rules: set
    shape: tuple
    routes: list
    freight: np.ndarray
    supply: np.ndarray  # place × period
    demand: np.ndarray  # place × product × period
    making: np.ndarray  # place × period
    figures: dict = field(default_factory=dict)

    def problem(self, without=None):
        rules, figures = self.rules, self.figures
        costs = [
            Cost(None, self.freight, name="Freight"),
            Cost((0, 3), self.making, name="Making", when_made="stock" in rules),
        ]
        service = {name: figures[name] for name in ("penalties", "prices") if name in rules}
        sense = None if "prices" in rules else "="
        margins = [
            Margin((0, 3), self.supply, "<="),
            Margin((1, 2, 3), self.demand, sense, **service),
        ]
        limits, charges, options = [], [], {}
        if "single" in rules:
            most = np.where(self.demand.any(axis=(1, 2)), 1, np.nan)
            limits.append(Limit((1,), most, counts=(0, 1), name="single"))
        if "minimum" in rules:
            limits.append(Limit((0, 1), least=figures["minimum"], if_used=True, name="minimum"))
        if "sites" in rules:
            mask = [float(self.supply[route[0]].any()) for route in self.routes]
            least, most = figures["sites"]
            limits.append(Limit((), most, least, counts=(0,), weights=mask, name="sites"))
            charges.append(Charge((0,), figures["opening"], name="Opening"))
        if "trucks" in rules:
            charges.append(Charge((0, 1), figures["trucks"], per=figures["load"], name="Trucks"))
        if "stock" in rules:
            holding, opening, room = (figures[name] for name in ("holding", "start", "room"))
            options["stocks"] = [Stock((0, 2), 3, holding, opening=opening, room=room)]
        options |= {"limits": [one for one in limits if one.name != without], "charges": charges}
        if "network" not in rules:
            return Problem.from_routes(self.routes, costs, margins, **options)
        yields = figures["yields"] if "losses" in rules else None
        return Problem.from_network(self.routes, costs, margins, yields=yields, **options)

    def optimum(self, integer=False, without=None):
        """The least cost or the most profit, or None if there is no plan."""
        book, made, got = self._flows(integer)
        self._choices(book, self.rules - {without})
        for key, terms in made.items():
            book.row(terms, most=self.supply[key])
        for key, terms in got.items():
            penalty = self._figure("penalties", key, np.nan)
            for name, share in terms.items():
                book.cost[name] -= share * self._figure("prices", key, 0.0)
            if not np.isnan(penalty):
                terms = terms | {book.column(("short", key), penalty): 1}
            is_free = "prices" in self.rules and "penalties" not in self.rules
            book.row(terms, 0 if is_free else self.demand[key], self.demand[key])
        cost = book.minimum()
        return cost if cost is None or "prices" not in self.rules else -cost

    def best(self, today, floors, integer=False, plan=None):
        """The best plan's total. `floors` are what today's plan makes and delivers.

        With `plan`, the routes carry just that, and the total is None if they cannot.
        """
        book, made, got = self._flows(integer)
        for route in self.routes if plan is not None else ():
            book.row({route: 1}, plan.get(route, 0) - 1e-9, plan.get(route, 0) + 1e-9)
        self._choices(book, self.rules, today)
        for side, amounts in zip((made, got), floors, strict=True):
            for key, terms in side.items():
                book.row(terms, least=amounts[key] - 1e-9)
        left = {one.item: one.amount for one in today.stock if one.period == f"P{PERIODS}"}
        stem = "N" if "network" in self.rules else "S"
        for name in book.cost:
            if name[0] == "stock" and name[3] == PERIODS - 1:
                item = f"{stem}{name[1] + 1} × M{name[2] + 1}"
                book.most[name] = min(book.most[name], left.get(item, 0.0))
        if (cost := book.minimum()) is None:
            return None
        for key in got:
            penalty = np.nan_to_num(self._figure("penalties", key, 0.0))
            cost += penalty * (self.demand[key] - floors[1][key])
            cost -= self._figure("prices", key, 0.0) * floors[1][key]
        return -cost if "prices" in self.rules else cost

    def shifted(self, cheapest, delivered, made_at_best, integer=False):
        """The total with nobody served worse, and the capacities that the best plan needs."""
        book, made, got = self._flows(integer)
        self._choices(book, self.rules, cheapest)
        for key, terms in made.items():
            book.row(terms, most=max(self.supply[key], made_at_best[key]))
        fixed = 0.0
        for key, terms in got.items():
            penalty = np.nan_to_num(self._figure("penalties", key, 0.0))
            for name, share in terms.items():
                book.cost[name] -= share * (penalty + self._figure("prices", key, 0.0))
            fixed += penalty * self.demand[key]
            book.row(terms, delivered[key] - 1e-9, self.demand[key])
        cost = book.minimum() + fixed
        return -cost if "prices" in self.rules else cost

    def _figure(self, rule, key, otherwise):
        return self.figures[rule][key] if rule in self.rules else otherwise

    def _flows(self, integer):
        """The routes, the stock and the hubs; and the terms of what is made and is delivered."""
        book, is_network, has_stock = Textbook(), "network" in self.rules, "stock" in self.rules
        net, made, got = defaultdict(dict), defaultdict(dict), defaultdict(dict)
        for route, cost in zip(self.routes, self.freight, strict=True):
            source, end, *rest = route
            book.column(
                route, cost + (0 if has_stock else self.making[source, rest[1]]), whole=integer
            )
            net[source, *rest][route] = -1
            share = self.figures["yields"][end] if is_network and "losses" in self.rules else 1
            is_hub = is_network and not self.demand[end].any()
            (net if is_hub else got)[end, *rest][route] = share
        for node in itertools.product(range(self.shape[0]), *map(range, self.shape[2:])):
            place, product, period = node
            if self.supply[place].any():
                cost = self.making[place, period] if has_stock else 0
                name = book.column(("made", *node), cost)
                net[node][name] = made[place, period][name] = 1
            if has_stock and self.figures["holding"][place, product] < np.inf:
                cost, room = (self.figures[name][place, product] for name in ("holding", "room"))
                net[node][book.column(("stock", *node), cost, room)] = -1
                if period + 1 < PERIODS:
                    net[place, product, period + 1]["stock", *node] = 1
        for (place, product, period), terms in net.items():
            opening = self.figures["start"][place, product] if has_stock and not period else 0
            book.row(terms, -opening, -opening)
        return book, made, got

    def _choices(self, book, rules, today=None):
        lanes = defaultdict(dict)
        for route in self.routes:
            lanes[route[:2]][route] = 1
        for lane, terms in lanes.items():
            if "trucks" in rules:
                name = book.column(("trucks", lane), self.figures["trucks"][lane], whole=True)
                book.row(terms | {name: -self.figures["load"]}, most=0)
            least = self.figures["minimum"][lane] if "minimum" in rules else 0
            if least or ("single" in rules and self.demand[lane[1]].any()):
                name = book.column(("lane", lane), most=1, whole=True)
                book.row(terms | {name: -BIG}, most=0)
                book.row(terms | {name: -least}, least=0)
                if today is not None:
                    is_used = any(route[:2] == lane for route in today.routes)
                    book.row({name: 1}, is_used, is_used)
        for end in np.flatnonzero(self.demand.any(axis=(1, 2))) if "single" in rules else ():
            book.row({("lane", lane): 1 for lane in lanes if lane[1] == end}, most=1)
        if "sites" not in self.rules:
            return
        plants = np.flatnonzero(self.supply.any(axis=1))
        for plant in plants:
            name = book.column(("site", plant), self.figures["opening"][plant], 1, True)
            book.row({r: 1 for r in self.routes if r[0] == plant} | {name: -BIG}, most=0)
            if today is not None:
                book.row({name: 1}, today.charges[plant].open, today.charges[plant].open)
        if "sites" in rules:
            book.row({("site", plant): 1 for plant in plants}, *self.figures["sites"])


def planned_case(seed):
    random = np.random.default_rng(seed)
    rules = {rule for rule in RULES if random.random() < 0.4}
    plants, customers, hubs = 3, 3, 2 * ("network" in rules)
    rest = 1 + ("products" in rules), PERIODS if "stock" in rules else 1
    first = plants + hubs if hubs else 0  # the first customer
    shape = (first + customers if hubs else plants, first + customers, *rest)
    lanes = [(i, first + j) for i in range(plants + hubs) for j in range(customers)]
    lanes += [(i, plants + h) for i in range(plants) for h in range(hubs)]
    lanes += [(plants, plants + 1), (plants + 1, plants)] if hubs else []
    routes = [lane + own for lane in lanes for own in itertools.product(*map(range, rest))]
    rates = random.integers(1, 8, shape[:2]) * random.choice([1, 4], shape[:2])
    freight = np.array([rates[route[:2]] + random.integers(2) for route in routes], float)
    supply, demand = np.zeros((shape[0], rest[1])), np.zeros(shape[1:])
    demand[first:] = random.integers(2, 12, (customers, *rest))
    supply[:plants] = random.integers(4, 17, (plants, rest[1])) * rest[0]
    making = (supply > 0) * random.integers(0, 4, supply.shape)
    keeps = (np.arange(shape[0]) < plants + hubs)[:, None]
    own, is_hub = (shape[0], rest[0]), keeps[:, 0] & ~supply.any(axis=1)
    figures = {
        "penalties": random.choice([3, 12, 40, np.nan], demand.shape),
        "prices": random.integers(5, 30, demand.shape),
        "minimum": random.choice([0, 6, 11], shape[:2]),
        "sites": [(0, 2), (2, 3), (3, 3)][random.integers(3)],
        "opening": supply.any(axis=1) * random.integers(1, 40, shape[0]),
        "trucks": random.integers(1, 20, shape[:2]),
        "load": random.choice([7.5, 20]),
        "holding": np.where(keeps, random.choice([0, 1, 2, np.inf], own), np.inf),
        "start": keeps * random.choice([0, 0, 3], own),
        "room": random.choice([4, 9, np.inf], own),
        "yields": np.where(is_hub, random.choice([0.8, 0.95], shape[0]), 1),
    }
    return Planned(rules, shape, routes, freight, supply, demand, making, figures)
