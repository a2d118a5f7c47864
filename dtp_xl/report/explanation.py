"""What follows the verdict in words: why the paradox pays, or what to do where there is none."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from dtp_xl.core.arrays import tidy_one
from dtp_xl.core.explain.why import as_printed, route_terms, table_of
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Value
from dtp_xl.report.section import Section
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import count, listing

NOT_WORKED_OUT = (
    "This is not worked out where whole units or huge costs shape the plan, where it is very "
    "large, or after the time limit."
)


@dataclass(frozen=True)
class Topic:
    """`tag` stands for the heading in a terminal."""

    heading: str
    tag: str
    lines: list[str]


def topics(outcome: Outcome) -> list[Topic]:
    """All in sentences."""
    why = _why(outcome)
    return [*([why] if why.lines else []), *advice(outcome)]


def advice(outcome: Outcome) -> list[Topic]:
    found = [
        Topic("Why there is no paradox", "Why", on_making(outcome)),
        Topic("Where more volume is cheapest to serve", "Grow", _volume(outcome)),
        Topic("The limit that is worth most to relax", "Relax", _limit(outcome)),
    ]
    return [topic for topic in found if topic.lines]


def on_making(outcome: Outcome) -> list[str]:
    if (found := outcome.cancelled) is None:
        return []
    return [
        f"Without {listing([quoted(term) for term in found.terms])}, shipping more would save "
        f"{outcome.in_money(found.saving)}. The cost of making the extra units cancels that."
    ]


def _heading(outcome: Outcome) -> str:
    return f"Why shipping more {'earns more' if outcome.model.maximize else 'costs less'}"


def _why(outcome: Outcome) -> Topic:
    lines = [reason.text for reason in outcome.why]
    if len(lines) > 1:
        savings, total = as_printed(outcome.why)
        total = outcome.phrasing.money(total)
        lines.append(f"Each pays by itself. In all they save {' + '.join(savings)} = {total}.")
    return Topic(_heading(outcome), "Why", [*lines, *_on_terms(outcome)] if lines else [])


def _on_terms(outcome: Outcome) -> list[str]:
    terms = route_terms(outcome.best_plan) if outcome.best_plan else []
    return [f"A route's cost here is the sum of {listing(terms)}."] if len(terms) > 1 else []


def reasons(outcome: Outcome, most: int | None = None) -> Section:
    """Each chain's moves above their sum, in about `most` rows. The others are summed up."""
    rows, totals, rest = list[list[Value]](), [], list(outcome.why)
    while rest and (table := table_of(rest[0])).rows:
        room = len(table.rows) if most is None else most - len(rows) - 1
        if rows and room < len(table.rows):
            break
        cost, moves = 0.0 - rest.pop(0).saving, table.rows[:room]
        paid = [tidy_one(amount * unit) for _, amount, unit in moves]
        rows += [[*move, own] for move, own in zip(moves, paid, strict=True)]
        if hidden := table.moves - len(moves):
            own = tidy_one(cost - math.fsum(paid), sum(map(abs, paid)))
            rows.append([count(hidden, "further change"), None, None, own])
        totals.append(len(rows))
        rows.append([table.gist, None, None, cost])
    if rest:
        chains = count(sum(table_of(reason).chains for reason in rest), "smaller chain")
        totals.append(len(rows))
        rows.append([chains, None, None, tidy_one(-math.fsum(reason.saving for reason in rest))])
    remarks = ["Each chain of changes pays by itself."] if len(outcome.why) > 1 else []
    if most is not None and any(table_of(reason).rows for reason in rest):
        remarks.append("The Paradox sheet has more.")
    header: list[Value] = ["Route", "Change", "Unit cost", "Cost"]
    remark = " ".join([*remarks, *_on_terms(outcome)])
    return Section(_heading(outcome), header, rows, [3], (1, 3), totals, remark=remark)


def _volume(outcome: Outcome) -> list[str]:
    if (advice := outcome.cheapest_volume) is None:
        found = outcome.paradox
        is_due = found is not None and found.exists is False and not outcome.model.maximize
        return [NOT_WORKED_OUT] if is_due else []
    lines = [one.text for one in advice] or ["The ceilings and limits leave no room for more."]
    if len(advice) > 1:
        lines.append("Each of these holds if it is the only one that grows.")
    return [*lines, *_held(outcome)]


def _limit(outcome: Outcome) -> list[str]:
    model = outcome.model
    has_limits = outcome.plan.limit_rows.size or (model.senses == "<=").any()
    if (advice := outcome.limit_to_relax) is None or not has_limits:
        return []
    lines = [one.text for one in advice] or [
        "No limit or capacity that may still rise is worth relaxing by itself."
    ]
    return [*lines, *([] if outcome.cheapest_volume is not None else _held(outcome))]


def _held(outcome: Outcome) -> list[str]:
    model, held = outcome.model, []
    if model.switches is not None:
        held.append("yes/no choices")
    if model.trucks:
        held.append("trucks")
    return [f"These figures keep the plan's {' and '.join(held)}."] if held else []


def reasons_as_json(outcome: Outcome) -> list[dict[str, Any]]:
    return [{"text": reason.text, "saving": reason.saving} for reason in outcome.why]


def as_json(outcome: Outcome) -> dict[str, Any]:
    volume, limit = outcome.cheapest_volume, outcome.limit_to_relax
    return {
        "why": reasons_as_json(outcome),
        "cheapest_volume": None if volume is None else [asdict(one) for one in volume],
        "limit_to_relax": None if limit is None else [asdict(one) for one in limit],
    }
