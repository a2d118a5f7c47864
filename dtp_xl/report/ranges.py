"""The sensitivity of today's plan, for DTP Duals and for JSON."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.core.plan import Plan
from dtp_xl.core.sensitivity import (
    MOST_JOINT,
    MOST_RANGED,
    AmountRange,
    CostRange,
    JointRange,
    Sensitivity,
)
from dtp_xl.errors import SolverError
from dtp_xl.report.page import SMALL, Page, Rows
from dtp_xl.wording import listing


@dataclass(frozen=True, eq=False)
class Ranges:
    """`costs` is None if the ranges were not worked out."""

    plan: Plan
    phrasing: Phrasing
    costs: list[CostRange] | None = None
    amounts: list[AmountRange] | None = None
    joint: Sequence[JointRange] = ()
    other_plan: Ints | None = None

    @classmethod
    def of(cls, plan: Plan, integer: bool, phrasing: Phrasing) -> Self:
        found = Sensitivity(plan, integer)
        try:
            if not found.has_ranges:
                return cls(plan, phrasing, other_plan=found.other_plan)
            return cls(plan, phrasing, found.costs, found.amounts, found.joint, found.other_plan)
        except SolverError:  # the plan itself is checked, and is not to be lost for these
            return cls(plan, phrasing)

    @property
    def tie(self) -> str:
        if (ids := self.other_plan) is None:
            return ""
        model = self.plan.model
        routes = listing([self.phrasing.column(route) for route in ids[:4].tolist()], 4, ids.size)
        how = "with other amounts on" if np.isin(ids, self.plan.ids).all() else "which also uses"
        return f"Another plan is just as {'good' if model.maximize else 'cheap'}, {how} {routes}."

    def _labels(self, route: int) -> list[str]:
        model = self.plan.model
        items = model.costs.route(route)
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
        together = [
            {
                "amounts": [
                    dict(zip(("name", "item"), model.locate(row), strict=True)) for row in one.rows
                ],
                "rate": one.rate,
                "low": one.low,
                "high": one.high,
            }
            for one in self.joint
        ]
        ranges = {"costs": costs, "amounts": amounts, "together": together}
        return {"sensitivity": ranges, "other_optimum": tied}

    def _add_amounts(self, page: Page, amounts: list[AmountRange]) -> None:
        page.heading("How far each amount can move")
        free = [one for one in amounts if one.low < one.high]
        sentences = []
        if free:
            sentences.append(
                "While one amount alone stays in its range, the duals above hold. Where several "
                "sets of duals tie, one dual can hold further than is shown."
            )
        if len(free) < len(amounts):
            sentences.append(
                f"{'The others cannot' if free else 'None can'} move alone, because totals have "
                "to agree or the duals would change at once."
            )
        page.paragraph(" ".join(sentences), SMALL)
        if free:
            rows: Rows = [
                [*self.phrasing.located(one.row), None, one.amount, one.low, one.high]
                for one in free
            ]
            page.table(["Dimension or limit", "Item", None, "Amount", "Lowest", "Highest"], rows)

    def _add_joint(self, page: Page, money: str) -> None:
        if not self.joint:
            return
        page.heading("How far amounts can move together")
        page.paragraph(
            f"Change all the amounts of one row by the same number of units. Within these bounds, "
            f"each unit more changes the {money} by the figure shown. Up to {MOST_JOINT} "
            "combinations are tried, and those that cannot move are not listed.",
            SMALL,
        )
        rows: Rows = []
        for one in self.joint:
            first, *rest = (self.phrasing.row(row, with_noun=False) for row in one.rows)
            rows.append([first, ", ".join(rest), None, one.rate, 0.0 - one.low, one.high])
        first, *rest = (self.phrasing.located(row)[0] for row in self.joint[0].rows)
        headers = [f"{money.capitalize()} a unit", "Can fall by", "Can rise by"]
        page.table([first, ", ".join(rest), None, *headers], rows)

    def add_to(self, page: Page) -> None:
        model, money = self.plan.model, "profit" if self.plan.model.maximize else "cost"
        if self.costs is None or self.amounts is None:
            page.heading("How far each amount can move")
            page.paragraph(
                f"Ranges are given for up to {MOST_RANGED:,} routes, where no yes/no choice or "
                "whole unit shapes the plan and no cost is ten million times the usual.",
                SMALL,
            )
            return
        self._add_amounts(page, self.amounts)
        self._add_joint(page, money)
        page.heading(f"How far each unit {money} can move")
        page.paragraph(
            f"While one route's unit {money} alone stays in its range, the plan stays optimal. "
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
