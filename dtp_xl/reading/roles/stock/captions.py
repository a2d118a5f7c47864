"""What tells a figure about stock from a supply."""

from dtp_xl.reading import words
from dtp_xl.reading.tables.table import Table

AT_THE_END = words.split("closing ending end final")
ROOM = words.split("storage room space silo tank")


def _said(table: Table) -> frozenset[str]:
    return words.words_in(table.meaning)


def is_opening(table: Table) -> bool:
    return bool(_said(table) & words.AT_THE_START and _said(table) & words.STOCK)


def is_room(table: Table) -> bool:
    said = _said(table)
    is_bound = bool(said & (words.MAXIMUM | words.CAPACITY))
    is_kept = bool(said & (ROOM | words.STOCK | words.HOLDING))
    return (bool(said & {"room", "space"}) or (is_bound and is_kept)) and not said & words.COST


def is_safety(table: Table) -> bool:
    said = _said(table)
    is_least = bool(said & ({"safety", "buffer"} | words.MINIMUM) and said & words.STOCK)
    return is_least and not is_closing(table)


def is_closing(table: Table) -> bool:
    return bool(_said(table) & AT_THE_END and _said(table) & words.STOCK)


def is_of_stock(table: Table) -> bool:
    return is_opening(table) or is_room(table) or is_safety(table) or is_closing(table)
