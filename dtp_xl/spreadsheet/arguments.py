"""A formula's arguments as a workbook to read, and what they say about it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from dtp_xl.errors import InputError
from dtp_xl.reading.corrections.flags import FACTOR_RULE, factor_in, role_in
from dtp_xl.reading.selection import SWITCHES, Flag, Selection, Statement
from dtp_xl.report.names import WHAT_IFS
from dtp_xl.report.sheets.what_ifs import HEADERS, filled_cells
from dtp_xl.scenarios.grammar import WhatIf, looks_like_one
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book, SheetBuilder
from dtp_xl.sheets.text import label_key, parse_numeral

_WHOLE_UNITS = ("integer", "whole", "whole units")
_MAXIMIZE = ("max", "maximize", "maximise")
_HOLD_CAPACITY, _WHAT_IFS = "hold capacity", "what if"


class Reference(Protocol):
    """An argument that is cells of a sheet."""

    @property
    def home(self) -> tuple[str, str]:
        """The names of its workbook and of its sheet."""

    @property
    def areas(self) -> list[Area]: ...

    @property
    def single_value(self) -> object:
        """None if it is more than one cell."""

    def read(self, builder: SheetBuilder) -> list[str]:
        """Add its cells, and return sentences on what could not be seen of them."""


Array = list[list[object]]
Argument = Reference | Array | None  # None was left out


@dataclass(frozen=True, eq=False)
class Request:
    book: Book
    selection: Selection
    integer: bool
    hold_capacity: bool

    def key(self) -> bytes:
        said = self.selection, self.integer, self.hold_capacity, self.book.notes
        digest = hashlib.sha256(repr(said).encode())
        for sheet in self.book.sheets:
            parts = sheet.name, sheet.texts, sheet.formulas, sheet.geometry, sheet.kinds.shape
            digest.update(repr(parts).encode())
            for array in (sheet.rows, sheet.columns, sheet.kinds, sheet.values):
                digest.update(array.tobytes())
        return digest.digest()


def request_from(arguments: Sequence[Argument]) -> Request:
    """Only the cells that are passed are read: a formula is recalculated for no others."""
    builders: dict[tuple[str, str], SheetBuilder] = {}
    ranges: list[list[Area]] = []
    options: list[Statement | str] = []
    meant: dict[int, Statement] = {}  # by the place of the range that follows each
    what_ifs: list[str] = []
    unseen: list[str] = []
    option: Statement | WhatIf | str | None = None
    for place, argument in enumerate(arguments, 1):
        if option == _WHAT_IFS:
            what_ifs, option = [*what_ifs, *_texts(argument)], None
            continue
        option = _option(_single_value(argument)) if place > 1 else None
        if isinstance(option, WhatIf):
            what_ifs.append(option.text)
        elif isinstance(option, Statement) and option.flag in (Flag.USE, Flag.TIMES):
            meant[len(ranges)] = option
        elif option is not None or argument is None:
            options.append(option or "")
        elif isinstance(argument, list):
            builder = builders["", str(place)] = SheetBuilder(f"Argument{place}")
            builder.add_rows(argument)
            ranges.append([Area(builder.name, 1, 1, len(argument), len(argument[0]))])
        else:
            workbook, name = home = argument.home
            if any(key[1] == name and key[0] != workbook for key in builders):
                name = f"{name} in {workbook}"
            builder = builders.setdefault(home, SheetBuilder(name))
            unseen += argument.read(builder)
            ranges.append([replace(area, sheet=builder.name) for area in argument.areas])
    book = Book([builder.build() for builder in builders.values()], notes=tuple(unseen))
    if not ranges:
        raise InputError("Give a range with the whole problem, or the costs and then the margins.")
    texts = [",".join(map(str, areas)) for areas in ranges]
    if option == _WHAT_IFS:
        raise InputError('Give the cells with the what-ifs after the word "what-if".')
    if len(ranges) in meant:
        raise InputError(f'Give the range for "{meant[len(ranges)].value}" after that word.')
    plain = [text for place, text in enumerate(texts) if place not in meant]
    flags = [replace(said, area=area) for place, said in meant.items() for area in ranges[place]]
    selection = Selection().told([*flags, *(one for one in options if isinstance(one, Statement))])
    selection = replace(selection, what_ifs=what_ifs)
    switches = "integer" in options, _HOLD_CAPACITY in options
    if len(plain) == 1:
        within = [area for areas in ranges for area in areas]
        return Request(book, replace(selection, within=within), *switches)
    return Request(book, replace(selection, costs=plain[:1], margins=plain[1:]), *switches)


def _texts(argument: Argument) -> list[str]:
    builder = SheetBuilder(WHAT_IFS)
    if isinstance(argument, list):
        builder.add_rows(argument)
    elif argument is not None:
        argument.read(builder)
    return [text for _, _, text in filled_cells(builder.build()) if label_key(text) not in HEADERS]


def _single_value(argument: Argument) -> object:
    if isinstance(argument, list):
        return argument[0][0] if len(argument) == len(argument[0]) == 1 else None
    return None if argument is None else argument.single_value


def _option(value: object) -> Statement | WhatIf | str | None:
    """The option that a single TRUE, FALSE or word stands for; None for anything else."""
    if isinstance(value, bool):
        return "integer" if value else ""
    if not isinstance(value, str) or parse_numeral(value):
        return None
    word, _, rest = value.strip().partition(" ")
    if role := role_in(value):
        return Statement(Flag.USE, role)
    if (whole := value.strip().casefold()) in (*_WHOLE_UNITS, ""):
        return "integer" if whole else ""
    if (spaced := whole.replace("-", " ")) in (_HOLD_CAPACITY, *HEADERS):
        return _HOLD_CAPACITY if spaced == _HOLD_CAPACITY else _WHAT_IFS
    if spaced.startswith(f"{_WHAT_IFS} "):
        return WhatIf(value.strip()[len(_WHAT_IFS) :])
    if whole in (*_MAXIMIZE, *SWITCHES):
        return Statement(Flag.MAXIMIZE if whole in _MAXIMIZE else Flag(whole))
    if word.casefold() == Flag.TIMES and factor_in(rest) is None:
        raise InputError(f'"{value}" has no usable factor. {FACTOR_RULE}')
    if word.casefold() in (Flag.TIMES, Flag.ONLY, Flag.SAME, Flag.EACH, Flag.CLOSED) and rest:
        return Statement(Flag(word.casefold()), rest.strip())
    if looks_like_one(value):
        return WhatIf(value)
    raise InputError(
        f'"{value}" is not an option. Use TRUE, "integer", "maximize", a role such as "most", or a '
        'what-if such as "close Leeds".'
    )
