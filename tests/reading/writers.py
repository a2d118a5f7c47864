"""Writes a random problem in each layout, with the variations that people's sheets have."""

import itertools

import numpy as np

from dtp_xl.core.model.space import usual_labels
from dtp_xl.sheets.areas import column_letters

NAMES = [
    ["Leeds", "Turin", "Lyon", "Köln", "New York", "Plant 7", "St. Louis", "Supply Depot"],
    ["Oslo", "Porto", "Graz", "Malmö", "Store 12", "Åre", "Rio", "Port Said"],
    ["Road", "Rail", "Rail express", "Sea"],
    ["Steel", "Wood", "Glass"],
]
DIMENSIONS = ["Plant", "Store", "Mode", "Product"]
KNOWN = [("Supply", "Demand"), ("Capacity: ", "requirements"), ("Available (t)", "Total demand")]
UNKNOWN = [("Tarjonta", "Kysyntä"), ("Plant capacity", "Customer orders 2026")]


def flipped(rows):
    return [list(line) for line in itertools.zip_longest(*rows)]


class Writer:
    def __init__(self, seed, dimensions=2, numeric=False):
        self.random = random = np.random.default_rng(seed)
        shape = [random.integers(2, len(own) + 1) for own in NAMES[:dimensions]]
        self.cost = random.integers(1, 60, shape) + self.pick([0, 0, 0.25])
        self.cost = self.cost.astype(float)
        total = 20 * max(shape)
        self.margins = [5 + random.multinomial(total - 5 * n, [1 / n] * n) * 1.0 for n in shape]
        self.labels = [
            [str(label) for label in random.permutation(own)[:n]]
            for own, n in zip(NAMES, shape, strict=False)
        ]
        if numeric:
            starts = self.pick([(1, 1), (1, 11), (101, 201)])
            self.labels[:2] = [list(range(s, s + n)) for s, n in zip(starts, shape, strict=False)]
        if self.chance(0.3) and min(shape[:2]) > 2:
            for _ in range(2):
                self.cost[tuple(random.integers(0, shape))] = np.inf
        self.closed = self.pick(["-", "x", "M", "n/a", None])
        self.sheets, self.ends = {}, {}

    def pick(self, choices):
        return choices[self.random.integers(len(choices))]

    def chance(self, share=0.5):
        return self.random.random() < share

    def shown(self, value):
        return self.closed if value == np.inf else float(value)

    def put(self, rows, sheet="Data", beside=False):
        """Place a block below or beside the last one, and return its top row and left column."""
        if sheet not in self.sheets:
            self.sheets[sheet] = {}
            top, left = self.random.integers(0, 6, 2)
            if top > 2 and self.chance():
                self.sheets[sheet][0, left] = "Distribution, spring"
        else:
            last_top, last_left, first_left = self.ends[sheet]
            gap = self.random.integers(2, 5)
            bottom, right = np.max(list(self.sheets[sheet]), axis=0)
            in_rows = [c for r, c in self.sheets[sheet] if r >= last_top - 1]
            right = max([last_left, *in_rows])
            top, left = (last_top, right + gap) if beside else (bottom + gap, first_left)
        self.ends[sheet] = top, left, self.ends.get(sheet, (0, 0, left))[2]
        for (r, row), c in itertools.product(enumerate(rows), range(max(map(len, rows)))):
            if c < len(row) and row[c] is not None:
                self.sheets[sheet][top + r, left + c] = row[c]
        return top + 1, left + 1

    def rows(self):
        result = {}
        for name, cells in self.sheets.items():
            height, width = np.max(list(cells), axis=0) + 1
            result[name] = [[cells.get((r, c)) for c in range(width)] for r in range(height)]
        return result

    def grid(self, values, corner=None):
        body = [
            [label, *map(self.shown, row)]
            for label, row in zip(self.labels[0], values, strict=True)
        ]
        return [[corner, *self.labels[1]], *body]

    def lists(self, sheet="Data", dimensions=None):
        """The margins as lists of one kind or another."""
        dimensions = range(len(self.labels)) if dimensions is None else dimensions
        pairs = {}
        for k in dimensions:
            order = self.random.permutation(len(self.labels[k]))
            case = self.pick([str, str, str.upper]) if isinstance(self.labels[k][0], str) else float
            pairs[k] = [[case(self.labels[k][i]), self.margins[k][i]] for i in order]
        if self.chance(0.25):
            rows = [[DIMENSIONS[k], *pair] for k in pairs for pair in pairs[k]]
            self.put([["Dimension", "Item", "Amount"], *rows], sheet, self.chance())
            return
        beside = self.chance()
        for k, rows in pairs.items():
            header = self.pick(["Amount", "Tonnes", ["Supply", "Demand", "Capacity", "Limit"][k]])
            total = [["Total", self.margins[k].sum()]] * self.chance(0.2)
            rows = [[DIMENSIONS[k], header], *rows, *total]
            self.put(flipped(rows) if self.chance(0.25) else rows, sheet, beside)


