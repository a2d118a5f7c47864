"""The rows of the Inputs sheet, for a reading or for an open question."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.reading.corrections.choices import Choices
from dtp_xl.reading.corrections.keys import Key, Keys
from dtp_xl.reading.corrections.rows import InputRow
from dtp_xl.reading.hints import hint_of
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.result import Reading
from dtp_xl.reading.roles.assign import Assignment
from dtp_xl.reading.roles.rates import StatedRate
from dtp_xl.reading.roles.role import Role, because
from dtp_xl.reading.tables.table import Axis, Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import quoted

NOT_USED = "not used"
_OF_MODELS = {
    "Costs": Role.COST,
    "Profits": Role.COST,
    "amounts": Role.AMOUNT,
    "ceilings": Role.CEILING,
    "Plan": Role.PLAN,
}


def _described(axis: Axis) -> str:
    if axis.name and not hint_of(axis.name):
        return axis.name
    return ", ".join(axis.labels[:2]) + ", …" * (len(axis.labels) > 2)


class Lister:
    def __init__(self, tables: Sequence[Table], choices: Choices) -> None:
        self._tables, self._keys, self._choices = tables, Keys(tables), choices
        self._chosen = {table.area: role for table, role in choices.roles.items()}

    def row(self, table: Table, role: str, reason: str, dimensions: str = "") -> InputRow:
        cells = table.cells
        shape = [size for size in cells.roles.shape if size > 1] or [1]
        numbers = cells.numbers
        total = float(numbers[np.abs(numbers) < 1e20].sum())
        return InputRow(
            table.name,
            table.area,
            str(self._keys.of(table)),
            dimensions or " × ".join(filter(None, map(_described, table.axes))),
            " × ".join(f"{size:,}" for size in shape),
            total,
            role,
            reason[:1].upper() + reason[1:],
            self._chosen.get(table.area, ""),
        )

    def of_assignment(
        self, assignment: Assignment, names: Sequence[str] = ()
    ) -> Iterator[InputRow]:
        """`names` are those of its dimensions."""

        def spanned(part: Placed) -> str:
            at_places = assignment.costs.is_network and part.over[:2] != (0, 1)
            own = ("Place" if at_places and k < 2 else names[k] for k in part.over)
            return " × ".join(own) if names else ""

        for part in assignment.costs.parts:
            yield self.row(part.table, Role.COST, because(part.table), spanned(part))
        uses = [*assignment.margins.values(), *filter(None, [assignment.rate]), *assignment.uses]
        for use in uses:
            for part in use.parts:
                yield self.row(part.table, use.role, use.reason, spanned(part))
        for table, reason in assignment.unused:
            if table.cells.roles.any():
                yield self.row(table, Role.IGNORE if table.pinned else NOT_USED, reason)

    def of_model(self, sheet: str, reading: Reading) -> Iterator[InputRow]:
        yield replace(self.model(sheet, reading.sources[0].areas), role=Role.COST)
        for source in reading.sources:
            role = next((r for end, r in _OF_MODELS.items() if source.what.endswith(end)), "")
            for area in source.areas[:20]:
                size = " × ".join(f"{n:,}" for n in area.shape if n > 1) or "1"
                row = InputRow(source.what, area, "", size=size)
                for table in (table for table in self._tables if table.area == area):
                    row = replace(self.row(table, "", ""), caption=table.name or source.what)
                yield replace(row, role=role or "in the model", reason="The model uses it")

    def rate(self, rate: StatedRate) -> InputRow:
        reason = "It is the rate for the distances"
        own = (table for table in self._tables if table.area == rate.area)
        if table := next(own, self._keys.figures.get(rate.area)):
            return replace(self.row(table, Role.COST, reason), caption=rate.text, dimensions="")
        return InputRow(rate.text, rate.area, "", "", "1", rate.value, Role.COST, reason)

    def model(self, sheet: str, areas: Sequence[Area]) -> InputRow:
        chosen = Role.COST if sheet == self._choices.model_sheet else ""
        reason = "It states the problem, and outranks the layout"
        area = areas[0] if areas else None
        return InputRow(
            f"The model on {sheet}", area, str(Key(sheet)), reason=reason, chosen=chosen
        )

    def asked(self, row: InputRow, *roles: str) -> InputRow:
        advice = f"It could be {' or '.join(map(quoted, roles))}"
        return replace(row, role="?", reason=advice, asked=True)

    def completed(self, rows: Iterable[InputRow]) -> list[InputRow]:
        """Each table once for each role, and every choice, whether or not it counts this time."""
        own = list(dict.fromkeys(rows))
        asked = {row.area for row in own if row.asked}
        own = [row for row in own if row.asked or row.area not in asked]
        shown = {row.key for row in own}
        others = [self.row(t, role, "you chose this") for t, role in self._choices.roles.items()]
        others += [*self._choices.kept, *filter(None, [self._choices.model])]
        idle = "Your choice, which has no part in this reading"
        others = [replace(row, reason=idle, role=row.chosen) for row in others]
        return own + [row for row in others if row.key not in shown]
