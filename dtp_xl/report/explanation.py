"""What follows the verdict in words: why the paradox pays, or what to do where there is none."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from dtp_xl.core.explain.why import as_printed, route_terms
from dtp_xl.core.model.columns import Kind
from dtp_xl.report.outcome import Outcome
from dtp_xl.wording import listing

NOT_WORKED_OUT = (
    "This is not worked out where whole units or huge costs shape the plan, where it is very "
    "large, or after the time limit."
)


@dataclass(frozen=True)
class Topic:
    """`tag` stands for the heading in a terminal. `leads` sum up the first lines, on a sheet."""

    heading: str
    tag: str
    lines: list[str]
    leads: Sequence[str] = ()


def topics(outcome: Outcome) -> list[Topic]:
    found = [
        _why(outcome),
        Topic("Where more volume is cheapest to serve", "Grow", _volume(outcome)),
        Topic("The limit that is worth most to relax", "Relax", _limit(outcome)),
    ]
    return [topic for topic in found if topic.lines]


def _why(outcome: Outcome) -> Topic:
    heading = f"Why shipping more {'earns more' if outcome.model.maximize else 'costs less'}"
    if not (reasons := outcome.why) or (best := outcome.best_plan) is None:
        return Topic(heading, "Why", [])
    lines, money = [reason.text for reason in reasons], outcome.phrasing.money
    savings, total = as_printed(reasons)
    if len(reasons) > 1:
        lines.append(
            f"Each pays by itself. In all they save {' + '.join(savings)} = {money(total)}."
        )
    if len(terms := route_terms(best)) > 1:
        lines.append(f"A route's cost here is the sum of {listing(terms)}.")
    return Topic(heading, "Why", lines, [f"Saves {money(saving)}" for saving in savings])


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
    lines = [one.text for one in advice] or ["No limit or capacity is worth relaxing by itself."]
    return [*lines, *([] if outcome.cheapest_volume is not None else _held(outcome))]


def _held(outcome: Outcome) -> list[str]:
    model, held = outcome.model, []
    if model.switches is not None:
        held.append("yes/no choices")
    if model.columns_of(Kind.TRUCKS):
        held.append("trucks")
    return [f"These figures keep today's {' and '.join(held)}."] if held else []


def as_json(outcome: Outcome) -> dict[str, Any]:
    volume, limit = outcome.cheapest_volume, outcome.limit_to_relax
    return {
        "why": [asdict(reason) for reason in outcome.why],
        "cheapest_volume": None if volume is None else [asdict(one) for one in volume],
        "limit_to_relax": None if limit is None else [asdict(one) for one in limit],
    }
