"""Figures that are called a profit must not be minimised in silence."""

from collections.abc import Iterator

from dtp_xl.reading import words
from dtp_xl.reading.audit.case import Case
from dtp_xl.reading.question import Choice, Finding
from dtp_xl.reading.selection import Flag, Said

_GAINS = words.PROFIT | {"margin"}


def minimised_profit(case: Case) -> Iterator[Finding]:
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
                "They are profits, so maximise the total", [Said(Flag.MAXIMIZE)], is_likely=True
            ),
            Choice.checking(area, "They are costs, so minimise the total"),
        ]
        yield Finding(said, area, "Are these profits or costs?", choices, is_question=True)
