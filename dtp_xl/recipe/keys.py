"""The keys that an entry can have, with what each takes. The manual's reference comes from here."""

import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dtp_xl.recipe.options import KINDS_OF_PLACE
from dtp_xl.wording import either


@dataclass(frozen=True)
class Form:
    """What a value must be, as a message says it."""

    text: str
    fits: Callable[[Any], bool]


@dataclass(frozen=True)
class KeySpec:
    form: Form
    line: str


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


def _is_label(value: Any) -> bool:
    return isinstance(value, str | bool | datetime.date) or _is_number(value)


def _some(fits: Callable[[Any], bool]) -> Callable[[Any], bool]:
    """One, or a list of them."""
    return lambda value: all(map(fits, value)) if isinstance(value, list) else fits(value)


def _table(fits: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, dict) and all(map(fits, value.values()))


def _choice(*choices: str) -> Form:
    return Form(either([f'"{choice}"' for choice in choices]), lambda value: value in choices)


TEXT = Form("a text in quotes", lambda value: isinstance(value, str) and bool(value.strip()))
TEXTS = Form("a text in quotes, or a list of them", _some(TEXT.fits))
NUMBER = Form("a number", _is_number)
YES_OR_NO = Form("true or false", lambda value: isinstance(value, bool))
LABELS = Form("a list of labels", lambda value: isinstance(value, list) and _some(_is_label)(value))
_HEADER = Form("a header in quotes", _is_label)
_BY = Form('a table such as { source = "Plant" }', _table(_some(_some(_is_label))))
_CONDITIONS = Form('a table such as { Status = ["Open", "Held"] }', _table(_some(_is_label)))
_FACTORS = Form(
    "a number, a header or a cell, or a list of them",
    _some(lambda value: _is_number(value) or TEXT.fits(value)),
)
_COLUMNS = Form(
    'a list of headers, a table from header to item, or a pattern such as "*"',
    lambda v: LABELS.fits(v) or _table(_is_label)(v) or (TEXT.fits(v) and v.count("*") == 1),
)
_MEANS = Form(
    'a table such as { "n/a" = 0 }', _table(lambda value: _is_number(value) or value == math.inf)
)
_SHIPMENT = Form(
    'a table such as { from = "Min kg", to = "Max kg", minimum = "Min charge" }',
    lambda value: _table(TEXT.fits)(value) and value.keys() <= {"from", "to", "minimum"},
)
_AT = Form(
    f"a list of places, or {_choice(*KINDS_OF_PLACE).text}",
    lambda value: value in KINDS_OF_PLACE or LABELS.fits(value),
)

