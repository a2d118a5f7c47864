"""Figures that are called a profit must not be minimised in silence, nor a cost maximised."""

from collections.abc import Iterator

from dtp_xl.reading import words
from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.question import Choice, Finding
from dtp_xl.reading.selection import Flag, Statement

_GAINS = words.PROFIT | {"margin"}


def minimised_profit(case: AuditCase) -> Iterator[Finding]:
    costs = case.reading.used[0]
    texts = costs.caption, costs.title, costs.cells.view.sheet.name
    said = next((text for text in texts if words.mentions(text, _GAINS | words.COST)), "")
    is_profit = words.mentions(said, _GAINS) and not words.mentions(
        said, frozenset({"cost", "costs"})
    )
    if is_profit and not case.model.maximize:
        area = costs.cells.area
        choices = [
            Choice(
                "They are profits, so maximise the total",
                [Statement(Flag.MAXIMIZE)],
                is_likely=True,
            ),
            Choice.checking(area, "They are costs, so minimise the total"),
        ]
        yield Finding(said, area, "Are these profits or costs?", choices, is_question=True)


def maximised_cost(case: AuditCase) -> Iterator[Finding]:
    costs = case.reading.used[0]
    is_cost = words.mentions(costs.name, words.HAULAGE | {"cost", "costs"})
    is_earned = words.mentions(costs.name, _GAINS) or bool(case.with_role("price", "sale"))
    if case.model.maximize and is_cost and not is_earned:
        area = costs.cells.area
        why = (
            "It is headed as a cost, but its total is maximised. For a profit, add a list of "
            "selling prices."
        )
        choice = Choice.checking(area, "They are profits, so maximise the total")
        has_parts = any(
            not used.is_given for used in case.with_role("cost")[1:] if len(used.over) < 2
        )
        yield Finding(costs.name, area, why, [choice], is_question=has_parts)
