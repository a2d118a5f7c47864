"""Recognises what is closed or allowed, who may serve whom, minimums and quantity bands."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from dtp_xl.core.arrays import numbered
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placement, is_beside
from dtp_xl.reading.question import Choice
from dtp_xl.reading.roles.candidate import Candidate, RoleUse
from dtp_xl.reading.roles.marks import Mark, is_a_list, marks_of, says_yes_or_no
from dtp_xl.reading.roles.role import Meaning, because, is_numeric
from dtp_xl.reading.selection import Role, Statement
from dtp_xl.reading.units.kinds import Quantity
from dtp_xl.reading.words import OPEN, SHUT
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Content
from dtp_xl.wording import either, number

_OF_CLOSED = SHUT | {"is", "list", "pairs", "sites", "plants", "down", "not"}


class Closed(Meaning):
    name = "closed"

    def fits(self, candidate: Candidate, one: Placement) -> bool:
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

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        name = one.table.name
        is_denied = "not" in words.words_in(name) and words.mentions(name, words.ALLOWED)
        is_noted = not SHUT.isdisjoint(closing_notes(one))
        return words.mentions(name, SHUT) or is_denied or _is_status(one) or is_noted

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        is_said = candidate.says_just(one, _OF_CLOSED | words.ALLOWED) and says_yes_or_no(
            marks_of(one, SHUT, OPEN)
        )
        is_denied = words.mentions(one.table.name, SHUT) == (
            "not" in words.words_in(one.table.name)
        )
        return _is_status(one) or (is_said and not is_denied)

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        return self.is_likely(candidate, one) or _is_on_its_list(one) or bool(closing_notes(one))

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        if notes := closing_notes(one):
            said = either([quoted(note) for note in notes], 3)
            return f"Each {candidate.thing(one)} with the note {said} is closed"
        return (
            f"Each {candidate.thing(one)} that is {'listed' if is_a_list(one) else 'marked'} "
            "there is "
            "closed"
        )


def _is_on_its_list(one: Placement) -> bool:
    """As a "Reason" is, on a sheet "Blocked lanes"."""
    return any(words.mentions(text, SHUT) for text in one.cells.view.sheet.context)


def closing_notes(one: Placement) -> list[str]:
    """Those that say so, in a column that has other notes too."""
    if is_a_list(one) or _is_on_its_list(one) or words.mentions(one.table.name, SHUT):
        return []
    cells = one.cells
    texts = np.unique(
        cells.of(cells.view.values)[np.isin(cells.roles, (Content.TEXT, Content.MARK))]
    )
    keys = [cells.view.text_key(int(text)) for text in texts[:2000].tolist()]
    own = [key for key in keys if words.mentions(key, SHUT)]
    return own if Mark.OTHER in marks_of(one, SHUT | set(own), OPEN) else []


def _is_status(one: Placement) -> bool:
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

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        marks = marks_of(one, OPEN, SHUT)
        return bool(one.over) and says_yes_or_no(marks) and Mark.YES in marks

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        # "Open" over 1 and 0 is more often what a model has decided.
        is_open = words.mentions(one.table.name, frozenset({"open"})) and not one.stated.any()
        return words.mentions(one.table.name, _OF_ALLOWED) or is_open

    def takes(self, candidate: Candidate, one: Placement) -> bool:
        return super().takes(candidate, one) and self.fits(candidate, one)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        # An "x" can be a tick or a cross.
        is_crossed = Mark.NO in marks_of(one, no={"x"})[marks_of(one) == Mark.YES]
        return candidate.says_just(one, _OF_ALLOWED | _BESIDE | {"open"}) and not is_crossed

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        how = "is listed" if is_a_list(one) else "has a yes"
        return f"Only a {candidate.thing(one)} that {how} there can be used"


_ONE = words.split("single sole one")
_SOURCE = words.split("source sourced sourcing supplier only required require policy rule")
_SPLIT = words.split("split splits splitting multi multiple")


def is_single(one: Placement) -> np.ndarray:
    """For each cell. Under "Split allowed", that is a no."""
    if is_worded(one):
        return np.ones(1, bool)
    wanted = Mark.NO if words.mentions(one.table.name, _SPLIT) else Mark.YES
    return np.asarray(marks_of(one, {"single"}, {"split", "multi"}) == wanted)


def is_worded(one: Placement) -> bool:
    """A sentence, or a setting such as "Sourcing: single"."""
    text = one.cells.view.label(one.cells.rows[0], one.cells.columns[0])
    return one.cells.roles.size == 1 and not one.over and words.mentions(text, _ONE)


class Single(Meaning):
    name = "single"

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        is_placed = not one.over or (len(one.over) == 1 and candidate.is_at_destinations(one))
        if not is_placed or is_worded(one):
            return is_placed
        return says_yes_or_no(marks_of(one, {"single"}, {"split", "multi"}))

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        said = words.words_in(one.table.name)
        is_said = bool(said & _ONE and said & (_SOURCE | words.PLACE)) or bool(said & _SPLIT)
        return is_said and not is_worded(one) and self.fits(candidate, one)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        is_split = words.mentions(one.table.name, _SPLIT)
        return candidate.says_just(
            one, _SPLIT | {"deliveries", "allow"} if is_split else _ONE | _SOURCE
        )

    def is_offered(self, candidate: Candidate, one: Placement) -> bool:
        return bool(is_single(one).any())

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        mark = "no" if words.mentions(one.table.name, _SPLIT) else "yes"
        which = " that is listed there" if is_a_list(one) else f" with a {mark}" if one.over else ""
        return f"Each destination{which} is served by one source"


_ORDER = words.split("order orders lot batch drop consignment")
_OF_MOQ = words.MINIMUM | _ORDER | {"moq", "size", "when"}


def _is_conditional(text: str) -> bool:
    said = words.words_in(text)
    return bool(said & words.MINIMUM and said & {"if", "when"})


class Moq(Meaning):
    name, kind = "moq", Quantity.AMOUNT

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        said = words.words_in(one.table.name)
        is_lane = one.is_on_routes or not one.over
        is_order = bool(said & words.MINIMUM and said & _ORDER) and (is_lane or "order" not in said)
        return "moq" in said or is_order or (is_lane and _is_conditional(one.table.name))

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return candidate.says_just(one, _OF_MOQ)

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        is_least = words.mentions(one.table.name, words.MINIMUM | {"moq"})
        return is_least and not _counts_partners(candidate, one)

    def is_in_range(self, candidate: Candidate, one: Placement) -> bool:
        return 0.05 < candidate.times_the_amounts(one) < 0.7 and not (one.numbers % 1).any()


class Threshold(Meaning):
    name, kind = "threshold", Quantity.AMOUNT

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        is_site = candidate.is_at_sources(one) or (
            candidate.costs.is_network and one.over[:1] == (1,)
        )
        return is_numeric(one) and is_site and not one.is_on_routes

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        return _is_conditional(one.table.name) and self.fits(candidate, one)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return candidate.says_just(one, _OF_MOQ | words.CAPACITY | words.SUPPLY | {"opened"})

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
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

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        if one.over or not is_numeric(one):
            return False
        return float(one.numbers[0]).is_integer() and one.numbers[0] >= 1

    def is_offered(self, candidate: Candidate, one: Placement) -> bool:
        return bool(one.numbers[0] <= candidate.costs.dimensions[candidate.ends[0]].size)

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        is_bound = words.mentions(one.table.name, self.vocabulary)
        return is_bound and self.is_offered_first(candidate, one) and self.fits(candidate, one)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        # "Max suppliers per customer" is another rule.
        return candidate.says_just(one, _OF_SITES | self.vocabulary) and not words.mentions(
            one.table.name, _EACH
        )

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        return words.mentions(one.table.name, _SITES - {"site", "facility"} | {"open"})

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return f"{self.bound.capitalize()} {candidate.example(one)} sites are open"


class FewestSites(OpenSites):
    name, bound = "min-sites", "at least"
    vocabulary = words.MINIMUM


class ExactSites(OpenSites):
    name, bound = "exact-sites", "exactly"
    vocabulary = frozenset({"exactly", "exact"})


_SIZE = words.QUANTITY | words.UNITS | words.AMOUNT | {"weight", "order"}
_FROM = words.MINIMUM | {"from", "break", "breaks", "breakpoint", "threshold", "band", "over"}
_TO = words.MAXIMUM | {"to", "up", "until", "band"}


def _is_of_repeated_lanes(candidate: Candidate, one: Placement) -> bool:
    """Whether it stands in the costs' list, and tells apart the rows that repeat a route."""
    if not (is_numeric(one) and any(is_beside(one, part) for part in candidate.costs.parts)):
        return False
    (lanes,) = numbered(one.routes)
    rows = np.unique(lanes + 1j * one.numbers).size
    return bool(lanes.max() + 1 < rows == lanes.size)


