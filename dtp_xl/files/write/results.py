"""Chooses the result file, and writes the report into it."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from dtp_xl.errors import DtpError, InputError
from dtp_xl.files.package import BROKEN_PART, Package
from dtp_xl.files.source import SourceFile, file_stamp
from dtp_xl.files.write.atomic import check_writable, replacing
from dtp_xl.files.write.cell_edits import with_numbers
from dtp_xl.files.write.graft import Workbook, graft
from dtp_xl.files.write.keeping import file_seal, is_edited, may_replace, renamed, sheet_digest
from dtp_xl.files.write.render import render
from dtp_xl.reading.inputs import InputRow
from dtp_xl.reading.selection import Selection
from dtp_xl.report.filling import filled_cells, filling_remark
from dtp_xl.report.names import (
    INPUTS,
    TITLES,
    kept_name,
    kept_sentence,
    kept_sheet_names,
    sheet_names,
    title_of,
)
from dtp_xl.report.origin import origin_names
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Page
from dtp_xl.report.seal import FILE_SEAL, as_constant, seal_page
from dtp_xl.report.sheets.inputs import inputs_page
from dtp_xl.report.sheets.overwritten import overwritten_page, overwritten_remark
from dtp_xl.report.sheets.pages import emptied_page, report_pages


def usual_result_path(source: SourceFile) -> Path:
    return source.path.with_suffix(f".dtp{source.suffix}")


def result_path(source: SourceFile, output: Path | None, in_place: bool) -> Path:
    if in_place and source.others:
        raise InputError(
            "--in-place needs one workbook: leave it out, and the results go in a new one."
        )
    if in_place and source.package is None:
        raise InputError(
            f"Sheets cannot be added to {source.path.name}: leave out --in-place, and the results "
            "go in a new workbook."
        )
    path = source.path if in_place else output or usual_result_path(source)
    if not in_place and os.path.exists(path) and path.samefile(source.path):
        raise InputError(f"{path} is the input: to add the results to it, use --in-place.")
    if os.path.exists(path) and any(map(path.samefile, source.others)):
        raise InputError(f"{path} is one of the inputs: choose another name with -o.")
    check_writable(path)
    if not in_place and path.suffix.lower() != source.suffix:
        raise InputError(
            f"Excel would not open the result as {path.name}: end it in {source.suffix}."
        )
    return path


@dataclass(frozen=True)
class Written:
    pages: list[Page]
    remarks: list[str]  # on what was filled in, and what was kept under another name

    @property
    def sheet(self) -> str:
        """The one to start at."""
        return self.pages[0].name

    def name_of(self, title: str) -> str:
        return next(page.name for page in self.pages if title_of(page.name) == title)


def write_answer(
    source: SourceFile, outcome: Outcome, selection: Selection, path: Path, fill: str | None
) -> Written:
    """`fill` names the plan that goes into the workbook's own cells: "cheapest" or "best"."""
    remarks, copies = [], []
    if fill:
        cells = filled_cells(outcome, source.book, best=fill == "best")
        remarks.append(filling_remark(outcome, fill == "best", len(cells)))
        is_in_place = path == source.path
        if is_in_place and (copy := overwritten_page(cells, source.book, source.all_sheets)):
            copies.append(copy)
            remarks.append(overwritten_remark(copy))
        source = with_numbers(source, cells)
    written = write_results(source, outcome, selection, path, copies)
    return Written(written.pages, [*remarks, *written.remarks])


def write_results(
    source: SourceFile,
    outcome: Outcome,
    selection: Selection,
    path: Path,
    more: Sequence[Page] = (),
) -> Written:
    def pages(names: dict[str, str]) -> list[Page]:
        own = report_pages(outcome, names, linked=source.package is not None)
        own[0].hidden_names |= origin_names(outcome.reading, selection)
        return [*own, *more]

    return _write(source, path, TITLES, pages)


def write_inputs(
    source: SourceFile, rows: Sequence[InputRow], question: str, path: Path
) -> Written:
    """Write the file with just the Inputs sheet made anew."""
    linked = source.package is not None
    return _write(
        source, path, [INPUTS], lambda names: [inputs_page(rows, names[INPUTS], question, linked)]
    )


def _write(
    source: SourceFile,
    path: Path,
    titles: Sequence[str],
    make: Callable[[dict[str, str]], list[Page]],
) -> Written:
    """The pages take the place of our earlier sheets with these titles."""
    remarks, aside = [], None
    if path != source.path and os.path.exists(path) and not may_replace(path, source):
        aside = path.with_stem(
            kept_name(path.stem, lambda stem: os.path.lexists(path.with_stem(stem)))
        )
        remarks.append(f"{path.name} was not just our last result, so it is kept as {aside.name}.")
    with replacing(path, [source.path, *source.others], aside) as stream:
        if source.package is None:
            pages = make(sheet_names([], []))
            stream.write(render(_sealed(pages, {})))
        else:
            try:
                pages, kept = _graft(source, Workbook(source.package), titles, make, stream)
            except BROKEN_PART as error:
                raise InputError(
                    f"A part of {source.path.name} is damaged, so sheets cannot be added to it: "
                    "open it in Excel and save it again."
                ) from error
            if kept:
                remarks.append(kept_sentence(kept))
        if path == source.path and file_stamp(path) != source.stamp:
            raise DtpError(
                f"{path} was saved by another program meanwhile, and is left as that saved it."
            )
    return Written(pages, remarks)


def _graft(
    source: SourceFile,
    host: Workbook,
    titles: Sequence[str],
    make: Callable[[dict[str, str]], list[Page]],
    stream: IO[bytes],
) -> tuple[list[Page], dict[str, str]]:
    """The pages, and the new name of each sheet of ours that the user has changed."""
    sheets = source.all_sheets
    ours = [
        s.name for s in source.result_sheets if title_of(s.name) and host.is_replaceable(s.name)
    ]
    existing = [entry.name for entry in host.sheets]
    names = sheet_names(existing, ours)
    earlier = [names[title] for title in titles if names[title] in ours]
    edited = [name for name in earlier if is_edited(sheets[name], source.book, host)]
    kept, wanted = kept_sheet_names(edited, existing), host.referred_to(earlier)
    if kept:
        host = renamed(host, kept)
        earlier = [name for name in earlier if name not in kept]
        wanted |= host.referred_to([*earlier, *kept])
    pages = make(names)
    pages += [emptied_page(name) for name in wanted - {page.name for page in pages}]
    staying = {kept.get(name, name): own for name, own in sheets.items() if name not in earlier}
    digests = {name: sheet_digest(name, sheet) for name, sheet in staying.items()}
    graft(
        host,
        Package(render(_sealed(pages, digests))),
        earlier,
        bool(wanted) or source.is_filled,
        stream,
    )
    return pages, kept


def _sealed(pages: list[Page], others: dict[str, str]) -> list[Page]:
    """`others` has the digests of the file's other sheets."""
    seals = {page.name: seal_page(page) for page in pages}
    pages[0].hidden_names[FILE_SEAL] = as_constant(file_seal(others | seals))
    return pages
