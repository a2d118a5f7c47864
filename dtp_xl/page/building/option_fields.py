"""The rest of an entry's form: its rows, its factors, its rate card and its other options."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from dtp_xl.errors import InputError
from dtp_xl.page.building.draft import Keys, put
from dtp_xl.page.building.fields import NOTHING, SELECTED, Choices, EntryForm, Field, button, pick
from dtp_xl.page.building.lines import ACROSS, Line
from dtp_xl.reading.corrections.flags import FACTOR_RULE, factor_in
from dtp_xl.recipe.catalogue import COSTS, FACTORS, MARK, ROLES
from dtp_xl.recipe.describe.rectangles import address
from dtp_xl.recipe.file import as_line
from dtp_xl.recipe.keys import KEYS, YES_OR_NO
from dtp_xl.recipe.locate.blocks import table_name
from dtp_xl.recipe.locate.labels import Labels, item_key
from dtp_xl.recipe.located import BAND_AXIS, ENDS
from dtp_xl.recipe.options import KINDS_OF_PLACE
from dtp_xl.recipe.recipe import LOOKUP, Entry, as_list, text_of
from dtp_xl.sheets.text import parse_numeral
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Content

MOST_TICKS = 60
USUAL = NOTHING, "as usual"
_NUMBER = re.compile(r"\d[\d.,]*\d|\d")
_CONDITIONS = {"where": "Keep only the rows", "unless": "Leave out the rows"}
_FACTORS = {"times": "Multiply", "over": "Divide"}
_BOUNDS = {"from": "Bands start at", "to": "Bands end at", "minimum": "The least charge is"}
_PICKS: dict[str, tuple[str, Choices]] = {
    "sign": (
        "Take",
        [
            (NOTHING, "all the figures"),
            ("positive", "only those above 0"),
            ("negative", "only those below 0, without their sign"),
        ],
    ),
    "repeats": (
        "Rows with the same labels",
        [
            (NOTHING, "must agree"),
            ("add", "are added up"),
            ("least", "give their lowest figure"),
            ("parallel", "are routes side by side"),
        ],
    ),
    "sense": ("The amounts are", [USUAL, ("=", "exact"), ("<=", "the most"), (">=", "the least")]),
    "per": (
        "With periods, it is for",
        [(NOTHING, "all of them together"), ("period", "each of them")],
    ),
    "paid": ("With stock, it is paid on", [(NOTHING, "what is shipped"), ("made", "what is made")]),
    "part": ("This coordinate is the", [(own, own) for own in ("latitude", "longitude", "x", "y")]),
    "on": ("In a network, it is on", [USUAL, ("handled", "what a place handles")]),
    "idle": (
        "A supply without a route",
        [(NOTHING, "is left out of the total"), ("kept", "counts")],
    ),
    "at": ("It is for", [USUAL, *((own, f"the {own}") for own in KINDS_OF_PLACE)]),
}
_NAMED_IN_FAULTS = "missing", "sense", "per", "on", "at"  # so their labels end with their keys
_TYPED = "missing", "scale", "start"


class OptionForm(EntryForm):
    def fields(self) -> Iterator[Field]:
        yield from self._conditions()
        yield from self._blanks()
        if self.keys["role"] == LOOKUP:
            return
        yield from self._tables()
        for key in _FACTORS if ROLES[self.keys["role"]].blank is not MARK else ():
            yield from self._factors(key)
        if self.keys["role"] == "cost" and self._is_in_a_list:
            yield from self._rate_card()
        yield from self._options()

    @property
    def _is_in_a_list(self) -> bool:
        return self.found.whole is not None and self.found.whole.extent is not None

    def _columns(self, of_figures: bool = False) -> list[Line]:
        lines = (line for line in self.found.lines if self._is_in_a_list and line.name != ACROSS)
        return [line for line in lines if line.name and (line.is_numeric or not of_figures)]

    def _column_pick(self, key: str, label: str, holder: Keys, columns: Choices) -> Field:
        value = text_of(holder.get(key, NOTHING))
        choices = [(NOTHING, "…"), *columns]
        return pick(key, label, value, choices, partial(put, holder, key), not value)

    def _conditions(self) -> Iterator[Field]:
        keys = self.keys
        lines = {line.name: line for line in self.found.lines if self._is_in_a_list}
        lines.pop(ACROSS, None)

        def tick(key: str, header: str, values: list[str] | None) -> None:
            conditions = keys.get(key, {}) | {header: values}
            put(keys, key, {own: kept for own, kept in conditions.items() if kept is not None})

        def start(key: str, value: str) -> None:
            texts = _values_in(lines[value[1:]])
            is_few = key == "where" and len(texts) <= MOST_TICKS
            tick(key, value[1:], texts if is_few else texts[:1] * (key == "where"))

        for key, text in _CONDITIONS.items():
            for header, values in keys.get(key, {}).items():
                stated = [text_of(own) for own in as_list(values)]
                held = _values_in(lines[header]) if header in lines else []
                label = (
                    f"{text} where {quoted(header) if header else 'the first column'} is ({key})"
                )
                yield _ticks(f"{key} {header}", label, stated, held, partial(tick, key, header))
                undo = partial(tick, key, header, None)
                yield button(f"{key} off {header}", "Do without that condition", undo)
            free = [(f"={n}", str(own)) for n, own in lines.items() if n not in keys.get(key, ())]
            if free:
                choices, change = [(NOTHING, "…"), *free], partial(start, key)
                yield pick(f"add {key}", f"{text} with some", NOTHING, choices, change, True)

    def _blanks(self) -> Iterator[Field]:
        """Texts among the figures, and the figures at either extreme, often stand for none."""
        keys, cells = self.keys, self.found.cells
        if cells is None or "value" in keys:
            return
        labels = Labels.of_cells(cells, cells.roles.shape)
        is_text = (cells.roles != Content.NUMBER) & (cells.roles != Content.BLANK)
        texts = [labels.texts[item] for item in np.unique(labels.items[is_text]).tolist()]
        numbers = cells.numbers[cells.roles == Content.NUMBER]
        extremes = (
            {numbers.min(), numbers.max(), *numbers[numbers == 0][:1]} if numbers.size else ()
        )
        figures = {text_of(float(own)): float(own) for own in sorted(extremes)}
        figures |= {text_of(own): own for own in as_list(keys.get("none"))}
        if texts and keys["role"] != LOOKUP and ROLES[keys["role"]].blank is MARK:
            stated = [text for text, figure in keys.get("means", {}).items() if figure]

            def mean(yes: list[str]) -> None:
                keys["means"] = {text: int(text in yes) for text in (*texts, *yes)}

            yield _ticks("means", "These texts are a yes", stated, texts, mean)

        def blank(values: list[str]) -> None:
            put(keys, "none", [figures.get(own, own) for own in values])

        stated = [text_of(own) for own in as_list(keys.get("none"))]
        may_fold = not texts or keys["role"] == LOOKUP or ROLES[keys["role"]].blank is MARK
        label = "These count as blanks"
        yield _ticks("none", label, stated, [*texts, *figures], blank, may_fold)

    def _tables(self) -> Iterator[Field]:
        keys, role = self.keys, self.keys["role"]
        others = [own for own in self.findings.draft.entries if own is not keys]
        name = table_name(Entry(keys, ""))
        costs = {table_name(Entry(own, "")): None for own in others if own["role"] == "cost"}
        if role == "cost" and costs:
            alone = name if name not in costs else f"{name} {len(others) + 1}"
            choices = [(alone, "are added to the other costs")]
            choices += [(own, f"are for further routes of {quoted(own)}") for own in costs]
            yield pick("table", "These costs", name, choices, partial(put, keys, "name"), False)
        yield Field("name", "text", "Its name", name, partial(put, keys, "name"), (), True)
        if "of" in ROLES[role].options:
            names = {table_name(Entry(own, "")): None for own in others if own["role"] != LOOKUP}
            stated = [text_of(own) for own in as_list(keys.get("of"))]
            held = [own for own in names if own]
            yield _ticks("of", "It is about (of)", stated, held, partial(put, keys, "of"), True)

    def _factors(self, key: str) -> Iterator[Field]:
        keys, verb = self.keys, _FACTORS[key]
        stated = as_list(keys.get(key))
        of_cells = [own for own in stated if isinstance(own, str)]
        numbers = [own for own in stated if not isinstance(own, str)]
        typed = text_of(math.prod(numbers)) if numbers else ""

        def state(factors: list[Any]) -> None:
            put(keys, key, factors[0] if len(factors) == 1 else factors)

        def add(value: str) -> None:
            state([*stated, self._selected_factor() if value == SELECTED else value])

        def set_number(text: str) -> None:
            if text.strip() and factor_in(text) is None:
                raise InputError(f"{quoted(text)} is no factor. {FACTOR_RULE}")
            state([*of_cells, factor_in(text)] if text.strip() else of_cells)

        for factor in of_cells:
            rest = partial(state, [own for own in stated if own is not factor])
            yield button(f"{key} {factor}", f"Do not {verb.lower()} by {factor}", rest)
        named = [own["name"] for own in self.findings.draft.with_role(*FACTORS) if "name" in own]
        choices = [(NOTHING, "…"), *((line.name, str(line)) for line in self._columns(True))]
        choices += [*zip(named, named, strict=True), (SELECTED, "The cell that is selected")]
        yield pick(key, f"{verb} by other cells", NOTHING, choices, add, True)
        yield Field(f"{key} typed", "text", f"{verb} by a number", typed, set_number, (), not typed)

    def _selected_factor(self) -> str:
        cells = self.selected().cells
        if self._is_in_a_list and cells.roles.size > 1:
            raise InputError("Select one cell as the factor, or pick a column of this list.")
        return address(cells, with_sheet=True)

    def _rate_card(self) -> Iterator[Field]:
        keys, card = self.keys, self.keys.get("shipment", {})
        columns = [(line.name, str(line)) for line in self._columns(True)]

        def bound(key: str, value: str) -> None:
            if value == ACROSS:
                keys["columns"] = {header: _first_number(header) for header in self._headers()}
                keys["across"] = value = BAND_AXIS
            put(card, key, value)
            put(keys, "shipment", card)

        for key, text in _BOUNDS.items():
            has_headers = key == "from" and "across" in keys
            choices = [
                (NOTHING, "…"),
                *([(ACROSS, "The numbers in the headers")] if has_headers else []),
            ]
            value = card.get(key, NOTHING)
            value = ACROSS if value == keys.get("across") else value
            label = f"Rate card: {text.lower()}"
            yield pick(
                f"card {key}", label, value, [*choices, *columns], partial(bound, key), not card
            )
        if isinstance(keys.get("columns"), dict) and card.get("from") == keys["across"]:
            for header, start in keys["columns"].items():
                change = partial(_put_number, keys["columns"], header, may_be_blank=False)
                label = f"{quoted(header)} starts at"
                yield Field(f"band {header}", "text", label, text_of(start), change)

    def _headers(self) -> list[str]:
        return next(line for line in self.found.lines if line.name == ACROSS).texts

    def _options(self) -> Iterator[Field]:
        keys, role = self.keys, ROLES[self.keys["role"]]
        general = "sign", "repeats", "both_ways"
        for key in (*general, *role.options):
            is_folded = key not in keys and not (key == "repeats" and self.found.repeats)
            tag = f" ({key})" if key in _NAMED_IN_FAULTS else ""
            if key in _PICKS and not isinstance(keys.get(key), list):
                label, choices = _PICKS[key]
                choices = [own for own in choices if own[0] != "parallel" or role.name in COSTS]
                value, change = keys.get(key, NOTHING), partial(put, keys, key)
                yield pick(key, label + tag, value, choices, change, is_folded)
            elif key in _TYPED:
                value, change = text_of(keys.get(key, "")), partial(_put_number, keys, key)
                yield Field(key, "text", KEYS[key].line + tag, value, change, (), is_folded)
            elif KEYS[key].form is YES_OR_NO:
                label, change = KEYS[key].line, partial(put, keys, key)
                yield Field(key, "switch", label, keys.get(key, False), change, (), is_folded)
        if columns := [(line.name, str(line)) for line in self._columns()]:
            label = "Of such rows, take the greatest or newest in (latest)"
            yield self._column_pick("latest", label, keys, columns)
        yield from self._of_axes()

    def _of_axes(self) -> Iterator[Field]:
        keys, axes = self.keys, [*self.keys.get("by", ())]
        if axes:
            label, stated = "A blank label repeats the one above", keys.get("fill_down")
            change = partial(put, keys, "fill_down")
            yield _ticks("fill_down", label, as_list(stated), axes, change, True)
        further = [axis for axis in self.findings.items() if axis not in (*axes, *ENDS)]
        if "each" in ROLES[keys["role"]].options:
            label, change = (
                "It holds for each item by itself, of (each)",
                partial(put, keys, "each"),
            )
            own = [*(end for end in ENDS if end not in axes), *further]
            yield _ticks("each", label, as_list(keys.get("each")), own, change, True)
        if isinstance(keys.get("columns"), list) or keys.get("columns") == "*":

            def take_any(is_on: bool) -> None:
                keys["columns"] = "*" if is_on else self._headers()

            label = f"Take each column that another table has as a {keys['across']}, new ones too"
            yield Field("any", "switch", label, keys["columns"] == "*", take_any, (), True)
        for key in keys.keys() & {"prefix", "signs", "number_in_text", "expect", "below"}:
            line = as_line({key: keys[key]})
            yield button(f"drop {key}", f"Do without {line}", partial(put, keys, key, None), True)


def _values_in(line: Line) -> list[str]:
    return line.texts if line.cells.roles.all() else [*line.texts, ""]


def _ticks(
    id: str,
    label: str,
    stated: Sequence[str],
    held: Sequence[str],
    change: Callable[[list[str]], None],
    may_fold: bool = False,
) -> Field:
    """Of many values it offers the first and the last, where a total would be."""
    if len(held) > MOST_TICKS:
        held = [*held[: MOST_TICKS - 10], *held[-10:]]
    values = {item_key(own): own for own in (*held, *stated)}.values()
    choices = [(own, own or "(blank)") for own in values]
    return Field(id, "ticks", label, stated, change, choices, may_fold and not stated)


def _first_number(header: str) -> float:
    numeral = parse_numeral(match[0]) if (match := _NUMBER.search(header)) else None
    if numeral is None:
        raise InputError(f"The header {quoted(header)} has no number at which a band could start.")
    return numeral.value()


def _put_number(keys: Keys, key: str, text: str, may_be_blank: bool = True) -> None:
    if may_be_blank and not text.strip():
        keys.pop(key, None)
    elif (numeral := parse_numeral(text.strip())) is None:
        raise InputError(f"{quoted(text)} is not a number. Type one, such as 12.5.")
    else:
        keys[key] = numeral.value()
