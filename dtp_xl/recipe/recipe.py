"""The recipe as it is written: checked, but with no cell looked at yet."""

import difflib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn, Self

from dtp_xl.errors import InputError
from dtp_xl.recipe import keys as known
from dtp_xl.recipe.catalogue import COSTS, ROLES
from dtp_xl.recipe.options import OPTIONS, PARALLEL, EntryOptions
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import either

VERSION = 1
LOOKUP = "lookup"  # stands for the role of a lookup, whose cells hold labels
_PLACES = "column", "columns", "cells", "value", "beside"
_OF_LISTS = "where", "unless", "below"


def text_of(label: Any) -> str:
    """A label from a recipe, as a cell would show it."""
    if isinstance(label, bool):
        return str(label).upper()
    return f"{label:.15g}" if isinstance(label, float) else str(label)


def as_list(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


def nearest(name: str, names: Collection[str]) -> str:
    """A question about the one that may be meant, or else all of them."""
    by_key = {own.casefold(): own for own in names}
    if close := difflib.get_close_matches(name.casefold(), by_key, 1, 0.5):
        return f"Did you mean {quoted(by_key[close[0]])}?"
    return f"It can be {either([quoted(own) for own in names], 12)}." if names else ""


def check_keys(given: Any, keys: Mapping[str, known.KeySpec], where: str) -> None:
    if not isinstance(given, dict):
        raise InputError(f"{where} must be a table of keys, each with = and its value.")
    for key, value in given.items():
        if key == "what_if" and key not in keys:
            raise InputError(f"{where} has what_if. Move that line to the top, under recipe = 1.")
        if key not in keys:
            raise InputError(f"{where} has the unknown key {quoted(key)}. {nearest(key, keys)}")
        if not keys[key].form.fits(value):
            raise InputError(f"{where}: {key} must be {keys[key].form.text}, not {value!r:.60}.")


def check_options(role: str, given: Mapping[str, Any], where: str) -> None:
    for key in given.keys() & known.OF_ROLES.keys() - set(ROLES[role].options):
        own = ROLES[role].options
        rest = f"It can have {either(own, 12)}." if own else "That role has no options."
        raise InputError(f"{where}: the role {quoted(role)} has no option {key}. {rest}")
    if given.get("repeats") == PARALLEL and role not in COSTS:
        raise InputError(f'{where}: only costs can be parallel. Set repeats to "add" or "least".')


def options_in(given: Mapping[str, Any]) -> dict[str, Any]:
    """The keys that are `EntryOptions`, in the form that those have."""
    options = {key: given[key] for key in OPTIONS if key in given}
    for key in options.keys() & {"each", "of"}:
        options[key] = tuple(own.strip() for own in as_list(options[key]))
    if "each" in options:
        options["each"] = tuple(own.casefold() for own in options["each"])
    if "none" in options:
        own = as_list(options["none"])
        options["none"] = tuple(v if type(v) in (int, float) else text_of(v) for v in own)
    if "latest" in options:
        options["latest"] = text_of(options["latest"])
    if isinstance(options.get("at"), list):
        options["at"] = tuple(map(text_of, options["at"]))
    return options


@dataclass(frozen=True, eq=False)
class Entry:
    """`label` is how a message names it, such as "plan.toml, entry 2 (supply)"."""

    keys: Mapping[str, Any]
    label: str

    @classmethod
    def of_figures(cls, given: Any, where: str) -> Self:
        check_keys(given, known.KEYS, where)
        if (role := given.get("role")) is None:
            raise InputError(f'{where} has no role. Add one, such as role = "cost".')
        if role not in ROLES:
            raise InputError(f"{where} has the unknown role {quoted(role)}. {nearest(role, ROLES)}")
        entry = cls(given, f"{where} ({role})")
        check_options(role, given, entry.label)
        entry._check_place()
        if role == "coordinates" and "part" not in given:
            entry.refuse(f"it needs a part: {known.OF_ROLES['part'].form.text}.")
        if "shipment" in given and given.keys() & {"missing", "repeats", "on"}:
            entry.refuse("a rate card takes neither missing, repeats nor on. Take that out.")
        return entry

    @classmethod
    def of_lookup(cls, given: Any, where: str) -> Self:
        check_keys(given, known.OF_LOOKUPS, where)
        entry, to = cls(given, where), given.get("to")
        if not (given.get("from") and to):
            entry.refuse('it needs from and to, as in from = { destination = "Customer" }.')
        if isinstance(to, dict) == bool(given.keys() & {"columns", "cells"}) or (
            isinstance(to, dict) and len(to) > 1
        ):
            entry.refuse(
                'to takes one axis with its header, as in to = { zone = "Zone" }. With columns '
                'or cells it is just the axis, as in to = "zone".'
            )
        entry.as_figures()._check_place()
        return entry

    def as_figures(self) -> Self:
        """A lookup as an entry whose cells hold the items of the axis that is its name."""
        keys = {**self.keys, "role": LOOKUP, "by": self.keys["from"]}
        to = keys.pop("to")
        if isinstance(to, dict):
            ((to, keys["column"]),) = to.items()
        return type(self)(keys | {"name": to.strip().casefold()}, self.label)

    def _check_place(self) -> None:
        keys = self.keys
        if len(places := [key for key in _PLACES if key in keys]) != 1:
            has = f"has both {places[0]} and {places[1]}" if places else "names no figures"
            self.refuse(f"it {has}. Give it just one of {either(_PLACES)}.")
        if "sheet" not in keys and places[0] not in ("cells", "value"):
            self.refuse(f'{places[0]} needs the sheet that it is on. Add sheet = "its name".')
        if ("columns" in keys) != ("across" in keys):
            self.refuse('columns and across go together, as in across = "destination".')
        for key in (key for key in _OF_LISTS if key in keys and not self.is_of_a_list):
            self.refuse(
                f"{key} is for the rows of a list. Give it sheet and column, or drop {key}."
            )
        axes = [*keys.get("by", ()), *keys.get("for", ()), *as_list(keys.get("across"))]
        axes = [axis.strip().casefold() for axis in axes]
        for axis in (axis for axis in axes if axes.count(axis) > 1 or not axis):
            self.refuse(f"it names the axis {quoted(axis)} twice. Keep one of by, for and across.")

    @property
    def role(self) -> str:
        return str(self.keys["role"])

    @property
    def is_of_a_list(self) -> bool:
        return "sheet" in self.keys and not self.keys.keys() & {"cells", "beside"}

    @property
    def options(self) -> EntryOptions:
        return EntryOptions(**options_in(self.keys))

    def by_axis(self, key: str) -> dict[str, Any]:
        """One of its tables whose keys are axes, which match without regard to case."""
        return {axis.strip().casefold(): own for axis, own in self.keys.get(key, {}).items()}

    def refuse(self, text: str, cell: Area | None = None) -> NoReturn:
        raise InputError(f"{self.label}: {text}", (cell.sheet, cell.a1) if cell else None)


@dataclass(frozen=True, eq=False)
class Recipe:
    """`name` is where it came from, for messages."""

    name: str
    figures: Sequence[Entry] = ()
    lookups: Sequence[Entry] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    same: Mapping[str, Any] = field(default_factory=dict)
    axes: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, given: Mapping[str, Any], name: str) -> Self:
        """From the tables of a TOML file."""
        parts = "recipe", "what_if", "settings", "same", "axes", "figures", "lookups"
        for key in (key for key in given if key not in parts):
            raise InputError(f"{name} has the unknown key {quoted(key)}. {nearest(key, parts)}")
        if type(version := given.get("recipe")) is not int or version < 1:
            raise InputError(f"{name} must start with the line: recipe = {VERSION}")
        if version > VERSION:
            raise InputError(f"{name} is a recipe of version {version}. Update dtp-xl to read it.")
        for key in ("figures", "lookups"):
            if not isinstance(given.get(key, []), list):
                raise InputError(f"{name}: start each entry with [[{key}]], in double brackets.")
        figures, lookups = (enumerate(given.get(key, ()), 1) for key in ("figures", "lookups"))
        return cls.checked(
            name,
            [Entry.of_figures(entry, f"{name}, entry {n}") for n, entry in figures],
            [Entry.of_lookup(entry, f"{name}, lookup {n}") for n, entry in lookups],
            given,
        )

    @classmethod
    def checked(
        cls, name: str, figures: list[Entry], lookups: list[Entry], rest: Mapping[str, Any]
    ) -> Self:
        settings, same, axes = (rest.get(key, {}) for key in ("settings", "same", "axes"))
        check_keys(settings, known.OF_SETTINGS, f"{name}, [settings]")
        if rest.get("what_if", []) != []:
            check_keys({"what_if": rest["what_if"]}, known.OF_SETTINGS, name)
            settings = settings | {
                "what_if": as_list(rest["what_if"]) + as_list(settings.get("what_if"))
            }
        if not (isinstance(same, dict) and known.LABELS.fits(list(same.values()))):
            raise InputError(f'{name}, [same] takes lines such as "Soups" = "Soup".')
        if not isinstance(axes, dict):
            raise InputError(f"{name}: start what is said of an axis as in [axes.source].")
        for axis, own in axes.items():
            check_keys(own, known.OF_AXES, f"{name}, [axes.{axis}]")
        if "solver" in settings and (figures or lookups or same or axes or "network" in settings):
            raise InputError(f"{name} names a Solver model, so it can have no entries beside that.")
        axes = {axis.casefold(): own for axis, own in axes.items()}
        return cls(name, figures, lookups, settings, same, axes)

    def as_tables(self) -> dict[str, Any]:
        parts = {
            "recipe": VERSION,
            "what_if": self.settings.get("what_if"),
            "settings": {key: own for key, own in self.settings.items() if key != "what_if"},
            "axes": self.axes,
            "same": self.same,
            "figures": [entry.keys for entry in self.figures],
            "lookups": [entry.keys for entry in self.lookups],
        }
        return {key: part for key, part in parts.items() if part}
