"""Everything that one run found, and the views of it that all reports share."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Route, tidy, tidy_one
from dtp_xl.core.model.problem import Problem, item_text, locate_item, route_text
from dtp_xl.core.paradox.search import Paradox
from dtp_xl.core.solution import Solution, item_use
from dtp_xl.layouts.reading import Reading
from dtp_xl.sheets.values import cell_list
from dtp_xl.wording import listing, number, percent


@dataclass(frozen=True)
class Raise:
    dimension: str
    item: str
    today: float
    best: float
    extra: float


@dataclass(frozen=True, eq=False)
class Outcome:
    """`paradox` is None if it was not looked for."""

    reading: Reading
    baseline: Solution
    paradox: Paradox | None
    pinned: bool = False  # the user chose the routes of the walk

    @property
    def problem(self) -> Problem:
        return self.reading.problem

    @property
    def money(self) -> str:
        return "profit" if self.problem.maximize else "cost"

    @property
    def best(self) -> Solution | None:
        """The best plan, if there is a paradox and its saving has an end."""
        found = self.paradox
        return found.best if found and found.exists and found.endless_route is None else None

    @property
    def saving(self) -> float:
        today = self.baseline.cost
        return tidy_one(today - (self.best or self.baseline).cost, abs(today))

    @property
    def extra_flow(self) -> float:
        flow = (self.best or self.baseline).flow
        return tidy_one(flow - self.baseline.flow, flow)

    @property
    def verdict(self) -> str:
        found, today, best = self.paradox, self.baseline, self.best
        plan = f"{number(today.cost)} at a flow of {number(today.flow)}"
        if best is not None:
            extra = self.extra_flow
            saving = percent(self.saving / today.cost) if today.cost > 0 else number(self.saving)
            return (
                f"Shipping {number(extra)} more unit{'s' * (extra != 1)} cuts the cost from "
                f"{number(today.cost)} to {number(best.cost)}, a saving of {saving}."
            )
        if not today.optimal and not (found and found.exists):
            return f"Time limit reached: the best plan so far has a {self.money} of {plan}."
        if self.problem.maximize:
            return f"The most profitable plan earns {plan}."
        if found is None:
            return f"The cheapest plan costs {plan}."
        if found.endless_route is not None:
            route = route_text(self.problem, found.endless_route)
            return f"Shipping more cuts the cost without end: every unit on {route} earns money."
        if found.exists is None:
            return f"Time limit reached before a verdict. The cheapest plan costs {plan}."
        return f"No paradox: shipping more cannot lower the cost of {plan}."

    @cached_property
    def raises(self) -> list[Raise]:
        if self.best is None:
            return []
        before, after = item_use(self.problem, self.baseline), item_use(self.problem, self.best)
        extra = tidy(after - before, 10 * self.best.flow)
        return [
            Raise(*locate_item(self.problem, i), float(before[i]), float(after[i]), float(extra[i]))
            for i in np.flatnonzero(extra > 0).tolist()
        ]

    def largest_raises(self, most: int) -> list[Raise]:
        largest = sorted(self.raises, key=lambda one: -one.extra)[:most]
        return [one for one in self.raises if one in largest]

    @property
    def immunity(self) -> str:
        immunity = self.paradox.immunity if self.paradox else None
        if immunity is None:
            return ""
        if immunity.immune:
            return "These costs are immune: no amounts could ever show a paradox."
        routes = listing([route_text(self.problem, route) for route in immunity.routes], 5)
        return f"With other amounts these costs could show a paradox, at {routes}."

    @property
    def read(self) -> list[str]:
        """What was taken for what, one part each."""
        problem = self.problem
        sizes = [f"{size} {name}" for size, name in zip(problem.shape, problem.names, strict=True)]
        parts = [f"{' × '.join(sizes)} ({self.reading.layout})"]
        phrases = {"<=": " (at most)", ">=": " (at least)", "=": ""}
        senses = {
            f"{name} amounts": phrases[own[0]] if len(set(own)) == 1 else " (mixed signs)"
            for name, own in zip(problem.names, problem.senses, strict=True)
        }
        for source in self.reading.sources:
            parts.append(f"{source.what}: {cell_list(source.areas)}{senses.get(source.what, '')}")
        return parts

    @cached_property
    def notes(self) -> list[str]:
        solved = (self.paradox or self.baseline).notes
        return [*self.reading.notes, *self._placeholders(), *solved]

    @cached_property
    def own_plan(self) -> tuple[float | None, str]:
        """The cost of the plan that the workbook holds, if it is feasible, and a sentence on it."""
        problem, plan = self.problem, self.reading.plan
        if plan is None:
            return None, ""
        costs, amounts = problem._costs, np.array(list(plan.values()))
        ids = costs.find(np.array(list(plan)))
        slack = 1e-6 * np.abs(amounts).max()  # Excel Solver's own precision
        used = np.abs(amounts) > slack
        ids, amounts = ids[used], amounts[used]
        opening = "The plan in the workbook is not compared, because it"
        if (ids < 0).any() or (amounts < 0).any():
            return None, f"{opening} uses a closed route or a negative amount."
        use = costs.use(ids, amounts)
        missed = np.flatnonzero((use < problem._lower - slack) | (use > problem._upper + slack))
        if missed.size:
            return None, f"{opening} misses the margin of {item_text(problem, missed[0])}."
        total = tidy_one(costs.total(ids, amounts) * (-1 if problem.maximize else 1))
        optimum = self.baseline.cost
        text = f"The plan in the workbook has a {self.money} of {number(total)}"
        if abs(total - optimum) <= 1e-9 * abs(optimum):
            return total, f"{text}, the same as the optimum."
        difference = number(tidy_one(abs(total - optimum), abs(optimum)))
        return (
            total,
            f"{text}, {difference} {'more' if total > optimum else 'less'} than the optimum.",
        )

    def unit_costs(self, routes: list[Route]) -> list[float]:
        if not routes:
            return []
        costs = self.problem._costs
        values = costs.values[costs.find(np.array(routes))]
        return list((0.0 - values if self.problem.maximize else values).tolist())

    def _placeholders(self) -> list[str]:
        """A note if the plan pays a cost such as 999 that was probably typed for "never"."""
        costs = self.problem._costs
        sample = np.unique(costs.values[costs.sample])
        ordinary = [value for value in sample.tolist() if not _is_round_figure(value)]
        usual = max(map(abs, ordinary), default=0.0) or float(np.abs(sample).min(initial=np.inf))
        routes, plan = self.baseline.routes, self.baseline._checked.optimum
        odd = [
            f"{route_text(self.problem, route)} ({number(abs(value))})"
            for route, value in zip(routes, costs.values[plan.ids].tolist(), strict=True)
            if _is_round_figure(value) and value >= 2 * usual
        ]
        if not odd:
            return []
        return [
            f"The plan uses {listing(odd, 5)}, which looks like a placeholder for a closed route. "
            'It is counted as a real cost; type "-" there to close the route.'
        ]


def _is_round_figure(value: float) -> bool:
    return value >= 999 and re.fullmatch(r"9{3,}0*|10{3,}|[2-9]0{4,}", f"{value:.0f}") is not None
