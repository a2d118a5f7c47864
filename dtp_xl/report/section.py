"""A small table with a heading, which the sheets and the worksheet formulas all show."""

from dataclasses import dataclass

from dtp_xl.report.page import Rows, Value


@dataclass(frozen=True)
class Section:
    heading: str
    header: list[Value]
    rows: Rows
