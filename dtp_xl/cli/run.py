"""`dtp-xl run`: solves a workbook and looks for its paradox."""

import argparse
import json
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

from dtp_xl.cli.read import save_partial_recipe, save_recipe, selection_of
from dtp_xl.cli.terminal import Worker, show
from dtp_xl.core.clock import Clock
from dtp_xl.core.full_model import full_model
from dtp_xl.core.model.problem import model_of
from dtp_xl.errors import InfeasibleError, InputError
from dtp_xl.files.source import SourceFile, open_sources, sheets_in_result
from dtp_xl.files.write.export import check_export_path, check_format, write_export
from dtp_xl.files.write.results import result_path, write_answer
from dtp_xl.pipeline import Answer, Options, answer, prepared
from dtp_xl.reading.question import QuestionError
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.result import Reading
from dtp_xl.reading.selection import Selection
from dtp_xl.report.filling import check_fillable
from dtp_xl.report.names import BY_HAND
from dtp_xl.report.text import as_json, terminal_lines, verdict_lines
from dtp_xl.report.whatif.earlier import EARLIER_SHEETS
from dtp_xl.scenarios.variants import Variant


class _ExportedInfeasibleError(InfeasibleError):
    """There is no plan, but the model was exported."""

    def __init__(self, error: InfeasibleError, path: Path, sentence: str) -> None:
        super().__init__(f"{error}\n{sentence}", error.shortfalls)
        self._details = error.details() | {"exported": str(path)}

    def details(self) -> dict[str, object]:
        return self._details


def command(given: argparse.Namespace) -> int:
    if given.no_paradox and (given.route or given.max_extra is not None or given.hold_capacity):
        raise InputError(
            "--route, --max-extra and --hold-capacity shape the paradox, so leave out --no-paradox."
        )
    if given.no_paradox and given.fill == "best":
        raise InputError("The ship-more plan is the paradox's, so leave out --no-paradox.")
    if given.export:
        check_format(given.export)
    steps = Options.max_steps if given.max_steps is None else given.max_steps
    options = Options(
        not given.no_paradox,
        given.integer,
        given.route,
        given.max_extra,
        steps,
        given.hold_capacity,
        by_hand=given.by_hand,
    )

    def read() -> tuple[Clock, SourceFile, Path, Selection, Reading, list[Variant]]:
        clock = Clock(given.time_limit, worker.report)
        source = open_sources(given.books, given.encoding, clock)
        path = result_path(source, given.output, given.in_place)
        if given.export:
            check_export_path(given.export, given.books, path)
        selection = selection_of(given, source, path)
        try:
            reading = read_problem(source.book, selection, clock)
        except QuestionError as question:
            save_partial_recipe(given, question)
            raise
        if given.fill:
            check_fillable(reading, source.book)
        what_ifs = prepared(reading, replace(options, what_ifs=source.what_ifs), clock)
        return clock, source, path, selection, reading, what_ifs

    def solve() -> Answer:
        replaced = [] if given.in_place else sheets_in_result(path, *EARLIER_SHEETS)
        return answer(reading, options, clock, what_ifs).after(replaced or source.result_sheets)

    with Worker() as worker:
        clock, source, path, selection, reading, what_ifs = worker.run(read)
        saved = save_recipe(given, reading)
        exported = [_export(given, reading, worker, clock)] if given.export else []
        try:
            first = worker.run(solve)
        except InfeasibleError as error:
            if exported:
                raise _ExportedInfeasibleError(error, given.export, exported[0]) from None
            raise
        outcome = worker.run(
            first.in_detail, meanwhile="" if given.json else "\n".join(verdict_lines(first.outcome))
        )
        worker.report(f"Writing {path.name}")
        written = write_answer(source, outcome, selection, path, given.fill)
    if given.json:
        data = as_json(outcome)
        data |= {"notes": data["notes"] + written.remarks, "output": str(path)}
        if saved:
            data["recipe"] = str(given.save_recipe)
        if given.export:
            data["exported"] = str(given.export)
            data["notes"] += exported if reading.scenarios else []
        show(json.dumps(data, allow_nan=False), sys.stdout)
    else:
        last = f'Wrote {path}. Start at the sheet "{written.sheet}".'
        if outcome.by_hand is not None:
            last += f' The steps are on "{written.name_of(BY_HAND)}".'
        lines = [
            *([] if worker.has_spoken else verdict_lines(outcome)),
            *terminal_lines(outcome, given.verbose),
        ]
        show("\n".join([*lines, "", *written.remarks, *saved, *exported, last]), sys.stdout)
    return 0


def _export(given: argparse.Namespace, reading: Reading, worker: Worker, clock: Clock) -> str:
    """Write the model, and return the sentence that says so."""
    worker.report(f"Writing {given.export.name}")
    integer = given.integer or reading.integer
    full = worker.run(partial(full_model, model_of(reading.problem), integer, clock))
    write_export(full, given.export, given.books, reading.ends)
    if not reading.scenarios:
        return f"Wrote the model to {given.export}."
    return (
        f'Wrote the model of the first scenario, "{reading.scenarios[0][0]}", to {given.export}. '
        "To export another, choose it with --only in place of --each."
    )
