"""One shared reading and solve for formulas with equal arguments."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from dtp_xl.core.clock import Clock
from dtp_xl.core.model.problem import model_of
from dtp_xl.core.paradox.detail import WALK
from dtp_xl.errors import DtpError, InputError
from dtp_xl.pipeline import Answer, Options, answer, answer_alone, prepared
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.result import Reading
from dtp_xl.report.outcome import Outcome
from dtp_xl.scenarios.variants import Variant, without_their_columns
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.geometry import KnownGeometry
from dtp_xl.spreadsheet.arguments import Request

REMEMBERED = 16

Depth = Literal["plan", "verdict", "walk"]


class Known:
    """Works out no more than is asked for, and nothing twice."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._read = _attempt(request.book, request)
        self.depends_on_formats = _depends_on_formats(request, self._read)
        self._prepared: tuple[Reading, Sequence[Variant]] | None = None
        self._first: Answer | None = None
        self._walked: Outcome | None = None

    def outcome(self, depth: Depth) -> Outcome:
        if isinstance(self._read, DtpError):
            raise self._read.with_traceback(None)
        reading, what_ifs = self._prepared = self._prepared or _with_what_ifs(self._read)
        if what_ifs:  # only their comparison is shown
            depth = "plan"
        if self._first is None or (depth != "plan" and self._first.verdict is None):
            request = self._request
            options = Options(depth != "plan", request.integer, hold_capacity=request.hold_capacity)
            if self._first is None or reading.scenarios:
                self._first = answer(reading, options, Clock(), what_ifs)
            else:
                self._first = answer_alone(reading, options, Clock(), self._first.outcome.baseline)
        if depth == "walk":
            self._walked = self._walked or self._first.in_detail([WALK])
            return self._walked
        outcome = self._first.outcome
        return outcome if depth == "verdict" else replace(outcome, paradox=None, shifted=None)


_remembered: dict[bytes, Known] = {}


def known_for(request: Request) -> Known:
    key = request.key()
    known = _remembered.pop(key) if key in _remembered else Known(request)
    _remembered[key] = known
    while len(_remembered) > REMEMBERED:
        del _remembered[next(iter(_remembered))]
    return known


def _attempt(book: Book, request: Request) -> Reading | DtpError:
    try:
        return read_problem(book, request.selection)
    except DtpError as error:
        return error


def _with_what_ifs(reading: Reading) -> tuple[Reading, Sequence[Variant]]:
    """A single what-if takes the problem's place, so that each formula answers for it."""
    what_ifs = prepared(reading, Options(), Clock())
    if len(what_ifs) != 1:
        return reading, what_ifs
    if (changed := what_ifs[0].reading) is None:
        raise InputError(what_ifs[0].fault)
    note = f"What if {what_ifs[0].name}. {what_ifs[0].changes}"
    return replace(without_their_columns(changed, what_ifs), notes=[note, *changed.notes]), []


def _depends_on_formats(request: Request, read: Reading | DtpError) -> bool:
    """Whether the bare values would be read otherwise."""
    book = request.book
    own = (sheet.geometry for sheet in book.sheets if isinstance(sheet.geometry, KnownGeometry))
    if not any(one.areas or one.formatted or one.struck_through or one.commented for one in own):
        return False
    bare = replace(book, sheets=[replace(sheet, geometry=KnownGeometry()) for sheet in book.sheets])
    return _gist(_attempt(bare, request)) != _gist(read)


def _gist(read: Reading | DtpError) -> object:
    if isinstance(read, DtpError):
        return str(read)
    model = model_of(read.problem)
    figures = [model.costs.values, *(family.amounts for family in model.families)]
    return read.notes, list(map(str, read.left_out)), [array.tobytes() for array in figures]
