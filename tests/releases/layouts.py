"""Layouts of a plain problem. Each takes a seed, and returns the draft and its least cost."""

import numpy as np

from dtp_xl.sheets.areas import Area
from tests.oracle import full_lp
from tests.releases.drafts import Draft, flipped

CAPTIONS = [
    ("Supply", "Demand"),
    ("Supply", "Demand"),
    ("Capacity", "Requirement"),
    ("Available", "Needed"),
    ("Stock", "Orders"),
    ("Tarjonta", "Kysyntä"),
]
TITLES = [None, None, "Cost per unit", "Freight rates", "Table 1"]


def titled(title, rows):
    return [[title]] * bool(title) + rows


def corner(d):
    return d.pick([None, None, "Cost", "From/To", d.dimensions[0], " \\ ".join(d.dimensions[:2])])


def put_lists(d, dimensions=None):
    """The amounts, as one long list or as a list for each dimension."""
    sheet, beside = d.sheet("Amounts"), d.chance()
    pairs = {
        k: d.shuffled([[*pair] for pair in zip(d.labels[k], d.margins[k], strict=True)])
        for k in dimensions or range(len(d.labels))
    }
    if len(pairs) > 1 and d.chance(0.2):
        rows = [[d.dimensions[k], *pair] for k in pairs for pair in pairs[k]]
        d.put([["Dimension", "Item", "Amount"], *rows], sheet, beside)
        return
    headers = d.pick(
        [["Amount"] * 4, ["Tonnes"] * 4, *[[*d.pick(CAPTIONS), "Amount", "Units"]] * 2]
    )
    across, summed = d.chance(0.2), d.chance(0.2)
    for k, rows in pairs.items():
        rows = [[d.dimensions[k], headers[k]], *rows, *[["Total", d.margins[k].sum()]] * summed]
        d.put(flipped(rows) if across else rows, sheet, beside)


def tableau(seed):
    d = Draft(seed).vary()
    (m, n), (supply, demand) = d.cost.shape, d.pick(CAPTIONS + [(None, None)] * 3)
    naming = d.pick(["text"] * 8 + ["numbers", "none"])
    if naming == "numbers":
        d.labels = [list(range(1, m + 1)), list(range(101, 101 + n))]
    elif naming == "none":
        d.labels = [[None] * m, [None] * n]
    rows = d.grid(d.cost, corner(d) if naming == "text" else None)

    # A margin stands before the labels, between them and the costs, or after the costs.
    sides = ["before", "between", "after", "after", "after"] if naming == "text" else ["after"]
    side, gap = d.pick(sides), [None] * d.pick([0, 0, 0, 1, 2])

    def with_supply(row, amount):
        return {
            "before": [amount, *gap, *row],
            "between": [row[0], amount, *gap, *row[1:]],
            "after": [*row, *gap, amount],
        }[side]

    rows = [with_supply(*pair) for pair in zip(rows, [supply, *d.margins[0]], strict=True)]
    has_total = d.chance(0.25) and d.margins[0].sum() == d.total
    line = with_supply([demand, *d.margins[1]], d.total if has_total else None)
    blank = [[]] * d.pick([0, 0, 0, 1, 2])
    rows = {
        "before": [line, *blank, *rows],
        "between": [rows[0], line, *blank, *rows[1:]],
        "after": [*rows, *blank, line],
    }[side if d.chance(0.7) else d.pick(sides)]
    d.put(titled(d.pick(TITLES), flipped(rows) if d.chance(0.25) else rows))
    if d.chance(0.2):
        d.put([["Rates valid until March"], ["Checked by Jo"]], beside=d.chance())
    return d, d.plain_cost()


def separate_lists(seed):
    d = Draft(seed).vary()
    rows, listed = d.grid(d.cost, corner(d)), d.pick([(0, 1), (0, 1), (0, 1), (0,), (1,)])
    if listed == (0,):
        rows.append(["Demand", *d.margins[1]])
    elif listed == (1,):
        rows = [[*row, x] for row, x in zip(rows, ["Supply", *d.margins[0]], strict=True)]
    rows = titled(d.pick(TITLES), flipped(rows) if d.chance(0.25) else rows)
    for part in d.shuffled([lambda: d.put(rows, beside=d.chance()), lambda: put_lists(d, listed)]):
        part()
    return d, d.plain_cost()


