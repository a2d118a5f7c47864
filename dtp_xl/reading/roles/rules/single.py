"""Single sourcing: a destination takes all that it gets from one place."""

import numpy as np

from dtp_xl.core.model.parts import Limit
from dtp_xl.reading import words
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.role import Meaning, Stage
from dtp_xl.reading.roles.rules.marks import Mark, is_a_list, marks_of, says_yes_or_no
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.wording import count

_ONE = words.split("single sole one")
_SOURCE = words.split("source sourced sourcing supplier only required require policy rule")
_SPLIT = words.split("split splits splitting multi multiple")


def _is_single(one: Placed) -> np.ndarray:
    """For each cell. Under "Split allowed", that is a no."""
    if _is_worded(one):
        return np.ones(1, bool)
    wanted = Mark.NO if words.mentions(one.table.name, _SPLIT) else Mark.YES
    return np.asarray(marks_of(one, {"single"}, {"split", "multi"}) == wanted)


def _is_worded(one: Placed) -> bool:
    """A sentence, or a setting such as "Sourcing: single"."""
    text = one.cells.view.label(one.cells.rows[0], one.cells.columns[0])
    return one.cells.roles.size == 1 and not one.over and words.mentions(text, _ONE)


class Single(Meaning):
    name, source, stage = "single", "Single sourcing", Stage.RULES
    line = "Each destination with a yes, or on that list, is served by one source"

    def fits(self, scene: Scene, one: Placed) -> bool:
        is_placed = not one.over or (len(one.over) == 1 and scene.is_at_destinations(one))
        if not is_placed or _is_worded(one):
            return is_placed
        return says_yes_or_no(marks_of(one, {"single"}, {"split", "multi"}))

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        said = words.words_in(one.table.name)
        is_said = bool(said & _ONE and said & (_SOURCE | words.PLACE)) or bool(said & _SPLIT)
        return is_said and not _is_worded(one) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        is_split = words.mentions(one.table.name, _SPLIT)
        return scene.says_just(
            one, _SPLIT | {"deliveries", "allow"} if is_split else _ONE | _SOURCE
        )

    def is_offered(self, scene: Scene, one: Placed) -> bool:
        return bool(_is_single(one).any())

    def sentence(self, scene: Scene, one: Placed) -> str:
        mark = "no" if words.mentions(one.table.name, _SPLIT) else "yes"
        which = " that is listed there" if is_a_list(one) else f" with a {mark}" if one.over else ""
        return f"Each destination{which} is served by one source"

    def enter(self, draft: Draft, use: Use) -> None:
        end = draft.scene.ends[1]
        amounts = np.asarray(draft.margins[end].amounts)
        is_single = np.zeros(len(amounts), bool)
        for part in use.parts:
            is_yes = _is_single(part)
            if part.over:
                is_single[part.routes[is_yes, 0]] = True
            elif is_yes.all():
                is_single |= amounts.reshape(len(amounts), -1).any(axis=1)
        if is_single.any():
            most = np.where(is_single, 1, np.inf)
            draft.limits.append(Limit((end,), most, counts=(0, 1), name=use.name))
        served = count(int(is_single.sum()), "destination")
        draft.notes.append(f"{use.table} gives {served} one source for all that it takes.")
