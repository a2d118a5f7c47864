"""The what-ifs of a run on the page. One that is refused is named, and the others are solved."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from dtp_xl.core.clock import Clock
from dtp_xl.errors import InputError
from dtp_xl.files.source import book_in_result
from dtp_xl.page.dropped import Dropped
from dtp_xl.report.names import SUMMARY, title_of
from dtp_xl.report.origin import PREFIX, stored_selection
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.whatif.scenarios import Compared
from dtp_xl.scenarios.grammar import WhatIf
from dtp_xl.scenarios.variants import VariantMaker, what_ifs_of
from dtp_xl.sheets.text import clean

FOR_ONE_PROBLEM = (
    "What-ifs are for one problem, and several are being solved side by side. To try one, take "
    "that choice back and pick a single problem."
)


@dataclass(frozen=True)
class Tried:
    """`origin` says where it is written, and is empty for one that was made on the page."""

    text: str
    origin: str
    scenarios: list[str]
    refusal: str = ""
    is_off: bool = False  # it was removed on the page, and is still written there

    def as_json(self, outcome: Outcome) -> dict[str, Any]:
        compared = {one.scenario.name: one for one in Compared.all_of(outcome)}
        return {
            "text": self.text,
            "origin": self.origin,
            "refusal": self.refusal,
            "isOff": self.is_off,
            "lines": [compared[name].line for name in self.scenarios],
        }


def try_what_ifs(
    maker: VariantMaker, dropped: Dropped, trials: dict[str, Any], clock: Clock
) -> Iterator[Tried]:
    """The recipe's, the sheet's, those that a dropped download was made with, and the page's."""
    written = {clean(one.text): one for one in what_ifs_of(maker.reading, dropped.source.what_ifs)}
    clicked = map(clean, [*_stored(dropped), *trials.get("whatIfs", ())])
    withdrawn = set(trials.get("withdrawn", ()))
    for text in dict.fromkeys([*written, *clicked]):
        what_if, origin = written.get(text, WhatIf(text)), ""
        if text in written:
            origin = "{}!{}".format(*what_if.cell) if what_if.cell else "the recipe"
        if text in withdrawn:
            if origin:
                yield Tried(text, origin, [], is_off=True)
            continue
        if maker.reading.scenarios:
            yield Tried(text, origin, [], f'The what-if "{text}" is not solved. {FOR_ONE_PROBLEM}')
            continue
        try:
            yield Tried(text, origin, [variant.name for variant in maker.add(what_if, clock)])
        except InputError as error:
            yield Tried(text, origin, [], str(error))


def _stored(dropped: Dropped) -> Iterator[str]:
    for book in (dropped.source.book, *map(book_in_result, dropped.result_paths)):
        names = {
            one.name: one.refers_to
            for one in book.names
            if one.name.startswith(f"{PREFIX}what_if") and title_of(one.scope or "") == SUMMARY
        }
        yield from stored_selection(book, names).what_ifs
