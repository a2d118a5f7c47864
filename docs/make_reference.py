"""Writes recipe-reference.md from the catalogue of roles and keys: python docs/make_reference.py"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from dtp_xl.reading.selection import LINES
from dtp_xl.recipe import keys
from dtp_xl.recipe.catalogue import ROLES


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _keys(known: Mapping[str, keys.KeySpec]) -> str:
    rows = ([f"`{name}`", key.line, key.form.text] for name, key in known.items())
    return _table(["Key", "Meaning", "Takes"], rows)


def _role(name: str) -> list[str]:
    if name not in ROLES:
        return [f"`{name}`", LINES[name], "Only in flags and on DTP Inputs", ""]
    options = ", ".join(f"`{option}`" for option in ROLES[name].options)
    return [f"`{name}`", LINES[name], ROLES[name].by, options]


def reference() -> str:
    named = {key: keys.KEYS[key] for key in ("role", "name")}
    parts = [
        "# Recipe reference",
        "[Recipes](recipes.md) explains these by example. `python docs/make_reference.py` writes "
        "this page.",
        "## Roles",
        _table(["Role", "The figures are", "By", "Options"], map(_role, LINES)),
        "## Where the figures are",
        "Each `[[figures]]` entry has a `role`, and just one of `column`, `columns`, `cells`, "
        "`beside` and `value`.",
        _keys(named | keys.OF_PLACE),
        "## What is done to them",
        "These are for any role. They are applied in this order, after `where` and `unless`.",
        _keys(keys.OF_FIGURES),
        "## Options of some roles",
        _keys(keys.OF_ROLES),
        "## Lookups",
        "Each `[[lookups]]` entry has `from` and `to`.",
        _keys(keys.OF_LOOKUPS),
        "## Settings",
        "Under `[settings]`:",
        _keys(keys.OF_SETTINGS),
        "Under `[axes.source]`, or the name of any other axis:",
        _keys(keys.OF_AXES),
        'Under `[same]`, each line reads one label as another: `"Soups" = "Soup"`.',
    ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("recipe-reference.md").write_text(reference(), "utf-8")
