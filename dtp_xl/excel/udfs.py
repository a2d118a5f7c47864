"""The worksheet formulas. Each returns a rectangular table, or one line that says what is wrong."""

import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

import xlwings as xw
from xlwings import conversion

from dtp_xl.errors import DtpError
from dtp_xl.excel import process
from dtp_xl.excel.arguments import Depth, as_arguments, outcome_for
from dtp_xl.excel.catalog import CATEGORY, DESCRIPTIONS, MORE_HELP, PROBLEM_HELP
from dtp_xl.reading.question import QuestionError
from dtp_xl.report import explanation, parts, plans, tables, verdict
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Rows
from dtp_xl.report.whatif.scenarios import comparison, scenario_rows

F = TypeVar("F", bound=Callable[..., object])

LONGEST = 250  # Excel refuses an array from VBA that holds a text of over 255 characters

process.tame_exit_hooks()


class RangeOrValue:
    """An xlwings converter that keeps a range as a range, so that an error can name its cell."""

    @staticmethod
    def reader(options: dict[str, Any]) -> Callable[[Any], None]:
        def read(context: Any) -> None:
            plain = {name: value for name, value in options.items() if name != "convert"}
            given = context.range is not None
            context.value = context.range if given else conversion.read(None, context.value, plain)

        return read


def _formula(function: F) -> F:
    function.__doc__ = DESCRIPTIONS[function.__name__]
    for argument, text in (("problem", PROBLEM_HELP), ("more", MORE_HELP)):
        function = xw.arg(argument, RangeOrValue, ndim=2, err_to_str=True, doc=text)(function)
    function = xw.func(category=CATEGORY)(xw.ret(list)(function))
    return function


@_formula
def DTP_SOLVE(problem: Any, *more: Any) -> Rows | str:  # noqa: N802
    return _table((problem, *more), "plan", _plan)


@_formula
def DTP_COST(problem: Any, *more: Any) -> float | Rows | str:  # noqa: N802
    outcome = _attempt((problem, *more), "plan")
    if isinstance(outcome, str):
        return outcome
    if outcome.has_what_ifs:
        return _rectangle(_what_ifs(outcome))
    return outcome.baseline.cost if outcome.baseline.optimal else outcome.verdict


@_formula
def DTP_DUALS(problem: Any, *more: Any) -> Rows | str:  # noqa: N802
    return _table((problem, *more), "plan", tables.duals)


@_formula
def DTP_PARADOX(problem: Any, *more: Any) -> Rows | str:  # noqa: N802
    return _table((problem, *more), "verdict", _verdict)


@_formula
def DTP_STEPS(problem: Any, *more: Any) -> Rows | str:  # noqa: N802
    return _table((problem, *more), "walk", _log)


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


def _attempt(arguments: tuple[Any, ...], depth: Depth) -> Outcome | str:
    try:
        return outcome_for(arguments, depth)
    except QuestionError as question:  # its flags are of no use in a formula
        cure = f" To go on, add {as_arguments(question.choices[0])}" if question.choices else ""
        room = max(LONGEST - len(cure), LONGEST // 2)
        message = textwrap.shorten(question.subject, room, placeholder="...") + cure
    except DtpError as error:
        message = str(error).splitlines()[0]
    except Exception as error:
        message = f"dtp-xl could not finish ({type(error).__name__}: {error})"
    return textwrap.shorten(message, LONGEST, placeholder="...")


def _table(arguments: tuple[Any, ...], depth: Depth, make: Callable[[Outcome], Rows]) -> Rows | str:
    outcome = _attempt(arguments, depth)
    if isinstance(outcome, str):
        return outcome
    if outcome.has_what_ifs:
        return _rectangle(_what_ifs(outcome))
    rows = make(outcome)
    if scenarios := scenario_rows(outcome):
        rows += [[], *scenarios]
    if make is not _verdict:  # beneath a table, whose rows keep their places
        rows += _left_out(outcome)
    rows += [line for note in outcome.notes for line in _lines(f"Note: {note}")]
    if make is _verdict:  # last, so that all else keeps its place
        rows += [*_explanation(outcome), *_plans(outcome)]
    return _rectangle(rows)


def _rectangle(rows: Rows) -> Rows:
    width = max(map(len, rows))
    return [[*map(_returnable, row), *[""] * (width - len(row))] for row in rows]


def _returnable(value: str | float | None) -> str | float:
    if isinstance(value, str):
        return value[:LONGEST]
    return "" if value is None else "unlimited" if value == float("inf") else value
