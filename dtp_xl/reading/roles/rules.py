"""Recognises what is closed or allowed, who may serve whom, minimums and quantity bands."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from dtp_xl.core.arrays import numbered
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed, is_beside
from dtp_xl.reading.question import Choice
from dtp_xl.reading.roles.marks import Mark, is_a_list, marks_of, says_yes_or_no
from dtp_xl.reading.roles.role import Meaning, because, is_numeric
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.selection import Role, Said
from dtp_xl.reading.units.kinds import Kind
from dtp_xl.reading.words import OPEN, SHUT
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Role as Holds
from dtp_xl.wording import either, number

_OF_CLOSED = SHUT | {"is", "list", "pairs", "sites", "plants", "down", "not"}


class Closed(Meaning):
    name = "closed"

    def fits(self, scene: Scene, one: Placed) -> bool:
        marks = marks_of(one, SHUT, OPEN)
        return (
            bool(one.over)
            and (
                says_yes_or_no(marks)
                or (marks == Mark.BLANK).any()
                or _is_on_its_list(one)
                or bool(closing_notes(one))
            )
            and not one.numbers[marks == Mark.OTHER].any()
        )

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        name = one.table.name
        is_denied = "not" in words.words_in(name) and words.mentions(name, words.ALLOWED)
        is_noted = not SHUT.isdisjoint(closing_notes(one))
        return words.mentions(name, SHUT) or is_denied or _is_status(one) or is_noted

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        is_said = scene.says_just(one, _OF_CLOSED | words.ALLOWED) and says_yes_or_no(
            marks_of(one, SHUT, OPEN)
        )
        is_denied = words.mentions(one.table.name, SHUT) == (
            "not" in words.words_in(one.table.name)
        )
        return _is_status(one) or (is_said and not is_denied)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return self.is_likely(scene, one) or _is_on_its_list(one) or bool(closing_notes(one))

    def sentence(self, scene: Scene, one: Placed) -> str:
        if notes := closing_notes(one):
            said = either([quoted(note) for note in notes], 3)
            return f"Each {scene.thing(one)} with the note {said} is closed"
        return (
            f"Each {scene.thing(one)} that is {'listed' if is_a_list(one) else 'marked'} there is "
            "closed"
        )


def _is_on_its_list(one: Placed) -> bool:
    """As a "Reason" is, on a sheet "Blocked lanes"."""
    return any(words.mentions(text, SHUT) for text in one.cells.view.sheet.context)


def closing_notes(one: Placed) -> list[str]:
    """Those that say so, in a column that has other notes too."""
    if is_a_list(one) or _is_on_its_list(one) or words.mentions(one.table.name, SHUT):
        return []
    cells = one.cells
    texts = np.unique(cells.of(cells.view.values)[np.isin(cells.roles, (Holds.TEXT, Holds.MARK))])
    keys = [cells.view.text_key(int(text)) for text in texts[:2000].tolist()]
    own = [key for key in keys if words.mentions(key, SHUT)]
    return own if Mark.OTHER in marks_of(one, SHUT | set(own), OPEN) else []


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


_OF_ALLOWED = words.ALLOWED | words.split("can approved qualified capable compatible compatibility")
_BESIDE = words.split("is make makes produce ship serve supply handle use used list")


class Allowed(Meaning):
    name = "allowed"

    def fits(self, scene: Scene, one: Placed) -> bool:
        marks = marks_of(one, OPEN, SHUT)
        return bool(one.over) and says_yes_or_no(marks) and Mark.YES in marks

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        # "Open" over 1 and 0 is more often what a model has decided.
        is_open = words.mentions(one.table.name, frozenset({"open"})) and not one.stated.any()
        return words.mentions(one.table.name, _OF_ALLOWED) or is_open

    def takes(self, scene: Scene, one: Placed) -> bool:
        return super().takes(scene, one) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        # An "x" can be a tick or a cross.
        is_crossed = Mark.NO in marks_of(one, no={"x"})[marks_of(one) == Mark.YES]
        return scene.says_just(one, _OF_ALLOWED | _BESIDE | {"open"}) and not is_crossed

    def sentence(self, scene: Scene, one: Placed) -> str:
        how = "is listed" if is_a_list(one) else "has a yes"
        return f"Only a {scene.thing(one)} that {how} there can be used"


_ONE = words.split("single sole one")
_SOURCE = words.split("source sourced sourcing supplier only required require policy rule")
_SPLIT = words.split("split splits splitting multi multiple")


def is_single(one: Placed) -> np.ndarray:
    """For each cell. Under "Split allowed", that is a no."""
    if is_worded(one):
        return np.ones(1, bool)
    wanted = Mark.NO if words.mentions(one.table.name, _SPLIT) else Mark.YES
    return np.asarray(marks_of(one, {"single"}, {"split", "multi"}) == wanted)


def is_worded(one: Placed) -> bool:
    """A sentence, or a setting such as "Sourcing: single"."""
    text = one.cells.view.label(one.cells.rows[0], one.cells.columns[0])
    return one.cells.roles.size == 1 and not one.over and words.mentions(text, _ONE)


class Single(Meaning):
    name = "single"

    def fits(self, scene: Scene, one: Placed) -> bool:
        is_placed = not one.over or (len(one.over) == 1 and scene.is_at_destinations(one))
        if not is_placed or is_worded(one):
            return is_placed
        return says_yes_or_no(marks_of(one, {"single"}, {"split", "multi"}))

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        said = words.words_in(one.table.name)
        is_said = bool(said & _ONE and said & (_SOURCE | words.PLACE)) or bool(said & _SPLIT)
        return is_said and not is_worded(one) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        is_split = words.mentions(one.table.name, _SPLIT)
        return scene.says_just(
            one, _SPLIT | {"deliveries", "allow"} if is_split else _ONE | _SOURCE
        )

    def is_offered(self, scene: Scene, one: Placed) -> bool:
        return bool(is_single(one).any())

    def sentence(self, scene: Scene, one: Placed) -> str:
        mark = "no" if words.mentions(one.table.name, _SPLIT) else "yes"
        which = " that is listed there" if is_a_list(one) else f" with a {mark}" if one.over else ""
        return f"Each destination{which} is served by one source"


_ORDER = words.split("order orders lot batch drop consignment")
_OF_MOQ = words.MINIMUM | _ORDER | {"moq", "size", "when"}


def _is_conditional(text: str) -> bool:
    said = words.words_in(text)
    return bool(said & words.MINIMUM and said & {"if", "when"})


class Moq(Meaning):
    name, kind = "moq", Kind.AMOUNT

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        said = words.words_in(one.table.name)
        is_lane = one.is_on_routes or not one.over
        is_order = bool(said & words.MINIMUM and said & _ORDER) and (is_lane or "order" not in said)
        return "moq" in said or is_order or (is_lane and _is_conditional(one.table.name))

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, _OF_MOQ)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        is_least = words.mentions(one.table.name, words.MINIMUM | {"moq"})
        return is_least and not _counts_partners(scene, one)

    def is_in_range(self, scene: Scene, one: Placed) -> bool:
        return 0.05 < scene.times_the_amounts(one) < 0.7 and not (one.numbers % 1).any()


class Threshold(Meaning):
    name, kind = "threshold", Kind.AMOUNT

    def fits(self, scene: Scene, one: Placed) -> bool:
        is_site = scene.is_at_sources(one) or (scene.costs.is_network and one.over[:1] == (1,))
        return is_numeric(one) and is_site and not one.is_on_routes

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return _is_conditional(one.table.name) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, _OF_MOQ | words.CAPACITY | words.SUPPLY | {"opened"})

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, words.MINIMUM)


_SITES = words.split(
    "sites site plants factories facilities facility depots warehouses hubs dcs locations sources "
    "suppliers centres centers mills"
)
_OF_SITES = _SITES | words.split("number no nr num count opened may can must")
_EACH = words.split("per each every")


class OpenSites(Meaning):
    name = "sites"
    bound: ClassVar[str] = "at most"
    vocabulary: ClassVar[frozenset[str]] = words.MAXIMUM | {"limit"}

    def fits(self, scene: Scene, one: Placed) -> bool:
        if one.over or not is_numeric(one):
            return False
        return float(one.numbers[0]).is_integer() and one.numbers[0] >= 1

    def is_offered(self, scene: Scene, one: Placed) -> bool:
        return bool(one.numbers[0] <= scene.costs.dimensions[scene.ends[0]].size)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        is_bound = words.mentions(one.table.name, self.vocabulary)
        return is_bound and self.is_offered_first(scene, one) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        # "Max suppliers per customer" is another rule.
        return scene.says_just(one, _OF_SITES | self.vocabulary) and not words.mentions(
            one.table.name, _EACH
        )

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, _SITES - {"site", "facility"} | {"open"})

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"{self.bound.capitalize()} {scene.example(one)} sites are open"


class FewestSites(OpenSites):
    name, bound = "min-sites", "at least"
    vocabulary = words.MINIMUM


class ExactSites(OpenSites):
    name, bound = "exact-sites", "exactly"
    vocabulary = frozenset({"exactly", "exact"})


_SIZE = words.QUANTITY | words.UNITS | words.AMOUNT | {"weight", "order"}
_FROM = words.MINIMUM | {"from", "break", "breaks", "breakpoint", "threshold", "band", "over"}
_TO = words.MAXIMUM | {"to", "up", "until", "band"}


def _is_of_repeated_lanes(scene: Scene, one: Placed) -> bool:
    """Whether it stands in the costs' list, and tells apart the rows that repeat a route."""
    if not (is_numeric(one) and any(is_beside(one, part) for part in scene.costs.parts)):
        return False
    (lanes,) = numbered(one.routes)
    rows = np.unique(lanes + 1j * one.numbers).size
    return bool(lanes.max() + 1 < rows == lanes.size)


