"""The files that were dropped on the page."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from dtp_xl import cures
from dtp_xl.core.clock import Clock
from dtp_xl.errors import InputError
from dtp_xl.files.source import (
    SourceFile,
    choices_in_result,
    joined_sources,
    open_source,
    sheets_in_result,
)
from dtp_xl.files.write.results import usual_result_path
from dtp_xl.page.building.scopes import Layout
from dtp_xl.reading.corrections.entries import parted
from dtp_xl.reading.inputs import InputRow
from dtp_xl.reading.selection import Role
from dtp_xl.recipe.recipe import Recipe
from dtp_xl.report.whatif.earlier import EARLIER_SHEETS
from dtp_xl.sheets.cells import Book, Sheet

_RESULT = re.compile(r"\.dtp( ?\(\d+\))?$")  # a browser numbers the copies that it saves
ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "cp850": "Western European (DOS)",
    "cp866": "Cyrillic (DOS)",
    "mac_roman": "Western European (Mac)",
}


def workbook_name(path: Path) -> str:
    """The same for a workbook, its result, and each copy of the result."""
    return _RESULT.sub("", path.stem)


@dataclass(frozen=True, eq=False)
class Dropped:
    """A result that is dropped beside its inputs counts as it does beside them in a folder.

    `recipe` is the one on its Inputs sheet. `undecoded` are the text files that are not UTF-8.
    """

    source: SourceFile
    choices: Sequence[InputRow]
    recipe: Recipe | None
    result_sheets: Sequence[Sheet]
    undecoded: Sequence[str]

    @classmethod
    def open(cls, paths: Sequence[Path], encodings: Mapping[str, str], clock: Clock) -> Self:
        stems = {path.stem for path in paths}
        results = [p for p in paths if _RESULT.search(p.stem) and workbook_name(p) in stems]
        sources = []
        for path in (path for path in paths if path not in results):
            clock.report(f"Reading {path.name}")
            sources.append(open_source(path, encodings.get(path.name)))
        source = joined_sources(sources)
        choices = [row for path in results[:1] for row in choices_in_result(path)]
        sheets = [own for path in results[:1] for own in sheets_in_result(path, *EARLIER_SHEETS)]
        doubted = (one for one in sources if cures.ENCODING.flags in " ".join(one.book.notes))
        return cls(
            source,
            *_without_the_recipe(source.book, source.choices or choices),
            [*sheets, *source.result_sheets],
            [*encodings, *(one.path.name for one in doubted)],
        )

    @property
    def name(self) -> str:
        paths = self.source.path, *self.source.others
        return "/".join(sorted(map(workbook_name, paths)))

    @property
    def result_name(self) -> str:
        path = usual_result_path(self.source)
        return path.with_stem(f"{workbook_name(self.source.path)}.dtp").name

    @property
    def recipe_name(self) -> str:
        return f"{workbook_name(self.source.path)}.toml"

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.source.book)


def _without_the_recipe(
    book: Book, rows: Sequence[InputRow]
) -> tuple[Sequence[InputRow], Recipe | None]:
    """If the sheet says more than a recipe can, its rows stay as they are, so nothing is lost."""
    try:
        stated, others = parted(book, rows)
    except InputError:
        return rows, None  # reading says what is wrong
    says_more = any(
        row.chosen not in (Role.IGNORE, Role.CHECKED) for row in others if row.is_changed
    )
    if stated.recipe is None or stated.ignored or says_more:
        return rows, None
    return others, stated.recipe
