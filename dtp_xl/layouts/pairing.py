"""Chooses one margin per dimension from a draft's candidates; several if nothing decides."""

import itertools
from dataclasses import replace

from dtp_xl.layouts.draft import Draft
from dtp_xl.layouts.lines import Evidence, Margin
from dtp_xl.reading import words
from dtp_xl.reading.words import mentions
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.view import Role

MOST_OPTIONS = 4


def with_margins(draft: Draft) -> list[Draft]:
    """The draft once for each equally good choice of margins; empty if a dimension has none."""
    shortlists = [_shortlist(draft, k) for k in range(len(draft.axes))]
    scored = []
    for choice in itertools.islice(itertools.product(*shortlists), 5000):
        areas = [margin.repeated_in or margin.amounts.area for _, margin in choice]
        if not any(one.overlap(other) for one, other in itertools.combinations(areas, 2)):
            score = tuple(map(sum, zip(*(rank for rank, _ in choice), strict=True)))
            scored.append((score, [margin for _, margin in choice]))
    best = min((score for score, _ in scored), default=None)
    distinct: dict[tuple[bytes, ...], list[Margin]] = {}
    for score, margins in scored:
        if score == best:
            distinct.setdefault(tuple(map(_content, margins)), margins)
    return [
        replace(draft, margins=m, notes=draft.notes + _notes(draft, m)) for m in distinct.values()
    ]


def _content(margin: Margin) -> bytes:
    parts = [cells for cells in (margin.amounts, margin.ceilings) if cells is not None]
    signs = b"" if margin.signs is None else margin.signs.of(margin.signs.view.values).tobytes()
    return b"".join(cells.numbers.tobytes() for cells in parts) + signs


def _shortlist(draft: Draft, k: int) -> list[tuple[tuple[int, ...], Margin]]:
    options = draft.options[k]
    if any(margin.own and margin.evidence < Evidence.WEAK for margin in options):
        # The margins of another grid with the same labels belong to another problem.
        signed = any(margin.own and margin.signs is not None for margin in options)
        mine = [m for m in options if m.own]
        options = mine + [
            m
            for m in options
            if not m.own and (not m.beside_grid or (not signed and _adds_signs(m, mine)))
        ]
    ranked = sorted(((_rank(draft, k, m), m) for m in options), key=lambda pair: pair[0])
    return ranked[:MOST_OPTIONS]


def _adds_signs(margin: Margin, mine: list[Margin]) -> bool:
    """A plan grid can repeat the costs' own margins and give them their signs."""
    amounts = margin.amounts.numbers.tobytes()
    return margin.signs is not None and any(m.amounts.numbers.tobytes() == amounts for m in mine)


def _rank(draft: Draft, k: int, margin: Margin) -> tuple[int, ...]:
    """Lower is better; the entries are in order of importance."""
    axis, sheet = draft.axes[k], draft.blocks[0].cells.view.sheet
    shared = _shares_labels(draft, k)
    names = [label_key(other.name) for other in draft.axes if other is not axis and other.name]
    side = (words.DEMAND, words.SUPPLY)[k] if k < 2 else frozenset[str]()
    stated = margin.evidence == Evidence.STATED
    return (
        margin.evidence == Evidence.WEAK,
        bool(margin.faults) and not (margin.own and stated),
        not stated and bool((margin.amounts.roles != Role.NUMBER).any()),
        not stated,
        label_key(margin.name) in names,
        margin.amounts.view.sheet is not sheet,
        margin.signs is None,
        not margin.own,
        shared and bool(axis.name) and label_key(margin.name) != label_key(axis.name),
        shared and margin.beside_grid and margin.amounts.view.swapped != (k == 1),
        not mentions(margin.header, words.words_in(axis.name)),
        mentions(f"{margin.header} {margin.name}", side),
        not mentions(margin.header, words.SUPPLY | words.DEMAND),
        margin.ceilings is None,
    )


def _shares_labels(draft: Draft, k: int) -> bool:
    axis = draft.axes[k]
    others = (other for other in draft.axes if other is not axis)
    return any(other.size == axis.size and set(other.keys) == set(axis.keys) for other in others)


def _notes(draft: Draft, margins: list[Margin]) -> list[str]:
    for k, margin in enumerate(margins[:2]):
        named = draft.axes[k].name and label_key(draft.axes[k].name) == label_key(margin.name)
        if _shares_labels(draft, k) and not (margin.beside_grid or margin.own or named):
            return [
                f"The labels do not tell the lists apart. {margins[0].amounts.area} is taken for "
                f"the rows of the costs, and {margins[1].amounts.area} for the columns."
            ]
    return []
