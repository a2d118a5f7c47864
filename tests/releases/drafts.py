"""A seeded problem, and the workbook that it is written into."""

import csv
import itertools
import random

import numpy as np
import openpyxl

from tests.oracle import full_lp
from tests.releases import names


def flipped(rows):
    return [list(line) for line in itertools.zip_longest(*rows)]


class Draft:
    """Supply meets or exceeds demand. Every other dimension's amounts add up to the demand."""

    def __init__(self, seed, dimension_counts=(2,)):
        # Names have a generator of their own, so that a new name does not change the shapes.
        self.random, self._naming = random.Random(seed), random.Random(f"{seed} names")
        self._taken, self._awkwardness = set(), self._naming.choice([0, 0.15, 0.3, 0.45])
        self.sheets, self._top, self.flags = {}, {}, []
        self.is_csv, dimensions = self.chance(0.4), self.pick(dimension_counts)
        shape = [self.random.randint(2, most) for most in (5, 5, 3, 2)[:dimensions]]
        kinds = [*names.ENDS, *self.shuffled(names.FURTHER)][:dimensions]
        self.dimensions = [self.heading(kind) for kind, _ in kinds]
        self.labels = [self.names(kind, n) for (_, kind), n in zip(kinds, shape, strict=True)]
        self.cost = self.figures(shape, 2, 60) + self.pick([0, 0, 0.25])
        self.total = 5 * self.random.randint(12, 60)
        self.margins = [self.split(self.total, n) for n in shape]
        self.closed = self.pick(["-", "x", "M", "n/a", None])

    def pick(self, choices):
        return self.random.choice(choices)

    def chance(self, share=0.5):
        return self.random.random() < share

    def shuffled(self, items):
        return self.random.sample(list(items), len(items))

    def _name(self, kind, awkwardness):
        own = kind[self._naming.random() < awkwardness]
        name = self._naming.choice([name for name in own if name not in self._taken])
        self._taken.add(name)
        return name

    def heading(self, kind):
        return self._name(kind, 2 * self._awkwardness)

    def names(self, kind, count):
        return [self._name(kind, self._awkwardness) for _ in range(count)]

    def figures(self, shape, low, high):
        figures = [self.random.randint(low, high) for _ in range(np.prod(shape))]
        return np.reshape(figures, shape).astype(float)

    def split(self, total, count):
        cuts = sorted(self.random.sample(range(5, total, 5), count - 1))
        return np.diff([0, *cuts, total]).astype(float)

    def vary(self):
        """Perhaps leave some supply spare, and perhaps close a route."""
        if self.chance(0.3):
            self.margins[0] += 5 * self.figures(self.margins[0].shape, 1, 4)
        if self.chance(0.25) and min(self.cost.shape[:2]) > 2:
            route = tuple(map(self.random.randrange, self.cost.shape))
            price, self.cost[route] = self.cost[route], np.inf
            if self.plain_cost() is None:
                self.cost[route] = price
        return self

    def plain_cost(self):
        return full_lp(self.cost, [0 * self.margins[0], *self.margins[1:]], self.margins)

    def shown(self, value):
        return self.closed if value == np.inf else value

    def grid(self, values, corner=None, labels=None):
        down, across = labels or self.labels[:2]
        body = zip(down, values, strict=True)
        return [[corner, *across], *([label, *map(self.shown, row)] for label, row in body)]

    def sheet(self, other):
        return "Data" if self.is_csv or self.chance() else other

    def put(self, rows, sheet="Data", beside=False):
        """Place a block below everything on the sheet, or beside the last one."""
        cells, gap = self.sheets.setdefault(sheet, {}), self.pick([2, 2, 3, 4])
        if not cells:
            top, left = self.pick([(0, 0), (0, 0), (1, 1), (3, 0), (4, 2)])
            if top > 2:
                cells[0, left] = self.pick(["Distribution, spring", "Northern region", "Draft 2"])
        elif beside:
            top = self._top[sheet]
            left = max(c for r, c in cells if r >= top) + gap
        else:
            top, left = max(r for r, _ in cells) + gap, min(c for _, c in cells)
        self._top[sheet] = top
        for r, row in enumerate(rows, top):
            cells.update({(r, c): _plain(x) for c, x in enumerate(row, left) if x is not None})

    def rows(self, sheet):
        cells = self.sheets[sheet]
        height, width = np.max(list(cells), axis=0) + 1
        return [[cells.get((r, c)) for c in range(width)] for r in range(height)]

    def save(self, stem):
        path = stem.with_suffix(".csv" if self.is_csv else ".xlsx")
        if self.is_csv:
            with path.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(self.rows("Data"))
            return path
        book = openpyxl.Workbook(write_only=True)
        for name in self.sheets:
            sheet = book.create_sheet(name)
            for row in self.rows(name):
                sheet.append(row)
        book.save(path)
        return path

    def __str__(self):
        lines = []
        for name in self.sheets:
            cells = (["" if x is None else str(x) for x in row] for row in self.rows(name))
            lines += [f"[{name}]", *("|".join(row).rstrip("|") for row in cells)]
        return "\n".join(lines)


def _plain(value):
    if isinstance(value, str):
        return value
    return int(value) if value == int(value) else float(value)
