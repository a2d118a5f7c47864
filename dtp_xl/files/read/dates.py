"""Excel keeps a date as a number; only the cell's format shows that it is one."""

import datetime

from dtp_xl.sheets.cells import CellType, Special

_BUILT_IN = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}


def is_date_format(number: int, code: str | None) -> bool:
    if code is None:
        return number in _BUILT_IN
    from openpyxl.styles.numbers import is_date_format

    return bool(is_date_format(code))


def date_cell(serial: float) -> Special:
    try:
        moment = datetime.datetime(1899, 12, 30) + datetime.timedelta(seconds=round(serial * 86400))
    except (OverflowError, ValueError):
        return Special(CellType.DATE, f"{serial:g}")
    text = str(moment.time()) if 0 <= serial < 1 else str(moment).removesuffix(" 00:00:00")
    return Special(CellType.DATE, text)
