"""Reads the texts of the flags, and of the Inputs sheet's cells."""

import math
from collections.abc import Sequence

from dtp_xl.errors import InputError
from dtp_xl.reading.selection import LINES, Role
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book, Sheet
from dtp_xl.sheets.text import parse_numeral
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

NAMED = "name:"
FACTOR_RULE = "A factor is a number above 0, such as 0.001, 1/12 or 112%."


def role_in(text: str) -> str | None:
    role = "-".join(text.casefold().split())
    return role if role in LINES else None


def factor_in(text: str) -> float | None:
    numerals = [parse_numeral(part.strip()) for part in text.split("/")]
    values = [one.value() for one in numerals if one and not ("," in text and one.ambiguous)]
    if len(values) != len(numerals) or len(values) > 2 or min(values) <= 0:
        return None
    factor = values[0] / math.prod(values[1:])
    return factor if 0 < factor < math.inf else None


def given_roles(uses: Sequence[str], ignored: Sequence[str]) -> list[tuple[str, str]]:
    """From the texts of --use and --ignore."""
    roles = []
    for text in uses:
        cells, _, word = text.rpartition("=")
        if not cells or (role := role_in(word)) is None:
            raise InputError(
                f"--use takes a range and its role, as in Demand!C2:C9=demand, not {text}. The "
                f"roles are {listing(list(LINES), 99)}."
            )
        roles.append((cells, role))
    return roles + [(text, Role.IGNORE) for text in ignored]


def given_factors(texts: Sequence[str]) -> list[tuple[str, str]]:
    """From those of --times."""
    pairs = [text.rpartition("=")[::2] for text in texts]
    for text, (cells, factor) in zip(texts, pairs, strict=True):
        if not cells or factor_in(factor) is None:
            raise InputError(
                f"--times takes a range and its factor, as in Stock!B2:B9=0.001, not {text}. "
                f"{FACTOR_RULE}"
            )
    return pairs


def figure_in(text: str) -> float | None:
    """Of --closed, which takes a cost or a name."""
    numeral = parse_numeral(text)
    return numeral.value() if numeral else None


def closing_name(name: str) -> str:
    """For --closed. A place can be called 7, which would pass for a cost."""
    return name if figure_in(name) is None else f"{NAMED}{name}"


def pair_in(text: str, flag: str, example: str) -> tuple[str, str]:
    first, sign, second = (part.strip() for part in text.partition("="))
    if not (first and sign and second):
        raise InputError(f"--{flag} takes two names, as in {example}, not {text}.")
    return first, second


def existing_sheet(book: Book, name: str) -> Sheet:
    if (sheet := book.sheet(name)) is None:
        names = listing([quoted(sheet.name) for sheet in book.sheets], 20)
        raise InputError(f"There is no sheet of data named {quoted(name)}. The sheets are {names}.")
    return sheet


def resolve(book: Book, text: str, scope: str | None) -> list[Area]:
    """The cells of a range or a defined name. Without a scope, one sheet must have them filled."""
    scopes = [scope] if scope else [sheet.name for sheet in book.sheets]
    found = {tuple(areas) for scope in scopes if (areas := book.areas(text, scope))}
    filled = {a for a in found if existing_sheet(book, a[0].sheet).filled(a[0])} or found
    if not found:
        if "!" in text and "#REF" not in text:
            existing_sheet(book, text.rpartition("!")[0].strip("'=").replace("''", "'"))
        raise InputError(
            f"{quoted(text)} is not a range such as Rates!B2:E4, or a defined name for one."
        )
    if len(filled) > 1:
        sheets = listing(sorted(quoted(areas[0].sheet) for areas in filled))
        raise InputError(f"{text} could be on {sheets}. Put its sheet first, as in Sheet!{text}.")
    return list(filled.pop())
