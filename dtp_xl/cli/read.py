"""`dtp-xl read`: shows what each table is taken for, without solving."""

import argparse
import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from dtp_xl.cli.terminal import Worker, show
from dtp_xl.core.clock import Clock
from dtp_xl.errors import InputError
from dtp_xl.files.recipes import check_recipe_path, read_recipe, write_partial_recipe, write_recipe
from dtp_xl.files.source import SourceFile, choices_in_result, open_sources
from dtp_xl.files.write.results import result_path, usual_result_path, write_inputs
from dtp_xl.reading.corrections.flags import given_factors, given_roles
from dtp_xl.reading.question import QuestionError
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.result import Reading
from dtp_xl.reading.selection import Selection
from dtp_xl.report.sheets.inputs import as_json, as_lines
from dtp_xl.scenarios.variants import what_ifs_of

ASKED = 2  # the exit status, as for any input that cannot be solved as it stands


def selection_of(given: argparse.Namespace, source: SourceFile, result: Path) -> Selection:
    """Choices in the earlier result count, since that is where a user sees the Inputs sheet."""
    if given.save_recipe:
        check_recipe_path(given.save_recipe)
    earlier = choices_in_result(result) if result != source.path else []
    return Selection(
        given.sheet,
        costs=given.cost,
        margins=given.margin,
        maximize=given.maximize,
        roles=given_roles(given.use, given.ignore),
        times=given_factors(given.times),
        options=[(cells, options) for cells, options in given.set],
        recipe=given.recipe and read_recipe(given.recipe),
        only=given.only,
        each=given.each,
        same=given.same,
        closed=given.closed,
        what_ifs=getattr(given, "what_if", ()),
        strict=given.strict,
        assignment=given.assignment,
        network=given.network,
        unlimited=given.unlimited,
        choices=source.choices or earlier,
    )


def save_recipe(given: argparse.Namespace, reading: Reading) -> list[str]:
    """If that is asked for. Returns the sentence that says so."""
    if not given.save_recipe:
        return []
    if reading.scenarios or reading.recipe is None:
        raise InputError("A recipe is for one problem. Pick a scenario with --only, not --each.")
    recipe = reading.recipe()
    if reading.integer or getattr(given, "integer", False):
        recipe = replace(recipe, settings={**recipe.settings, "integer": True})
    if what_ifs := [one.text for one in what_ifs_of(reading)]:
        recipe = replace(recipe, settings={**recipe.settings, "what_if": what_ifs})
    return [write_recipe(recipe, given.save_recipe, given.books)]


def save_partial_recipe(given: argparse.Namespace, question: QuestionError) -> None:
    """A recipe that is there already is never replaced by one that is not finished."""
    if not (given.save_recipe and question.partial_recipe):
        return
    question.args = (
        f"{question}\n{write_partial_recipe(question.partial_recipe(), given.save_recipe)}",
    )


def command(given: argparse.Namespace) -> int:
    writes = given.output or given.in_place

    def work() -> tuple[SourceFile, Path, Reading | QuestionError]:
        clock = Clock(given.time_limit, worker.report)
        source = open_sources(given.books, given.encoding, clock)
        path = (
            result_path(source, given.output, given.in_place)
            if writes
            else usual_result_path(source)
        )
        try:
            return source, path, read_problem(source.book, selection_of(given, source, path), clock)
        except QuestionError as question:
            return source, path, question

    with Worker() as worker:
        source, path, found = worker.run(work)
    lines, data = as_lines(found.inputs), dict[str, Any](tables=as_json(found.inputs))
    if isinstance(found, Reading):
        if found.notes:
            lines += ["", *(f"Note: {note}" for note in found.notes)]
        data |= {"notes": found.notes, "left_out": [one.as_json() for one in found.left_out]}
        sentence = ""
        if saved := save_recipe(given, found):
            lines += ["", *saved]
            data["recipe"] = str(given.save_recipe)
    else:
        save_partial_recipe(given, found)
        data |= {"error": str(found), **found.details()}
        sentence = f"{found.subject} {found.instruction}, and run again."
    if writes:
        written = write_inputs(source, found.inputs, sentence, path)
        last = f'Wrote {path}. You can change the roles on the sheet "{written.sheet}".'
        lines += ["", *written.remarks, last]
        data["notes"] = [*data.get("notes", ()), *written.remarks]
        data["output"] = str(path)
    show(json.dumps(data, allow_nan=False) if given.json else "\n".join(lines), sys.stdout)
    if isinstance(found, Reading):
        return 0
    show(str(found), sys.stderr)
    return ASKED
