"""A formula's arguments as a workbook to read, and one shared solve for equal arguments."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import xlwings as xw

from dtp_xl.core.clock import Clock
from dtp_xl.core.paradox.detail import WALK
from dtp_xl.errors import InputError
from dtp_xl.excel import native
from dtp_xl.excel.live.formulas import LiveFormulas
from dtp_xl.excel.live.geometry import LiveGeometry
from dtp_xl.excel.live.values import areas_of, blocks_of, read_values
from dtp_xl.pipeline import Answer, Options, answer, answer_alone, prepared
from dtp_xl.reading.corrections.flags import FACTOR_RULE, factor_in, role_in
from dtp_xl.reading.question import Choice
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.result import Reading
from dtp_xl.reading.selection import SWITCHES, Flag, Said, Selection
from dtp_xl.report.names import WHAT_IFS
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.sheets.what_ifs import HEADERS, filled_cells
from dtp_xl.scenarios.grammar import WhatIf, looks_like_one
from dtp_xl.scenarios.variants import Variant, without_their_columns
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book, SheetBuilder, sheet_from_rows
from dtp_xl.sheets.text import label_key, parse_numeral

REMEMBERED = 16
MOST_FORMULAS = 500_000  # in a larger block they are not fetched
_WHOLE_UNITS = ("integer", "whole", "whole units")
_MAXIMIZE = ("max", "maximize", "maximise")
_HOLD_CAPACITY, _WHAT_IFS = "hold capacity", "what if"

Depth = Literal["plan", "verdict", "walk"]


@dataclass
class _Known:
    reading: Reading
    what_ifs: Sequence[Variant]
    first: Answer | None = None
    walked: Outcome | None = None


_remembered: dict[bytes, _Known] = {}


@dataclass(frozen=True, eq=False)
class _Request:
    book: Book
    selection: Selection
    integer: bool
    hold_capacity: bool

    def key(self) -> bytes:
        digest = hashlib.sha256(repr((self.selection, self.integer, self.hold_capacity)).encode())
        for sheet in self.book.sheets:
            parts = sheet.name, sheet.texts, sheet.formulas, sheet.geometry, sheet.kinds.shape
            digest.update(repr(parts).encode())
            for array in (sheet.rows, sheet.columns, sheet.kinds, sheet.values):
                digest.update(array.tobytes())
        return digest.digest()


def outcome_for(arguments: Sequence[Any], depth: Depth) -> Outcome:
    """Works out no more than is asked for, and nothing twice."""
    request = _request(arguments)
    key = request.key()
    known = _remembered.pop(key, None) or _read_anew(request)
    _remembered[key] = known
    while len(_remembered) > REMEMBERED:
        del _remembered[next(iter(_remembered))]
    if known.what_ifs:  # only their comparison is shown
        depth = "plan"
    if known.first is None or (depth != "plan" and known.first.verdict is None):
        options = Options(depth != "plan", request.integer, hold_capacity=request.hold_capacity)
        if known.first is None or known.reading.scenarios:
            known.first = answer(known.reading, options, Clock(), known.what_ifs)
        else:
            known.first = answer_alone(
                known.reading, options, Clock(), known.first.outcome.baseline
            )
    if depth == "walk":
        known.walked = known.walked or known.first.in_detail([WALK])
        return known.walked
    outcome = known.first.outcome
    return outcome if depth == "verdict" else replace(outcome, paradox=None, shifted=None)


def _read_anew(request: _Request) -> _Known:
    """A single what-if takes the problem's place, so that each formula answers for it."""
    reading = read_problem(request.book, request.selection)
    what_ifs = prepared(reading, Options(), Clock())
    if len(what_ifs) != 1:
        return _Known(reading, what_ifs)
    if (changed := what_ifs[0].reading) is None:
        raise InputError(what_ifs[0].fault)
    note = f"What if {what_ifs[0].name}. {what_ifs[0].changes}"
    return _Known(
        replace(without_their_columns(changed, what_ifs), notes=[note, *changed.notes]), []
    )


