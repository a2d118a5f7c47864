"""Layouts with products, limits, charges and hubs, and the plain MILP that gives their cost."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from tests.oracle import full_lp
from tests.releases import names
from tests.releases.drafts import Draft, flipped
from tests.releases.layouts import put_lists, titled


def least_cost(prices, constraints, low=0, high=np.inf, whole=0):
    """Each constraint is (matrix, least, most). None if there is no plan."""
    result = milp(
        prices,
        constraints=[LinearConstraint(*constraint) for constraint in constraints],
        bounds=Bounds(low, high),
        integrality=whole,
        options={"mip_rel_gap": 0},
    )
    assert result.status in (0, 2), result.message
    return result.fun


def sums(m, n):
    """The matrices that add up the rows and the columns of a flattened grid."""
    return np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))


def with_margins(d, rows):
    rows = [[*row, x] for row, x in zip(rows, ["Supply", *d.margins[0]], strict=True)]
    return [*rows, ["Demand", *d.margins[1]]]


def listed(headers, labels, values):
    """A row for each cell of the arrays in `values`."""
    return [headers] + [
        [*(own[i] for own, i in zip(labels, cell, strict=True)), *(v[cell] for v in values)]
        for cell in np.ndindex(values[0].shape)
    ]


def products(seed):
    d = Draft(seed)
    product, goods = d.heading(names.PRODUCT), d.names(names.PRODUCTS, d.pick([2, 3]))
    totals = [5 * d.random.randint(8, 40) for _ in goods]
    supply, demand = (np.transpose([d.split(t, n) for t in totals]) for n in d.cost.shape)
    supply += d.pick([0, 5])
    if d.chance():
        costs = np.dstack([d.cost] * len(goods))
        d.put(d.grid(d.cost, "Cost"))
    else:
        costs = d.figures((*d.cost.shape, len(goods)), 2, 60)
        d.put(listed([*d.dimensions, product, "Cost"], [*d.labels, goods], [costs]))
    for k, (caption, amounts) in enumerate([("Supply", supply), ("Demand", demand)]):
        labels = [d.labels[k], goods]
        as_list = listed([d.dimensions[k], product, caption], labels, [amounts])
        as_grid = d.grid(amounts, caption, labels)
        d.put(d.pick([as_list, as_grid, flipped(as_grid)]), d.sheet(caption), d.chance())
    parts = zip(np.moveaxis(costs, 2, 0), supply.T, demand.T, strict=True)
    return d, sum(full_lp(cost, [0 * has, needs], [has, needs]) for cost, has, needs in parts)


def limits(seed):
    d = Draft(seed)
    # Limits around a plan that uses every route are feasible, and most of them bind.
    even = np.outer(*d.margins) / d.total
    most, least = np.ceil(even) + d.figures(even.shape, 1, 9), np.zeros(even.shape)
    style = d.pick(["list", "list", "grid", "one figure"])
    if style == "list":
        most[d.figures(most.shape, 0, 2) == 0] = np.inf
        most.flat[0] = np.ceil(even.flat[0])
        columns = {"Cost": d.cost, d.pick(["Max load", "Capacity"]): most}
        if d.chance(0.4):
            least = columns["Min load"] = np.floor(even / 2)
        rows = listed([*d.dimensions, *columns], d.labels, [*columns.values()])
        d.put([[None if cell == np.inf else cell for cell in row] for row in rows])
        put_lists(d)
    else:
        d.put(with_margins(d, d.grid(d.cost, "Cost")))
        if style == "grid":
            d.put(titled("Max load", d.grid(most)), d.sheet("Limits"), d.chance())
        else:
            most[:] = np.ceil(even.max())
            d.put([["Max per lane", most.max()]])
    margins = [(rows, x, x) for rows, x in zip(sums(*even.shape), d.margins, strict=True)]
    return d, least_cost(d.cost.ravel(), margins, least.ravel(), most.ravel())


def charges(seed):
    d = Draft(seed)
    m, n = d.cost.shape
    d.margins[0] += 5 * d.figures([m], 4, 20)
    fixed, making = 50 * d.figures([m], 2, 20), d.figures([m], 1, 9) * d.chance(0.4)
    further = [[d.pick(["Fixed cost", "Opening cost"]), *fixed]]
    further += [["Production cost", *making]] * bool(making.any())
    if d.chance():
        rows = with_margins(d, d.grid(d.cost, "Cost"))
        d.put([row + more for row, more in zip(rows, [*flipped(further), []], strict=True)])
    else:
        d.put(d.pick([d.grid(d.cost, "Cost"), listed([*d.dimensions, "Cost"], d.labels, [d.cost])]))
        sites = [[d.dimensions[0], *d.labels[0]], ["Capacity", *d.margins[0]], *further]
        d.put(flipped(sites), d.sheet("Sites"), d.chance())
        put_lists(d, [1])
    sent, received = sums(m, n)
    constraints = [
        (np.hstack([sent, -np.diag(d.margins[0])]), -np.inf, 0),
        (np.hstack([received, np.zeros((n, m))]), d.margins[1], d.margins[1]),
    ]
    prices, is_site = np.append(d.cost + making[:, None], fixed), np.arange(m * n + m) >= m * n
    return d, least_cost(prices, constraints, high=np.where(is_site, 1, np.inf), whole=is_site)


def hubs(seed):
    d = Draft(seed)
    (m, n), h = d.cost.shape, d.pick([2, 3])
    hub, places = d.heading(names.HUB), d.names(names.HUBS, h)
    inbound, outbound = d.figures([m, h], 2, 30), d.figures([h, n], 2, 30)
    legs = {
        "Inbound": (inbound, [d.labels[0], places]),
        "Outbound": (outbound, [places, d.labels[1]]),
    }
    if d.chance():
        for caption, (cost, labels) in legs.items():
            d.put(d.grid(cost, caption, labels), beside=d.chance())
    else:
        rows = [row for cost, labels in legs.values() for row in listed([], labels, [cost])[1:]]
        d.put([["From", "To", "Cost"], *rows])
    sheet, beside = d.sheet("Amounts"), d.chance()
    for k, caption in enumerate(["Supply", "Demand"]):
        d.put(listed([d.dimensions[k], caption], [d.labels[k]], [d.margins[k]]), sheet, beside)
    room, handling = np.inf, np.zeros(h)
    if d.chance(0.6):
        room, handling = d.split(d.total, h) + 10, d.figures([h], 1, 5)
        d.put(listed([hub, "Capacity", "Handling cost"], [places], [room, handling]), sheet, beside)
    (sent, arriving), (leaving, received) = sums(m, h), sums(h, n)
    constraints = [
        (np.hstack([sent, np.zeros((m, h * n))]), 0, d.margins[0]),
        (np.hstack([arriving, -leaving]), 0, 0),
        (np.hstack([arriving, 0 * leaving]), 0, room),
        (np.hstack([np.zeros((n, m * h)), received]), d.margins[1], d.margins[1]),
    ]
    return d, least_cost(np.append(inbound + handling, outbound), constraints)


# With the usual number of seeds for each.
PLANNING = {products: 20, limits: 20, charges: 20, hubs: 20}
