"""Labels that only one table has may be another table's, spelt differently."""

from dtp_xl.errors import InputError
from dtp_xl.reading.question import Choice, QuestionError
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.spelling import closest, same_choice
from dtp_xl.sheets.values import FaultError, quoted
from dtp_xl.wording import listing

MOST_PAIRS = 12


def about_spelling(error: FaultError, survey: Survey) -> InputError:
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
