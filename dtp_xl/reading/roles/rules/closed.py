"""Sites, routes or products that cannot be used: those that are marked, or that are on a list."""

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.role import Meaning, Stage
from dtp_xl.reading.roles.rules.marks import Mark, is_a_list, marks_of, says_yes_or_no
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.words import OPEN, SHUT

_WORDS = SHUT | {"is", "list", "pairs", "sites", "plants", "down", "not"}


class Closed(Meaning):
    name, source = "closed", "Closed"
    stage = Stage.ROUTES
    line = "What is marked or listed there cannot be used"

    def fits(self, scene: Scene, one: Placed) -> bool:
        marks = marks_of(one, SHUT, OPEN)
        return (
            bool(one.over)
            and (says_yes_or_no(marks) or (marks == Mark.BLANK).any() or _is_on_its_list(one))
            and not one.numbers[marks == Mark.OTHER].any()
        )

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        name = one.table.name
        is_denied = "not" in words.words_in(name) and words.mentions(name, words.ALLOWED)
        return words.mentions(name, SHUT) or is_denied or _is_status(one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        is_said = scene.says_just(one, _WORDS | words.ALLOWED) and says_yes_or_no(
            marks_of(one, SHUT, OPEN)
        )
        is_denied = words.mentions(one.table.name, SHUT) == (
            "not" in words.words_in(one.table.name)
        )
        return _is_status(one) or (is_said and not is_denied)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return self.is_likely(scene, one) or _is_on_its_list(one)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return (
            f"Each {scene.thing(one)} that is {'listed' if is_a_list(one) else 'marked'} there is "
            "closed"
        )

    def enter(self, draft: Draft, use: Use) -> None:
        marked = [marks_of(part, SHUT, OPEN) >= Mark.YES for part in use.parts]
        draft.close(use, draft.spread(use, marked, False))


def _is_on_its_list(one: Placed) -> bool:
    """As a "Reason" is, on a sheet "Blocked lanes"."""
    return any(words.mentions(text, SHUT) for text in one.cells.view.sheet.context)


def _is_status(one: Placed) -> bool:
    """Whether its cells say "Open" and "Closed" themselves, whatever heads them."""
    if is_a_list(one) or one.stated.any():
        return False
    is_other = marks_of(one) == Mark.OTHER
    known = marks_of(one, SHUT, OPEN)
    is_worded = np.array_equal(is_other, known != Mark.BLANK) and says_yes_or_no(known)
    return is_worded and (
        Mark.YES in known or words.mentions(one.table.name, frozenset({"status"}))
    )
