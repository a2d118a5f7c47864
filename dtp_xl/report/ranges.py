"""The sensitivity of today's plan, for DTP Duals and for JSON."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.core.plan import Plan
from dtp_xl.core.sensitivity import MOST_RANGED, AmountRange, CostRange, Sensitivity
from dtp_xl.errors import SolverError
from dtp_xl.report.page import SMALL, Page, Rows
from dtp_xl.wording import listing


@dataclass(frozen=True, eq=False)
class Ranges:
    """`costs` is None if the ranges were not worked out."""

    plan: Plan
    costs: list[CostRange] | None = None
    amounts: list[AmountRange] | None = None
    other_plan: Ints | None = None

    @classmethod
    def of(cls, plan: Plan, integer: bool) -> Self:
        found = Sensitivity(plan, integer)
        try:
            if not found.has_ranges:
                return cls(plan, other_plan=found.other_plan)
            return cls(plan, found.costs, found.amounts, found.other_plan)
        except SolverError:  # the plan itself is checked, and is not to be lost for these
            return cls(plan)

    @property
    def tie(self) -> str:
        if (ids := self.other_plan) is None:
            return ""
        model = self.plan.model
        routes = listing([model.column_text(route) for route in ids[:4].tolist()], 4, ids.size)
        how = "with other amounts on" if np.isin(ids, self.plan.ids).all() else "which also uses"
        return f"Another plan is just as {'good' if model.maximize else 'cheap'}, {how} {routes}."

    def _labels(self, route: int) -> list[str]:
        model = self.plan.model
        items = model.costs.routes(np.array([route]))[0].tolist()
        return [own[item] for own, item in zip(model.space.labels, items, strict=True)]

    def as_json(self) -> dict[str, Any]:
        model, ids = self.plan.model, self.other_plan
        tied = None if ids is None else [self._labels(route) for route in ids.tolist()]
        if self.costs is None or self.amounts is None:
            return {"sensitivity": None, "other_optimum": tied}
        costs = [{"route": self._labels(c.route), "low": c.low, "high": c.high} for c in self.costs]
        amounts = [
            dict(zip(("name", "item"), model.locate(one.row), strict=True))
            | {"amount": one.amount, "low": one.low, "high": one.high}
            for one in self.amounts
        ]
        return {"sensitivity": {"costs": costs, "amounts": amounts}, "other_optimum": tied}

    def add_to(self, page: Page) -> None:
        model, money = self.plan.model, "profit" if self.plan.model.maximize else "cost"
        page.heading("How far each amount can move")
        if self.costs is None or self.amounts is None:
            page.paragraph(
                f"Ranges are given for up to {MOST_RANGED:,} routes, where no yes/no choice or "
                "whole "
                "unit shapes the plan and no cost is ten million times the usual.",
                SMALL,
            )
            return
        page.paragraph(
            "While one amount alone stays in its range, the duals above hold. Where totals have to "
            "agree, no amount can move alone. Where several sets of duals tie, one dual can hold "
            "further than the whole set does, and so further than is shown.",
            SMALL,
        )
        rows: Rows = [[*model.locate(a.row), None, a.amount, a.low, a.high] for a in self.amounts]
        page.table(["Dimension or limit", "Item", None, "Amount", "Lowest", "Highest"], rows)
        page.heading(f"How far each unit {money} can move")
        page.paragraph(
            f"While one route's unit {money} alone stays in its range, today's plan stays optimal. "
            "Past either end, another plan is better.",
            SMALL,
        )
        shipped = dict(zip(self.plan.ids.tolist(), self.plan.amounts.tolist(), strict=True))
        rows = []
        for one in self.costs:
            first, *rest = self._labels(one.route)
            unit = model.sign * float(model.costs.values[one.route]) + 0.0
            rows.append([first, ", ".join(rest), shipped.get(one.route), unit, one.low, one.high])
        names = model.space.names
        headers = [names[0], ", ".join(names[1:]), "Shipped", f"Unit {money}", "Lowest", "Highest"]
        page.table(headers, rows)
