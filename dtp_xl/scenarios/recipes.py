"""What-ifs on a problem that comes from a recipe, whether that was guessed or stated."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from dtp_xl.core.model.problem import Problem
from dtp_xl.errors import InputError
from dtp_xl.recipe.catalogue import COSTS, MARK, ROLES
from dtp_xl.recipe.compile.amounts import margin_tables
from dtp_xl.recipe.compile.edits import Edit, decides_routes
from dtp_xl.recipe.compile.problem import compiled
from dtp_xl.recipe.compile.work import is_per_period
from dtp_xl.recipe.located import SOURCE, Located, Over, RoleTable
from dtp_xl.scenarios.grammar import Change
from dtp_xl.scenarios.who import NamedItem, OtherAxesError, Who
from dtp_xl.sheets.text import clean
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import either

_UNIT = re.compile(r" ?[(\[].*")


class RecipeTarget:
    """Compiles the problem again, as if the figures had been typed in their cells."""

    caveat = ""

    def __init__(self, located: Located) -> None:
        self.located = located

    @cached_property
    def verbs(self) -> dict[str, list[RoleTable]]:
        """The tables that each word stands for. A role outranks a name."""
        located, margins = self.located, margin_tables(self.located)
        distances = located.with_role("coordinates")[:1]
        tables = [t for t in located.tables if t.role not in ("plan", "coordinates")]
        tables = [table for table in tables if ROLES[table.role].blank is not MARK]
        by_role, by_name = defaultdict(list), defaultdict(list)
        for table in tables:
            name = clean(table.name).casefold()
            for own in {name, _UNIT.sub("", name)} - {""}:
                by_name[own].append(table)
            is_supply = table in margins and table.over[:1] == (SOURCE,)
            for own in {
                "cost" if table.role in COSTS else table.role,
                *(["supply"] if is_supply else []),
            }:
                by_role[own].append(table)
        by_role["cost"] = sorted([*distances, *by_role["cost"]], key=self._is_no_freight)
        usual = {"distance": distances, "capacity": by_role["supply"]}
        if located.is_of_profits:
            usual["profit"] = [table for table in by_role["cost"] if not table.options.subtract]
            by_role["cost"] = [t for t in by_role["cost"] if t.options.subtract] or usual["profit"]
        verbs = usual | by_name | {role: own for role, own in by_role.items() if own}
        return {verb: own for verb, own in verbs.items() if own}

    def _is_no_freight(self, table: RoleTable) -> bool:
        return not {0, 1} <= set(self._axes_of(table))

    def _axes_of(self, table: RoleTable) -> Over:
        located = self.located
        if table.role == "coordinates":
            return 0, 1
        each = [located.place_of(key) for key in table.options.each]
        each += [located.period] * (is_per_period(table) and table in margin_tables(located))
        return located.roots([*table.over, *(k for k in each if k is not None)])

    def axes_for(self, verb: str) -> list[Over]:
        """For each of its tables, the axes by whose items a change can be narrowed down."""
        base = self.located.base
        return [base if decides_routes(t) else self._axes_of(t) for t in self.verbs[verb]]

    def edits(self, change: Change, names: Sequence[NamedItem], who: Who) -> list[Edit]:
        """Of several tables, it is for those that are by the axes which it names."""
        if (operation := change.operation) is None:
            return [Edit(who.conditions(names, self.located.base))]
        tables, edits, faults = self.verbs[change.verb], [], []
        for table in tables:
            try:
                edits.append(Edit(who.conditions(names, self._axes_of(table)), table, operation))
            except OtherAxesError as fault:
                faults.append(fault)
        if not edits:  # one grid of costs can serve all the products, and still change for one
            if not (costs := [table for table in tables if decides_routes(table)]):
                raise faults[0]
            conditions = who.conditions(names, self.located.base)
            edits = [Edit(conditions, table, operation) for table in costs]
        is_total = change.verb in ("cost", "profit") and len(edits) > 1 and operation.plus
        return _one_cost(change, edits) if is_total else edits

    def changed(self, edits: Sequence[Edit]) -> Problem:
        return compiled(self.located, edits=edits).problem


def _one_cost(change: Change, edits: list[Edit]) -> list[Edit]:
    """A unit cost is the sum of its tables, so a figure is added to just one of them."""
    named = {edit.table.name: edit for edit in edits if edit.table}
    if own := [edit for name, edit in named.items() if name.casefold() == change.verb]:
        return own
    if edits[0].operation.sets:
        raise InputError(
            f"A unit's {change.verb} has several parts. In place of {quoted(change.verb)}, write "
            f"{either([quoted(name) for name in named])}."
        )
    return edits[:1]
