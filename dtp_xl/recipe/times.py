"""The dates or numbers by which `latest` puts rows in order."""

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.view import Cells, Content


def times_of(cells: Cells) -> Floats:
    """Numbers as they are, dates as Excel counts them, and nan for anything else."""
    times = np.where(cells.roles == Content.NUMBER, cells.numbers, np.nan)
    is_text = np.isin(cells.of(cells.view.kinds), (CellType.DATE, CellType.TEXT)) & np.isnan(times)
    ids, places = np.unique(cells.of(cells.view.values)[is_text], return_inverse=True)
    days = [_day(cells.view.sheet.texts[int(text)]) for text in ids.tolist()]
    times[is_text] = np.array(days, float)[places]
    return times


def _day(text: str) -> float:
    try:
        moment = np.datetime64(text.strip().replace(" ", "T"), "s")
    except ValueError:
        return np.nan
    return float((moment - np.datetime64("1899-12-30")) / np.timedelta64(1, "D"))
