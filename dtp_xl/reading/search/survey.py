"""A workbook's tables with what the user has said of them, and the problems that they can be."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Self

from dtp_xl.core.clock import Clock
from dtp_xl.errors import InputError
from dtp_xl.reading.corrections.choices import Pin, StoredChoices, matched, settings_in, spelled_out
from dtp_xl.reading.corrections.clashes import without_outdated
from dtp_xl.reading.corrections.entries import StatedRows, is_entry, parted
from dtp_xl.reading.corrections.flags import (
    NAMED,
    closing_name,
    existing_sheet,
    factor_in,
    figure_in,
    pair_in,
    resolve,
)
from dtp_xl.reading.corrections.keys import Keys
from dtp_xl.reading.corrections.listing import Lister
from dtp_xl.reading.corrections.pins import dated, multiplied, pinned, without_ignored_labels
from dtp_xl.reading.dimensions import LabelIndex
from dtp_xl.reading.hints import PRICES
from dtp_xl.reading.roles.assign import assign
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.routes.costs import possible_costs
from dtp_xl.reading.search.precedence import beside_a_recipe, recipe_on_the_sheet
from dtp_xl.reading.search.unrelated import related
from dtp_xl.reading.selection import Flag, Role, Selection, Statement
from dtp_xl.reading.statements import GivenOptions, Statements
from dtp_xl.reading.tables.find import find_tables
from dtp_xl.reading.tables.keyed.tables import keyed_tables
from dtp_xl.reading.tables.loose import loose_table
from dtp_xl.reading.tables.only import Filter
from dtp_xl.reading.tables.table import LOOSE, Table
from dtp_xl.recipe.file import keys_in
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import View
from dtp_xl.wording import Reminder, listing

# Trying one table as the costs takes a look at each table that shares its labels. This many looks
# for each table of the workbook keep the time in step with its size.
LOOKS_PER_TABLE, LOOKS = 3, 400
_SOLVERS_REPORT = re.compile(r"Microsoft Excel \d+\.\d")


def is_solvers_report(first_cell: str) -> bool:
    return bool(_SOLVERS_REPORT.match(first_cell))


def needed_sheets(book: Book, selection: Selection) -> set[str]:
    """Those whose values can matter. A selection rules out others, unless it touches a model."""
    names = (one for one in book.names if one.name.casefold() == "solver_adj")
    plans = (area for one in names for area in book.areas(one.refers_to, one.scope or "") or ())
    if not selection.within or any(a.overlap(plan) for plan in plans for a in selection.within):
        return {sheet.name for sheet in book.sheets}
    ranges = [
        *selection.costs,
        *selection.margins,
        *(text for text, _ in (*selection.roles, *selection.times, *selection.options)),
    ]
    given = (area for text in ranges for area in book.areas(text, "") or ())
    return {area.sheet for area in (*selection.within, *given)}


def views_of(book: Book, within: Sequence[Area] = ()) -> dict[str, View]:
    sheets = (sheet for sheet in book.sheets if not is_solvers_report(sheet.text_at(1, 1)))
    return {sheet.name: View(sheet.only(within) if within else sheet) for sheet in sheets}


@dataclass(frozen=True, eq=False)
class Survey:
    """`found` are the tables as the cells have them, and `tables` as the user corrected them."""

    book: Book
    selection: Selection
    clock: Clock
    views: dict[str, View]
    filter: Filter
    found: list[Table]
    costs: Sequence[Area] = ()  # the ranges of --cost
    margins: Sequence[Area] = ()
    flagged: Sequence[Statement] = ()  # the other flags that have a range
    choices: StoredChoices = field(default_factory=StoredChoices)
    stated: StatedRows = field(default_factory=StatedRows)  # on the Inputs sheet
    cuts: Sequence[Area] = ()  # the ignored ranges that take only their own cells
    confirmed: Sequence[tuple[Area | None, str]] = ()  # given roles that are left to the guess
    as_saved: Book | None = None  # without the other spellings of --same
    keyed: list[tuple[list[Table], Filter]] = field(default_factory=list)  # shared by its copies

    @classmethod
    def of(cls, book: Book, selection: Selection, clock: Clock) -> Self:
        rows = list(spelled_out(selection.choices))
        if selection.recipe is not None:
            book, rows = beside_a_recipe(book, rows, selection)
        stated, rows = parted(book, rows)
        selection = _with_settings(selection, settings_in(rows))
        selection = replace(selection, choices=[*rows, *stated.rows])
        if (recipe := selection.recipe or recipe_on_the_sheet(stated, selection)) is not None:
            selection = replace(selection, recipe=recipe)
        if recipe is not None and "solver" not in recipe.settings:
            survey = cls(book, selection, clock, views_of(book), Filter([]), [], stated=stated)
            return survey._with_ranges()._with_choices()
        if recipe is not None:
            selection = replace(selection, sheet=recipe.settings["solver"], active_sheet=None)
        as_saved, book = book, _with_same_names(book, selection.same)
        kept = Filter(
            [pair_in(text, "only", "Scenario=Base") for text in selection.only], selection.each
        )
        views = views_of(book, selection.within)
        survey = cls(book, selection, clock, views, kept, [], stated=stated, as_saved=as_saved)
        survey = survey._with_ranges()
        if len(views) > 1 and not (selection.points_anywhere or selection.only or selection.each):
            likely = related(views.values())
            survey = replace(survey, found=find_tables(likely, clock, kept))
            if len(likely) == len(views) or survey.problems(survey.every_assignment):
                return survey
        given = [said.area for said in survey.flagged if said.value != Role.IGNORE and said.area]
        grids = [area for area in (*given, *survey.costs) if min(area.shape) > 1]
        found = find_tables(views.values(), clock, kept, [] if survey.margins else grids)
        return replace(survey, found=found)._with_choices()

    def told(self, flags: Sequence[Statement]) -> Self:
        """As it would be with these flags too."""
        selection = self.selection.told(flags)
        if any(said.flag in (Flag.ONLY, Flag.SAME, Flag.EACH) for said in flags):
            anew = self.of(self.as_saved or self.book, selection, self.clock)
            return replace(anew, cuts=self.cuts)
        return replace(self, selection=selection)._with_ranges()

    def by_keys(self) -> Self:
        """With the tables found again, by the keys that lists share."""
        found, kept = self._keyed_tables()
        return replace(self, found=found, filter=kept)._with_choices(lambda: self.found)

    def _keyed_tables(self) -> tuple[list[Table], Filter]:
        if not self.keyed:
            kept = Filter(self.filter.pairs)
            self.keyed.append((keyed_tables(self.views.values(), self.clock, kept), kept))
        return self.keyed[0]

    def fitting_its_roles(self) -> Self:
        """A range that cuts through these tables may be just one of those found by keys."""
        if self._takes_its_roles():
            return self
        other = self.by_keys()
        return other if other._takes_its_roles() else self

    def _takes_its_roles(self) -> bool:
        try:
            return self.tables is not None
        except InputError:
            return False

    def with_cells(self, areas: Iterable[Area]) -> Self:
        """With a table for each of these areas that has none, such as a setting."""
        taken = [table.area for table in self.tables if table.area.size > 1 or len(table.axes) > 1]
        used = [area for pin in self.steering if (area := pin.area) and pin.role != Role.IGNORE]
        new = [area for area in areas if area.size == 1 or not any(map(area.overlap, taken))]
        new = [area for area in new if area not in used]
        loose = [loose_table(self.views[area.sheet], area) for area in new]
        replaced = {table.area for table in loose}
        found = [*(table for table in self.found if table.area not in replaced), *loose]
        return replace(self, found=found) if loose else self

    def _with_ranges(self) -> Self:
        book, selection = self.book, self.selection
        if selection.sheet is not None:
            selection = replace(selection, sheet=existing_sheet(book, selection.sheet).name)
        if selection.margins and not selection.costs:
            raise InputError("--margin needs --cost as well. Give both, or neither.")
        costs = [area for text in selection.costs for area in resolve(book, text, selection.sheet)]
        scope = selection.sheet or (costs[0].sheet if costs else None)
        margins = [area for text in selection.margins for area in resolve(book, text, scope)]
        names = [pair for pair in selection.roles if _closes_by_name(book, *pair)]
        flagged = [
            Statement(flag, value, area)
            for flag, own in (
                (Flag.USE, selection.roles),
                (Flag.TIMES, selection.times),
                (Flag.SET, selection.options),
            )
            for text, value in own
            if (text, value) not in names
            for area in resolve(book, text, scope)
        ]
        flagged += [Statement(Flag.CLOSED, closing_name(text)) for text, _ in names]
        return replace(self, selection=selection, costs=costs, margins=margins, flagged=flagged)

    def _with_choices(self, other_tables: Callable[[], list[Table]] | None = None) -> Self:
        selection = self.selection
        rows = [row for row in selection.choices if not is_entry(row)]

        @cache
        def others() -> Keys:
            return Keys(other_tables() if other_tables else self._keyed_tables()[0], self.views)

        choices = matched(rows, Keys(self.found, self.views), others, not selection.within)
        choices = replace(
            choices, stated=self.stated.ignored if selection.recipe else self.stated.rows
        )
        survey = replace(self, choices=choices)
        picked = [pin for pin in choices.pins if pin.role == Role.COST and self._is_problem(pin)]
        here = selection.sheet or (None if selection.prefers_choices else selection.active_sheet)
        if (
            here
            and picked
            and here not in {pin.sheet for pin in picked}
            and self._has_problem(here)
        ):
            # A problem on the sheet that the user is on comes before one that was picked earlier.
            rows = [pin.row for pin in picked if pin.row]
            pins = [pin for pin in choices.pins if pin not in picked]
            return replace(self, choices=replace(choices, pins=pins, kept=[*choices.kept, *rows]))
        models = [
            p.sheet for p in survey.pins if p in picked and not p.area and p.sheet in self.views
        ]
        if models and not selection.sheet:
            return replace(survey, selection=replace(selection, sheet=models[0], active_sheet=None))
        return survey

    def _is_problem(self, pin: Pin) -> bool:
        return pin.area is None or any(t.area == pin.area and len(t.axes) > 1 for t in self.found)

    def _has_problem(self, sheet: str) -> bool:
        costs = (one.costs.table.sheet for one in self.problems(self.every_assignment))
        return sheet in {*costs, *(n.scope for n in self.book.names if n.name == "solver_adj")}

    @cached_property
    def pins(self) -> list[Pin]:
        """The roles that hold, from the flags and from the Inputs sheet."""
        age = 3 if self.selection.roles_give_way else 0
        given = [(said.area, said.value) for said in self.flagged if said.flag == Flag.USE]
        given += [(area, Role.COST) for area in self.costs if not self.margins]
        flagged = [Pin(area.sheet, area, role, age) for area, role in given if area]
        return without_outdated([*self.choices.pins, *flagged], self.found)

    @property
    def steering(self) -> list[Pin]:
        return [pin for pin in self.pins if (pin.area, pin.role) not in self.confirmed]

    @property
    def closed(self) -> list[float]:
        return [own for own in map(figure_in, self.selection.closed) if own is not None]

    @property
    def same(self) -> dict[str, str]:
        return dict(pair_in(text, "same", "Soups=Soup") for text in self.selection.same)

    def statements(self, used: Sequence[Table] = ()) -> Statements:
        """A factor on the whole of one of the `used` tables is that table's already."""
        names = [text for text in self.selection.closed if figure_in(text) is None]
        names += [said.value for said in self.flagged if said.flag == Flag.CLOSED]
        parts = [
            (part, factor)
            for area, factor in self.factors
            for table in dict.fromkeys(used)
            if (part := table.area.overlap(area)) not in (None, table.area) and part
        ]
        ignored = (said.area for said in self.flagged if said.value == Role.IGNORE and said.area)
        return Statements(
            self.closed,
            [name.strip().removeprefix(NAMED) for name in names],
            list(dict(parts).items()),
            list(ignored) if self.margins else self.cuts,
            self.options,
            self.stated.entries,
        )

    @cached_property
    def options(self) -> list[GivenOptions]:
        stored = [
            GivenOptions(area, keys_in(row.options, row.where), row.where, row.role, bool(row.role))
            for area, row in self.choices.options.items()
        ]
        flags = (said for said in self.flagged if said.flag == Flag.SET)
        return stored + [
            GivenOptions(s.area, keys_in(s.value, str(s)), str(s)) for s in flags if s.area
        ]

    def areas_given(self, role: str) -> list[Area]:
        return [pin.area for pin in self.pins if pin.area and pin.role == role]

    @cached_property
    def factors(self) -> list[tuple[Area, float]]:
        """The newest last."""
        flagged = [(said.area, said.value) for said in self.flagged if said.flag == Flag.TIMES]
        stored = list(self.choices.factors.items())
        given = [*flagged, *stored] if self.selection.roles_give_way else [*stored, *flagged]
        return [(area, factor_in(text) or 1.0) for area, text in given if area]

    @cached_property
    def tables(self) -> list[Table]:
        roles = [(pin.area, pin.role) for pin in self.steering if pin.area]
        tables = multiplied(pinned(self.found, self.views, roles, self.cuts), self.factors)
        tables = without_ignored_labels(tables, [a for a, role in roles if role == Role.IGNORE])
        own = (one for one in self.options if "latest" in one.keys)
        return dated(tables, [(one.area, str(one.keys["latest"])) for one in own])

    @cached_property
    def lister(self) -> Lister:
        pins = [pin for pin in self.pins if pin.row]
        tables = [] if self.selection.recipe and not self.found else self.tables
        return Lister(tables, self.views, replace(self.choices, pins=pins))

    @property
    def notes(self) -> list[str]:
        """On what the user has said."""
        rows = [(pin.row, pin) for pin in self.pins if pin.row and pin.area]
        chosen = [
            f"{self.lister.table_at(pin.area)} is {quoted(pin.role)}" for _, pin in rows if pin.area
        ]
        notes = [*self.book.notes, *self.choices.notes, *self.filter.notes]
        if not chosen:
            return notes
        return [*notes, Reminder(f"As chosen on the Inputs sheet, {listing(chosen, 4)}.")]

    def around(self, assignment: Assignment) -> Self:
        """With only the tables that could bear on one problem."""
        index = LabelIndex(self.tables)
        near = index.near(axis for table in assignment.tables for axis in table.axes)
        near += index.near(axis for table in near for axis in table.axes if len(table.axes) > 1)
        blocks = {table.block for table in (*near, *index.pinned)}
        return replace(self, found=[t for t in self.found if t.block in blocks or t.shape == LOOSE])

    @cached_property
    def every_assignment(self) -> list[Assignment]:
        return self.assignments()

    def assignments(self, only_given: bool = False, at: Area | None = None) -> list[Assignment]:
        """One for each table that could be the costs, whether or not it has amounts."""
        index, found = LabelIndex(self.tables), list[Assignment]()
        looks = LOOKS + LOOKS_PER_TABLE * len(self.tables)
        given: list[Assignment] = []
        for costs in possible_costs(index, self.selection.network):
            is_given = any(table.pinned for table in costs.tables)
            if (given and not is_given) or at not in (None, costs.table.area):
                continue
            self.clock.check("Looking for the problem")
            found.append(assign(costs, index, self.selection, only_given))
            if is_given:
                given.append(found[-1])
            looks -= 1 + sum(index.crowd(dimension.axes[0]) for dimension in costs.dimensions)
            if looks < 0:
                break
        if any(one.has_both_ends or one.doubt for one in given):
            return given
        return found if any(one.has_both_ends for one in found) else given or found

    def problems(self, assignments: Sequence[Assignment]) -> list[Assignment]:
        """Those that are a problem or a question, and are not just a part of another."""
        whole = [
            one for one in assignments if one.doubt or (one.has_both_ends and one.has_evidence)
        ]
        if not whole and self.selection.assignment:
            whole = [one for one in assignments if not one.margins and not one.costs.plan_sign]
            whole = [one for one in whole if one.costs.hint in PRICES] or whole
        if any(not one.doubt or one.costs.hint in PRICES for one in whole):
            # A mere doubt elsewhere needs costs to count.
            whole = [
                one
                for one in whole
                if not one.doubt
                or ((one.costs.hint in PRICES or one.costs.rivals) and not one.costs.is_by_period)
            ]
        explained = {
            table
            for one in whole
            if not one.costs.plan_sign
            for table in one.tables
            if table not in one.costs.tables
        }
        amounts = {
            use.table for one in whole if not one.costs.plan_sign for use in one.margins.values()
        }

        priced = {
            u.table for one in whole if one.costs.hint in PRICES for u in one.margins.values()
        }

        def is_own_problem(one: Assignment) -> bool:
            shared = [use.table in priced for use in one.margins.values()]
            if one.costs.hint not in PRICES and any(shared) and not all(shared):
                return False  # other figures for the same places
            plans = bool(one.costs.plan_sign) and any(
                use.table in amounts for use in one.margins.values()
            )
            return not plans and (
                one.costs.table not in explained
                or bool(one.costs.table.pinned and one.costs.rivals)
            )

        return list(filter(is_own_problem, whole)) or whole


def _with_settings(selection: Selection, stored: Sequence[Statement]) -> Selection:
    """Those from the Inputs sheet, unless a flag keeps other rows of the same column."""
    columns = {
        text.partition("=")[0].casefold() for text in (*selection.only, selection.each or "")
    }
    return selection.told(
        said
        for said in stored
        if said.value not in (*selection.same, *selection.closed)
        and not (said.flag == Flag.EACH and (selection.each or said.value.casefold() in columns))
        and not (said.flag == Flag.ONLY and said.value.partition("=")[0].casefold() in columns)
    )


def _closes_by_name(book: Book, text: str, role: str) -> bool:
    """As `--use Turin=closed` does."""
    is_range = "!" in text or any(book.areas(text, sheet.name) for sheet in book.sheets)
    return role == "closed" and not is_range


def _with_same_names(book: Book, texts: Sequence[str]) -> Book:
    for text in texts:
        name, meant = pair_in(text, "same", "Soups=Soup")
        book = book.with_label_replaced(name, meant)
    return book
