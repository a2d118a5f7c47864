"""What the roles `ceiling`, `most` and `least` share."""

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.scene import Scene

BOUNDS = words.MAXIMUM | words.MINIMUM | words.CAPACITY | words.SUPPLY | words.DEMAND | words.TOTAL


def is_upper_bound(scene: Scene, one: Placed) -> bool:
    """A supply per plant is one too, beside those per plant and product."""
    hint = one.table.hint
    if not one.over:
        return hint in (Hint.MOST, Hint.CAPACITY) and words.mentions(one.table.name, words.LANE)
    if hint not in (Hint.SUPPLY, Hint.DEMAND) or one.is_on_routes:
        return hint in (Hint.MOST, Hint.CAPACITY)
    margin = scene.margins.get(one.over[0])
    is_wider = margin is not None and len(margin.over) > len(one.over) and hint == Hint.SUPPLY
    return is_wider or words.mentions(one.table.caption, words.MAXIMUM)


def is_on_a_margin(scene: Scene, one: Placed) -> bool:
    return any(use.over == one.over for use in scene.margins.values())
