"""`variants`, the way in: each what-if as a reading of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dtp_xl import cures
from dtp_xl.core.clock import Clock
from dtp_xl.core.model.model import Model
from dtp_xl.core.model.problem import model_of
from dtp_xl.errors import InputError
from dtp_xl.reading.result import Reading
from dtp_xl.recipe.compile.edits import Edit
from dtp_xl.recipe.recipe import as_list
from dtp_xl.scenarios.grammar import Change, WhatIf, parsed
from dtp_xl.scenarios.items import Items
from dtp_xl.scenarios.lists import Lists
from dtp_xl.scenarios.recipes import RecipeTarget
from dtp_xl.scenarios.solver import SolverTarget
from dtp_xl.scenarios.who import NamedItem, OtherAxesError, Who
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.text import clean
from dtp_xl.sheets.values import FaultError, quoted
from dtp_xl.wording import count, distinct

BASE = "Base"
MOST_WHAT_IFS = 100

Target = RecipeTarget | SolverTarget


@dataclass(frozen=True, eq=False)
class Variant:
    """`changes` says what was done. Without a `reading`, `fault` says why it is no problem."""

    name: str
    changes: str
    reading: Reading | None
    fault: str = ""
    columns: Sequence[Area] = ()  # those of lists, such as Region, that it was found by


class _NoEffectError(InputError):
    pass


def what_ifs_of(reading: Reading, typed: Sequence[WhatIf] = ()) -> list[WhatIf]:
    """The recipe's, those on the sheet, and the flags'. One that is said twice counts once."""
    recipe = reading.selection.recipe
    stated = as_list(recipe.settings.get("what_if")) if recipe else []
    found = *map(WhatIf, stated), *typed, *map(WhatIf, reading.selection.what_ifs)
    return list({clean(one.text): one for one in found}.values())


def variants(reading: Reading, what_ifs: Sequence[WhatIf], clock: Clock) -> list[Variant]:
    """All are made before any is solved, so that a slip in the last one costs no time."""
    if not what_ifs:
        return []
    if reading.scenarios:
        raise InputError(f"What-ifs are for one problem. {cures.WHAT_IF_SCENARIO.flags}")
    maker = VariantMaker(reading)
    for what_if in what_ifs:
        maker.add(what_if, clock)
    return maker.variants


class VariantMaker:
    """Takes one what-if at a time. One that is refused leaves the others as they are."""

    def __init__(self, reading: Reading) -> None:
        self.reading, located = reading, reading.located
        self.target = RecipeTarget(located) if located else SolverTarget(model_of(reading.problem))
        self.items = Items(self.target.located, reading.nouns, reading.spellings)
        self.lists = Lists(reading.book, self.items)
        self._who, self._found = Who(self.items, self.lists), dict[str, Variant]()

    @property
    def variants(self) -> list[Variant]:
        return list(self._found.values())

    def add(self, what_if: WhatIf, clock: Clock) -> list[Variant]:
        """Those that it stands for, which are several with "each"."""
        clock.report(f"Preparing {clean(what_if.text)[:80]}")
        found, made = dict(self._found), []
        try:
            for variant in _variants_of(what_if.text, self.reading, self.target, self._who):
                if (key := variant.name.casefold()) in (BASE.casefold(), *found):
                    if key in found and found[key].changes == variant.changes:
                        made.append(found[key])
                        continue
                    raise InputError(f"The name {quoted(variant.name)} is taken. Give it another.")
                if len(found) == MOST_WHAT_IFS:
                    raise InputError(f"A run takes up to {MOST_WHAT_IFS} what-ifs. Ask for fewer.")
                found[key] = variant
                made.append(variant)
        except InputError as error:
            place = " in {}!{}".format(*what_if.cell) if what_if.cell else ""
            text = f'The what-if "{clean(what_if.text)[:120]}"{place} cannot be made. {error}'
            raise InputError(text.strip(), what_if.cell) from None
        self._found = found
        return made


def without_their_columns(reading: Reading, used: Sequence[Variant]) -> Reading:
    """A column that a what-if picks its items by has its use, and so is not left out."""
    columns = [area for variant in used for area in variant.columns]
    left_out = [
        one
        for one in reading.left_out
        if not (one.is_unused and any(one.area.overlap(area) == one.area for area in columns))
    ]
    return (
        reading if len(left_out) == len(reading.left_out) else replace(reading, left_out=left_out)
    )


def _variants_of(text: str, reading: Reading, target: Target, who: Who) -> Iterator[Variant]:
    title, changes = parsed(text, target.verbs)
    named = [(change, who.names(change.who)) for change in changes]
    each = {name.column.casefold(): name for _, own in named for name in own if name.value is None}
    if not each:
        yield _variant(title or clean(text), named, reading, target, who)
        return
    if len(each) > 1:
        raise InputError('It has "each" for two columns. Keep one.')
    (column,), made = (name.column for name in each.values()), 0
    fault = InputError(f"It changes nothing, for any {column}.")
    for value in who.values(column, places_by_end(model_of(reading.problem))):
        filled = [
            (change, [NamedItem(value, column) if name.value is None else name for name in own])
            for change, own in named
        ]
        spelt = (_with_value(change.text, column, value) for change in changes)
        name = f"{title}: {value}" if title else "; ".join(spelt)
        try:
            yield _variant(name, filled, reading, target, who)
        except _NoEffectError:  # such as a plant that is closed already
            continue
        except OtherAxesError as error:  # such as a region that has plants, but no customers
            fault = error
            continue
        made += 1
    if not made:
        raise fault


def places_by_end(model: Model) -> dict[int, list[str]]:
    """In a network, those with a supply and those with a demand."""
    return {
        family.over[0]: [model.space.labels[0][item] for item in np.unique(family.items[:, 0])]
        for family in (model.families if model.is_network else ())
    }


def _with_value(text: str, column: str, value: str) -> str:
    start = text.lower().find(words := f"each {column}".lower())
    return f"{text} ({value})" if start < 0 else text[:start] + value + text[start + len(words) :]


def _variant(
    name: str,
    named: Sequence[tuple[Change, list[NamedItem]]],
    reading: Reading,
    target: Target,
    who: Who,
) -> Variant:
    who.remarks, who.columns = [], []
    edits = [target.edits(change, names, who) for change, names in named]
    try:
        problem = target.changed([edit for own in edits for edit in own])
    except FaultError as error:  # its last sentence is a cure for the cell, which is not at fault
        fault = str(error).splitlines()[0].rsplit(". ", 1)[0].rstrip(".")
        return Variant(name, "", None, f"With this change, {fault}.")
    except InputError as error:
        return Variant(name, "", None, str(error).splitlines()[0])
    for (change, names), own in zip(named, edits, strict=True):
        if not any(edit.effects or edit.closed_routes for edit in own):
            raise _NoEffectError(_why_no_effect(change, names))
    sentences = [sentence for own in edits for edit in own for sentence in _told(edit)]
    told = " ".join(filter(None, [*sentences, *dict.fromkeys(who.remarks), target.caveat]))
    # The workbook's own plan is for the figures as they stand.
    return Variant(name, told, replace(reading, problem=problem, plan=None), columns=who.columns)


def _why_no_effect(change: Change, names: Sequence[NamedItem]) -> str:
    what = "open route" if change.verb in ("close", "cost") else "such figure"
    text = f"It changes nothing, since there is no {what}"
    if len(names) < 2:
        return f"{text}{f' for {quoted(change.who)}' if names else ''}."
    apart = "; ".join(change.text.replace(change.who, str(name)) for name in names[:2])
    return (
        f'{text} for which all of {quoted(change.who)} hold. For each by itself, write "{apart}".'
    )


def _told(edit: Edit) -> Iterator[str]:
    for table, effect in edit.effects.items():
        before, after = distinct(effect.before, effect.after)
        name = effect.table or table.role.capitalize()
        one = f"{effect.item} from {before} to {after}".strip()
        if effect.count == 1:
            yield f"{name}: {one}."
        else:
            yield f"{name}: {effect.count:,} figures, such as {one}."
    if edit.closed_routes:
        yield f"It closes {count(edit.closed_routes, 'route')}."
