"""Checks that the amounts' labels fit the costs', and proposes how the amounts are to be met."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dtp_xl.reading import labels, words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.question import Choice, CurableFault
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.candidate import RoleUse
from dtp_xl.reading.selection import VARIANTS, Role
from dtp_xl.recipe.compile.lines import has_repeats
from dtp_xl.recipe.options import ADD, PERIOD
from dtp_xl.sheets.text import UNLIMITED, label_key
from dtp_xl.sheets.values import Fault, ValueReader, cell_list, marks_in, quoted
from dtp_xl.sheets.view import Cells, Content

_POTENTIAL = words.MAXIMUM | {"up", "potential"}


class AmountChecks:
    def __init__(self, assignment: Assignment, reader: ValueReader, notes: list[str]) -> None:
        self._assignment, self._costs = assignment, assignment.costs
        self._dimensions, self._reader, self._notes = self._costs.dimensions, reader, notes
        if self._costs.is_network:
            self._check_network(assignment.margins)

    def options(self, use: RoleUse) -> list[dict[str, Any]]:
        """For each of its parts: options, and fields of the recipe's piece."""
        found = []
        for part in use.parts:
            self._reader.faults += labels.blank_labels(part)
            idle = labels.idle_sites(part, self._costs.parts, self._dimensions)
            if idle and use.role == Role.SUPPLY:
                self._notes.append(labels.idle_note(idle))
            else:
                self._reader.faults += self._strangers(part)
            stated: dict[str, Any] = {"sign": ("", "positive", "negative")[part.sign]}
            stated |= self._blanks(use, part)
            if not self._is_repeated(use, part):
                stated |= self._repeats(use, part) | self._senses(part)
            if use.role == Role.SUPPLY:
                stated["idle"] = "kept"
            if Role.PERIODIC in use.rules and use.shown_role in VARIANTS:
                stated["per"] = PERIOD
            if part.by_position:
                self._notes.append(f"{part.table.area} is matched to the costs by position.")
            found.append(stated)
        is_added_up = any(p.table.pinned and any(labels.repeated_labels(p)) for p in use.parts)
        if not is_added_up:  # order lines need not name every customer
            self._check_all_given(use)
        costs = self._costs
        is_in_their_list = use.table.block is costs.table.block and use.table.shape == "route list"
        if is_in_their_list and len(costs.parts) == 1 and not use.is_summed:
            self._reader.faults += labels.misspelt(
                use.parts[0], costs.parts[0].routes, self._dimensions
            )
        return found

    def _is_repeated(self, use: RoleUse, part: Placement) -> bool:
        """Whether a route list gives it again on each of an item's routes."""
        return (
            not use.is_summed
            and part.table.shape == "route list"
            and len(part.table.axes) > len(part.over)
            and any(part.table.block is t.block for t in self._costs.tables)
        )

    def _blanks(self, use: RoleUse, part: Placement) -> dict[str, Any]:
        """In a plain list, a blank is a slip. Elsewhere it is no amount, and a dash is 0."""
        is_plain = len(part.over) == len(use.parts) == 1 and not (
            self._costs.is_network or part.sign
        )
        if is_plain and not (use.is_summed or self._is_repeated(use, part)):
            return {"refuses_blanks": True}
        return {"means": {mark: 0.0 for mark in marks_in(part.cells) if mark not in UNLIMITED}}

    def _repeats(self, use: RoleUse, part: Placement) -> dict[str, Any]:
        if use.is_summed:
            side = "sends" if use.role == Role.SUPPLY else "receives"
            self._notes.append(f"Each place {side} its total in {part.table}.")
            return {"repeats": ADD}
        repeated = list(
            labels.repeated_labels(part, "Rename or delete one, or have them added up.")
        )
        if repeated and part.table.pinned:
            self._notes.append(f"The rows of {part.table} are added up for each item.")
        elif not part.sign:
            text = f"Add up the rows of {part.table} for each item"
            choice = Choice.of_roles(text, [part.table.area], use.role)
            self._reader.faults += [CurableFault(f.cell, f.text, choice=choice) for f in repeated]
        is_spread = bool(part.table.pinned) and has_repeats(part.keys(self._dimensions))
        if is_spread and not repeated:
            self._notes.append(f"The columns of {part.table} are added up for each item.")
        return {"repeats": ADD} if repeated or is_spread or len(use.parts) > 1 else {}

    def _senses(self, part: Placement) -> dict[str, Any]:
        table, assignment, stated = part.table, self._assignment, dict[str, Any]()
        own: list[str | None] = [None]
        if part.shape[1] == 1:
            signs = table.signs and Cells(table.signs.view, part.cells.rows, table.signs.columns)
            own = self._reader.senses(part.cells, signs)
            stated = {"signs": signs, "signs_reversed": table.signs_reversed}
        usual = _sense_in(table.caption, table.hint)
        is_sold = assignment.said.maximize or assignment.with_role("price")
        if is_sold and table.hint == Hint.DEMAND and words.mentions(table.caption, _POTENTIAL):
            usual = usual or "<="
        if usual and not all(own):
            phrase = "at most" if usual == "<=" else "at least"
            self._notes.append(
                f'The amounts headed {quoted(table.caption)} are read as "{phrase}".'
            )
        elif any(own) and not all(own):
            self._notes.append(
                f"The amounts in {table.area} that have no sign must be met exactly."
            )
        return stated | {"sense": usual}

    def _check_all_given(self, use: RoleUse) -> None:
        if self._costs.is_network or use.is_summed:
            return
        if any(part.table.is_filtered for part in use.parts):
            return
        dimension = self._dimensions[use.over[0]]
        is_given = np.zeros(dimension.size, bool)
        for part in use.parts:
            items = np.broadcast_to(part.items[0], part.shape)
            needs_a_figure = self._is_repeated(use, part) or len(use.parts) > 1
            is_given[items[part.cells.roles != Content.BLANK] if needs_a_figure else items] = True
        area = cell_list([part.table.area for part in use.parts])
        for item in np.flatnonzero(~is_given)[: labels.MOST_NAMED].tolist():
            if dimension.keys:
                label, cell = dimension.labels[item], dimension.cell_of(item)
                text = (
                    f"names {quoted(label)}, which is not in the amounts in {area}. Add it there, "
                    "or make the spelling match."
                )
                self._reader.faults.append(Fault(cell or self._costs.table.area, text, label))

    def _check_network(self, uses: dict[int, RoleUse]) -> None:
        for use in (use for k, use in uses.items() if k > 1):
            text = "has amounts for something other than places, which a network cannot have."
            cure = 'Head it Max or Min, or give it the role "ignore".'
            self._reader.faults.append(Fault(use.table.area, f"{text} {cure}"))
        if 0 in uses and not set(uses[0].over[1:]) <= set(uses[1].over[1:]):
            text = "is split by something that the demands are not, which a network cannot have."
            cure = "Add its figures up, or give each part a place of its own."
            self._reader.faults.append(Fault(uses[0].table.area, f"{text} {cure}"))

    def _strangers(self, part: Placement) -> Iterator[Fault]:
        """Labels that have an amount but no costs."""
        table = part.table
        for axis, item in part.strangers[:200]:
            cell, lines = (
                axis.cell_of(item),
                np.broadcast_to(axis.items == item, table.cells.roles.shape),
            )
            apart = labels.is_apart(part, axis, item)
            served = any(d.places.get(axis.keys[item]) is not None for d in self._dimensions)
            if cell is None or served:
                continue
            if apart or not (table.cells.roles[lines] == Content.NUMBER).any():
                continue  # the audit names it
            if _is_the_total(part, lines):
                continue
            if part.over[0] > 1 and len(self._costs.stacks[0].axes[0]) > len(
                self._costs.table.axes
            ):
                yield Fault(
                    cell,
                    f"calls for a slice of costs for {quoted(axis.labels[item])}, which is "
                    "missing. Add it, or delete this row.",
                )
            elif table.cells.numbers[lines].any() or not self._costs.is_network:
                yield Fault(
                    cell,
                    f"lists {quoted(axis.labels[item])}, which has no costs. Make the spelling "
                    "match, or add its costs.",
                    axis.labels[item],
                )


def _is_the_total(part: Placement, lines: np.ndarray) -> bool:
    """Whether a last row that no route names is the sum of the others, whatever it is called."""
    own = part.table.cells.numbers[lines].sum()
    return bool(lines[-1].all() and part.shape[0] > 1 and np.isclose(own, part.numbers.sum()))


def _sense_in(caption: str, hint: Hint) -> str:
    key = label_key(caption)
    if any(sign in key for sign in ("<=", "≤", "at most")) or hint == Hint.MOST:
        return "<="
    if any(sign in key for sign in (">=", "≥", "at least")) or hint == Hint.LEAST:
        return ">="
    return ">=" * (words.mentions(caption, words.MINIMUM) and words.is_only(caption, words.CAPTION))
