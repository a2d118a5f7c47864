"""Chooses the result file, and writes the report into it."""

import os
from pathlib import Path

from dtp_xl.errors import DtpError, InputError
from dtp_xl.files.atomic import check_writable, replacing
from dtp_xl.files.graft import Workbook, graft
from dtp_xl.files.package import Package
from dtp_xl.files.render import render
from dtp_xl.files.source import SourceFile, file_stamp
from dtp_xl.reading.selection import Selection
from dtp_xl.report.names import SUMMARY, sheet_names, title_of
from dtp_xl.report.origin import origin_names
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.pages import emptied_page, report_pages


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
    path = source.path if in_place else output or source.path.with_suffix(f".dtp{source.suffix}")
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
            stream.write(render(report_pages(outcome, sheet_names([], []))))
            return SUMMARY
        host = Workbook(source.package)
        ours = [name for name in source.results if title_of(name) and host.is_replaceable(name)]
        names = sheet_names([sheet.name for sheet in host.sheets], ours)
        earlier = [name for name in ours if name in names.values()]
        pages, wanted = report_pages(outcome, names), host.referred_to(earlier)
        pages += [emptied_page(name) for name in wanted - {page.name for page in pages}]
        donor = Package(render(pages, origin_names(outcome.reading, selection)))
        graft(host, donor, earlier, bool(wanted), stream)
        if path == source.path and file_stamp(path) != source.stamp:
            raise DtpError(
                f"{path} was saved by another program meanwhile, and is left as that saved it."
            )
    return names[SUMMARY]