class Band(Meaning):
    name, kind = "band", Quantity.AMOUNT

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return _is_of_repeated_lanes(candidate, one)

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        return words.mentions(one.table.name, _FROM) and self.fits(candidate, one)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return words.mentions(one.table.name, _SIZE) and candidate.says_just(one, _FROM | _SIZE)

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        return not words.mentions(one.table.name, _TO - _FROM)


class BandEnd(Meaning):
    name, kind = "band-end", Quantity.AMOUNT

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return bool(candidate.with_role(Band.name)) and _is_of_repeated_lanes(candidate, one)

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        return words.mentions(one.table.name, _TO) and self.fits(candidate, one)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return candidate.says_just(one, _TO | _SIZE)

    def sentence(self, candidate: Candidate, one: Placement) -> str:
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

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return one.table in candidate.costs.losers and band_start(one.table.name) is not None

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return (
            f"The rate for a route that carries {number(band_start(one.table.name) or 0)} or more"
        )

    def uses(self, candidate: Candidate) -> Iterator[RoleUse]:
        if own := [part for part in candidate.costs.parts if part.table.pinned == self.name]:
            yield RoleUse(self.name, own, because(own[0].table))


class Open(Meaning):
    """It is offered, and never applied unasked."""

    name = "open"

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        is_at_places = one.over[:1] in ((0,), (1,)) and not one.is_on_routes
        return is_at_places and says_yes_or_no(marks_of(one, OPEN, SHUT))

    def is_offered(self, candidate: Candidate, one: Placement) -> bool:
        return candidate.is_at_sources(one) or candidate.costs.is_network

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        return words.mentions(one.table.name, OPEN | {"existing"})

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return f"Each {candidate.thing(one)} that has a yes there is open, whatever it ships"


