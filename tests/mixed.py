"""Seeded problems with any mix of parts, and their plain LP or MILP, without the package's code."""

import itertools
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from dtp_xl import Charge, Cost, Limit, Margin, Problem

PARTS = ("network", "products", "modes", "terms", "capacities", "groups", "weights", "charges")
BIG = 2000  # more than any route of these problems carries


@dataclass
class Mixed:
    parts: set
    shape: tuple
    routes: np.ndarray
    terms: list
    margins: list = field(default_factory=list)
    limits: list = field(default_factory=list)
    charges: list = field(default_factory=list)
    constant: float = 0.0

    def each(self, over, figures):
        """A part's figure for each route."""
        figures = np.asarray(figures, float)
        return figures if over is None else np.array([figures[*r[[*over]]] for r in self.routes])

    def groups(self, over):
        """(index into a part's figures, which routes are in that group)."""
        if over is None:
            return [((j,), line) for j, line in enumerate(np.eye(len(self.routes)))]
        keys = itertools.product(*(range(self.shape[k]) for k in over))
        return [(key, (self.routes[:, [*over]] == key).all(axis=1) * 1.0) for key in keys]

    @property
    def cost(self):
        return sum(self.each(term.over, term.amounts) for term in self.terms)

    def margin_rows(self):
        """{(margin, index): coefficients}, and the rows of the hubs."""
        rows = {
            (k, key): line for k, m in enumerate(self.margins) for key, line in self.groups(m.over)
        }
        if "network" not in self.parts:
            return rows, []
        nets = {(k, key): line - rows[1 - k, key] for (k, key), line in rows.items()}
        stated = {(k, key): line for (k, key), line in nets.items() if self.margins[k].amounts[key]}
        hubs = [line for (k, key), line in nets.items() if not {(0, key), (1, key)} & stated.keys()]
        return stated, hubs

    def stated_bounds(self):
        bounds = {}
        for k, key in self.margin_rows()[0]:
            amount, sense = self.margins[k].amounts[key], self.margins[k].sense
            top = self.ceiling(k, key)
            bounds[k, key] = {"=": (amount, amount), "<=": (0, amount), ">=": (amount, top)}[sense]
        return bounds

    def ceiling(self, k, key):
        tops = self.margins[k].ceilings
        return np.inf if tops is None else tops[key]

    def limit_rows(self):
        rows = [(line, 0, 0) for line in self.margin_rows()[1]]
        for limit in self.limits:
            for key, line in self.groups(limit.over):
                low, high = (
                    np.nan if s is None else np.asarray(s)[key] for s in (limit.least, limit.most)
                )
                line = line * (1 if limit.weights is None else limit.weights)
                rows.append(
                    (line, -np.inf if np.isnan(low) else low, np.inf if np.isnan(high) else high)
                )
        return rows

    def gates(self):
        return [
            (line, charge.amounts[key])
            for charge in self.charges
            for key, line in self.groups(charge.over)
            if charge.amounts[key] and line.any()
        ]

    def amounts(self, solution):
        plan = np.zeros(len(self.routes))
        places = solution.positions
        if places is None:
            places = [self.routes.tolist().index([*route]) for route in solution.routes]
        plan[places] = solution.amounts
        return plan

    def optimum(
        self, bounds, like=None, integer=False, flow=None, budget=None, objective=None, push=()
    ):
        """The least cost, or None. `like` is a plan whose charges are kept as they are.

        `objective` 1 or -1 asks for the least or most flow. The margins in `push` rise together.
        """
        rows, gates, size = self.margin_rows()[0], self.gates(), len(self.routes)

        def wide(line, theta=0.0):
            return np.concatenate([line, np.zeros(len(gates)), [theta]])

        prices = np.concatenate([self.cost, [amount for _, amount in gates], [0]])
        counted = wide(sum(line for (k, _), line in rows.items() if k == 1))
        table = [(wide(rows[key], -(key in push)), *pair) for key, pair in bounds.items()]
        table += [(wide(line), low, high) for line, low, high in self.limit_rows()]
        least, most = np.zeros(prices.size), wide(np.full(size, np.inf))
        most[-1] = min((self.ceiling(*key) - bounds[key][0] for key in push), default=0)
        for number, (line, _) in enumerate(gates):
            if like is None:
                most[size + number] = 1
                table.append((wide(line) - BIG * np.eye(prices.size)[size + number], -np.inf, 0))
            else:
                least[size + number] = most[size + number] = line @ like > 0
                most[:size][line > 0] = np.minimum(
                    most[:size][line > 0], np.inf if line @ like else 0
                )
        table += [(counted, flow, flow)] * (flow is not None)
        table += [] if budget is None else [(prices, -np.inf, budget - self.constant)]
        whole = wide(np.full(size, integer))
        whole[size:-1] = like is None
        result = milp(
            prices if objective is None else objective * counted,
            constraints=LinearConstraint(*map(np.array, zip(*table, strict=True))),
            integrality=whole,
            bounds=Bounds(least, np.maximum(most, least)),
            options={"mip_rel_gap": 0, "presolve": bool(whole.any())},
        )
        assert result.status in (0, 2, 3), result.message
        if result.status:
            return None if result.status == 2 else np.inf
        return result.fun + self.constant if objective is None else result.fun * objective

    def problem(self, dense=False):
        options = {"limits": self.limits, "charges": self.charges, "constant": self.constant}
        options["labels"] = [
            [f"{'PPXY'[k]}{i}" for i in range(n)] for k, n in enumerate(self.shape)
        ]
        if "network" in self.parts:
            return Problem.from_network(self.routes, self.terms, self.margins, **options)
        if not dense or len(np.unique(self.routes, axis=0)) < len(self.routes):
            return Problem.from_routes(self.routes, self.terms, self.margins, **options)

        def spread(figures, fill=np.nan):
            if figures is not None:
                tensor = np.full(self.shape, fill, float)
                tensor[*self.routes.T] = figures
                return tensor

        terms = [Cost(None, spread(self.terms[0].amounts, np.inf)), *self.terms[1:]]
        options["limits"] = [
            Limit(None, spread(one.most), spread(one.least))
            if one.over is None
            else Limit(one.over, one.most, one.least, weights=spread(one.weights))
            for one in self.limits
        ]
        options["charges"] = [
            Charge(None, spread(one.amounts, 0)) if one.over is None else one
            for one in self.charges
        ]
        return Problem(terms, self.margins, **options)


