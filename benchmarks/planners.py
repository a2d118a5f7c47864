"""Seeded problems with the parts that planners have, each also as a plain LP or MILP."""

import numpy as np

from benchmarks.problems import Case, Plain, dense, sums, uneven_margins
from dtp_xl import Charge, Cost, Limit, Margin, Problem, Stock
from dtp_xl.core.arrays import Floats, sparse, stacked


def _distances(first: Floats, second: Floats) -> Floats:
    return np.linalg.norm(first[:, None] - second, axis=2)  # type: ignore[no-any-return]


def products(shape: tuple[int, ...], share: float = 0.9) -> Case:
    """Plants × stores × products. A lane takes at most a share of all that its store needs."""
    random, (plants, stores, kinds) = np.random.default_rng(0), shape
    lanes = _distances(*(1000 * random.random((size, 2)) for size in shape[:2]))
    cost = lanes[:, :, None] * random.uniform(0.5, 1.5, kinds) + random.uniform(
        0, 50, (plants, 1, kinds)
    )
    demand = random.integers(1, 40, (stores, kinds)).astype(float)
    supply = np.ceil(1.2 * random.dirichlet(np.full(plants, 4.0), kinds).T * demand.sum(axis=0))
    room = np.broadcast_to(np.ceil(share * demand.sum(axis=1)), (plants, stores))

    def plain() -> Plain:
        plant, store, kind = np.indices(shape).reshape(3, -1)
        rows = (
            (plant * kinds + kind, supply),
            (store * kinds + kind, demand),
            (plant * stores + store, room),
        )
        upper = np.concatenate([amounts.ravel() for _, amounts in rows])
        lower = np.concatenate(
            [np.full(supply.size, -np.inf), demand.ravel(), np.full(room.size, -np.inf)]
        )
        return Plain(
            cost.ravel(), stacked([sums(keys, own.size) for keys, own in rows]), lower, upper
        )

    margins = [Margin((0, 2), supply, "<="), Margin((1, 2), demand, "=")]
    return Case(lambda: Problem(cost, margins, limits=[Limit((0, 1), most=room)]), plain)


def hubs(shape: tuple[int, ...]) -> Case:
    """Plants × hubs × customers. Trunk legs cost half as much a mile, and hubs have capacities."""
    random, (plants, depots, customers) = np.random.default_rng(0), shape
    size, points = sum(shape), 1000 * random.random((sum(shape), 2))
    kinds = np.repeat([0, 1, 2], shape)
    legs = np.argwhere(kinds[: plants + depots, None] < kinds)
    miles = np.linalg.norm(points[legs[:, 0]] - points[legs[:, 1]], axis=1)
    costs = np.where(kinds[legs[:, 1]] == 1, 0.5 * miles + 10, miles)
    supply, demand, room = np.zeros(size), np.zeros(size), np.full(size, np.inf)
    supply[kinds == 0], demand[kinds == 2] = uneven_margins((plants, customers), random)
    supply *= 1.25
    room[kinds == 1] = np.ceil(random.uniform(0.5, 2.5, depots) * demand.sum() / depots)

    def plain() -> Plain:
        arrivals = sums(legs[:, 1], size)
        matrix = stacked([arrivals - sums(legs[:, 0], size), arrivals.tocsr()[kinds == 1].tocsc()])
        upper = np.append(np.where(kinds == 0, np.inf, demand), room[kinds == 1])
        return Plain(costs, matrix, np.append(demand - supply, np.full(depots, -np.inf)), upper)

    limits = [Limit(1, most=room)]
    return Case(lambda: Problem.from_network(legs, costs, [supply, demand], limits=limits), plain)


def capacities(shape: tuple[int, ...]) -> Case:
    """Distances. A route takes 10% to 50% of the smaller of its ends' amounts."""
    cost, margins = dense(shape, "distance")
    shares = np.random.default_rng(1).uniform(0.1, 0.5, shape)
    room = np.ceil(shares * np.minimum.outer(*margins))

    def plain() -> Plain:
        keys, amounts = np.indices(shape).reshape(2, -1), np.concatenate(margins)
        matrix = stacked([sums(own, size) for own, size in zip(keys, shape, strict=True)])
        return Plain(cost.ravel(), matrix, amounts, amounts, room.ravel())

    return Case(lambda: Problem(cost, margins, limits=[Limit(None, most=room)]), plain)


