"""Costs and margins that only defined names, such as Costs, Supply and Demand, tie together."""

import itertools

from dtp_xl.errors import InputError
from dtp_xl.layouts.draft import Draft
from dtp_xl.layouts.given import given_draft
from dtp_xl.reading import words
from dtp_xl.reading.words import mentions
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book


def named_drafts(book: Book) -> list[Draft]:
    def areas(vocabulary: frozenset[str], grid: bool) -> list[Area]:
        names = (name for name in book.names if mentions(name.name, vocabulary))
        found = (book.areas(name.refers_to, name.scope or "") or [] for name in names)
        single = {parts[0] for parts in found if len(parts) == 1 and parts[0].size > 1}
        return sorted(area for area in single if (min(area.shape) > 1) == grid)[:6]

    drafts = []
    choices = areas(words.COST, True), areas(words.SUPPLY, False), areas(words.DEMAND, False)
    for cost, supply, demand in itertools.product(*choices):
        upright = supply.shape[1] == 1 or demand.shape[1] > 1
        for margins in ([supply, demand], [demand, supply])[:: 1 if upright else -1]:
            try:
                draft = given_draft(book, [cost], margins)
            except InputError:
                continue
            draft.layout = "defined names"
            draft.notes.append(
                f"Read through defined names, with {margins[0]} for the rows of the costs."
            )
            drafts.append(draft)
            break
    return drafts