def tableau(seed):
    kind = ["text", "text", "text", "numeric", "none"][seed % 5]
    w = Writer(seed, numeric=kind == "numeric")
    gaps = [w.pick([0, 0, 1, 2]) for _ in range(2)]
    captions = w.pick(KNOWN + UNKNOWN + [(None, None)] * (kind == "text"))
    if w.chance(0.3):
        w.margins[0] += 5
    rows = w.grid(w.cost, w.pick([None, None, "Plant \\ Store"]))
    if kind == "text" and w.chance(0.25):
        for row, amount in zip(rows, [captions[0], *w.margins[0]], strict=True):
            row.insert(1, amount)
        rows.insert(1, [captions[1], None, *w.margins[1]])
    else:
        for row, amount in zip(rows, [captions[0], *w.margins[0]], strict=True):
            row += [None] * gaps[0] + [amount]
        total = [None] * gaps[0] + [w.margins[0].sum()] if w.chance(0.3) else []
        rows += [[]] * gaps[1] + [[captions[1], *w.margins[1], *total]]
    if kind == "none":
        rows[0][: 1 + len(w.labels[1])] = [None] * (1 + len(w.labels[1]))
        for row in rows[1 : 1 + len(w.labels[0])]:
            row[0] = None
        w.labels = [usual_labels(k, n) for k, n in enumerate(w.cost.shape)]
    w.put(
        [["Cost per unit"]] * w.chance()
        + (flipped(rows) if kind == "text" and w.chance(0.3) else rows)
    )
    if w.chance():
        w.put([["Rates valid until March"], ["Revision", 3.0]], beside=w.chance())
    return w


def separate_lists(seed):
    w = Writer(seed, numeric=seed % 5 == 0)
    grid = w.grid(w.cost, "Plant \\ Store" if seed % 5 == 0 else w.pick([None, "From/To"]))
    grid = flipped(grid) if seed % 5 and w.chance() else grid
    parts = [lambda: w.put(grid, beside=w.chance()), lambda: w.lists(w.pick(["Data", "Limits"]))]
    for part in parts[:: w.pick([1, -1])]:
        part()
    return w


def with_plan(seed):
    """Costs, a plan with sums and margins beside it, and perhaps cost times plan."""
    w = Writer(seed, numeric=seed % 7 == 0)
    m, n = w.cost.shape
    plan = w.pick(
        [None, np.zeros((m, n)), np.ones((m, n)), np.outer(*w.margins) / w.margins[0].sum()]
    )
    amounts = np.zeros((m, n)) if plan is None else plan
    signs, formulas, on_costs = w.chance(), w.chance(0.8), w.chance(0.3)
    supply, demand = w.pick(KNOWN)
    titles = w.pick([("Unit costs", "Shipments"), ("Table 1", "Table 2"), (None, None)])

    def costs():
        rows = w.grid(w.cost)
        if on_costs:
            rows = [[*row, a] for row, a in zip(rows, [supply, *w.margins[0]], strict=True)]
            rows.append([demand, *w.margins[1]])
        w.put([[titles[0]], *rows], beside=w.chance(0.3))

    def planned():
        rows = (
            w.grid(amounts)
            if plan is not None
            else [[None, *w.labels[1]], *([x] for x in w.labels[0])]
        )
        top, left = w.put([[titles[1]], *rows], beside=w.chance(0.3))
        cells, first, last = w.sheets["Data"], column_letters(left + 1), column_letters(left + n)

        def total(formula, value):
            return (f"=SUM({formula})", value) if formulas else value

        right = [
            [
                "Shipped",
                *(
                    total(f"{first}{top + 2 + i}:{last}{top + 2 + i}", amounts[i].sum())
                    for i in range(m)
                ),
            ]
        ]
        below = [
            [
                "Received",
                *(
                    total(
                        f"{(c := column_letters(left + 1 + j))}{top + 2}:{c}{top + 1 + m}",
                        amounts[:, j].sum(),
                    )
                    for j in range(n)
                ),
            ]
        ]
        if not on_costs:
            right += [[None, *["<="] * m]] * signs + [[supply, *w.margins[0]]]
            below += [[None, *["="] * n]] * signs + [[demand, *w.margins[1]]]
        for k, line in enumerate(right):
            cells.update(
                {
                    (top + i, left + n + k): value
                    for i, value in enumerate(line)
                    if value is not None
                }
            )
        for k, line in enumerate(below):
            cells.update(
                {
                    (top + 1 + m + k, left - 1 + j): value
                    for j, value in enumerate(line)
                    if value is not None
                }
            )

    for part in (costs, planned)[:: w.pick([1, -1])]:
        part()
    if plan is not None and plan.min() != plan.max() and w.chance():
        w.put(w.grid(np.where(np.isinf(w.cost), 0, w.cost) * plan))
    return w