def sites(shape: tuple[int, ...], price: float = 1.0, seed: int = 0) -> Case:
    """Candidate sites × customers. The sites could supply three times the demand.

    The plain model is the textbook's: x <= demand · open for each route, and each site's total
    <= capacity · open.
    """
    random, (count, customers) = np.random.default_rng(seed), shape
    cost = _distances(*(100 * random.random((size, 2)) for size in shape)).round(2)
    demand = random.integers(5, 36, customers).astype(float)
    supply = np.ceil(random.uniform(0.5, 1.5, count) * 3 * demand.sum() / count)
    fixed = np.round(random.uniform(200, 300, count) * np.sqrt(supply) * price)

    def plain() -> Plain:
        site, customer = np.indices(shape).reshape(2, -1)
        routes, own = np.arange(cost.size), np.arange(count)
        first_link, opened = customers + count, cost.size + np.append(own, site)
        rows = customer, customers + site, first_link + routes, customers + np.arange(opened.size)
        values = np.ones(3 * cost.size), -supply, -demand[customer]
        places = np.concatenate(rows), np.append(np.tile(routes, 3), opened)
        matrix = sparse(
            np.concatenate(values), *places, (first_link + cost.size, cost.size + count)
        )
        lower, upper = (np.append(demand, np.full(opened.size, end)) for end in (-np.inf, 0))
        whole = np.arange(matrix.shape[1]) >= cost.size
        return Plain(
            np.append(cost, fixed), matrix, lower, upper, np.where(whole, 1, np.inf), whole
        )

    charges = [Charge(0, fixed)]
    return Case(lambda: Problem(cost, [supply, demand], ["<=", "="], charges=charges), plain)


def stock(shape: tuple[int, ...]) -> Case:
    """Plants × customers × periods. Demand peaks above capacity, so plants must build up stock."""
    random, (plants, customers, periods) = np.random.default_rng(0), shape
    lanes = _distances(*(100 * random.random((size, 2)) for size in shape[:2])).round(2)
    season = 1 + 0.4 * np.sin(2 * np.pi * (np.arange(periods) / periods - 0.4))
    demand = np.ceil(random.integers(5, 36, (customers, periods)) * season)
    shares = random.dirichlet(np.full(plants, 8.0))
    supply = np.repeat(np.ceil(1.15 * shares * demand.sum() / periods)[:, None], periods, 1)
    making = random.uniform(20, 30, (plants, periods)).round(2)
    holding = random.uniform(0.5, 2, plants).round(2)

    def plain() -> Plain:
        """The columns are what is shipped, what is made and what is kept."""
        plant, customer, period = np.indices(shape).reshape(3, -1)
        routes, nodes = np.arange(plant.size), np.arange(supply.size)
        made, kept = routes.size + nodes, routes.size + nodes.size + nodes
        goes_on = nodes % periods < periods - 1
        parts = (
            (-1, plant * periods + period, routes),
            (1, nodes.size + customer * periods + period, routes),
            (1, nodes, made),
            (-1, nodes, kept),
            (1, nodes[goes_on] + 1, kept[goes_on]),
        )
        amounts = np.append(np.zeros(nodes.size), demand)
        size = amounts.size, routes.size + 2 * nodes.size
        first, *rest = (sparse(sign, rows, columns, size) for sign, rows, columns in parts)
        costs = np.concatenate([lanes[plant, customer], making.ravel(), holding.repeat(periods)])
        most = np.full(costs.size, np.inf)
        most[made] = supply.ravel()
        return Plain(costs, sum(rest, first).tocsc(), amounts, amounts, most)

    terms = [Cost((0, 1), lanes), Cost((0, 2), making, when_made=True)]
    margins = [Margin((0, 2), supply), Margin((1, 2), demand)]
    return Case(lambda: Problem(terms, margins, stocks=[Stock(0, 2, holding)]), plain)


def single_sourced(shape: tuple[int, ...], room: float = 1.25, seed: float = 0) -> Case:
    """Plants × customers. The plain model has one yes/no column for each pair, and no others."""
    random, (plants, customers) = np.random.default_rng(int(seed)), shape
    cost = _distances(*(100 * random.random((size, 2)) for size in shape)).round(2)
    demand = random.integers(5, 36, customers).astype(float)
    supply = np.ceil(room * random.dirichlet(np.full(plants, 8.0)) * demand.sum())

    def plain() -> Plain:
        plant, customer = np.indices(shape).reshape(2, -1)
        loads = sparse(demand[customer], plant, np.arange(cost.size), (plants, cost.size))
        lower = np.append(np.ones(customers), np.full(plants, -np.inf))
        return Plain(
            (cost * demand).ravel(),
            stacked([sums(customer, customers), loads]),
            lower,
            np.append(np.ones(customers), supply),
            np.ones(cost.size),
            np.ones(cost.size, bool),
        )

    limits = [Limit(1, 1, counts=(0, 1))]
    return Case(lambda: Problem(cost, [supply, demand], limits=limits), plain)
