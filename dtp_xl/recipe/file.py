"""A recipe as TOML: a whole file, or some keys on one line, as a cell holds them."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from dtp_xl.errors import InputError
from dtp_xl.recipe.keys import KEYS
from dtp_xl.recipe.recipe import Recipe

LONGEST_LINE = 88
_BARE_WORD = re.compile(r'("(?:[^"\\]|\\.)*"|\'[^\']*\')|(?<=\w) *= *([<>]?=|[A-Za-z][\w-]*)')


def parsed(text: str, name: str) -> Recipe:
    try:
        return Recipe.of(tomllib.loads(text), name)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{name} is not valid TOML: {error}. Texts and headers go in double quotes, and each "
            "entry starts with a line [[figures]]."
        ) from None


def keys_in(line: str, where: str) -> dict[str, Any]:
    """Of `per = "period", paid = made`. A single word needs no quotes here."""

    def quoted_word(match: re.Match[str]) -> str:
        return match[0] if match[1] or match[2] in ("true", "false", "inf") else f' = "{match[2]}"'

    straight = " ".join(line.strip().rstrip(",").splitlines())
    if '"' not in straight:
        straight = straight.replace("“", '"').replace("”", '"')
    try:
        keys: dict[str, Any] = tomllib.loads(f"keys = {{{_BARE_WORD.sub(quoted_word, straight)}}}")[
            "keys"
        ]
    except (ValueError, RecursionError):
        raise InputError(
            f'{where} cannot be read. Write options as in per = "period", with commas between them.'
        ) from None
    return keys


def as_line(keys: Mapping[str, Any]) -> str:
    return str(_item(dict(keys)).as_string())[1:-1].strip() if keys else ""


def as_text(recipe: Recipe) -> str:
    import tomlkit

    parts = []
    for name, own in recipe.as_tables().items():
        if name in ("figures", "lookups"):
            parts += [entry_text(keys, name) for keys in own]
        elif isinstance(own, Mapping):
            parts.append(f"[{name}]\n{tomlkit.dumps(_table(own))}")
        else:
            parts.append(tomlkit.dumps(_table({name: own})))
    return "\n".join(parts)


def entry_text(keys: Mapping[str, Any], kind: str = "figures") -> str:
    import tomlkit

    return f"[[{kind}]]\n{tomlkit.dumps(_table(in_order(keys)))}"


def in_order(keys: Mapping[str, Any]) -> dict[str, Any]:
    order = [*KEYS]
    order[order.index("by") : order.index("by")] = "from", "to"
    return dict(sorted(keys.items(), key=lambda pair: order.index(pair[0])))


def _table(keys: Mapping[str, Any]) -> Any:
    import tomlkit

    table = tomlkit.document()
    for key, value in keys.items():
        item = _item(value)
        if isinstance(value, list | tuple) and len(item.as_string()) > LONGEST_LINE:
            item.multiline(True)
        table[key] = item
    return table


def _item(value: Any) -> Any:
    import tomlkit

    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update({key: _item(own) for key, own in value.items()})
        return table
    if isinstance(value, list | tuple):
        array = tomlkit.array()
        array.extend(map(_item, value))
        return array
    if isinstance(value, float):
        value = int(value) if value.is_integer() and abs(value) < 1e15 else float(value)
    return tomlkit.item(value)
