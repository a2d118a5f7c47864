"""Excel Solver's model of a sheet, read from the hidden names that Solver leaves behind."""

from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.view import View

SENSES = {1: "<=", 2: "=", 3: ">="}
INTEGER, BINARY = 4, 5
MOST_PLAN_CELLS = 200_000


class UnusableError(Exception):
    """The names no longer describe a model. The message says why."""


def solver_models(book: Book, views: dict[str, View]) -> list["SolverModel"]:
    scopes = {name.scope for name in book.names if name.name.casefold() == "solver_adj"}
    homes = {scope for scope in scopes if scope}
    if None in scopes:
        homes |= {area.sheet for area in book.areas("solver_adj", "") or []}
    return [SolverModel(book, views, sheet) for sheet in views if sheet in homes]


class SolverModel:
    def __init__(self, book: Book, views: dict[str, View], sheet: str) -> None:
        self.book, self.views, self.sheet = book, views, sheet
        self.plan = book.areas("solver_adj", sheet) or []
        self.maximize = self._setting("solver_typ") == 1
        live = range(1, min(self._setting("solver_num") or 0, 10_000) + 1)
        self.relations = {number: self._setting(f"solver_rel{number}") for number in live}
        self.integer = not {INTEGER, BINARY}.isdisjoint(self.relations.values())

    def text(self, name: str) -> str:
        found = self.book.name(name, self.sheet)
        return "" if found is None else found.refers_to.removeprefix("=")

    def areas(self) -> list[Area]:
        """The plan, and both sides of each constraint."""
        names = (f"solver_{side}{number}" for number in self.relations for side in ("lhs", "rhs"))
        sides = (self.book.areas(self.text(name), self.sheet) or [] for name in names)
        return [*self.plan, *(area for side in sides for area in side)]

    def _setting(self, name: str) -> int | None:
        text = self.text(name).strip('"')
        return int(text) if text.isdecimal() else None

    def fallback_note(self, reason: UnusableError) -> str:
        kept = (["maximise"] if self.maximize else []) + (["whole units"] if self.integer else [])
        return (
            f"Excel Solver's model on {self.sheet} could not be used, because {reason}. The "
            "problem was read from the layout instead, without Solver's constraints"
            + (f" but with its choice of: {', '.join(kept)}." if kept else ".")
        )