OF_PLACE = {
    "sheet": KeySpec(TEXT, "The list's sheet, or its file's name. A `*` stands for any text"),
    "column": KeySpec(_HEADER, "The header of the column that has the figures"),
    "columns": KeySpec(_COLUMNS, "Several columns, whose headers are items of the axis `across`"),
    "across": KeySpec(TEXT, "The axis that runs across the `columns`"),
    "below": KeySpec(_HEADER, "A title. The list's headers are looked for from its row down"),
    "beside": KeySpec(_HEADER, "The label of a single figure, which stands to the right of it"),
    "cells": KeySpec(TEXT, "A range or a defined name, for figures that have no headers"),
    "expect": KeySpec(
        Form('a table such as { A7 = "Supply" }', _table(_is_label)),
        "What some cells must still hold. If one does not, the `cells` have moved and are refused",
    ),
    "value": KeySpec(NUMBER, "This figure. With `sheet` and `by`, it is for each row of that list"),
    "by": KeySpec(
        _BY, "For each axis: its header; or, with `cells`, its range or a list of labels"
    ),
    "for": KeySpec(
        Form('a table such as { mode = "Rail" }', _table(_is_label)),
        "Gives an axis one item for the whole entry",
    ),
    "split": KeySpec(
        Form("a text in quotes", lambda value: isinstance(value, str) and bool(value)),
        'Parts a label such as "Leeds - York", where `by` gives two axes the same header',
    ),
    "fill_down": KeySpec(TEXTS, "The axes whose blank labels repeat the one above"),
    "prefix": KeySpec(
        Form('a table such as { source = "Depot " }', _table(TEXT.fits)),
        "A text to put before each label of an axis, so that depot 1 is not plant 1",
    ),
    "where": KeySpec(_CONDITIONS, "Keeps the rows in which all these conditions hold"),
    "unless": KeySpec(_CONDITIONS, "Drops the rows in which all these conditions hold"),
}
OF_FIGURES = {
    "none": KeySpec(Form("a list of figures or texts", _some(_is_label)), "These count as blanks"),
    "means": KeySpec(_MEANS, "Texts that stand for figures. For a yes that is 1, and for a no 0"),
    "number_in_text": KeySpec(
        Form("1, 2 or a further whole number", lambda value: type(value) is int and value > 0),
        "Takes the first, second or a later number out of a sentence",
    ),
    "sign": KeySpec(_choice("positive", "negative"), "Keeps those figures, without their sign"),
    "times": KeySpec(
        _FACTORS, "Multiplies by a number, a column, a cell, or a `factor` by its name"
    ),
    "over": KeySpec(_FACTORS, "Divides likewise"),
    "latest": KeySpec(_HEADER, "Of rows with the same labels, keeps the greatest in this column"),
    "repeats": KeySpec(
        _choice("add", "least", "parallel"),
        "What rows with the same labels are. Without it, they must agree",
    ),
    "both_ways": KeySpec(
        YES_OR_NO, "A figure from A to B holds from B to A, unless that has its own"
    ),
}
OF_ROLES = {
    "sense": KeySpec(
        _choice("=", "<=", ">="), "Whether the amounts are exact, at most or at least"
    ),
    "signs": KeySpec(
        Form("a header or a range in quotes", lambda value: isinstance(value, str)),
        'The column or the range that has each amount\'s sign. `""` is the next column',
    ),
    "signs_reversed": KeySpec(YES_OR_NO, "The amounts stand to the left of their signs"),
    "idle": KeySpec(
        _choice("dropped", "kept"),
        "Whether the supply of a site that no open route leaves still counts in the total",
    ),
    "per": KeySpec(
        _choice("horizon", "period"), "Whether it is for all the periods together, or for each"
    ),
    "each": KeySpec(TEXTS, "Further axes. The figure holds for each of their items by itself"),
    "paid": KeySpec(
        _choice("shipped", "made"), "When a source's cost is paid, if goods are stocked"
    ),
    "missing": KeySpec(NUMBER, "The figure for whatever the table does not list"),
    "subtract": KeySpec(YES_OR_NO, "It is taken off the profits, where those are maximised"),
    "shipment": KeySpec(_SHIPMENT, "Makes the costs a rate card, with these columns for its bands"),
    "start": KeySpec(NUMBER, "The amount from which the band's rates hold"),
    "of": KeySpec(TEXTS, "The `name` of the table that it is about"),
    "scale": KeySpec(
        Form("a number above 0", lambda value: _is_number(value) and value > 0),
        "What one of the measure, or of the distance, is in this table's unit",
    ),
    "part": KeySpec(_choice("latitude", "longitude", "x", "y"), "Which coordinate it is"),
    "on": KeySpec(
        _choice("handled"),
        "In a network, it is on what leaves a plant and on what arrives at any other place",
    ),
    "at": KeySpec(_AT, "The places that a figure without places is for"),
}
KEYS = {
    "role": KeySpec(TEXT, "What the figures are"),
    "name": KeySpec(TEXT, "What the results call them. Entries with one name are one table"),
    **OF_PLACE,
    **OF_FIGURES,
    **OF_ROLES,
}
OF_LOOKUPS = {
    "from": KeySpec(_BY, "The axes that are looked up, each with its header"),
    "to": KeySpec(
        Form('a table such as { zone = "Zone" }', lambda v: TEXT.fits(v) or _BY.fits(v)),
        "The new axis with its header. For a grid or for `cells`, just its name",
    ),
    **{key: OF_PLACE[key] for key in OF_PLACE if key not in ("column", "value", "by", "beside")},
    "none": OF_FIGURES["none"],
}
OF_SETTINGS = {
    "maximize": KeySpec(YES_OR_NO, "The costs are profits"),
    "integer": KeySpec(YES_OR_NO, "Only whole units are shipped"),
    "network": KeySpec(YES_OR_NO, "Goods can pass through places"),
    "order": KeySpec(TEXTS, "The axes in the order in which the results list them"),
    "solver": KeySpec(
        TEXT, "The sheet whose Solver model is the problem. There are no entries then"
    ),
    "what_if": KeySpec(
        TEXTS, "What-ifs to compare with the base. It can also stand under `recipe = 1`"
    ),
}
OF_AXES = {
    "name": KeySpec(TEXT, "What the results call it"),
    "items": KeySpec(LABELS, "Items that come first, in this order"),
    "length": KeySpec(TEXT, 'What one period is, such as "month"'),
}
