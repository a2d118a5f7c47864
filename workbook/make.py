"""Writes the example workbooks in this folder: python workbook/make.py"""

from pathlib import Path

from dtp_xl.examples import EXAMPLES
from dtp_xl.files.write.render import render
from dtp_xl.report.sheets.template import example_page

for name, example in EXAMPLES.items():
    Path(__file__).with_name(f"{name}.xlsx").write_bytes(
        render([example_page(example(), "Problem")])
    )
