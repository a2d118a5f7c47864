"""Excel Solver's model of a sheet, read from the hidden names that Solver leaves behind."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.errors import InputError
from dtp_xl.layouts import inferred
from dtp_xl.layouts.draft import Draft
from dtp_xl.layouts.formula_parser import FormulaError
from dtp_xl.layouts.linear import Evaluator, Term
from dtp_xl.layouts.reading import Reading, Source
from dtp_xl.layouts.sums import InexpressibleError, Sum, bounded, joined, sums_reading
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.text import OPPOSITE
from dtp_xl.sheets.values import Purpose, ValueReader, cell_list
from dtp_xl.sheets.view import Cells, Role, View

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

    def _setting(self, name: str) -> int | None:
        text = self.text(name).strip('"')
        return int(text) if text.isdecimal() else None

    def fallback_note(self, reason: UnusableError) -> str:
        kept = ["maximise"] * self.maximize + ["whole units"] * self.integer
        return (
            f"Excel Solver's model on {self.sheet} could not be used, because {reason}. The "
            "problem was read from the layout instead, without Solver's constraints"
            + (f" but with its choice of: {', '.join(kept)}." if kept else ".")
        )

    def is_about(self, draft: Draft) -> bool:
        """Whether a layout reading could be of this model: it shares a sheet with it."""
        areas = [*draft.cost_areas, *(margin.amounts.area for margin in draft.margins)]
        sheets = {self.sheet, *(area.sheet for area in self.plan)}
        return any(area.sheet in sheets for area in areas)

    def read(self, maximize: bool, layouts: list[Draft]) -> Reading:
        """Raises UnusableError for stale names, and InputError for what cannot be expressed."""
        if not self.plan or any(area.sheet not in self.views for area in self.plan):
            raise UnusableError("its plan cells no longer exist")
        if not 1 < sum(area.size for area in self.plan) <= MOST_PLAN_CELLS:
            raise UnusableError(f"its plan cells, {cell_list(self.plan)}, are not a plan")
        if not self.relations:
            raise UnusableError("it has no constraints")
        return _Translation(self, layouts).reading(maximize or self.maximize)


class _Translation:
    def __init__(self, model: SolverModel, layouts: list[Draft]) -> None:
        self.model, self.views, self.layouts = model, model.views, layouts
        self.cells = list(dict.fromkeys(cell for area in model.plan for cell in area.cells()))
        self.places = {cell: place for place, cell in enumerate(self.cells)}
        self.home = Area.cell(model.sheet, 1, 1)
        self.values_only = not model.book.has_formulas and len(model.plan) == 1
        self.notes = [inferred.NOTE] * self.values_only
        self.closed: set[int] = set()
        self.cost_cells: dict[int, list[Area]] = {}

    @cached_property
    def reader(self) -> ValueReader:
        views = {self.views[self.model.sheet], self.views[self.cells[0].sheet]}
        everything = [Cells(v, np.arange(v.height), np.arange(v.width)) for v in views]
        return ValueReader(everything, self.model.book.decimal_mark)

    def reading(self, maximize: bool) -> Reading:
        sums = self._constraints()
        costs = self._costs()
        self.notes += self.reader.finish()
        costs[list(self.closed)] = np.inf
        reading = sums_reading(self.views, self.cells, costs, sums, maximize)
        if self.model.text("solver_neg") == "2":
            self.notes.append(
                "Amounts are kept at 0 or more, though Solver's option for it is off."
            )
        if self.model.text("solver_typ") == "3":
            reason = "Solver is to reach a given value, not the least cost"
            raise InexpressibleError(self.cells[0], "The goal of the plan", reason)
        used = joined([cell for cells in self.cost_cells.values() for cell in cells])
        sources = [
            Source("Profits" if maximize else "Costs", used or self.model.plan),
            *reading.sources,
            Source("Your plan", self.model.plan),
        ]
        layout = f"Excel Solver model on {self.model.sheet}"
        return replace(
            reading, layout=layout, sources=sources, notes=self.notes, integer=self.model.integer
        )

    def _role(self, cell: Area) -> Role:
        return self.views[cell.sheet].role_at(cell)

    def _read(self, cell: Area, purpose: Purpose) -> float:
        view = self.views[cell.sheet]
        if view.sheet.place(cell.top, cell.left) is None:
            view = View(view.sheet.opened([cell]))
        row, column = view.sheet.place(cell.top, cell.left) or (0, 0)
        value = float(self.reader.read(Cells.line(view, np.array([row]), column), purpose)[0, 0])
        return 0.0 if math.isnan(value) else value

    def _number(self, cell: Area) -> float:
        """A figure in a formula, where a blank is 0 as in Excel."""
        return 0.0 if self._role(cell) == Role.BLANK else self._read(cell, "figure")

    def _evaluator(self, number_cost: bool = False) -> Evaluator:
        def factor(cell: Area, routes: list[int]) -> float:
            if not number_cost or len(routes) > 1:
                return self._number(cell)
            self.cost_cells.setdefault(routes[0], []).append(cell)
            return self._number(cell) if self._role(cell) == Role.NUMBER else 0.0

        return Evaluator(self.model.book, self.views, self.places, self._number, factor)

    def _constraints(self) -> list[Sum]:
        evaluator, model = self._evaluator(), self.model
        sums: list[Sum] = []
        whole: dict[int, set[int]] = {INTEGER: set(), BINARY: set()}
        stale = []
        for number, relation in model.relations.items():
            left, right = (model.text(f"solver_{side}{number}") for side in ("lhs", "rhs"))
            areas = model.book.areas(left, model.sheet)
            if (
                not areas
                or relation is None
                or (relation in SENSES and (not right or "#REF" in right))
            ):
                stale.append(f"its constraint {number} points to cells that no longer exist")
            elif relation in SENSES:
                try:
                    sums += self._sums(evaluator, areas, SENSES[relation], right, number)
                except UnusableError as error:
                    stale.append(str(error))
            elif relation in whole:
                inside = (c for c in self.cells if any(area.overlap(c) for area in areas))
                whole[relation] |= {self.places[cell] for cell in inside}
            else:
                raise InexpressibleError(areas[0], "Solver's constraint", 'it is "all different"')
        direct = [one for one in sums if len(one.routes) == 1 and one.cell in self.places]
        sums = [one for one in sums if len(one.routes) > 1 or one.cell not in self.places]
        direct += [bounded(frozenset([r]), "<=", 1, self.cells[r]) for r in sorted(whole[BINARY])]
        self._check_route_limits(direct, sums)
        if stale:
            raise UnusableError(stale[0])
        if model.integer and (loose := set(self.places.values()).difference(*whole.values())):
            reason = "it is for only some of the plan's cells"
            raise InexpressibleError(
                self.cells[min(loose)], "The missing whole-unit constraint", reason
            )
        if not sums:
            raise UnusableError("none of its constraints is a sum of the plan")
        return sums

    def _sums(
        self, evaluator: Evaluator, areas: list[Area], sense: str, right: str, family: int
    ) -> list[Sum]:
        if sum(area.size for area in areas) > MOST_PLAN_CELLS:
            raise UnusableError(f"its constraint on {areas[0]} is too large")
        cells = [cell for area in areas for cell in area.cells()]
        others = self.model.book.areas(right, self.model.sheet)
        other_cells = [
            cell for area in others or [] if area.size <= len(cells) for cell in area.cells()
        ]
        if others and len(other_cells) not in (1, len(cells)):
            raise UnusableError(f"the two sides of its constraint on {areas[0]} differ in size")
        sums = []
        for place, cell in enumerate(cells):
            other = other_cells[place % len(other_cells)] if others else None
            texts = [cell.absolute, other.absolute if other else right.strip('"')]
            if self.values_only and cell not in self.places:
                found, formula = inferred.line_total(
                    self.views, self.model.plan[0], [cell, other or cell]
                )
                texts[found != cell] = formula
            try:
                sides = [evaluator.evaluate(text, self.home)[0] for text in texts]
                if (one := self._sum(evaluator, sides, sense, cell, other)) is not None:
                    sums.append(replace(one, family=family))
            except FormulaError as error:
                if "#REF" in str(error) or "it holds #" in str(error):
                    raise UnusableError(f"the formula in {cell} has lost its cells") from None
                raise InexpressibleError(cell, "Solver's constraint", str(error)) from None
        return sums

    def _sum(
        self, evaluator: Evaluator, sides: list[Term], sense: str, cell: Area, other: Area | None
    ) -> Sum | None:
        if not sides[0].weights and not sides[1].weights:
            if all(side.cell and self._role(side.cell) == Role.BLANK for side in sides):
                return None
            if "#REF" in evaluator.formula(cell) or "SUMIF" not in evaluator.formula(cell).upper():
                raise UnusableError(f"its constraint on {cell} does not depend on the plan")
        if not sides[0].weights and other is not None:  # the data is on the left
            sides, sense, cell, other = sides[::-1], OPPOSITE[sense], other, cell
        left, right = evaluator.plain(sides[0]), evaluator.plain(sides[1])
        if (
            sides[1].cell is not None
            and self._role(sides[1].cell) == Role.BLANK
            and cell not in self.places
        ):
            self._read(sides[1].cell, "amount")
        weights = dict(left.weights)
        for route, weight in right.weights.items():
            weights[route] = weights.get(route, 0.0) - weight
        weights = {route: weight for route, weight in weights.items() if weight}
        amount = right.constant - left.constant
        if not weights:
            if (amount < 0 and sense != ">=") or (amount > 0 and sense != "<="):
                raise InputError(
                    f"Solver's constraint on {cell} adds up no routes, so it cannot be met. Check "
                    "its label and its formula.",
                    (cell.sheet, cell.a1),
                )
            return None
        weight = next(iter(weights.values()))
        if not all(math.isclose(weight, one) for one in weights.values()):
            raise FormulaError("it is not a plain sum of routes, since they count unequally")
        if weight != 1 and weight != -1:
            self.notes.append(f"Solver's constraint on {cell} is divided by {abs(weight):g}.")
        one = bounded(
            frozenset(weights),
            sense if weight > 0 else OPPOSITE[sense],
            amount / weight + 0.0,
            cell,
        )
        return replace(one, amount=other, label=evaluator.criteria.get(cell, ""))

    def _check_route_limits(self, limits: list[Sum], sums: list[Sum]) -> None:
        """A limit on one route is fine if it closes the route or if the margins imply it."""
        most = np.full(len(self.cells), np.inf)
        for one in sums:
            most[list(one.routes)] = np.minimum(most[list(one.routes)], one.upper)
        for limit in limits:
            (route,) = limit.routes
            if limit.lower > 0 or (limit.upper != 0 and limit.upper < most[route]):
                raise InexpressibleError(
                    limit.cell, "Solver's constraint", "it limits a single route"
                )
            if limit.upper == 0:
                self.closed.add(route)
            elif limit.upper < math.inf:
                self.notes.append(
                    "Solver's limits on single routes follow from today's margins. They are not "
                    "applied when the margins are raised."
                )
        if self.closed:
            cells = cell_list([self.cells[route] for route in sorted(self.closed)])
            self.notes.append(f"Solver's constraints close the routes in {cells}.")

    def _costs(self) -> Floats:
        stated = next(iter(self.model.book.areas("solver_opt", self.model.sheet) or []), None)
        cell, term = stated, None
        try:
            term = None if stated is None or stated.size > 1 else self._objective(stated)
        except FormulaError as error:
            if stated is not None and "#" not in str(error):
                raise InexpressibleError(stated, "Solver's objective", str(error)) from None
        if term is None or 2 * len(term.weights) <= len(self.cells) or not self._is_priced(term):
            cell, term = self._search_objective()
            pointed = f"points to {stated}, which is not the plan's cost" if stated else "is lost"
            taken = f"{cell} is used" if cell else f"The costs are taken from {self._layout_area()}"
            self.notes.append(f"Solver's objective {pointed}. {taken} instead.")
        if term.constant and cell is not None:
            reason = f"it adds a fixed {term.constant:g} that belongs to no route"
            raise InexpressibleError(cell, "Solver's objective", reason)
        costs = np.array([term.weights.get(route, 0.0) for route in range(len(self.cells))])
        if cell is not None and not self._are_as_typed(costs):
            self.notes.append(
                f"The unit costs are worked out from the formula in {cell}, and differ from the "
                "figures in the cost cells."
            )
        for route, cells in self.cost_cells.items():
            odd = [cell for cell in cells if self._role(cell) != Role.NUMBER]
            # A blank closes a route only if no other cell prices it: a surcharge may be blank.
            for one in odd if len(odd) == len(cells) else [c for c in odd if self._role(c)]:
                costs[route] += self._read(one, "cost")
        if free := [cell for route, cell in enumerate(self.cells) if route not in term.weights]:
            self.notes.append(f"Solver's objective leaves out {cell_list(free)}, so they are free.")
        return costs

    def _are_as_typed(self, costs: Floats) -> bool:
        return all(
            math.isclose(costs[route], self._number(cells[0]))
            for route, cells in self.cost_cells.items()
            if self._role(cells[0]) == Role.NUMBER
        )

    def _objective(self, cell: Area) -> Term:
        self.cost_cells = {}
        text = cell.absolute
        if self.values_only:
            text = inferred.plan_cost(self.views, self.model.plan[0], self._layout_area(), cell)
        term = self._evaluator(number_cost=True).evaluate(text, self.home)[0]
        return term if term.weights else Term()

    def _is_priced(self, term: Term) -> bool:
        return bool(self.cost_cells) or len(set(term.weights.values())) > 1

    def _search_objective(self) -> tuple[Area | None, Term]:
        """The one cell that prices the whole plan; failing that, the layout's costs."""
        found: dict[tuple[float, ...], Area] = {}
        faults = list(self.reader.faults)
        for sheet in dict.fromkeys([self.model.sheet, self.cells[0].sheet]):
            for row, column in list(self.views[sheet].sheet.formulas)[:2000]:
                try:
                    term = self._objective(cell := Area.cell(sheet, row, column))
                except FormulaError:
                    continue
                if (
                    len(term.weights) == len(self.cells)
                    and self._is_priced(term)
                    and all(map(self.cost_cells.get, term.weights))
                ):
                    found.setdefault(
                        (term.constant, *(term.weights[r] for r in sorted(term.weights))), cell
                    )
        self.reader.faults = faults
        if len(found) == 1:
            return (cell := next(iter(found.values()))), self._objective(cell)
        area = self._layout_area()
        if area is None:
            raise UnusableError("its objective is not the cost of the plan")
        self.cost_cells = {route: [cell] for route, cell in enumerate(area.cells())}
        numbers = (self._number(c) if self._role(c) == Role.NUMBER else 0.0 for c in area.cells())
        return None, Term(weights=dict(enumerate(numbers)))

    def _layout_area(self) -> Area | None:
        """The costs that the layout shows, if they are a twin of the plan."""
        if len(self.layouts) != 1 or len(self.model.plan) != 1:
            return None
        draft, plan = self.layouts[0], self.model.plan[0]
        area = draft.cost_areas[0]
        if len(draft.blocks) > 1 or area.shape != plan.shape or area.overlap(plan):
            return None
        view = self.views[plan.sheet]
        for axis, step in zip(draft.axes[:2], ((1, 0), (0, 1)), strict=True):
            start = plan.top - step[1], plan.left - step[0]
            places = [
                view.sheet.place(start[0] + i * step[0], start[1] + i * step[1])
                for i in range(axis.size)
            ]
            keys = [view.key(*place) if place else "" for place in places]
            if keys != axis.keys and set(keys) == set(axis.keys):
                return None  # the same labels in another order
        return area
