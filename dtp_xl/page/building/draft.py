"""A recipe while it is being built. It may lack entries, and its entries may be at fault."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from dtp_xl.recipe.catalogue import COSTS, VARIANTS
from dtp_xl.recipe.recipe import LOOKUP, VERSION, Entry, Recipe

NAME = "The recipe"
ROUTE_COSTS = *COSTS, "coordinates"
SUPPLIES = "supply", "periodic", *VARIANTS

Keys = dict[str, Any]


@dataclass
class Draft:
    """A lookup is among the `entries`, with its axis as its name. So one form serves both."""

    entries: list[Keys] = field(default_factory=list)
    settings: Keys = field(default_factory=dict)
    same: Keys = field(default_factory=dict)
    axes: Keys = field(default_factory=dict)
    is_unlimited: bool = False  # the user has said that there are no supplies
    is_unsaved: bool = False  # it has been changed since it came from a file
    accepted: list[str] = field(default_factory=list)  # the doubts that the user has dismissed
    stored: str = ""  # the recipe that the workbook had when this was taken from it

    @classmethod
    def of(cls, recipe: Recipe) -> Self:
        entries = [dict(entry.keys) for entry in recipe.figures]
        for lookup in recipe.lookups:
            entries.append({k: own for k, own in lookup.as_figures().keys.items() if k != "from"})
        for keys in entries:
            for key in keys.keys() & {"by", "for", "prefix"}:
                keys[key] = {axis.strip().casefold(): own for axis, own in keys[key].items()}
            if "across" in keys:
                keys["across"] = keys["across"].strip().casefold()
        draft = cls(entries, dict(recipe.settings), dict(recipe.same), dict(recipe.axes))
        draft.is_unlimited = not draft.with_role(*SUPPLIES)
        return cls.from_text(draft.as_text())  # which shares nothing with the recipe

    @classmethod
    def from_text(cls, text: str) -> Self:
        return cls(**json.loads(text))

    def as_text(self) -> str:
        return json.dumps(asdict(self), default=str)

    def with_role(self, *roles: str) -> list[Keys]:
        return [keys for keys in self.entries if keys["role"] in roles]

    @property
    def is_complete(self) -> bool:
        if "solver" in self.settings:
            return True
        has_supplies = self.is_unlimited or self.with_role(*SUPPLIES)
        has_costs = self.with_role(*ROUTE_COSTS) or not self.is_unsaved
        return bool(has_costs and has_supplies and self.with_role("demand"))

    def title(self, place: int) -> str:
        """As a fault names the entry."""
        is_lookup = self.entries[place]["role"] == LOOKUP
        earlier = [keys for keys in self.entries[:place] if (keys["role"] == LOOKUP) == is_lookup]
        return f"{'lookup' if is_lookup else 'entry'} {len(earlier) + 1}"

    def recipe(self) -> Recipe:
        tables = {
            "recipe": VERSION,
            "settings": self.settings,
            "same": self.same,
            "axes": self.axes,
            "figures": [keys for keys in self.entries if keys["role"] != LOOKUP],
            "lookups": [_as_a_lookup(keys) for keys in self.with_role(LOOKUP)],
        }
        return Recipe.of(tables, NAME)


def checked(keys: Keys, title: str = "") -> Entry:
    where = f"{NAME}, {title}"
    if keys["role"] == LOOKUP:
        return Entry.of_lookup(_as_a_lookup(keys), where).as_figures()
    return Entry.of_figures(keys, where)


def _as_a_lookup(keys: Keys) -> Keys:
    own = {key: keys[key] for key in keys if key not in ("role", "name", "by", "column")}
    to = {keys["name"]: keys["column"]} if "column" in keys else keys["name"]
    return own | {"from": keys.get("by", {}), "to": to}


def put(keys: Keys, key: str, value: Any) -> None:
    """An empty value takes the key out, so that a saved recipe stays short."""
    if value is None or value is False or value in ("", [], {}):
        keys.pop(key, None)
    else:
        keys[key] = value
