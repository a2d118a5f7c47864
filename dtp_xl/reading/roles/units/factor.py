"""The workbook's own factor between two units, such as the pallets in a truck.

`compose/scales.py` converts with it.
"""

import re

from dtp_xl.reading import words
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.scene import Scene
from dtp_xl.reading.units import vocabulary as known
from dtp_xl.reading.units.kinds import Kind
from dtp_xl.reading.units.unit import unit_of
from dtp_xl.reading.units.vocabulary import sizes

EACH = "unit"  # stands for whatever the amounts are counted in
_SIZE = words.split("capacity cap payload load size weight holds fill")
_PER = re.compile(
    r"([^\W\d_]+)[\s_]*(?:per\b|per_|/|in an?\b|on an?\b)[\s_]*([^\W\d_]+)", re.IGNORECASE
)


def ends_of(caption: str) -> tuple[str, str] | None:
    """Its figure is how many of the first unit are in one of the second."""
    unit, said = unit_of(caption), words.words_in(caption)
    if unit.money or said & words.COST:
        return None
    match = _PER.search(caption)
    first, second = (match[1].casefold(), match[2].casefold()) if match else ("", "")
    if first in known.PERIODS and second in known.PERIODS:
        return known.PERIODS[first], known.PERIODS[second]
    if unit.per:
        counted = (
            first.removesuffix("s") if first.endswith("s") and first not in known.ANY else EACH
        )
        is_sized = bool(said & (_SIZE | known.ANY)) or counted != EACH
        return (unit.measure or counted, unit.per) if unit.measure or is_sized else None
    holders = [
        known.COUNTED[word] for word in sorted(said) if word in known.COUNTED and word[-1] != "s"
    ]
    holders = [one for one in holders if one != unit.measure] or ["truck"] * ("payload" in said)
    if holders and said & _SIZE:
        return unit.measure or EACH, holders[0]
    return (
        (unit.measure, EACH)
        if unit.measure and (said & {"weight"} or second in known.ANY)
        else None
    )


class Factor(Meaning):
    name, source = "factor", "Factors"
    line = 'How many of one unit are in another, as its caption says: "Cases per pallet"'
    is_repeatable = True

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and ends_of(one.table.name) is not None

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        """Whether it links units that the problem's tables are in, perhaps with another factor."""
        ends = ends_of(one.table.name)
        if ends is None or not scene.measures | _periods(scene):
            return False
        in_play = scene.measures | {unit.per for unit in scene.cost_units} | _periods(scene)
        in_play -= {""}
        others = (ends_of(other.table.name) for other in scene.placed if other is not one)
        linked = {end for other in others for end in other or ()}
        met = [
            any(sizes(end, unit) for unit in in_play) or (end == EACH and bool(scene.measures))
            for end in ends
        ]
        is_clash = any(len(sizes(first, second)) != 1 for first in in_play for second in in_play)
        return (
            is_clash
            and any(met)
            and all(own or end in linked for own, end in zip(met, ends, strict=True))
        )

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return not scene.is_qualified(one.table.name)

    def sentence(self, scene: Scene, one: Placed) -> str:
        small, large = ends_of(one.table.name) or ("", "")
        return f"It converts between {small} and {large} ({scene.example(one)})"


def _periods(scene: Scene) -> set[str]:
    return {unit.period for unit in scene.units[Kind.AMOUNT]} - {""}
