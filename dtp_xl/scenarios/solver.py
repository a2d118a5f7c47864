"""What-ifs on an Excel Solver model: its routes' costs, and the amounts of its constraints."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Bools
from dtp_xl.core.model.columns import on_columns
from dtp_xl.core.model.margins import Family
from dtp_xl.core.model.model import Model, ObjectiveTerm
from dtp_xl.core.model.problem import Problem, problem_of
from dtp_xl.errors import InputError
from dtp_xl.recipe.compile.edits import Edit, can_tell, holding
from dtp_xl.recipe.compile.lines import Lines
from dtp_xl.recipe.located import ENDS, Axis, Located, Over, RoleTable, Settings
from dtp_xl.scenarios.grammar import Change
from dtp_xl.scenarios.who import NamedItem, Who
from dtp_xl.wording import number

_ROLES = "supply", "demand"


class SolverTarget:
    """A model has no tables, so each family of margins, and the costs, get an empty one."""

    caveat = "The Solver model's other constraints stay as they are, even if they use those cells."

    def __init__(self, model: Model) -> None:
        self._model, space = model, model.space
        keys = [*ENDS, *(name.casefold() for name in space.names[2:])]
        axes = list(map(Axis, keys, space.names, space.labels))
        settings = Settings(model.maximize, network=model.is_network)
        self.located = Located(axes, len(axes), (), range(len(axes)), settings)
        self._costs = RoleTable("cost", "Profit" if model.maximize else "Cost", ())
        self._families: dict[RoleTable, int] = {}
        self.verbs = {name: [self._costs] for name in ("cost", self._costs.name.casefold())}
        for place, family in enumerate(model.families):
            role = _ROLES[family.over[0]] if family.over[0] < len(_ROLES) else "amount"
            table = RoleTable(role, role.capitalize(), ())
            self._families[table] = place
            for verb in (role, *(["capacity"] if role == "supply" else [])):
                self.verbs.setdefault(verb, []).append(table)

    def axes_for(self, verb: str) -> list[Over]:
        """For each of its tables, the axes by whose items a change can be narrowed down."""
        if self.verbs[verb] == [self._costs]:
            return [self.located.base]
        return [self._model.families[self._families[table]].over for table in self.verbs[verb]]

    def edits(self, change: Change, names: Sequence[NamedItem], who: Who) -> list[Edit]:
        if change.operation is None:
            return [Edit(who.conditions(names, self.located.base))]
        if change.verb in ("cost", "profit"):
            return [Edit(who.conditions(names, self.located.base), self._costs, change.operation)]
        if change.verb == "demand" and not self._model.conserved and change.operation.times != 1:
            raise InputError(
                "In this Solver model a demand may have stock taken off it. Change it by a number "
                'of units, as with "+20".'
            )
        tables = self.verbs[change.verb]
        families = [self._model.families[self._families[table]] for table in tables]
        axes = [k for family in families for k in family.over]
        edits = [Edit(who.conditions(names, axes), table, change.operation) for table in tables]
        for edit, table, family in zip(edits, tables, families, strict=True):
            is_switched = self._is_switched(self._families[table])
            is_scaled = not change.operation.plus
            if (
                not is_scaled
                and (holding(edit.conditions, self._lines(family)) & is_switched).any()
            ):
                raise InputError(
                    "In this Solver model that amount depends on a yes/no cell. Change it by a "
                    'percentage, as with "+10%".'
                )
        return edits

    def changed(self, edits: Sequence[Edit]) -> Problem:
        model = self._model
        for edit in sorted(edits, key=lambda edit: edit.table is None):
            for table, place in self._families.items():
                if edit.table in (table, None):
                    model = self._with_amounts(model, table, place, edit)
            if edit.table in (self._costs, None):
                model = self._with_costs(model, edit)
        return problem_of(model)

    def _lines(self, family: Family) -> Lines:
        return Lines(self.located, dict(zip(family.over, family.items.T, strict=True)), family.size)

    def _is_switched(self, place: int) -> Bools:
        """The rows such as `shipped <= capacity * open`, whose amount is a switch's weight."""
        switches, (rows, family) = self._model.switches, list(self._model.family_rows())[place]
        if switches is None or switches.entries is None:
            return np.zeros(family.size, bool)
        return np.isin(np.arange(rows.start, rows.stop), switches.entries.indices)

    def _with_amounts(self, model: Model, table: RoleTable, place: int, edit: Edit) -> Model:
        rows, family = list(model.family_rows())[place]
        if not can_tell(edit.conditions, lines := self._lines(family)):
            return model
        switches, weights = model.switches, np.zeros(family.size)
        if switches is not None and switches.entries is not None:
            weights = switches.entries.sum(axis=1)[rows]
        every = np.ones(family.size, bool)
        totals, named = edit.applied(table, lines, family.amounts - weights, every)
        if (totals[named] < 0).any():
            line = int(np.where(named, totals, 0).argmin())
            raise InputError(
                f"The amount of {lines.whole_text(line)} would be {number(totals[line])}, below 0."
            )
        amounts = np.where(named, edit.operation.of(family.amounts), family.amounts)
        if switches is not None and switches.entries is not None:
            entries = switches.entries.copy()
            entries.data[np.isin(entries.indices, rows.start + np.flatnonzero(named))] *= (
                edit.operation.times
            )
            model = replace(model, switches=replace(switches, entries=entries))
        ceilings = np.maximum(family.ceilings, amounts)
        changed = replace(family, amounts=amounts, ceilings=ceilings)
        if edit.table is None:
            changed = replace(changed, floor=np.where(named, 0.0, family.floor))
        elif (named & (family.senses == "<=") & (amounts < family.floor)).any():
            raise InputError("That amount would be below the least that the model asks for.")
        return replace(model, slots=[changed if slot is family else slot for slot in model.slots])

    def _with_costs(self, model: Model, edit: Edit) -> Model:
        size, values = model.route_count, model.costs.values.copy()
        routes = model.costs.routes(np.arange(size))
        lines, is_open = (
            Lines(self.located, dict(enumerate(routes.T)), size),
            values[:size] < np.inf,
        )
        if edit.table is None:
            closed = holding(edit.conditions, lines) & is_open
            edit.closed_routes = int(closed.sum())
            values[:size][closed] = np.inf
            return replace(model, costs=model.costs.with_values(values))
        before = np.where(is_open, model.sign * values[:size], 0.0)
        after, named = edit.applied(self._costs, lines, before, is_open)
        values[:size][named] = model.sign * after[named]
        terms = [*model.terms, ObjectiveTerm("What-if", on_columns(0, after - before))]
        return replace(model, costs=model.costs.with_values(values), terms=terms)