def mixed_case(seed, scale=1):
    """Each run of 256 seeds has every mix of the parts, in an order that varies them early."""
    random = np.random.default_rng(seed)
    parts = {part for bit, part in enumerate(PARTS) if (seed * 109) >> bit & 1}
    sources, sinks = random.integers(2, 4) * scale, random.integers(3, 5) * scale
    lanes = [(i, j) for i in range(sources) for j in range(sinks)]
    shape = [sources, sinks]
    if "network" in parts:
        hubs = range(sources + sinks, sources + sinks + random.integers(1, 4))
        shape = [hubs[-1] + 1] * 2
        lanes = [(i, sources + j) for i, j in lanes if random.random() < 0.5]
        lanes += [(i, h) for i in range(sources) for h in hubs]
        lanes += [(h, sources + j) for j in range(sinks) for h in hubs]
        others = random.integers(0, shape[0], (3, 2)).tolist()  # loops, and legs that go back
        lanes += [(a, b) for a, b in others if a != b]
    shape += [2] * len(parts & {"products", "modes"})
    rests = list(itertools.product(*map(range, shape[2:])))
    routes = [lane + rest for lane in lanes for rest in rests]
    routes = np.array(routes + [routes[0]] * (random.random() < 0.3))  # a parallel route
    cost = random.integers(1, random.choice([4, 30]), len(routes)) * np.where(
        (routes[:, 0] + routes[:, 1]) % 2, 1.0, random.choice([1, 3.25])
    )
    case = Mixed(parts, tuple(shape), routes, [Cost(None, cost, name="Freight")])
    if "terms" in parts:
        case.terms += [Cost((k,), random.integers(0, 3, shape[k])) for k in (0, len(shape) - 1)]
        case.constant = 250.5
    plan = _random_plan(case, random, sources, sinks)
    _add_margins(case, random, plan)
    _add_limits(case, random, plan)
    if "charges" in parts:
        for over in [[(0,)], [(1,)], [(0, 1)], [None], [(0,), (0, 1)]][random.integers(5)]:
            size = len(routes) if over is None else [shape[k] for k in over]
            case.charges.append(Charge(over, random.integers(0, 4, size) * 15.0))
    return case


def _random_plan(case, random, sources, sinks):
    routes = case.routes
    plan = random.integers(1, 9, len(routes)) * (random.random(len(routes)) < 0.6) * 1.0
    if "network" not in case.parts:
        return plan
    plan[:] = 0
    listed = routes.tolist()
    for j, rest in itertools.product(range(sinks), {tuple(r[2:]) for r in listed}):
        i, hub = random.integers(sources), random.integers(sources + sinks, case.shape[0])
        legs = [listed.index([*leg, *rest]) for leg in ((i, hub), (hub, sources + j))]
        plan[legs] += random.integers(1, 12)
    return plan


def _totals(case, over, values):
    size = len(case.routes) if over is None else [case.shape[k] for k in over]
    return np.reshape([line @ values for _, line in case.groups(over)], size)


def _add_margins(case, random, plan):
    product = (2,) * ("products" in case.parts)
    overs = [(0, *product), (1, *product)]
    totals = [_totals(case, over, plan) for over in overs]
    if "network" in case.parts:
        totals = [np.maximum(totals[k] - totals[1 - k], 0) for k in range(2)]
    elif "modes" in case.parts and random.random() < 0.3:
        overs.append((len(case.shape) - 1,))
        totals.append(_totals(case, overs[-1], plan))
    senses = [*[("=", "="), ("<=", "="), ("<=", ">=")][random.integers(3)], "="]
    for over, amounts, sense in zip(overs, totals, senses, strict=False):
        amounts = amounts + (sense == "<=") * (amounts > 0) * random.integers(0, 12, amounts.shape)
        tops = amounts + random.choice([0, 3, np.inf], amounts.shape)
        case.margins.append(Margin(over, amounts, sense, tops if random.random() < 0.25 else None))


def _add_limits(case, random, plan):
    def around(over, weights=None):
        use = _totals(case, over, plan * (1 if weights is None else weights))
        most = np.where(
            random.random(use.shape) < 0.7, use + random.integers(0, 6, use.shape), np.nan
        )
        least = np.where(
            random.random(use.shape) < 0.2, use - random.integers(0, 4, use.shape), np.nan
        )
        case.limits.append(Limit(over, most, least, weights=weights))

    if "capacities" in case.parts:
        around(None)
    if "groups" in case.parts:
        around([(0, 1), (1,), (0,), ()][random.integers(4)])
    if "weights" in case.parts:
        choices = [[0.5, 1, 2.5], [-1, 0, 1.5], [300, 1000]][random.integers(3)]
        around([(0,), ()][random.integers(2)], random.choice(choices, len(plan)))