class Band(Meaning):
    name, kind = "band", Kind.AMOUNT

    def fits(self, scene: Scene, one: Placed) -> bool:
        return _is_of_repeated_lanes(scene, one)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, _FROM) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, _SIZE) and scene.says_just(one, _FROM | _SIZE)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return not words.mentions(one.table.name, _TO - _FROM)


class BandEnd(Meaning):
    name, kind = "band-end", Kind.AMOUNT

    def fits(self, scene: Scene, one: Placed) -> bool:
        return bool(scene.with_role(Band.name)) and _is_of_repeated_lanes(scene, one)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, _TO) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, _TO | _SIZE)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return self.line


def band_start(caption: str) -> float | None:
    """60 of "Rate 60-99" and "60+"; 0 of "Rate under 60"."""
    found = re.search(r"\d[\d,]*(?:\.\d+)?", caption)
    if found is None:
        return None
    is_below = re.search(r"<|≤|under|below|up to|less", caption[: found.start()], re.IGNORECASE)
    return 0.0 if is_below else float(found[0].replace(",", ""))


class BandRate(Meaning):
    """`routes/slices.py` makes the columns a dimension."""

    name, hint = Role.BANDED, Hint.COST

    def fits(self, scene: Scene, one: Placed) -> bool:
        return one.table in scene.costs.losers and band_start(one.table.name) is not None

    def sentence(self, scene: Scene, one: Placed) -> str:
        return (
            f"The rate for a route that carries {number(band_start(one.table.name) or 0)} or more"
        )

    def uses(self, scene: Scene) -> Iterator[Use]:
        if own := [part for part in scene.costs.parts if part.table.pinned == self.name]:
            yield Use(self.name, own, because(own[0].table))