def further_items(d):
    """Each slice of the costs, with its labels beyond the first two dimensions."""
    for rest in np.ndindex(d.cost.shape[2:]):
        yield [d.labels[k][i] for k, i in enumerate(rest, 2)], d.cost[(..., *rest)]


def slices(seed):
    d = Draft(seed, [3, 3, 3, 4]).vary()
    style = d.pick(["pairs", "bare", "corner"] + ["sheets"] * (not d.is_csv))
    beside = d.chance()
    for labels, cost in further_items(d):
        pairs = ", ".join(map(" = ".join, zip(d.dimensions[2:], labels, strict=True)))
        if style == "sheets":
            d.put(d.grid(cost), " - ".join(labels))
        elif style == "corner":
            d.put(d.grid(cost, pairs), beside=beside)
        else:
            title = pairs if style == "pairs" else " - ".join(labels)
            d.put(titled(title, d.grid(cost)), beside=beside)
    put_lists(d)
    return d, d.plain_cost()


def pivot(seed):
    d = Draft(seed, [3, 3, 3, 4]).vary()
    rows, repeated = [[*d.dimensions[2:], d.dimensions[0], *d.labels[1]]], d.chance()
    last = []
    for labels, cost in further_items(d):
        for row in d.grid(cost)[1:]:
            outer = [
                label if repeated or labels[: k + 1] != last[: k + 1] else None
                for k, label in enumerate(labels)
            ]
            rows.append([*outer, *row])
            last = labels
    d.put(flipped(rows) if d.chance(0.25) else rows)
    put_lists(d)
    return d, d.plain_cost()


def route_list(seed):
    d = Draft(seed, [2, 2, 3]).vary()
    routes = [r for r in np.ndindex(d.cost.shape) if d.cost[r] < np.inf]
    routes = d.shuffled(routes) if d.chance() else routes

    def columns(headers, values):
        pairs = enumerate(zip(headers, values, strict=False))
        return [[header, *(own[route[k]] for route in routes)] for k, (header, own) in pairs]

    table = columns(d.dimensions, d.labels)
    table.append([d.pick(["Cost", "Unit cost", "Rate", "Freight"]), *(d.cost[r] for r in routes)])
    if repeated := d.chance(0.35):
        table += columns(["Supply", "Demand", f"{d.dimensions[-1]} amount"], d.margins)
    if d.chance(0.15):
        table.append(["Comment", "checked", None, "ask Jo"])
    d.put(flipped(table))
    if not repeated:
        put_lists(d)
    return d, d.plain_cost()


def given_ranges(seed):
    """Stated by flags. In some, the supply covers only a fifth of the demand."""
    d = Draft(seed)
    (m, n), (supply, demand) = d.cost.shape, d.pick([*CAPTIONS, (None, None)])
    if d.chance(0.2):
        d.margins[1] *= 5
    rows = d.grid(d.cost, corner(d))
    rows = [[*row, x] for row, x in zip(rows, [supply, *d.margins[0]], strict=True)]
    d.put([*rows, [demand, *d.margins[1]]])
    bottom, right = (np.max(list(d.sheets["Data"]), axis=0) + 1).tolist()
    top, left = bottom - m, right - n
    d.flags = [
        f"--cost={Area('', top, left, bottom - 1, right - 1).a1}",
        f"--margin={Area('', top, right, bottom - 1, right).a1}",
        f"--margin={Area('', bottom, left, bottom, right - 1).a1}",
    ]
    return d, full_lp(d.cost, [d.margins[0], 0 * d.margins[1]], d.margins)


# With the usual number of seeds for each.
PLAIN = {tableau: 130, separate_lists: 50, slices: 30, pivot: 40, route_list: 40, given_ranges: 20}
