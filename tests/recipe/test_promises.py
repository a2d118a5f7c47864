"""What is stated is solved; what is saved or shown can be said again; and labels outrank places."""

import ast
import json
import random
import string
from dataclasses import replace
from pathlib import Path

import pytest

import dtp_xl
from dtp_xl import InputError
from dtp_xl.core.clock import Clock
from dtp_xl.files.recipes import read_recipe
from dtp_xl.files.source import open_sources
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import LINES, Selection
from dtp_xl.recipe.file import as_text
from dtp_xl.recipe.recipe import Recipe
from dtp_xl.sheets.text import label_key, parse_numeral
from dtp_xl.sheets.view import Content
from tests.reading.writers import LAYOUTS
from tests.recipe.generated import Case
from tests.recipe.helpers import cost_of, fingerprint, with_text
from tests.sheets import PLANNER_SAMPLES, SAMPLES, book_of, read, seeds, selection_of
from tests.test_docs import SECTIONS, example_in

FILES = [
    folder / name
    for folder in (SAMPLES, PLANNER_SAMPLES)
    for name, case in json.loads((folder / "expected.json").read_text()).items()
    if "cost" in case and not name.startswith("solver") and (folder / name).exists()
]
GUESSED = [
    *(pytest.param(section, id=section.splitlines()[0]) for section in SECTIONS),
    *(pytest.param(path, id=path.name) for path in FILES),
    *(pytest.param((one, n), id=f"{one.__name__}-{n}") for one in LAYOUTS for n in seeds(12)),
]


def guessed(case):
    """The workbook, the flags that it needs, and its reading."""
    if isinstance(case, Path):
        book, selection = open_sources([case], None, Clock()).book, Selection()
    elif isinstance(case, str):
        text, flags = example_in(case)
        book, selection = book_of(text), selection_of(flags)
    else:
        book, selection = book_of(**case[0](case[1]).rows()), Selection()
    return book, selection, read_problem(book, selection)


def stated(seed, folder, nonsense=False):
    recipe, files = Case(seed, nonsense).written(folder)
    return open_sources(files, None, Clock()).book, Selection(recipe=read_recipe(recipe))


def outcome(book, selection):
    try:
        return fingerprint(read_problem(book, selection))[1:]
    except InputError as error:
        assert "has no route" in str(error)
        return None


@pytest.mark.parametrize("seed", seeds(60))
def test_a_stated_problem_is_the_same_under_nonsense_captions(seed, tmp_path):
    plain, nonsense = (stated(seed, tmp_path / str(own), own) for own in (False, True))
    assert outcome(*plain) == outcome(*nonsense)


@pytest.mark.parametrize("case", GUESSED)
def test_a_saved_recipe_gives_the_same_problem(case):
    book, _, reading = guessed(case)
    assert fingerprint(with_text(book, as_text(reading.recipe()))) == fingerprint(reading)


@pytest.mark.parametrize("case", GUESSED)
def test_a_saved_recipe_needs_no_caption_to_mean_anything(case):
    book, _, reading = guessed(case)
    recipe, rng, names = reading.recipe(), random.Random(1), {}
    labels = {label_key(label) for own in reading.problem.labels for label in own}
    places = "column", "beside", "below", "by", "where", "unless", "expect", "from", "to", "signs"
    for entry in recipe.figures:
        for caption in (entry.keys[key] for key in places[:3] if key in entry.keys):
            if label_key(caption) not in labels and not parse_numeral(caption):
                name = "".join(rng.choices(string.ascii_lowercase, k=9))
                book = book.with_label_replaced(caption, names.setdefault(label_key(caption), name))

    def renamed(value, with_keys=False):
        if isinstance(value, dict):
            return {renamed(k) if with_keys else k: renamed(own) for k, own in value.items()}
        return (
            [*map(renamed, value)]
            if isinstance(value, list)
            else names.get(label_key(value), value)
        )

    tables = recipe.as_tables()
    for part in {"figures", "lookups"} & tables.keys():
        tables[part] = [
            {
                k: renamed(own, k in ("where", "unless")) if k in places else own
                for k, own in e.items()
            }
            for e in tables[part]
        ]
    again = read_problem(book, Selection(recipe=Recipe.of(tables, "renamed.toml")))
    assert fingerprint(again)[1:] == fingerprint(reading)[1:]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("seed", seeds(12))