class Open(Meaning):
    """It is offered, and never applied unasked."""

    name = "open"

    def fits(self, scene: Scene, one: Placed) -> bool:
        is_at_places = one.over[:1] in ((0,), (1,)) and not one.is_on_routes
        return is_at_places and says_yes_or_no(marks_of(one, OPEN, SHUT))

    def is_offered(self, scene: Scene, one: Placed) -> bool:
        return scene.is_at_sources(one) or scene.costs.is_network

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, OPEN | {"existing"})

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"Each {scene.thing(one)} that has a yes there is open, whatever it ships"


def _counts_partners(scene: Scene, one: Placed) -> bool:
    """Whether its figures are whole, and no more than the other end has places."""
    if not is_numeric(one) or one.is_on_routes or one.over[:1] not in ((), (0,), (1,)):
        return False
    other = 1 - one.over[0] if one.over else scene.ends[0]
    own, size = one.numbers[one.stated], scene.costs.dimensions[other].size
    return bool(not (own % 1).any() and 1 <= own.min() <= own.max() <= size and own.max() < 10)


class Partners(Meaning):
    """It is offered, and never applied unasked."""

    name = "partners"
    bound: ClassVar[str] = "most"
    vocabulary: ClassVar[frozenset[str]] = words.MAXIMUM

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and not one.is_on_routes and one.over[:1] in ((), (0,), (1,))

    def is_offered(self, scene: Scene, one: Placed) -> bool:
        return _counts_partners(scene, one)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, self.vocabulary)

    def sentence(self, scene: Scene, one: Placed) -> str:
        what = "sources that serve each destination"
        if scene.is_at_sources(one):
            what = "destinations that each source serves"
        return f"The {self.bound} {what} ({scene.example(one)})"


class FewestPartners(Partners):
    name, bound, vocabulary = "min-partners", "fewest", words.MINIMUM

    def choices(self, scene: Scene, group: Sequence[Placed]) -> Iterator[Choice]:
        """A partner counts only if it gets some least amount, so each choice comes with one."""
        moq = Moq()
        for choice in super().choices(scene, group):
            if scene.with_role(moq.name):
                yield choice
                continue
            others = (one for one in scene.placed if one not in group and not one.table.pinned)
            for one in [one for one in others if is_numeric(one) and moq.is_in_range(scene, one)][
                :2
            ]:
                said = [*choice.said, Said.use(one.table.area, moq.name)]
                yield replace(
                    choice, text=f"{choice.text}, each with {one.table} or more", said=said
                )
