"""Chooses the result file, and writes the report into it."""

import os
from collections.abc import Sequence
from pathlib import Path

from dtp_xl.errors import DtpError, InputError
from dtp_xl.files.atomic import check_writable, replacing
from dtp_xl.files.graft import Workbook, graft
from dtp_xl.files.package import Package
from dtp_xl.files.render import render
from dtp_xl.files.source import SourceFile, file_stamp
from dtp_xl.reading.corrections.rows import InputRow
from dtp_xl.reading.selection import Selection
from dtp_xl.report.inputs import inputs_page
from dtp_xl.report.names import INPUTS, SUMMARY, sheet_names, title_of
from dtp_xl.report.origin import origin_names
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.pages import emptied_page, report_pages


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


def write_results(source: SourceFile, outcome: Outcome, selection: Selection, path: Path) -> str:
    """Write the file, and return the name of its Summary sheet."""
    with replacing(path) as stream:
        if source.package is None:
            stream.write(render(report_pages(outcome, sheet_names([], []), linked=False)))
            return SUMMARY
        host = Workbook(source.package)
        ours, names = _our_sheets(source, host)
        earlier = [name for name in ours if name in names.values()]
        pages, wanted = report_pages(outcome, names), host.referred_to(earlier)
        pages += [emptied_page(name) for name in wanted - {page.name for page in pages}]
        donor = Package(render(pages, origin_names(outcome.reading, selection)))
        graft(host, donor, earlier, bool(wanted), stream)
        _check_unchanged(source, path)
    return names[SUMMARY]


def write_inputs(source: SourceFile, rows: Sequence[InputRow], question: str, path: Path) -> str:
    """Write the file with just the Inputs sheet made anew, and return that sheet's name."""
    with replacing(path) as stream:
        if source.package is None:
            stream.write(render([inputs_page(rows, INPUTS, question, linked=False)]))
            return INPUTS
        host = Workbook(source.package)
        ours, names = _our_sheets(source, host)
        donor = Package(render([inputs_page(rows, names[INPUTS], question)]))
        graft(host, donor, {names[INPUTS]} & set(ours), False, stream)
        _check_unchanged(source, path)
    return names[INPUTS]


def _our_sheets(source: SourceFile, host: Workbook) -> tuple[list[str], dict[str, str]]:
    """Those that can be replaced, and the name for each title."""
    ours = [name for name in source.results if title_of(name) and host.is_replaceable(name)]
    return ours, sheet_names([sheet.name for sheet in host.sheets], ours)


def _check_unchanged(source: SourceFile, path: Path) -> None:
    if path == source.path and file_stamp(path) != source.stamp:
        raise DtpError(
            f"{path} was saved by another program meanwhile, and is left as that saved it."
        )
