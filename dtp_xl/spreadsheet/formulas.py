"""The worksheet formulas. Each returns a rectangular table, or one line that says what is wrong."""

import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from dtp_xl.errors import DtpError
from dtp_xl.reading.question import Choice, QuestionError
from dtp_xl.reading.selection import Flag, Statement
from dtp_xl.report import explanation, parts, plans, tables, verdict
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Rows
from dtp_xl.report.whatif.scenarios import comparison, scenario_rows
from dtp_xl.sheets.areas import Area
from dtp_xl.spreadsheet.answers import Depth, known_for
from dtp_xl.spreadsheet.arguments import Argument, request_from

LONGEST = 250  # Excel refuses an array from VBA that holds a text of over 255 characters


@dataclass(frozen=True)
class Dialect:
    """What differs between the programs, for a message that says what to type or to press."""

    separator: str  # between arguments
    reference: Callable[[Area], str]
    recalculate: str  # the keys that recalculate every formula


@dataclass(frozen=True)
class Result:
    value: Rows | float | str
    depends_on_formats: bool  # or on comments; neither program recalculates when those change


def evaluate(name: str, arguments: Iterable[Argument], dialect: Dialect) -> Result:
    depth, make = _FORMULAS[name]
    depends = False
    try:
        known = known_for(request_from(list(arguments)))
        depends = known.depends_on_formats
        outcome = known.outcome(depth)
    except Exception as error:
        keys = f" After changing a format, press {dialect.recalculate}." if depends else ""
        return Result(_message(error, dialect, LONGEST - len(keys)) + keys, depends)
    reminder = _lines(
        "Note: Formats or comments bear on this result, and changing them does not recalculate "
        f"it. Press {dialect.recalculate} after such a change."
        if depends
        else ""
    )
    if outcome.has_what_ifs:
        return Result(_rectangle([*_what_ifs(outcome), *reminder]), depends)
    if make is None:
        cost = outcome.baseline.cost if outcome.baseline.optimal else outcome.verdict
        return Result(cost, depends)
    return Result(_rectangle([*_table(outcome, make), *reminder]), depends)


def _plan(outcome: Outcome) -> Rows:
    return [*tables.shipments(outcome), *_sections(parts.sections(outcome))]


def _sections(sections: list[parts.Section]) -> Rows:
    filled = (section for section in sections if section.rows)
    return [row for one in filled for row in ([], [one.heading, *one.header[1:]], *one.rows)]


def _verdict(outcome: Outcome) -> Rows:
    today, best = outcome.baseline, outcome.best
    if best is None:
        return [*_lines(outcome.verdict), *_left_out(outcome), *_lines(outcome.immunity)]
    return [
        [_first_line(outcome)],
        [outcome.money.capitalize(), None, today.cost, best.cost, outcome.change],
        ["Flow", None, today.flow, best.flow, outcome.extra_flow],
        *_left_out(outcome),
        *tables.raises(outcome),
        *_sections([parts.stoppers(outcome)]),
    ]


def _first_line(outcome: Outcome) -> str:
    """As many of the verdict's sentences as one cell takes, so that the rows keep their places."""
    sentences = verdict.sentences(outcome)
    texts = (" ".join(sentences[:size]) for size in range(len(sentences), 0, -1))
    first = textwrap.shorten(sentences[0], LONGEST, placeholder="...")
    return next((text for text in texts if len(text) <= LONGEST), first)


def _plans(outcome: Outcome) -> Rows:
    if outcome.best is None:
        return []
    rows: Rows = [[], ["Plan", outcome.money.capitalize(), "Flow"]]
    rows += [[name, plan.cost, plan.flow] for name, plan in outcome.plans.items()]
    # Without the changes, so that the table spills into no further column.
    rows += [[], ["What each plan asks of whom", *outcome.plans, "Capacity"]]
    rows += [[ask.text, *ask.amounts, ask.capacity] for ask in plans.Ask.of(outcome)]
    return rows + ([] if _first_line(outcome) == outcome.verdict else _lines(outcome.verdict))


def _what_ifs(outcome: Outcome) -> Rows:
    table = comparison(outcome)
    lacking = (f"{one.name}: {one.verdict}" for one in outcome.scenarios if one.outcome is None)
    reasons = [row for text in lacking for row in _lines(text)]
    return [table.header, *table.rows, *reasons, *_left_out(outcome)]


def _explanation(outcome: Outcome) -> Rows:
    rows: Rows = []
    for topic in explanation.topics(outcome):
        rows += [[], [topic.heading], *(row for line in topic.lines for row in _lines(line))]
    return rows


def _log(outcome: Outcome) -> Rows:
    steps = tables.steps(outcome, outcome.model.space.route_text)
    return [*steps, *_lines(outcome.paradox.stop if outcome.paradox else "")]


def _left_out(outcome: Outcome) -> Rows:
    return [line for text in outcome.left_out for line in _lines(f"Left out: {text}")]


def _lines(text: str) -> Rows:
    return [[line] for line in textwrap.wrap(text, LONGEST)]


_FORMULAS: dict[str, tuple[Depth, Callable[[Outcome], Rows] | None]] = {
    "DTP_SOLVE": ("plan", _plan),
    "DTP_COST": ("plan", None),
    "DTP_DUALS": ("plan", tables.duals),
    "DTP_PARADOX": ("verdict", _verdict),
    "DTP_STEPS": ("walk", _log),
}


def _message(error: Exception, dialect: Dialect, longest: int) -> str:
    if isinstance(error, QuestionError):  # its flags are of no use in a formula
        cure = f" To go on, add {_as_arguments(error.choices[0], dialect)}" if error.choices else ""
        room = max(longest - len(cure), longest // 2)
        message = textwrap.shorten(error.subject, room, placeholder="...") + cure
    elif isinstance(error, DtpError):
        message = str(error).splitlines()[0]
    else:
        message = f"dtp-xl could not finish ({type(error).__name__}: {error})"
    return textwrap.shorten(message, longest, placeholder="...")


def _as_arguments(choice: Choice, dialect: Dialect) -> str:
    def arguments(said: Statement) -> list[str]:
        word = said.value if said.flag == Flag.USE else f"{said.flag} {said.value}".strip()
        return [f'"{word}"', dialect.reference(said.area)] if said.area else [f'"{word}"']

    own = [one for said in choice.said if said.flag != Flag.SHEET for one in arguments(said)]
    return f"{dialect.separator.join(own)} ({choice.text})." if own else "the range of one problem."


def _table(outcome: Outcome, make: Callable[[Outcome], Rows]) -> Rows:
    rows = make(outcome)
    if scenarios := scenario_rows(outcome):
        rows += [[], *scenarios]
    if make is not _verdict:  # beneath a table, whose rows keep their places
        rows += _left_out(outcome)
    rows += [line for note in outcome.notes for line in _lines(f"Note: {note}")]
    if make is _verdict:  # last, so that all else keeps its place
        rows += [*_explanation(outcome), *_plans(outcome)]
    return rows


def _rectangle(rows: Rows) -> Rows:
    width = max(map(len, rows))
    return [[*map(_returnable, row), *[""] * (width - len(row))] for row in rows]


def _returnable(value: str | float | None) -> str | float:
    if isinstance(value, str):
        return value[:LONGEST]
    return "" if value is None else "unlimited" if value == float("inf") else value
