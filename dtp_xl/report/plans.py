"""The three plans side by side: the cheapest, the one that ships more, and the shifted one."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Self

import numpy as np

from dtp_xl.core.arrays import tidy, tidy_one
from dtp_xl.core.explain.extra_units import ExtraUnits, by_unit_cost
from dtp_xl.core.paradox.result import ceilings_of
from dtp_xl.core.solution import plan_of
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Rows, Value
from dtp_xl.report.section import Section
from dtp_xl.wording import listing, money

MARKED = "A marked amount needs more capacity."
MEANINGS = (
    "the amounts as stated",
    "nobody handles less, and some get more than they asked for",
    "demands as stated, other amounts moved",
)


def figures(outcome: Outcome) -> Section:
    """For a terminal."""
    plans = outcome.plans
    rows: Rows = [
        [outcome.money_title, *(money(plan.cost) for plan in plans.values())],
        [outcome.flow_title, *(plan.flow for plan in plans.values())],
    ]
    if any(short := [outcome.short_of(plan) for plan in plans.values()]):
        rows.append(["Demand not served", *short])
    return Section("", [None, *plans], rows)


def legend(outcome: Outcome) -> str:
    """What the plans' names mean."""
    if outcome.best is None:
        return ""
    meanings = zip(outcome.plans, MEANINGS, strict=False)
    return " ".join(f"{name}: {meaning}." for name, meaning in meanings)


@dataclass(frozen=True)
class Ask:
    """What a margin, or all those of one place, handles in each plan.

    `is_over` says for each plan whether that passes a capacity.
    """

    text: str
    amounts: list[float]
    capacity: float | None
    is_over: list[bool]

    @property
    def changes(self) -> list[float]:
        return [tidy_one(own - self.amounts[0], 10 * max(self.amounts)) for own in self.amounts[1:]]

    @classmethod
    def of(cls, outcome: Outcome, by_place: bool = False) -> list[Self]:
        """Those that differ between the plans."""
        if outcome.paradox is None or outcome.best is None:
            return []
        plans, ceilings = [*map(plan_of, outcome.plans.values())], ceilings_of(outcome.paradox)
        uses = np.array([plan.margin_use for plan in plans])
        is_over = np.zeros(uses.shape, bool)
        for marks, plan in zip(is_over, plans, strict=True):
            marks[ceilings.passed(plan)] = True
        stated = np.where(ceilings.capacities(outcome.model), plans[0].decided.amounts, np.inf)
        differs = (tidy(uses - uses[0], 10 * outcome.best.flow) != 0).any(axis=0)
        groups = _by_place(outcome) if by_place else {}
        if not by_place:
            rows = np.flatnonzero(differs).tolist()
            groups = {(row, outcome.phrasing.row(row)): [row] for row in rows}
        return [
            cls(
                text,
                tidy(uses[:, rows].sum(axis=1)).tolist(),
                tidy_one(capacity) if (capacity := stated[rows].sum()) < 1e20 else None,
                [bool(own[rows].any()) for own in is_over],
            )
            for (_, text), rows in groups.items()
            if differs[rows].any()
        ]


def _by_place(outcome: Outcome) -> dict[tuple[int, str], list[int]]:
    groups, phrasing = defaultdict(list), outcome.phrasing
    for rows, family in outcome.model.family_rows():
        k = next((k for k in family.over if k in phrasing.ends), family.over[0])
        labels, noun = outcome.model.space.labels[k], phrasing.noun(k)
        for row, item in enumerate(family.items[:, family.over.index(k)].tolist(), rows.start):
            groups[rows.start, f"{labels[item]} ({noun})"].append(row)
    return groups


def asks(outcome: Outcome, most: int | None = None) -> Section:
    """All of them; or, if they are more than `most`, the places whose totals change most."""
    found, remarks = Ask.of(outcome), []
    if most is not None and len(found) > most:
        further = {k for own in outcome.model.families if len(own.over) > 1 for k in own.over}
        nouns = [outcome.phrasing.noun(k) for k in sorted(further - {*outcome.phrasing.ends})]
        if nouns:
            found = Ask.of(outcome, by_place=True)
            remarks.append(f"Each is a total over {listing(nouns)}.")
        if (rest := len(found) - most) > 0:
            largest = sorted(found, key=lambda ask: -max(map(abs, ask.changes)))[:most]
            found = [ask for ask in found if ask in largest]
            remarks.append(f"And {rest:,} more.")
        remarks.append("The Paradox sheet lists all.")
    first, *others = outcome.plans
    header: list[Value] = ["Amount", first, *(text for name in others for text in (name, "Change"))]
    rows: Rows = []
    for ask in found:
        pairs = zip(ask.amounts[1:], ask.changes, strict=True)
        rows.append([ask.text, ask.amounts[0], *(figure for pair in pairs for figure in pair)])
    marked = {
        (row, 2 * plan)
        for row, ask in enumerate(found)
        for plan, is_over in enumerate(ask.is_over)
        if is_over and plan
    }
    if any(ask.capacity is not None for ask in found):
        header.append("Capacity")
        rows = [[*row, ask.capacity] for row, ask in zip(rows, found, strict=True)]
    remark = " ".join([*([MARKED] if marked else []), *remarks])
    return Section(
        "What each plan asks of whom", header, rows, changes=(3, 5), marked=marked, remark=remark
    )


def extra_units(outcome: Outcome) -> list[ExtraUnits]:
    found = outcome.paradox
    return by_unit_cost(found.curve, found.curve_sampled) if found and outcome.best else []


def by_extra_unit(outcome: Outcome) -> Section:
    rows: Rows = [
        [
            outcome.in_rate(one.unit_cost) + (" each" if one.extra else " or more"),
            one.extra,
            one.saving,
        ]
        for one in extra_units(outcome)
    ]
    remarks = ["These figures allow fractions of a unit or a truck."] * outcome.plan.relaxed
    if outcome.paradox and outcome.paradox.curve_sampled:
        remarks.append("The curve is sampled, so an amount nearby may save a little more.")
    heading = "If extra units, to make and place, cost"
    header: list[Value] = ["They cost", "Ship more", "And save"]
    return Section(heading, header, rows, money=[2], remark=" ".join(remarks))
