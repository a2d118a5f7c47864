"""References and formulas as Calc writes them: `$Rates.B2:E2;1` for `Rates!B2:E2,1`."""

import re

from dtp_xl.sheets.areas import Area, quote_sheet

_SHEET = r"\$?('(?:[^']|'')+'|[^\W\d]\w*)\.(?=\$?[A-Z]{1,3}\$?\d|\$?[A-Z]{1,3}:|\$?\d+:)"
_CALCS_OWN = re.compile(rf'"[^"]*"|(:)?{_SHEET}|[;~]')


def box_of(area: Area) -> list[int]:
    return [area.top, area.left, area.bottom, area.right]


def reference(area: Area) -> str:
    return f"${quote_sheet(area.sheet)}.{area.a1}"


def absolute(area: Area) -> str:
    return f"${quote_sheet(area.sheet)}.{area.absolute.rpartition('!')[2]}"


def as_excel(formula: str) -> str:
    def convert(match: re.Match[str]) -> str:
        if match[0] in ";~":
            return ","
        return match[1] or (f"{match[2]}!" if match[2] else match[0])

    if formula.startswith("{"):  # an array formula
        formula = formula[1:-1]
    return _CALCS_OWN.sub(convert, formula.removeprefix("="))
