"""What looks like a slip may be meant: another spelling, a word for a closed route, order lines."""

from collections.abc import Iterator

import numpy as np

from dtp_xl.errors import InputError
from dtp_xl.reading.hints import AMOUNTS, Hint
from dtp_xl.reading.question import Choice, CurableFault, QuestionError
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Flag, Statement
from dtp_xl.reading.spelling import closest, same_choice
from dtp_xl.recipe.file import as_line
from dtp_xl.sheets.values import FaultError, quoted
from dtp_xl.sheets.view import Content
from dtp_xl.wording import either, listing

MOST_PAIRS = 12


def as_a_question(error: FaultError, survey: Survey, layout: Assignment) -> InputError:
    """The error itself, if no choice could settle it."""
    cures = [fault.choice for fault in error.faults if isinstance(fault, CurableFault)]
    choices = {one.text: one for one in (*filter(None, cures), *_closing_words(error, layout))}
    if choices:
        return QuestionError(str(error), list(choices.values()), cell=error.faults[0].cell)
    return _about_spelling(error, survey)


def _closing_words(error: FaultError, layout: Assignment) -> Iterator[Choice]:
    """Such as "no route": among the costs more than once, or else explained on their sheet."""
    for table in (table for table in layout.tables if table.hint not in AMOUNTS and table.axes[1:]):
        cells, view = table.cells, table.cells.view
        codes, counts = np.unique(
            cells.of(view.values)[cells.roles == Content.TEXT], return_counts=True
        )
        texts = [view.sheet.texts[int(code)].strip() for code in codes[:MOST_PAIRS].tolist()]
        own = [
            text
            for text, count in zip(texts, counts.tolist(), strict=False)
            if not any(map(str.isdigit, text))
            and (count > 1 or sum(text in other for other in view.sheet.texts[:2000]) > 1)
        ]
        if own and any(fault.cell.overlap(table.area) for fault in error.faults):
            is_cost = table in layout.costs.tables or table.hint == Hint.COST
            is_further = is_cost and table not in layout.costs.tables  # a blank would add nothing
            key = as_line({"means": dict.fromkeys(own, np.inf)} if is_further else {"none": own})
            effect = "closes its route" if is_cost else "is a blank"
            said = [Statement(Flag.SET, key, table.area)]
            yield Choice(f"{either([quoted(text) for text in own])} {effect}", said, True)


def _about_spelling(error: FaultError, survey: Survey) -> InputError:
    """The error as a question, if its labels have likely twins."""
    names = list(dict.fromkeys(fault.unmatched for fault in error.faults if fault.unmatched))
    axes = (axis for table in survey.tables for axis in table.axes)
    labels = (
        list(dict.fromkeys(label for axis in axes for label in axis.labels[:2000])) if names else []
    )
    pairs: dict[str, str] = {}
    for name in names:
        if name not in pairs.values() and len(pairs) < MOST_PAIRS:
            others = [other for other in names if other not in (name, *pairs.values(), *pairs)]
            # If each table has just one that the other lacks, they need not look alike.
            meant = (
                closest(name, others)
                or closest(name, labels)
                or (others[0] if len(names) == 2 and others else None)
            )
            pairs |= {name: meant} if meant and "=" not in name else {}
    if not pairs:
        return error
    asked = listing(
        [f"{quoted(name)} the same as {quoted(meant)}" for name, meant in pairs.items()]
    )
    choices = [same_choice(*pair) for pair in pairs.items()]
    if len(choices) > 1:
        choices.insert(
            0, Choice("Yes, each of them", [said for one in choices for said in one.said], True)
        )
    return QuestionError(f"{error}\nIs {asked}?", choices, cell=error.faults[0].cell)
