"""Proposes what labels some figures. It goes by the labels of other entries, not by words."""

import re
from collections.abc import Mapping, Sequence

from dtp_xl.page.building.lines import ACROSS, Line, distinct_rows
from dtp_xl.recipe.catalogue import COSTS, ROLES, By
from dtp_xl.recipe.located import ENDS

Known = Mapping[str, Mapping[str, str]]  # by axis, each label by its key
SOURCE, DESTINATION = ENDS
_OWN_END = {By.SOURCE: SOURCE, By.DESTINATION: DESTINATION, By.NO_SOURCE: DESTINATION}
_LINKS = re.compile(r"\s*[^\w\s]+\s*|_|(?=(\s\w+\s))")


def match_of(line: Line, known: Known, axes: Sequence[str]) -> str | None:
    """The axis that has most of its labels, or most of whose labels it has."""

    def share(axis: str) -> tuple[bool, float]:
        shared = len(line.keys & known[axis].keys())
        is_enough = shared > 0 and 2 * shared >= min(len(line.keys), len(known[axis]))
        return is_enough, shared / len(line.keys | known[axis].keys())

    best = max((axis for axis in axes if axis in known), key=share, default=None)
    return best if best and share(best)[0] else None


def proposed(
    role: str, lines: Sequence[Line], known: Known, has_lanes: bool = False
) -> dict[str, Line]:
    """A line is a label only if rows are alike without it, so a remark is never one.

    With `has_lanes`, other entries have costs from sources to destinations already.
    """
    by = ROLES[role].by if role in ROLES else By.SOME
    if by == By.NONE:
        return {}
    own_end = _OWN_END.get(by)
    ends = [own_end] if own_end else list(ENDS)
    lines = [line for line in lines if line.can_label]
    if by == By.ANY and sum(line.runs_down and not line.is_unique for line in lines) > 1:
        lines.sort(key=lambda line: line.runs_down and line.is_unique)  # a lane's ID comes last
    chosen = _matched(lines, known, [*ends, *(axis for axis in known if axis not in ENDS)])
    is_a_leg = role in COSTS and has_lanes and len(chosen) == 1 and chosen.keys() <= set(ENDS)
    for line in (line for line in lines if _is_needed(line, chosen)):
        free = [e for e in ends if e not in chosen and (own_end or is_a_leg or e not in known)]
        if free or all(own.runs_down != line.runs_down for own in chosen.values()):
            chosen[free[0] if free else further_axis(line, chosen)] = line
    if is_a_leg and chosen.keys() >= set(ENDS):  # it starts where the last one ends
        in_order = sorted((chosen[end] for end in ENDS), key=_position)
        chosen |= dict(zip(ENDS, in_order, strict=True))
    return _completed(chosen, lines) if role in COSTS else chosen


def _matched(lines: Sequence[Line], known: Known, axes: Sequence[str]) -> dict[str, Line]:
    chosen: dict[str, Line] = {}
    for line in sorted(lines, key=lambda line: line.is_numeric):  # numbers match by chance
        axis = match_of(line, known, [axis for axis in axes if axis not in chosen])
        if axis and _is_needed(line, chosen):
            chosen[axis] = line
    return chosen


def _is_needed(line: Line, chosen: Mapping[str, Line]) -> bool:
    beside = [own.labels.items for own in chosen.values() if own.runs_down == line.runs_down]
    if line in chosen.values() or (beside and not line.runs_down):
        return False
    if not beside:
        return not line.runs_down or line.cells.rows.size > 1
    return distinct_rows([*beside, line.labels.items]) > distinct_rows(beside)


def _completed(chosen: dict[str, Line], lines: Sequence[Line]) -> dict[str, Line]:
    """With a mode or a carrier, if that tells all rows apart. A day is a history, and no choice."""
    more = dict(chosen)
    for line in lines:
        if not (line.is_unique or line.is_of_days) and _is_needed(line, more):
            more[further_axis(line, more)] = line
    down = [line.labels.items for line in more.values() if line.runs_down]
    return more if down and distinct_rows(down) == down[0].size else chosen


def _position(line: Line) -> tuple[bool, int]:
    return not line.runs_down, int(line.cells.columns[0])


def further_axis(line: Line, taken: Mapping[str, object]) -> str:
    name = line.header.strip().casefold() or ("column" if line.name == ACROSS else "item")
    while name in taken or name in ENDS:
        name += " 2"
    return name


def link_in(line: Line) -> str | None:
    """What parts each label into two, as " to " does "Leeds to York"."""
    links = {match[1] or match[0] for match in _LINKS.finditer(line.texts[0])} if line.texts else ()
    for link in sorted(links, key=lambda link: (-len(link), link)):
        parts = [text.split(link) for text in line.texts]
        if all(len(own) == 2 and all(map(str.strip, own)) for own in parts):
            return link
    return None