def _counts_partners(candidate: Candidate, one: Placement) -> bool:
    """Whether its figures are whole, and no more than the other end has places."""
    if not is_numeric(one) or one.is_on_routes or one.over[:1] not in ((), (0,), (1,)):
        return False
    other = 1 - one.over[0] if one.over else candidate.ends[0]
    own, size = one.numbers[one.stated], candidate.costs.dimensions[other].size
    return bool(not (own % 1).any() and 1 <= own.min() <= own.max() <= size and own.max() < 10)


class Partners(Meaning):
    """It is offered, and never applied unasked."""

    name = "partners"
    bound: ClassVar[str] = "most"
    vocabulary: ClassVar[frozenset[str]] = words.MAXIMUM

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return is_numeric(one) and not one.is_on_routes and one.over[:1] in ((), (0,), (1,))

    def is_offered(self, candidate: Candidate, one: Placement) -> bool:
        return _counts_partners(candidate, one)

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        return words.mentions(one.table.name, self.vocabulary)

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        what = "sources that serve each destination"
        if candidate.is_at_sources(one):
            what = "destinations that each source serves"
        return f"The {self.bound} {what} ({candidate.example(one)})"


class FewestPartners(Partners):
    name, bound, vocabulary = "min-partners", "fewest", words.MINIMUM

    def choices(self, candidate: Candidate, group: Sequence[Placement]) -> Iterator[Choice]:
        """A partner counts only if it gets some least amount, so each choice comes with one."""
        moq = Moq()
        for choice in super().choices(candidate, group):
            if candidate.with_role(moq.name):
                yield choice
                continue
            others = (one for one in candidate.placed if one not in group and not one.table.pinned)
            for one in [
                one for one in others if is_numeric(one) and moq.is_in_range(candidate, one)
            ][:2]:
                said = [*choice.said, Statement.use(one.table.area, moq.name)]
                yield replace(
                    choice, text=f"{choice.text}, each with {one.table} or more", said=said
                )
