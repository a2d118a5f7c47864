"""Random workbooks as planners keep them: a problem, further columns, and a list of settings."""

import random
from collections import defaultdict
from dataclasses import dataclass

from dtp_xl.sheets.areas import Area

PLANTS, STORES = ["Leeds", "Turin", "Ghent"], ["York", "Milan", "Oslo"]
QUALIFIERS = ["Long haul", "Long stay", "X dock", "Y yard", "Night", "Peak"]
NOUNS = ["surcharge", "fee", "zorp"]
SUPPLIES = ["Supply", "Capacity", "Planned output", "Available"]


@dataclass(eq=False)
class Figure:
    """A value that the user could change to `other`. `excuse` says why that need not matter."""

    value: float | str
    other: float | str
    excuse: str = ""
    role: str = ""  # that the user gives it
    line: str = ""
    plant: str = ""


def figure(value, excuse="", **rest):
    return Figure(value, value + 1, excuse, **rest)


class PlannerBook:
    def __init__(self, seed):
        self.random = rng = random.Random(seed)
        self.plants, self.stores = PLANTS[: rng.randint(2, 3)], STORES[: rng.randint(2, 3)]
        self.size = rng.choice([20, 2000])  # of the amounts
        self.problem = rng.choice([self._tableau, self._lists])()
        self.settings = rng.sample(self._every_setting(), rng.choice([0, 1, 2, 2, 3]))
        self.header = rng.choice([[], [["Setting", "Value"]]])
        self.has_settings_apart = rng.random() < 0.7

    def sheets(self):
        settings = [*self.header, *self.settings] if self.settings else []
        if settings and self.has_settings_apart:
            return {"Plan": self.problem, "Settings": settings}
        return {"Plan": [*self.problem, [], [], *settings]}

    def figures(self):
        return {
            Area.cell(name, r, c): cell
            for name, rows in self.sheets().items()
            for r, row in enumerate(rows, 1)
            for c, cell in enumerate(row, 1)
            if isinstance(cell, Figure)
        }

    def figures_to_change(self):
        """One of each line of the problem, and every setting. Those with an excuse are left."""
        closed = [value.value for caption, value in self.settings if caption == "Closed plant"]
        lines = defaultdict(list)
        for cell, one in self.figures().items():
            if not one.excuse and one.plant not in closed:
                lines[one.line or cell].append((cell, one))
        return dict(map(self.random.choice, lines.values()))

    def values(self, changed=None):
        def value(cell):
            if not isinstance(cell, Figure):
                return cell
            return cell.other if cell is changed else cell.value

        sheets = self.sheets().items()
        return {name: [[*map(value, row)] for row in rows] for name, rows in sheets}

    def _amount(self, times=1):
        return times * self.size + self.random.randint(0, 19)

    def _costs(self, plant):
        return [figure(self.random.randint(2, 19), line="costs", plant=plant) for _ in self.stores]

    def _demands(self):
        return [figure(self._amount(), line="demand") for _ in self.stores]

    def _column(self, caption, draw):
        return [caption, *(figure(draw(), line=caption, plant=plant) for plant in self.plants)]

    def _plant_columns(self):
        """Each with its header first."""
        rng = self.random
        captions = rng.sample(SUPPLIES, rng.choice([1, 1, 2]))
        columns = [self._column(caption, lambda: self._amount(4)) for caption in captions]
        for qualifier in rng.sample(QUALIFIERS, rng.choice([0, 0, 2])):
            caption = f"{qualifier} {rng.choice(NOUNS)}"
            columns.append(self._column(caption, lambda: rng.randint(1, 40) / 4))
        return columns

    def _tableau(self):
        beside = list(zip(*self._plant_columns(), strict=True))
        rows = [["Freight", *self.stores, *beside[0]]]
        rows += [[one, *self._costs(one), *beside[k]] for k, one in enumerate(self.plants, 1)]
        return [*rows, ["Demand", *self._demands()]]

    def _lists(self):
        rng, columns = self.random, [["Plant", *self.plants], *self._plant_columns()]
        rows = [["From", "To", "Cost"]]
        for plant in self.plants:
            costs = zip(self.stores, self._costs(plant), strict=True)
            rows += [[plant, store, cost] for store, cost in costs]
        if rng.random() < 0.3:
            for caption in ("Latitude", "Longitude"):
                places = (figure(round(rng.uniform(5, 60), 3), "a coordinate") for _ in self.plants)
                columns.append([caption, *places])
        demands = [*map(list, zip(self.stores, self._demands(), strict=True))]
        if rng.random() < 0.3:
            demands.append(["Total", figure(sum(one.value for _, one in demands), "a total")])
        return [
            *rows,
            [],
            *map(list, zip(*columns, strict=True)),
            [],
            ["Store", "Demand"],
            *demands,
        ]

    def _every_setting(self):
        rng = self.random

        def given(role):
            return rng.choice(["", role])

        return [
            ["Max per lane", figure(self._amount(), role=given("most"))],
            ["Fuel surcharge (%)", figure(rng.randint(5, 30), role=given("surcharge"))],
            ["Max plants open", figure(1, role=given("sites"))],
            ["Zorp", figure(self._amount())],
            ["Single sourcing", Figure("Yes", "No")],
            [rng.choice(["Closed plant", "Preferred site"]), Figure(*rng.sample(self.plants, 2))],
        ]
