"""A what-if as it is written: `[NAME:] CHANGE; CHANGE`, with each `VERB [WHO] [OPERATION]`."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from dtp_xl.errors import InputError
from dtp_xl.recipe.compile.edits import Operation
from dtp_xl.recipe.recipe import nearest
from dtp_xl.sheets.text import clean, parse_numeral
from dtp_xl.sheets.values import quoted

CLOSE = "close"
_OPERATION = re.compile(r"(?:(\+|=)|(?<!\S)[-−–]) ?(-?[\d.,]*\d(?:[eE][-+]?\d+)?) ?(%?)$")
_HOW = 'End it in a change such as "+10%", "-5" or "= 20".'


@dataclass(frozen=True)
class WhatIf:
    """`cell` is the sheet and the address where it was typed, if it was."""

    text: str
    cell: tuple[str, str] | None = None


@dataclass(frozen=True)
class Change:
    """`verb` is in lower case. Closing has no operation."""

    verb: str
    who: str
    operation: Operation | None
    text: str


def looks_like_one(text: str) -> bool:
    last = clean(text).rpartition(";")[2].strip()
    return bool(re.search(rf"(?i)(?:^|: ?){CLOSE} \S", last) or _OPERATION.search(last))


def parsed(text: str, verbs: Collection[str]) -> tuple[str, list[Change]]:
    """Its name, if it has one, and its changes."""
    text = clean(text).replace("“", '"').replace("”", '"')
    name, *rest = split(text, ":")
    after = ":".join(rest).strip()
    if rest and (_verb(after, verbs) or not _verb(name.strip(), verbs)):
        text = after
    else:
        name = ""
    if not (parts := [part.strip() for part in split(text, ";") if part.strip()]):
        raise InputError('It has no change. Write one such as "close Leeds" or "demand +10%".')
    return unquoted(name), [_change(part, verbs) for part in parts]


def split(text: str, mark: str) -> list[str]:
    """At each mark that is not in double quotes."""
    if text.count('"') % 2:  # a name can have one, as for inches
        return re.split(mark, text)
    return re.split(rf'(?:{mark})(?=[^"]*(?:"[^"]*"[^"]*)*$)', text)


def as_one_name(text: str) -> str:
    """In double quotes if a part of it could be taken for a mark or a word of a what-if."""
    has_marks = re.search(r"(?i)[;:,=→]|->|^each ", text)
    return f'"{text}"' if has_marks and '"' not in text else text


def unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text


def _verb(text: str, verbs: Collection[str]) -> tuple[str, str] | None:
    """The longest that it starts with, and what follows."""
    ends = (end.start() for end in re.finditer(r"[ +=]|$", text))
    found = [(text[:end].casefold(), text[end:].strip()) for end in ends]
    return next((pair for pair in reversed(found) if pair[0] in (CLOSE, *verbs)), None)


def _change(text: str, verbs: Collection[str]) -> Change:
    if (found := _verb(text, verbs)) is None:
        word = re.split(r"[ +=]", text)[0] or text
        raise InputError(
            f"{quoted(word)} is nothing that this problem has. {nearest(word, [CLOSE, *verbs])}"
        )
    verb, rest = found
    if verb == CLOSE:
        if not rest:
            raise InputError("It does not say what to close. Add a name.")
        return Change(verb, rest, None, text)
    if (match := _OPERATION.search(rest)) is None:
        raise InputError(f"It does not say by how much. {_HOW}")
    sign, digits, is_share = match.groups()
    numeral = parse_numeral(digits)
    if numeral is None or abs(numeral.value()) >= 1e15 or (digits[0] == "-" and sign != "="):
        raise InputError(f"{quoted(match[0])} is no change that can be made. {_HOW}")
    figure = numeral.value() / (100 if is_share else 1) * (1 if sign else -1)
    if sign == "=":
        if is_share and verb in ("supply", "demand", "cost", "capacity", "amount", "profit"):
            raise InputError(f"That cannot be set to a percentage. {_HOW}")
        operation = Operation(0.0, figure)
    elif is_share and figure < -1:
        raise InputError("Nothing can fall by more than 100%.")
    else:
        operation = Operation(1 + figure) if is_share else Operation(1.0, figure)
    return Change(verb, rest[: match.start()].strip(), operation, text)
