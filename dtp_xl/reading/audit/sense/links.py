"""Places and products that nothing reaches, or that lead nowhere."""

from collections.abc import Iterator, Sequence

import numpy as np

from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.question import Choice, Finding
from dtp_xl.reading.selection import Role
from dtp_xl.reading.spelling import closest, same_choice
from dtp_xl.sheets.values import quoted

MOST_NAMED = 20


def dead_ends(case: AuditCase) -> Iterator[Finding]:
    """In a network: a place without an amount that only receives, or only sends."""
    model = case.model
    if not model.is_network:
        return
    places, legs = model.space.labels[0], case.open_routes
    sends, receives = (np.bincount(legs[:, k], minlength=len(places)) > 0 for k in (0, 1))
    lines = (line for used in case.with_role(Role.SUPPLY, Role.DEMAND) for line in used.labels)
    listed = {
        line.view.label(row, line.columns[0])
        for line in lines
        for row in line.rows[:20_000].tolist()
    }
    is_idle = sends != receives
    for family in model.families:
        is_idle[family.items[:, 0]] = False
    # A route that a rule has closed leaves its hub a dead end on purpose.
    is_closed = bool(case.with_role("closed", "allowed", "cap") or case.dropped)
    for place in np.flatnonzero(is_idle)[:MOST_NAMED].tolist():
        name = places[place]
        alike = closest(name, places)
        if alike or not (name in listed or is_closed):
            lack = "nothing can reach it" if sends[place] else "nothing can leave it"
            yield from _lone(case, name, f"It has no amount of its own, and {lack}.", alike)


def lone_products(case: AuditCase) -> Iterator[Finding]:
    """One that is only supplied, beside one spelt almost alike that is only asked for."""
    families, space = case.model.families, case.model.space
    for k in set(families[0].over) & set(families[-1].over) if len(families) > 1 else ():
        first, last = (
            np.bincount(one.items[:, one.over.index(k)], one.amounts, space.shape[k]) > 0
            for one in (families[0], families[-1])
        )
        labels = np.array(space.labels[k], object)
        for name in labels[last & ~first][:MOST_NAMED].tolist():
            others: Sequence[str] = labels[first & ~last].tolist() or labels[first].tolist()
            if alike := closest(name, others):
                yield from _lone(case, name, "It has amounts on one side only.", alike)


def _lone(case: AuditCase, name: str, why: str, alike: str | None) -> Iterator[Finding]:
    if (cell := case.cell_of(name)) is None:
        return
    choices = [Choice.checking(cell)]
    if alike:
        why += f" Is {quoted(name)} the same as {quoted(alike)}?"
        choices = [same_choice(name, alike), Choice.checking(cell, "No, they are different")]
    yield Finding(name, cell, why, choices, is_question=True)
