"""`dtp-xl run`: solves a workbook and looks for its paradox."""

import argparse
import json
import sys
from pathlib import Path

from dtp_xl.cli.read import selection_of
from dtp_xl.cli.terminal import Worker, show
from dtp_xl.core.clock import Clock
from dtp_xl.errors import InputError
from dtp_xl.files.source import SourceFile, open_sources, sheets_in_result
from dtp_xl.files.write.results import result_path, write_answer
from dtp_xl.pipeline import Answer, Options, answer
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import Selection
from dtp_xl.report.filling import check_fillable
from dtp_xl.report.names import ALLOCATIONS
from dtp_xl.report.text import as_json, terminal_lines, verdict_lines


def command(given: argparse.Namespace) -> int:
    if given.no_paradox and (given.route or given.max_extra is not None):
        raise InputError("--route and --max-extra shape the paradox, so leave out --no-paradox.")
    if given.no_paradox and given.fill == "best":
        raise InputError("The best plan is the paradox's, so leave out --no-paradox.")
    steps = Options.max_steps if given.max_steps is None else given.max_steps
    options = Options(not given.no_paradox, given.integer, given.route, given.max_extra, steps)

    def work() -> tuple[SourceFile, Path, Selection, Answer]:
        clock = Clock(given.time_limit, worker.report)
        source = open_sources(given.books, given.encoding, clock)
        path = result_path(source, given.output, given.in_place)
        selection = selection_of(given, source, path)
        reading = read_problem(source.book, selection, clock)
        if given.fill:
            check_fillable(reading, source.book)
        replaced = [] if given.in_place else sheets_in_result(path, ALLOCATIONS)
        first = answer(reading, options, clock).after([*replaced, *source.result_sheets])
        return source, path, selection, first

    with Worker() as worker:
        source, path, selection, first = worker.run(work)
        outcome = worker.run(
            first.in_detail, meanwhile="" if given.json else "\n".join(verdict_lines(first.outcome))
        )
        worker.report(f"Writing {path.name}")
        written = write_answer(source, outcome, selection, path, given.fill)
    if given.json:
        data = as_json(outcome)
        data |= {"notes": data["notes"] + written.remarks, "output": str(path)}
        show(json.dumps(data, allow_nan=False), sys.stdout)
    else:
        last = f'Wrote {path}. Start at the sheet "{written.sheet}".'
        lines = [*([] if worker.has_spoken else verdict_lines(outcome)), *terminal_lines(outcome)]
        show("\n".join([*lines, "", *written.remarks, last]), sys.stdout)
    return 0
