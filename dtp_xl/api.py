"""`read`: a workbook's problem, for a program."""

import os
import warnings
from dataclasses import replace
from pathlib import Path

from dtp_xl.core.clock import Clock
from dtp_xl.core.model.problem import Problem, model_of, problem_of
from dtp_xl.errors import InputError


def read(*files: str | os.PathLike[str], recipe: str | os.PathLike[str] | None = None) -> Problem:
    """The problem in some files, read as `dtp-xl run` reads them. Nothing is written.

    `recipe` is the path of a TOML file that says which cells mean what. Without it, the choices on
    the sheet DTP Inputs count. What was assumed or left out is in the problem's `notes`.

    Raises:
        InputError: a cell or the recipe is at fault, or there is a question. A question's
            `details()` has its choices.
    """
    from dtp_xl.files.recipes import read_recipe
    from dtp_xl.files.source import choices_in_result, open_sources
    from dtp_xl.files.write.results import usual_result_path
    from dtp_xl.reading.read import read_problem
    from dtp_xl.reading.selection import Selection

    paths = [*files, *([] if recipe is None else [recipe])]
    if not files or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError('Give the path of each file, as in read("book.xlsx", recipe="plan.toml").')
    stated = None if recipe is None else read_recipe(Path(recipe))
    source = open_sources([Path(file) for file in files], None, Clock())
    choices = source.choices or choices_in_result(usual_result_path(source))
    reading = read_problem(source.book, Selection(recipe=stated, choices=choices))
    if reading.scenarios:
        raise InputError(
            "The sheet DTP Inputs asks for a problem for each scenario, and read returns one. "
            "Choose a single scenario there, or give a recipe that keeps its rows with where."
        )
    if reading.integer:
        warnings.warn("These files ask for whole units: pass integer=True to solve.", stacklevel=2)
    model = model_of(reading.problem)
    notes = *reading.notes, *(f"Left out: {finding}" for finding in reading.left_out), *model.notes
    return problem_of(replace(model, notes=notes))
