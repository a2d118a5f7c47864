"""Distance times a stated rate: one rate for all routes, or one for each mode, product or lane."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from dtp_xl.errors import InputError
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.roles import role
from dtp_xl.reading.selection import use_flag
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.text import parse_numeral
from dtp_xl.sheets.values import cell_list, quoted
from dtp_xl.sheets.view import Cells, Role, View

_PER_MANY = re.compile(r"(?:per|/) ?(10+|1,000|hundred|thousand) ?(?:km|kilom|mi)", re.IGNORECASE)
_IN_TEXT = re.compile(
    r"(\d[\d.,]*) ?(?:[€$£]|eur|usd|gbp|euros?|dollars?)? ?(?:per\b|/)", re.IGNORECASE
)
_MILES = frozenset({"mile", "miles", "mi", "mileage"})


@dataclass(frozen=True, eq=False)
class StatedRate:
    """`cells` is None if the figure is part of the text."""

    text: str
    area: Area
    value: float
    cells: Cells | None


def divisor(rate: str, distances: Table) -> float:
    """100 for a rate "per 100 km", unless the distances are in hundreds too."""
    match = _PER_MANY.search(rate)
    count = match[1].casefold().replace(",", "") if match else "1"
    size = float({"hundred": 100, "thousand": 1000}.get(count, count))
    caption = f"{distances.caption} {distances.title}".casefold().replace(",", "")
    return size / (1000 if re.search(r"thousand|\b1000\b", caption) else 1)


def check_units(distances: Table, rate: str, area: Area) -> None:
    units = [
        words.words_in(text) & words.LENGTH
        for text in (f"{distances.caption} {distances.title}", rate)
    ]
    if all(units) and bool(units[0] & _MILES) != bool(units[1] & _MILES):
        raise InputError(
            f"The rate {quoted(rate)} in {area} and the distances in {distances.area} are in "
            "different units. Convert one of them.",
            (area.sheet, area.a1),
        )


def stated_rate(views: Iterable[View], home: str, ignored: Sequence[Area]) -> StatedRate | None:
    """The one figure that is captioned as a cost per distance; on the sheet `home` if any is."""
    rates = [
        rate
        for view in views
        for rate in _rates_on(view)
        if not any(map(rate.area.overlap, ignored))
    ]
    rates = [rate for rate in rates if rate.area.sheet == home] or rates
    if len({rate.value for rate in rates}) > 1:
        first = rates[0].area
        raise InputError(
            f"There are several rates for the distances: {cell_list([r.area for r in rates])}. "
            "Leave out all but one with --ignore, or list them by mode or product.",
            (first.sheet, first.a1),
        )
    if rates and (fee := _fee_beside(rates[0], ignored)):
        raise InputError(
            f"{fee} stands beside the rate in {rates[0].area.a1}, and may be a part of the unit "
            "cost. Work out the unit costs in a table of their own, or add "
            f"{use_flag(fee, role.Role.IGNORE)}.",
            (fee.sheet, fee.a1),
        )
    return rates[0] if rates else None


def _fee_beside(rate: StatedRate, ignored: Sequence[Area]) -> Area | None:
    """A figure just above or below the rate that is captioned as a cost too."""
    if rate.cells is None:
        return None
    view, row, column = rate.cells.view, int(rate.cells.rows[0]), int(rate.cells.columns[0])
    for other in range(max(row - 2, 1), min(row + 3, view.height)):
        caption, cell = view.label(other, column - 1), view.cell(other, column)
        priced = hint_of(caption) in (Hint.COST, Hint.CHARGE) or words.mentions(
            caption, words.COST_PART
        )
        own = (
            other == row or any(map(cell.overlap, ignored)) or words.mentions(caption, words.TOTAL)
        )
        if priced and not own and view.roles[other, column] == Role.NUMBER:
            return cell
    return None


def _is_rate(text: str) -> bool:
    lower = text.casefold()
    if "rate" in lower and words.is_only(text, words.HAULAGE | {"rate", "mileage"}):
        return words.mentions(text, words.HAULAGE | {"mileage"})
    other = frozenset({"co", "emissions", "litres", "liters", "speed", "minutes"})
    per = "per" in lower or "/" in text
    return per and hint_of(text) == Hint.RATE and not words.mentions(text, other)


def _rates_on(view: View) -> list[StatedRate]:
    flags, found = view.text_flags(_is_rate), []
    if not flags.any():
        return []
    rows, columns = np.nonzero(view.roles == Role.TEXT)
    chosen = flags[view.values[rows, columns].astype(np.intp)]
    for row, column in zip(rows[chosen][:50].tolist(), columns[chosen].tolist(), strict=False):
        text = view.label(row, column)
        if (match := _IN_TEXT.search(text)) and (numeral := parse_numeral(match[1].rstrip(".,"))):
            found.append(StatedRate(text, view.cell(row, column), numeral.value(), None))
            continue
        for down, across in ((0, 1), (1, 0), (0, -1), (0, 2)):
            at = row + down, column + across
            beyond = (
                view.roles[at[0] + down : at[0] + down + 1, at[1] : at[1] + 1]
                if down
                else np.zeros(0)
            )
            if (
                at[1] < view.width
                and view.roles[at] == Role.NUMBER
                and not (beyond == Role.NUMBER).any()
            ):
                cells = Cells.line(view, np.array([at[0]]), at[1])
                labelled_list = (
                    down
                    and view.roles[at[0], at[1] - 1] == Role.TEXT
                    and view.roles[row, column - 1] == Role.TEXT
                )
                if not labelled_list:
                    found.append(StatedRate(text, cells.area, float(cells.numbers[0, 0]), cells))
                break
    return found
