"""`dtp-xl new`: writes an example, a blank template, or exercises with their key."""

import argparse
import os
import secrets
import sys
from collections.abc import Sequence
from pathlib import Path

from dtp_xl.cli.terminal import Worker, show
from dtp_xl.core.by_hand.exercises import exercises
from dtp_xl.core.clock import Clock
from dtp_xl.core.model.problem import Problem
from dtp_xl.errors import InputError
from dtp_xl.examples import EXAMPLES
from dtp_xl.files.write.atomic import check_writable, replacing
from dtp_xl.files.write.render import render
from dtp_xl.reading.selection import quote_argument
from dtp_xl.report.sheets.template import blank_page, example_page
from dtp_xl.wording import count

SEEDS = 100_000  # that are drawn from, if none is given


def command(given: argparse.Namespace) -> int:
    path: Path = given.book
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"The new file is an Excel workbook: end the name {path} in .xlsx.")
    _check_new(path)
    if given.exercise:
        show(_write_exercises(given, path), sys.stdout)
        return 0
    if any(own is not None for own in (given.seed, given.wishes, given.count, given.by_hand)):
        raise InputError(
            "--seed, --with, --count and --by-hand are for exercises: add --exercise 3x4."
        )
    if given.shape:
        page, advice = blank_page(given.shape, "Problem"), "Fill in its shaded cells, then run"
    else:
        page, advice = example_page(EXAMPLES[given.example or "paper"](), "Problem"), "Now run"
    with replacing(path) as stream:
        stream.write(render([page]))
    show(f"Wrote {path}. {advice}: dtp-xl run {quote_argument(str(path))}", sys.stdout)
    return 0


def _check_new(path: Path) -> None:
    if os.path.exists(path):
        raise InputError(f"{path} exists already, and was not changed: choose another name.")
    check_writable(path)


def _write_exercises(given: argparse.Namespace, path: Path) -> str:
    _check_new(key := path.with_suffix(".key.xlsx"))
    seed = secrets.randbelow(SEEDS) if given.seed is None else given.seed
    wishes, many = sorted(set(given.wishes or ())), 1 if given.count is None else given.count
    flags = [
        f"--exercise {'x'.join(map(str, given.exercise))} --seed {seed}",
        *(f"--with {wish}" for wish in wishes),
        *([f"--count {many}"] if many > 1 else []),
        *([f"--by-hand {given.by_hand}"] if given.by_hand else []),
    ]
    with Worker() as worker:
        worker.report("Drawing the exercises")
        problems = exercises(given.exercise, seed, wishes, many)
        worker.report("Working out the key")
        tasks, answers = _workbooks(problems, given.by_hand or "northwest", " ".join(flags))
    with replacing(path) as stream, replacing(key) as key_stream:
        stream.write(tasks)
        key_stream.write(answers)
    return f"Wrote {count(many, 'exercise')} to {path}, and the key to {key}. The seed is {seed}."


def _workbooks(problems: Sequence[Problem], method: str, flags: str) -> tuple[bytes, bytes]:
    """The key goes the way of any run, so the solver checks it."""
    from dtp_xl.pipeline import Options, answer
    from dtp_xl.reading.result import Reading
    from dtp_xl.report.sheets.exercise_pages import exercise_page, key_pages

    readings = (Reading(problem, "an exercise", [], []) for problem in problems)
    outcomes = [answer(one, Options(by_hand=method), Clock()).outcome for one in readings]
    pages = [exercise_page(problem, k, method) for k, problem in enumerate(problems, 1)]
    return render(pages), render(key_pages(outcomes, f"dtp-xl new BOOK {flags}"))