def _request(arguments: Sequence[Any]) -> _Request:
    """Only the cells that are passed are read: Excel recalculates for no others."""
    builders: dict[tuple[str, str], SheetBuilder] = {}
    ranges: list[list[Area]] = []
    options: list[Said | str] = []
    meant: dict[int, Said] = {}  # by the place of the range that follows each
    what_ifs: list[str] = []
    option: Said | WhatIf | str | None = None
    for place, argument in enumerate(arguments, 1):
        if option == _WHAT_IFS:
            what_ifs, option = [*what_ifs, *_texts(argument)], None
            continue
        option = _option(argument) if place > 1 else None
        if isinstance(option, WhatIf):
            what_ifs.append(option.text)
        elif isinstance(option, Said) and option.flag in (Flag.USE, Flag.TIMES):
            meant[len(ranges)] = option
        elif option is not None or argument is None:
            options.append(option or "")
        elif isinstance(argument, xw.Range):
            sheet = argument.sheet
            name = sheet.name
            if any(key[1] == name and key[0] != sheet.book.name for key in builders):
                name = f"{name} in {sheet.book.name}"
            builder = builders.setdefault((sheet.book.name, sheet.name), SheetBuilder(name))
            for area in (areas := areas_of(argument)):
                _read(builder, sheet, area)
            ranges.append([replace(area, sheet=builder.name) for area in areas])
        else:
            rows = [list(map(native.cell_value, row)) for row in native.as_rows(argument)]
            builder = builders["", str(place)] = SheetBuilder(f"Argument{place}")
            builder.add_rows(rows)
            ranges.append([Area(builder.name, 1, 1, len(rows), len(rows[0]))])
    book = Book([builder.build() for builder in builders.values()])
    if not ranges:
        raise InputError("Give a range with the whole problem, or the costs and then the margins.")
    texts = [",".join(map(str, areas)) for areas in ranges]
    if option == _WHAT_IFS:
        raise InputError('Give the cells with the what-ifs after the word "what-if".')
    if len(ranges) in meant:
        raise InputError(f'Give the range for "{meant[len(ranges)].value}" after that word.')
    plain = [text for place, text in enumerate(texts) if place not in meant]
    flags = [replace(said, area=area) for place, said in meant.items() for area in ranges[place]]
    selection = Selection().told([*flags, *(one for one in options if isinstance(one, Said))])
    selection = replace(selection, what_ifs=what_ifs)
    switches = "integer" in options, _HOLD_CAPACITY in options
    if len(plain) == 1:
        within = [area for areas in ranges for area in areas]
        return _Request(book, replace(selection, within=within), *switches)
    return _Request(book, replace(selection, costs=plain[:1], margins=plain[1:]), *switches)


def _texts(argument: Any) -> list[str]:
    if isinstance(argument, xw.Range):
        builder = SheetBuilder(WHAT_IFS)
        for area in areas_of(argument):
            for block in blocks_of(argument.sheet, area):
                read_values(builder, argument.sheet, block)
        sheet = builder.build()
    else:
        sheet = sheet_from_rows(
            WHAT_IFS, ([native.cell_value(v) for v in row] for row in native.as_rows(argument))
        )
    return [text for _, _, text in filled_cells(sheet) if label_key(text) not in HEADERS]


def _read(builder: SheetBuilder, sheet: Any, area: Area) -> None:
    """All at once, since equal arguments are told by all that they hold."""
    for block in blocks_of(sheet, area):
        read_values(builder, sheet, block)
        geometry = LiveGeometry(sheet)
        builder.merged += geometry.merged(block)
        builder.formats += geometry.formats(block)
        builder.struck += geometry.struck(block)
        builder.comments += geometry.comments(block)
        if block.size <= MOST_FORMULAS:
            builder.formulas.update(LiveFormulas(sheet, block).items())


def as_arguments(choice: Choice) -> str:
    """A choice as a formula takes it."""

    def argument(said: Said) -> str:
        word = said.value if said.flag == Flag.USE else f"{said.flag} {said.value}".strip()
        return f'"{word}", {said.area}' if said.area else f'"{word}"'

    own = [said for said in choice.said if said.flag != Flag.SHEET]
    return (
        f"{', '.join(map(argument, own))} ({choice.text})." if own else "the range of one problem."
    )


def _option(argument: Any) -> Said | WhatIf | str | None:
    """The option that a single TRUE, FALSE or word stands for; None for anything else."""
    if isinstance(argument, xw.Range):
        argument = argument.value if ":" not in argument.address else None
    rows = native.as_rows(argument)
    value = rows[0][0] if len(rows) == len(rows[0]) == 1 else None
    if isinstance(value, bool):
        return "integer" if value else ""
    if not isinstance(value, str) or parse_numeral(value):
        return None
    word, _, rest = value.strip().partition(" ")
    if role := role_in(value):
        return Said(Flag.USE, role)
    if (whole := value.strip().casefold()) in (*_WHOLE_UNITS, ""):
        return "integer" if whole else ""
    if (spaced := whole.replace("-", " ")) in (_HOLD_CAPACITY, *HEADERS):
        return _HOLD_CAPACITY if spaced == _HOLD_CAPACITY else _WHAT_IFS
    if spaced.startswith(f"{_WHAT_IFS} "):
        return WhatIf(value.strip()[len(_WHAT_IFS) :])
    if whole in (*_MAXIMIZE, *SWITCHES):
        return Said(Flag.MAXIMIZE if whole in _MAXIMIZE else Flag(whole))
    if word.casefold() == Flag.TIMES and factor_in(rest) is None:
        raise InputError(f'"{value}" has no usable factor. {FACTOR_RULE}')
    if word.casefold() in (Flag.TIMES, Flag.ONLY, Flag.SAME, Flag.EACH, Flag.CLOSED) and rest:
        return Said(Flag(word.casefold()), rest.strip())
    if looks_like_one(value):
        return WhatIf(value)
    raise InputError(
        f'"{value}" is not an option. Use TRUE, "integer", "maximize", a role such as "most", or a '
        'what-if such as "close Leeds".'
    )
