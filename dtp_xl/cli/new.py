"""`dtp-xl new`: writes an example or a blank template."""

import argparse
import os
import sys
from pathlib import Path

from dtp_xl.cli.terminal import show
from dtp_xl.errors import InputError
from dtp_xl.examples import EXAMPLES
from dtp_xl.files.write.atomic import replacing
from dtp_xl.files.write.render import render
from dtp_xl.reading.selection import quote_argument
from dtp_xl.report.sheets.template import blank_page, example_page


def command(given: argparse.Namespace) -> int:
    path: Path = given.book
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"The new file is an Excel workbook: end the name {path} in .xlsx.")
    if os.path.exists(path):
        raise InputError(f"{path} exists already, and was not changed: choose another name.")
    if given.shape:
        page, advice = blank_page(given.shape, "Problem"), "Fill in its shaded cells, then run"
    else:
        page, advice = example_page(EXAMPLES[given.example or "paper"](), "Problem"), "Now run"
    with replacing(path) as stream:
        stream.write(render([page]))
    show(f"Wrote {path}. {advice}: dtp-xl run {quote_argument(str(path))}", sys.stdout)
    return 0