def slices(seed):
    w = Writer(seed, 3 + seed % 2)
    style = w.pick(["pairs", "bare", "sentence", "corner", "sheets"])
    first, beside = w.chance(), w.chance()
    if first:
        w.lists()
    combinations = list(itertools.product(*map(range, w.cost.shape[2:])))
    for place in w.random.permutation(len(combinations)):
        rest = combinations[place]
        labels = [w.labels[k][i] for k, i in enumerate(rest, 2)]
        caption = {
            "pairs": ", ".join(f"{DIMENSIONS[k]} = {x}" for k, x in enumerate(labels, 2)),
            "sentence": f"Costs by {' and '.join(labels)} (EUR)",
        }.get(style, " - ".join(labels))
        grid = w.grid(w.cost[(..., *rest)], caption if style == "corner" else None)
        if style == "sheets":
            w.put(grid, caption)
        else:
            w.put([[caption]] * (style != "corner") + grid, beside=beside)
    if not first:
        w.lists(w.pick(["Data", "Limits"]))
    return w


def pivot(seed):
    w = Writer(seed, 3 + seed % 2)
    outer = list(range(2, w.cost.ndim))
    rows, repeat, spaced = (
        [[*(DIMENSIONS[k] for k in outer), "Plant", *w.labels[1]]],
        w.chance(),
        w.chance(0.2),
    )
    last = ()
    for rest in itertools.product(*map(range, w.cost.shape[2:])):
        for i, row in enumerate(w.grid(w.cost[(..., *rest)])[1:]):
            new = [repeat or (not i and rest[: k + 1] != last[: k + 1]) for k in range(len(rest))]
            rows.append(
                [*(w.labels[2 + k][x] if new[k] else None for k, x in enumerate(rest)), *row]
            )
        rows, last = rows + [[]] * spaced, rest
    w.put(flipped(rows) if w.chance(0.25) else rows)
    w.lists(w.pick(["Data", "Limits"]))
    return w


def route_list(seed):
    w = Writer(seed, 2 + seed % 3, numeric=seed % 7 == 0)
    repeated, dimensions = w.chance(0.4), range(w.cost.ndim)
    routes = [
        r for r in itertools.product(*map(range, w.cost.shape)) if w.cost[r] < np.inf or w.closed
    ]
    routes = [routes[i] for i in w.random.permutation(len(routes))]
    columns = [[DIMENSIONS[k], *(w.labels[k][route[k]] for route in routes)] for k in dimensions]
    costs = [w.pick(["Cost", "Unit cost", "EUR/t"]), *(w.shown(w.cost[route]) for route in routes)]
    columns.insert(w.pick([len(columns)] * 4 + [0]), costs)
    if repeated:
        headers = ["Supply", "Demand", "Mode capacity", "Product amount"]
        columns += [[headers[k], *(w.margins[k][route[k]] for route in routes)] for k in dimensions]
    if w.chance(0.3):
        columns.append(["Distance (km)", *w.random.integers(50, 900, len(routes)) * 1.0])
    if w.chance(0.2):
        columns.append(["Comment", "checked", None, "ask Jo"])
    rows = flipped(columns)
    if w.chance(0.2):
        rows.insert(w.random.integers(1, len(rows)), [])
    w.put(rows)
    if not repeated:
        w.lists(w.pick(["Data", "Limits"]))
    return w


LAYOUTS = [tableau, separate_lists, with_plan, slices, pivot, route_list]
