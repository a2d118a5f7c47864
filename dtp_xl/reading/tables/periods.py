"""Labels that are periods: which they are, in what order, and when two spellings are one."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from dtp_xl.reading import words
from dtp_xl.reading.tables.table import Table, TableAxis
from dtp_xl.reading.units.vocabulary import PERIODS

_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:n]: k for k, name in enumerate(_NAMES.split(), 1) for n in (3, 4, 9)}
_SEASONS = words.split("spring summer autumn fall winter")
_DAYS = words.split("mon tue wed thu fri sat sun")
_PREFIXES = PERIODS | {"q": "quarter", "w": "week", "cw": "week", "fy": "year", "period": ""}
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_DATE = re.compile(r"(?:19|20)\d\d(?:-\d\d){0,2}")


def length_of(axis: TableAxis) -> str | None:
    """Such as "month"; empty for periods of no known length, and None for anything else."""
    keys, said = axis.keys[:60], sorted(words.words_in(axis.name))
    if not keys:
        return None
    firsts = {re.split(r"[\W\d_]", key)[0] for key in keys}
    if firsts <= _MONTHS.keys() and (len(keys) > 1 or axis.is_of_periods):
        return "month"
    if len(firsts) == 1 and firsts <= _PREFIXES.keys() and all(re.search(r"\d", k) for k in keys):
        return _PREFIXES[firsts.pop()]
    if words.is_only(axis.name, words.PERIOD | {"no", "id", "time", "date", "ending", "starting"}):
        lengths = [_PREFIXES.get(word, "") for word in said if word in words.PERIOD]
        if lengths:
            return lengths[0]
    if all(map(_DATE.fullmatch, keys)):
        is_monthly = len({key[:7] for key in keys}) == len(keys) > len({key[:4] for key in keys})
        return "year" if len(keys[0]) == 4 else ("month" if is_monthly else "")
    if len(keys) > 1 and all(key[:3] in _DAYS and (len(key) == 3 or "day" in key) for key in keys):
        return "day"
    return "" if len(keys) > 1 and firsts <= _SEASONS else None


def order_of(keys: Sequence[str]) -> list[int]:
    """From the earliest. Months that run on, as November to February do, stay as they are."""
    times = [_time(key) for key in keys]
    written = list(range(len(keys)))
    if len(set(times)) < len(keys) or len(set(map(len, times))) > 1:
        return written
    is_cycle = len(times[0]) == 1 and sum(a > b for a, b in pairwise([*times, times[0]])) == 1
    return written if is_cycle else sorted(written, key=times.__getitem__)


def _time(key: str) -> tuple[int, ...]:
    tokens = _TOKEN.findall(key)
    numbers = sorted((int(t) for t in tokens if t.isdecimal()), key=lambda number: number < 1900)
    return *numbers, *(_MONTHS[token] for token in tokens if token in _MONTHS)


def with_periods_matched(tables: Sequence[Table]) -> list[Table]:
    """ "y2031_crates" is 2031, and "January" is "Jan", if another table has those periods."""
    axes = [a for a in dict.fromkeys(a for t in tables for a in t.axes) if 1 < len(a.keys) <= 400]
    periods = {
        frozenset(_cores(axis)): axis for axis in reversed(axes) if length_of(axis) is not None
    }
    matched: dict[TableAxis, TableAxis] = {}
    for axis in axes if periods else ():
        cores = _cores(axis)
        other = periods.get(frozenset(cores))
        if other is None or other.key_set == axis.key_set or len(set(cores)) < axis.size:
            continue
        # "Depot 1" to "Depot 3" are not months 1 to 3.
        is_plain = not any(core.isdecimal() and int(core) < 1900 for core in cores)
        if is_plain or length_of(axis) == length_of(other):
            places = [*map(_cores(other).index, cores)]
            keys, labels = ([own[k] for k in places] for own in (other.keys, other.labels))
            matched[axis] = replace(axis, keys=keys, labels=labels)
    return [
        replace(t, axes=tuple(matched.get(axis, axis) for axis in t.axes))
        if not matched.keys().isdisjoint(t.axes)
        else t
        for t in tables
    ]


def _cores(axis: TableAxis) -> tuple[str, ...]:
    """Each label without the words that all of them have, and with a month's short name."""
    tokens = [_TOKEN.findall(key) for key in axis.keys]
    common = set(tokens[0]).intersection(*tokens)
    return tuple(
        " ".join(t[:3] if t in _MONTHS else t.lstrip("0") for t in own if t not in common)
        for own in tokens
    )
