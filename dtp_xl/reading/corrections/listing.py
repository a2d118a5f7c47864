"""The rows of the Inputs sheet, for a reading or for an open question."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.reading.corrections.choices import Stored, StoredChoices, choice_key
from dtp_xl.reading.corrections.keys import Keys, TableKey
from dtp_xl.reading.hints import hint_of
from dtp_xl.reading.inputs import InputRow
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.question import Choice, Finding, shown_and_others
from dtp_xl.reading.result import Reading
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.role import because
from dtp_xl.reading.selection import LINES, ROUTE_COSTS, Flag, Role, Statement
from dtp_xl.reading.statements import shown_options
from dtp_xl.reading.tables.loose import loose_table
from dtp_xl.reading.tables.table import LOOSE, Table, TableAxis
from dtp_xl.recipe.file import as_line
from dtp_xl.recipe.located import Located
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import View

NOT_USED, LEFT_OUT, ASKED, PART = "not used", "left out", "?", "part of a table"
YOUR_CHOICE = "Your choice"
_OF_MODELS = {
    "Costs": Role.COST,
    "Profits": Role.COST,
    "amounts": Role.AMOUNT,
    "ceilings": Role.CEILING,
    "Plan": Role.PLAN,
}


def _described(axis: TableAxis) -> str:
    if axis.name and not hint_of(axis.name):
        return axis.name
    return ", ".join(axis.labels[:2]) + (", …" if len(axis.labels) > 2 else "")


class Lister:
    def __init__(
        self, tables: Sequence[Table], views: Mapping[str, View], choices: StoredChoices
    ) -> None:
        self._views, self._keys, self._choices = views, Keys(tables, views), choices
        self._tables = {table.area: table for table in reversed(tables)}
        self._chosen = {pin.area: pin.role for pin in choices.pins if pin.role != Role.CHECKED}

    def table_at(self, area: Area) -> Table:
        table = self._tables.get(area)
        is_own = table is not None and (
            area.size > 1 or table.shape == LOOSE or len(table.axes) > 1
        )
        return table if table and is_own else loose_table(self._views[area.sheet], area)

    def row(
        self, table: Table, role: str, reason: str, dimensions: str = "", options: str = ""
    ) -> InputRow:
        cells, own = table.cells, self._choices.options.get(table.area)
        if own and own.role not in ("", role) and role in (Role.SUPPLY, Role.DEMAND):
            own = None  # a list of net amounts has a row for each
        shape = [size for size in cells.roles.shape if size > 1] or [1]
        numbers, is_idle = cells.numbers, reason == YOUR_CHOICE
        if not dimensions and table.shape != LOOSE:
            dimensions = " × ".join(filter(None, map(_described, table.axes)))
        return InputRow(
            table.name,
            table.area,
            str(self._keys.of(self._tables.get(table.area, table))),
            dimensions,
            " × ".join(f"{size:,}" for size in shape),
            float(numbers[np.abs(numbers) < 1e20].sum())
            if table.shape != LOOSE or numbers.any()
            else None,
            role,
            reason[:1].upper() + reason[1:],
            self._chosen.get(table.area, ""),
            self._choices.factors.get(table.area, ""),
            is_used=role in LINES and role not in (Role.IGNORE, Role.CHECKED) and not is_idle,
            is_guessed=role in LINES and not table.pinned and not is_idle,
            options=own.options if own else options,
            shown=own.shown if own else options,
        )

    def of_assignment(
        self, assignment: Assignment, names: Sequence[str] = (), located: Located | None = None
    ) -> Iterator[InputRow]:
        """`names` are those of its dimensions. `located` has the options."""
        shown = {
            (piece.cells, piece.over[:1] if piece.options.sign else ()): as_line(keys)
            for table in (located.tables if located else ())
            for piece in table.pieces
            if located and (keys := shown_options(located, table, piece))
        }

        def options(part: Placement) -> str:
            return shown.get((part.cells, part.over[:1] if part.sign else ()), "")

        def spanned(part: Placement) -> str:
            at_places = assignment.costs.is_network and part.over[:2] != (0, 1)
            own = ("Place" if at_places and k < 2 else names[k] for k in part.over)
            return " × ".join(own) if names else ""

        for part in assignment.costs.parts:
            role = part.table.pinned if part.table.pinned in ROUTE_COSTS else Role.COST
            yield self.row(part.table, role, because(part.table), spanned(part), options(part))
        uses = [*assignment.margins.values(), *assignment.uses]
        for use in (use for use in uses if use.role != Role.BANDED):
            for part in use.parts:
                if not use.is_summed:  # or else it is the plan, which has its own row
                    own = use.shown_role, use.reason, spanned(part), options(part)
                    yield self.row(part.table, *own)
        for table, reason in assignment.unused:
            if table.cells.roles.any():
                yield self.row(table, Role.IGNORE if table.pinned else NOT_USED, reason)

    def of_tables(self, tables: Iterable[Table]) -> Iterator[InputRow]:
        """Where no problem was found, each is there to be given its role."""
        for table in tables:
            role = table.pinned or NOT_USED
            yield self.row(table, role, YOUR_CHOICE if table.pinned else "Its role is not known")

    def of_model(self, sheet: str, reading: Reading) -> Iterator[InputRow]:
        yield replace(self.model(sheet, reading.sources[0].areas), role=Role.COST)
        for source in reading.sources:
            role = next((r for end, r in _OF_MODELS.items() if source.what.endswith(end)), "")
            for area in source.areas[:20]:
                size = " × ".join(f"{n:,}" for n in area.shape if n > 1) or "1"
                row = InputRow(source.what, area, "", size=size)
                if table := self._tables.get(area):
                    row = replace(self.row(table, "", ""), caption=table.name or source.what)
                yield replace(row, role=role or "in the model", reason="The model uses it")

    def model(self, sheet: str, areas: Sequence[Area]) -> InputRow:
        chosen = Role.COST if sheet in self._choices.models(Role.COST) else ""
        reason = "It states the problem, and outranks the layout"
        area = areas[0] if areas else None
        return InputRow(
            f"The model on {sheet}", area, str(TableKey(sheet)), reason=reason, chosen=chosen
        )

    def of_finding(self, finding: Finding) -> InputRow:
        row = self.row(self.table_at(finding.area), LEFT_OUT, finding.why)
        if not finding.is_unused:
            row = replace(row, key=self._remark_key(finding.area), chosen="", factor="", total=None)
        return replace(row, caption=finding.caption, area=finding.area, is_left_out=True)

    def of_question(self, choices: Sequence[Choice]) -> Iterator[InputRow]:
        """Each choice, and then each table that they give a role, with what it could be."""
        roles: dict[Area | str, list[str]] = {}
        for choice in shown_and_others(choices)[0]:
            key = choice_key(map(self._stored, choice.said))
            yield InputRow(choice.text, None, key, role=ASKED, asked=True, is_choice=True)
            for said in choice.said:
                if said.flag == Flag.SHEET:
                    roles.setdefault(said.area or said.value, []).append(Role.COST)
                elif said.flag == Flag.USE and said.area:
                    roles.setdefault(said.area, []).append(said.value)
        for place, own in roles.items():
            row = (
                self.model(place, ())
                if isinstance(place, str)
                else self.row(self.table_at(place), "", "")
            )
            names = [quoted(role) for role in dict.fromkeys(own)]
            shown = names if len(names) < 5 else [*names[:3], "as another choice says"]
            reason = f"It could be {' or '.join(shown)}"
            yield replace(row, role=ASKED, reason=reason, asked=True)

    def completed(self, rows: Iterable[InputRow]) -> list[InputRow]:
        """Each table once for each role, and every choice, whether or not it counts this time."""
        own = list(dict.fromkeys(rows))
        named = {row.area for row in own if row.area and row.asked}
        own = [row for row in own if row.asked or row.area not in named]
        named = {row.area for row in own if row.area and row.is_left_out}
        own = [row for row in own if row.role != NOT_USED or row.area not in named]
        if any(row.asked for row in own):  # a question has no notes, so the next answer tells
            reason = "Your choice, whose cells cannot be found"
            lost = [replace(row, area=None, reason=reason) for row in self._choices.dropped]
            own = list(dict.fromkeys([*own, *lost]))
        shown = {row.key for row in own}
        own += [row for row in dict.fromkeys(self._chosen_rows()) if row.key not in shown]
        return own + [row for row in self._choices.stated if row not in own]

    def _chosen_rows(self) -> Iterator[InputRow]:
        reason = YOUR_CHOICE
        for pin in self._choices.pins:
            row = replace(
                pin.row or InputRow("", None, ""), role=pin.role, reason=reason, chosen=pin.role
            )
            if pin.area:
                row = self.row(self.table_at(pin.area), pin.role, reason)
            if pin.area and pin.role == Role.CHECKED:
                row = replace(row, key=self._remark_key(pin.area), chosen=pin.role, factor="")
            yield row
        for area in (*self._choices.factors, *self._choices.options):
            is_part = any(t.area.overlap(area) not in (None, t.area) for t in self._tables.values())
            yield self.row(self.table_at(area), PART if is_part else NOT_USED, reason)
        for row in self._choices.kept:
            own = reason if row.is_choice else f"{reason}, which has no part in this reading"
            yield replace(row, reason=own, role=row.chosen or NOT_USED)

    def _remark_key(self, area: Area) -> str:
        return str(replace(self._keys.of_cells(area), is_remark=True))

    def _stored(self, said: Statement) -> Stored:
        if said.area is None:
            return (
                said.flag,
                said.value,
                str(TableKey(said.value)) if said.flag == Flag.SHEET else "",
            )
        if said.value == Role.CHECKED:
            return said.flag, said.value, self._remark_key(said.area)
        return (
            said.flag,
            said.value,
            str(self._keys.of(self._tables.get(said.area) or self.table_at(said.area))),
        )
