"""The part of an entry's form that says what labels its figures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from dtp_xl.core.arrays import Bools
from dtp_xl.errors import InputError
from dtp_xl.page.building.adjusting import rename_axes
from dtp_xl.page.building.axes import DESTINATION, SOURCE, further_axis, link_in, match_of
from dtp_xl.page.building.draft import Keys, put
from dtp_xl.page.building.fields import NOTHING, SELECTED, Choices, EntryForm, Field, pick
from dtp_xl.page.building.lines import ACROSS, Line
from dtp_xl.recipe.describe.rectangles import address
from dtp_xl.recipe.locate.labels import Labels
from dtp_xl.recipe.located import BAND_AXIS, ENDS, PERIOD_AXIS
from dtp_xl.recipe.recipe import LOOKUP, as_list, text_of
from dtp_xl.sheets.values import quoted

BOTH_ENDS = "@both"
_USUAL_AXES = {
    SOURCE: "the sources, where goods come from",
    DESTINATION: "the destinations, where goods go",
    "product": "the products",
    "mode": "the modes of transport",
    PERIOD_AXIS: "the periods",
}


class LabelForm(EntryForm):
    def fields(self) -> Iterator[Field]:
        keys, lines = self.keys, {line.name: line for line in self.found.lines}
        if keys["role"] == LOOKUP:
            choices = self._axes(Line("", self.found.cells) if self.found.cells else None)
            change = partial(keys.__setitem__, "name")
            yield pick("name", "These cells name", keys["name"], choices, change, False)
        for name, axis in self._labels().items():
            line = lines.get(name)
            choices = self._axes(line)
            if axis == BOTH_ENDS or (line and name != ACROSS and link_in(line)):
                choices = [*choices, (BOTH_ENDS, "both ends of a route")]
            if name != ACROSS:
                choices = [*choices, (NOTHING, "nothing: they are no labels")]
            label = f"{line or _described(name)} are"
            yield pick(f"label {name}", label, axis, choices, partial(self._label, name), False)
        yield self._adding()
        yield from self._of_some_columns()
        yield from self._of_one_item()

    def _labels(self) -> dict[str, str]:
        """The axis of each line that labels the figures."""
        found: dict[str, str] = {}
        for axis, name in self.keys.get("by", {}).items():
            if not isinstance(name, list):
                found[text_of(name)] = BOTH_ENDS if text_of(name) in found else axis
        return found | ({ACROSS: self.keys["across"]} if "across" in self.keys else {})

    def _axes(self, line: Line | None) -> Choices:
        entries = self.findings.draft.entries
        stated = [axis for keys in entries for key in ("by", "for") for axis in keys.get(key, ())]
        stated += [keys["across"] for keys in entries if "across" in keys]
        stated += [keys["name"] for keys in entries if keys["role"] == LOOKUP]
        own = [further_axis(line, {})] if line else []
        further = (axis for axis in (*stated, *own) if axis not in _USUAL_AXES)
        return [*_USUAL_AXES.items(), *{a: f"a further kind: {quoted(a)}" for a in further}.items()]

    def _label(self, name: str, axis: str) -> None:
        """A line that has the axis now gets this one's, so that two are swapped in one step."""
        labels = self._labels()
        before, kept = labels.get(name, NOTHING), self.keys.get("by", {}).items()
        is_new_name = axis not in (NOTHING, BOTH_ENDS, *ENDS, *self.findings.items())
        if is_new_name and before not in (NOTHING, BOTH_ENDS, *ENDS):
            for keys in self.findings.draft.entries:  # they have the same labels
                rename_axes(keys, {before: axis})
            return
        for other in (other for other in labels if other != name and axis):
            if labels[other] == axis or (
                BOTH_ENDS in (axis, labels[other]) and {axis, labels[other]} & set(ENDS)
            ):
                is_swap = labels[other] == axis and (before not in (NOTHING, BOTH_ENDS))
                labels[other] = before if is_swap else ("column" if other == ACROSS else "")
        labels[name] = axis
        by: Keys = {own: listed for own, listed in kept if isinstance(listed, list) and own != axis}
        for line, own in labels.items():
            if line == ACROSS:
                self._set_across(own)
            elif own:
                by |= dict.fromkeys(ENDS if own == BOTH_ENDS else [own], line)
        put(self.keys, "by", by)
        if axis == BOTH_ENDS:
            self.keys["split"] = link_in(next(one for one in self.found.lines if one.name == name))
        elif BOTH_ENDS not in labels.values():
            self.keys.pop("split", None)
        for key in "prefix", "for":
            own_axes = self.keys.get(key, {}).items()
            put(self.keys, key, {a: own for a, own in own_axes if (a in by) == (key == "prefix")})
        put(self.keys, "fill_down", [a for a in as_list(self.keys.get("fill_down")) if a in by])

    def _set_across(self, axis: str) -> None:
        card = self.keys.get("shipment", {})
        if card.get("from") == self.keys["across"] and axis != BAND_AXIS:
            card["from"] = axis
        self.keys["across"] = axis

    def _adding(self) -> Field:
        figures = [text_of(own) for own in as_list(self.keys.get("column"))]
        taken = *self._labels(), *figures
        free = [line for line in self.found.lines if line.name not in taken and line.keys]
        choices = [(NOTHING, "…"), *((f"={line.name}", str(line)) for line in free)]
        if "cells" in self.keys:
            choices.append((SELECTED, "The cells that are selected"))
        is_folded = bool(self._labels()) and not self.found.repeats
        return pick(
            "add label", "Also labelled by", NOTHING, choices, partial(self._add, free), is_folded
        )

    def _add(self, free: Sequence[Line], value: str) -> None:
        line = next((line for line in free if f"={line.name}" == value), None) or self._pointed()
        labels = self._labels()
        counted = labels.get("rows" if line.runs_down else "columns")
        known = self.findings.without(self.found).items()
        axis = counted or match_of(line, known, [a for a in known if a not in labels.values()])
        new_ends = (end for end in ENDS if end not in known and end not in labels.values())
        if self.keys["role"] == "cost" or not labels:
            axis = axis or next(new_ends, None)
        axis = axis or further_axis(line, dict.fromkeys(labels.values()))
        self._label(line.name, axis)
        if line.is_grouped:
            self.keys["fill_down"] = [*as_list(self.keys.get("fill_down")), axis]

    def _of_some_columns(self) -> Iterator[Field]:
        """A grid can have two figures for each destination, such as its days and its rate."""
        keys, block = self.keys, self.found.block
        if "cells" not in keys or block is None or (cells := block.cells) is None:
            return
        across = {axis: own for axis, own in block.labels.items() if own.items.shape[1] > 1}
        if len(across) < 2 or any(own.cells is None for own in across.values()):
            return

        def keep(axis: str, text: str) -> None:
            is_kept = across[axis].items.ravel() == across[axis].texts.index(text)
            keys["cells"] = address(replace(cells, columns=cells.columns[is_kept]), True)
            del keys["by"][axis]
            for other in across.keys() - {axis}:
                keys["by"][other] = _cells_of(across[other], is_kept)
            put(keys, "fill_down", [a for a in as_list(keys.get("fill_down")) if a not in across])

        for axis in across.keys() - set(ENDS):
            choices = [(NOTHING, "…"), *((text, text) for text in across[axis].texts)]
            change = partial(keep, axis)
            yield pick(
                f"only {axis}", "Use only the columns headed", NOTHING, choices, change, False
            )

    def _pointed(self) -> Line:
        cells = self.selected().cells
        if 1 not in cells.roles.shape:
            raise InputError("Select one row or one column of labels, and then pick that again.")
        home = self.found.cells
        is_elsewhere = home is None or home.view.sheet.name != cells.view.sheet.name
        return Line(address(cells, is_elsewhere), cells, cells.columns.size == 1)

    def _of_one_item(self) -> Iterator[Field]:
        """A table can be all for one mode, say, which then stands in none of its rows."""
        keys, taken = self.keys, self._labels().values()

        def set_item(axis: str, item: str) -> None:
            items = keys.get("for", {}) | {axis: item.strip()}
            put(keys, "for", {own: text for own, text in items.items() if text})

        for axis, item in keys.get("for", {}).items():
            label = f"It is all for the {axis}"
            yield Field(f"for {axis}", "text", label, text_of(item), partial(set_item, axis))
        free = (own for own in self._axes(None) if own[0] not in (*taken, *keys.get("for", ())))
        choices = [(NOTHING, "…"), *free]
        block = self.found.block
        name = (block.header if block else "") or keys.get("sheet") or "?"
        change = partial(set_item, item=name)
        yield pick("add for", "The whole table is for just one of", NOTHING, choices, change, True)


def _cells_of(labels: Labels, is_kept: Bools) -> str | list[list[str]]:
    """The range that labels these columns; or the labels themselves, if they share cells."""
    items = labels.items.ravel()[is_kept].tolist()
    if len(set(items)) < len(items):
        return [[labels.texts[item] for item in items]]
    cells = (labels.cell_of(item) for item in items)
    return ",".join(str(cell) for cell in cells)


def _described(name: str) -> str:
    return f"The numbers of the {name}" if name in ("rows", "columns") else quoted(name)
