"""Solver models whose periods are linked by stock, against a plain LP."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from dtp_xl import InputError, find_paradox, solve
from dtp_xl.core.solution import plan_of
from dtp_xl.sheets.areas import column_letters
from tests.reading.solver_writer import solver_names
from tests.sheets import read, seeds

SOURCES, PRODUCTS = ["Day", "Night", "Bought"], ["Tea", "Jam"]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May"]
STYLES = ["formula", "balance", "stock equals", "cumulative", "cumulative and stock"]


class Season:
    """The arrays are product × source × period, without the axes that they lack."""

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        self.shape = p, s, t = tuple(random.integers([1, 1, 2], [3, 4, 6]).tolist())
        self.cost = random.integers(1, 12, self.shape)
        self.holding = random.integers(1, 9, p)
        self.demand = 5 * random.integers(1, 9, (p, t))
        self.opening = random.choice([0, 0, 4, 7], p)
        self.safety = random.choice([0, 0, 3])
        made = np.cumsum(self.demand, axis=1) + self.safety
        pace = np.ceil((made / np.arange(1, t + 1)).max(axis=1) / s)
        self.capacity = pace[:, None, None] + random.integers(0, 6, self.shape)
        self.is_shared = p > 1 and random.random() < 0.5
        self.style, self.is_across = STYLES[seed % len(STYLES)], random.random() < 0.5
        self.is_numbered = random.random() < 0.3

    def least_cost(self, today=None):
        """With `today`, each source makes at least that, and each demand may rise."""
        p, s, t = self.shape
        made = np.kron(np.eye(p), np.kron(np.ones(s), np.eye(t)))
        kept = np.kron(np.eye(p), np.eye(t, k=-1) - np.eye(t))
        served, net = np.hstack([made, kept]), self.demand.astype(float)
        net[:, 0] -= self.opening
        used = np.kron(np.ones(p) if self.is_shared else np.eye(p), np.eye(s * t))
        room, idle = used @ self.capacity.ravel(), np.zeros((len(used), p * t))
        prices = np.append(self.cost, np.repeat(self.holding, t))
        bounds = [(0, None)] * self.cost.size + [(self.safety, None)] * (p * t)
        if today is None:
            result = linprog(prices, np.hstack([used, idle]), room, served, net.ravel(), bounds)
        else:
            rows = -np.vstack([np.hstack([used, idle]), served])
            result = linprog(prices, rows, -np.append(used @ today.ravel(), net), bounds=bounds)
        assert result.status == 0
        return result.fun


class SeasonSheet:
    """Each line has a label, and then a cell for each period."""

    def __init__(self, season):
        self.season, self.periods = season, range(season.shape[2])
        self.lines, self.plan, self.constraints, self.costs = [], [], [], []
        made = [self._product(k) for k in range(season.shape[0])]
        for source in range(season.shape[1]) if season.is_shared else ():
            sums = ["=" + "+".join(self.at(own[source], t) for own in made) for t in self.periods]
            used = self.add("Used", sums)
            room = self.add("Capacity", season.capacity[:, source].sum(axis=0))
            self.constraints.append((self.span(used), 1, self.span(room)))
        total = self.add("Total", ["=" + "+".join(self.costs)])
        objective = f"S!{self.at(total, 0)}"
        self.names = solver_names(",".join(self.plan), objective, self.constraints)

    def add(self, label, values):
        cells = [(x, 0.0) if str(x).startswith("=") else x for x in np.array(values).tolist()]
        self.lines.append([label, *cells])
        return len(self.lines)

    def at(self, line, period):
        row, column = (line, period + 2) if self.season.is_across else (period + 2, line)
        return f"{column_letters(column)}{row}"

    def span(self, line):
        return f"S!{self.at(line, 0)}:{self.at(line, self.periods[-1])}"

    def rows(self):
        width = len(self.periods) + 1
        lines = [[*line, *[None] * (width - len(line))] for line in self.lines]
        return lines if self.season.is_across else [list(row) for row in zip(*lines, strict=True)]

    def _product(self, k):
        season = self.season
        times = [t + 1 if season.is_numbered else MONTHS[t] for t in self.periods]
        self.add(PRODUCTS[k], times)
        made = [self.add(name, [0] * len(times)) for name in SOURCES[: season.shape[1]]]
        self.plan += map(self.span, made)
        for source, line in enumerate(made):
            prices = self.add("Cost", season.cost[k, source])
            self.costs.append(f"SUMPRODUCT({self.span(prices)},{self.span(line)})")
            if not season.is_shared:
                room = self.add("Capacity", season.capacity[k, source])
                self.constraints.append((self.span(line), 1, self.span(room)))
        self.costs.append(f"{season.holding[k]}*({self._stock(k, made)})")
        self.add(None, [])
        return made

    def _stock(self, k, made):
        """Writes the lines that link the periods, and gives the sum of the stock."""
        season, at, span = self.season, self.at, self.span
        demand, line = self.add("Demand", season.demand[k]), len(self.lines) + 1
        sums = [f"SUM({at(made[0], t)}:{at(made[-1], t)})" for t in self.periods]
        before = [at(line, t - 1) if t else season.opening[k] for t in self.periods]
        reached = [f"={before[t]}+{sums[t]}" for t in self.periods]
        left = [f"{reached[t]}-{at(demand, t)}" for t in self.periods]
        if season.style.startswith("cumulative"):
            self.add("Made so far", reached)
            asked = self.add("Needed so far", np.cumsum(season.demand[k]) + season.safety)
            self.constraints.append((span(line), 3, span(asked)))
            if season.style == "cumulative":
                spare = season.safety * len(self.periods)
                return f"SUM({span(line)})-SUM({span(asked)})+{spare}"
            left = [f"={at(line, t)}-{at(asked, t)}+{season.safety}" for t in self.periods]
            return f"SUM({span(self.add('Stock', left))})"
        self.add("Stock", left if season.style == "formula" else [0] * len(left))
        self.constraints.append((span(line), 3, season.safety))
        if season.style == "balance":
            served = self.add("Served", [f"{reached[t]}-{at(line, t)}" for t in self.periods])
            self.constraints.append((span(served), 2, span(demand)))
        elif season.style == "stock equals":
            self.constraints.append((span(line), 2, span(self.add("Left", left))))
        self.plan += [span(line)] * (season.style != "formula")
        return f"SUM({span(line)})"


@pytest.mark.parametrize("seed", seeds(100))
def test_periods_with_stock_are_solved_as_written(seed):
    season = Season(seed)
    sheet, (p, s, t) = SeasonSheet(season), season.shape
    reading = read(sheet.rows(), names=sheet.names)
    times = [str(k + 1) for k in range(t)] if season.is_numbered else MONTHS[:t]
    assert [list(own) for own in reading.problem.labels[:2]] == [SOURCES[:s], times]
    assert not reading.left_out
    found = find_paradox(reading.problem, max_steps=3)
    assert found.baseline.cost == approx(season.least_cost())
    if season.style.startswith("cumulative") and season.safety:  # it is hidden among the demands
        assert any("not looked for" in note for note in found.notes)
        return
    today = np.zeros(season.shape)
    for route, amount in zip(found.baseline.routes, found.baseline.amounts, strict=True):
        today[route[2] if p > 1 else 0, route[0], route[1]] = amount
    assert found.best.cost == approx(season.least_cost(today))


RUNNING = """
Month | Demand | Made | Stock          | Cost
Jan   | 10     | 0    | =5+C2-B2→-5    | 4
Feb   | 30     | 0    | =D2+C3-B3→-35  | 9
Mar   | 20     | 0    | =D3+C4-B4→-55  | 5
Total | =SUMPRODUCT(C2:C4,E2:E4)+SUM(D2:D4)→-95
"""


def running(*more):
    return read(RUNNING, names=solver_names("S!C2:C4", "S!B5", [("S!D2:D4", 3, 0), *more]))


def test_stock_is_shown_by_period_and_its_formulas_are_no_plan_cells():
    reading = running(("S!C2:C4", 1, 25))
    solution = solve(reading.problem)
    assert solution.cost == 25 * 4 + 10 * 9 + 20 * 5 + 20
    stock = dict(plan_of(solution).others())
    assert stock == {"Jan (Stock)": 20, "Feb (Stock)": 0, "Mar (Stock)": 0}
    assert [cell.a1 for cell in reading.plan_cells.all] == ["C2", "C3", "C4"]


def test_storage_room_and_a_closing_stock_are_kept():
    reading = running(("S!D2:D4", 1, 12), ("S!D4", 2, 6))
    assert solve(reading.problem).cost == 17 * 4 + 18 * 9 + 26 * 5 + 12 + 6


def test_without_capacities_a_note_says_why_the_paradox_is_not_looked_for():
    found = find_paradox(running().problem)
    assert any("amounts on both sides" in note for note in found.notes)


STAFFING = {
    "shifts": "=A1→0|=A1+B1→0|=SUM(A1:C1)→0|=SUM(B1:D1)→0|=C1+D1→0|=D1→0\n2|5|9|8|6|3",
    "hires": "=4+A1→4|=A2+B1→4|=B2+C1→4|=C2+D1→4\n6|9|7|8",
}


@pytest.mark.parametrize("kind", STAFFING)
def test_staff_who_stay_on_are_no_stock(kind):
    sheet = f"0|0|0|0\n{STAFFING[kind]}\n=3*A1+4*B1+5*C1+6*D1→0"
    with pytest.raises(InputError, match="only models that ship something"):
        read(sheet, names=solver_names("S!A1:D1", "S!A4", [("S!A2:F2", 3, "S!A3:F3")]))