def test_a_saved_recipe_takes_its_figures_from_the_cells_each_time(layout, seed):
    writer = layout(seed)
    reading, sheets = read(**writer.rows()), writer.rows()
    for piece in reading.located.pieces:
        for place in (piece.cells.roles == Content.NUMBER).ravel().nonzero()[0]:
            cell = piece.cell(place)
            sheets[cell.sheet][cell.top - 1][cell.left - 1] = 2 * piece.cells.numbers.item(place)
    doubled = with_text(book_of(**sheets), as_text(reading.recipe()))
    assert cost_of(doubled) == pytest.approx(4 * cost_of(reading))


@pytest.mark.parametrize("case", GUESSED)
def test_confirming_each_role_and_option_changes_nothing(case):
    book, selection, reading = guessed(case)
    rows = [replace(row, chosen=row.role, shown="") for row in reading.inputs if row.role in LINES]
    assert fingerprint(read_problem(book, replace(selection, choices=rows))) == fingerprint(reading)
    flags = [(str(row.area), row.role) for row in rows if row.is_used]
    assert cost_of(read_problem(book, replace(selection, roles=flags))) == cost_of(reading)


@pytest.mark.parametrize("seed", seeds(40))
def test_the_rows_of_a_stated_recipe_state_it_again(seed, tmp_path):
    book, selection = stated(seed, tmp_path, seed % 2)
    if (expected := outcome(book, selection)) is not None:
        rows = [row for row in read_problem(book, selection).inputs if not row.is_left_out]
        rows = [replace(row, chosen=row.role) for row in rows]
        assert outcome(book, Selection(choices=rows)) == expected
    assert expected is None or len(expected[0]) > 1


@pytest.mark.parametrize("seed", seeds(60))
def test_a_recipe_finds_its_lists_after_they_are_sorted_widened_and_moved(seed, tmp_path):
    case, rng = Case(seed, seed % 2), random.Random(seed)

    def cost(folder):
        recipe, files = case.written(tmp_path / folder)
        try:
            return dtp_xl.solve(dtp_xl.read(*files, recipe=recipe)).cost
        except dtp_xl.DtpError as error:
            return type(error)

    before = cost("before")
    for name, rows in case.sheets.items():
        header, *body = rows[2:] if not rows[1] else rows
        if "period" not in case.items:  # periods run in the order in which they are listed
            rng.shuffle(body)
        lines = [[*header, "Remark"], *([*row, 7] for row in body)]
        order = rng.sample(range(len(lines[0])), len(lines[0]))
        moved = [[*[""] * (seed % 3), *(line[k] for k in order)] for line in lines]
        case.sheets[name] = (
            [["Printed on Monday"], [], *moved] if "period" not in case.items else rows
        )
    assert cost("after") == (before if isinstance(before, type) else pytest.approx(before))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("seed", seeds(12))
def test_a_saved_recipe_finds_the_same_after_an_insert_or_refuses(layout, seed):
    writer, rng = layout(seed), random.Random(seed)
    reading = read_problem(book_of(**writer.rows()), Selection())
    text, sheets = as_text(reading.recipe()), writer.rows()
    down, across = rng.choice([(1, 0), (0, 1), (2, 3)])
    for name, rows in sheets.items():
        sheets[name] = [*[[]] * down, *([*[None] * across, *row] for row in rows)]
    try:
        assert fingerprint(with_text(book_of(**sheets), text)) == fingerprint(reading)
    except InputError as error:
        assert "cells = " in text and "saved.toml, entry" in str(error)


def test_the_recipe_package_imports_nothing_that_reads_captions():
    root = Path(dtp_xl.__file__).parent
    allowed = {"recipe", "sheets", "core", "errors", "limits", "wording"}
    for path in (root / "recipe").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        names = [node.module or "dtp_xl.?" for node in nodes if isinstance(node, ast.ImportFrom)]
        names += [one.name for node in nodes if isinstance(node, ast.Import) for one in node.names]
        own = {f"{name}.".split(".")[1] for name in names if name.startswith("dtp_xl")}
        assert own <= allowed, path.name
