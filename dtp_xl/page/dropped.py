"""The files that were dropped on the page."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from dtp_xl.core.clock import Clock
from dtp_xl.files.source import SourceFile, choices_in_result, open_sources, sheets_in_result
from dtp_xl.files.write.results import usual_result_path
from dtp_xl.reading.inputs import InputRow
from dtp_xl.report.names import ALLOCATIONS
from dtp_xl.sheets.cells import Sheet

_RESULT = re.compile(r"\.dtp( ?\(\d+\))?$")  # a browser numbers the copies that it saves


def workbook_name(path: Path) -> str:
    """The same for a workbook, its result, and each copy of the result."""
    return _RESULT.sub("", path.stem)


@dataclass(frozen=True, eq=False)
class Dropped:
    """A result that is dropped beside its inputs counts as it does beside them in a folder."""

    source: SourceFile
    choices: Sequence[InputRow]
    result_sheets: Sequence[Sheet]
    result_paths: Sequence[Path] = ()

    @classmethod
    def open(cls, paths: Sequence[Path], clock: Clock) -> Self:
        stems = {path.stem for path in paths}
        results = [p for p in paths if _RESULT.search(p.stem) and workbook_name(p) in stems]
        source = open_sources([path for path in paths if path not in results], None, clock)
        choices = [row for path in results[:1] for row in choices_in_result(path)]
        sheets = [sheet for path in results[:1] for sheet in sheets_in_result(path, ALLOCATIONS)]
        return cls(source, source.choices or choices, [*sheets, *source.result_sheets], results[:1])

    @property
    def name(self) -> str:
        paths = self.source.path, *self.source.others
        return "/".join(sorted(map(workbook_name, paths)))

    @property
    def result_name(self) -> str:
        path = usual_result_path(self.source)
        return path.with_stem(f"{workbook_name(self.source.path)}.dtp").name
