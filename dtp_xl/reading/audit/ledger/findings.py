"""Goes through every sheet's blocks, and names what is neither used nor excused."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.audit.ledger.depended import depended_on
from dtp_xl.reading.audit.ledger.excuses import Excuses
from dtp_xl.reading.audit.ledger.harmless import looks_harmless
from dtp_xl.reading.audit.ledger.leftovers import Leftover, Relation, beside_tables, with_labels
from dtp_xl.reading.audit.ledger.settings import MOST_SETTINGS, is_a_list_of_settings, loose_cells
from dtp_xl.reading.audit.ledger.tally import ProblemLabels, Tally
from dtp_xl.reading.hints import Hint, hint_of, hint_of_title, is_dated
from dtp_xl.reading.question import Choice, Finding
from dtp_xl.sheets.around import caption_of
from dtp_xl.sheets.regions import Box, regions
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Cells, Content
from dtp_xl.wording import listing

MOST_IN_A_BLOCK = 8  # more are named together
MOST_FINDINGS = 60


def unexplained(case: AuditCase) -> list[Finding]:
    names, depended = ProblemLabels(case), depended_on(case.reading)
    tallies = {name: Tally(case, view, depended) for name, view in case.views.items()}
    excuses, findings = Excuses(case, tallies, names), list[Finding]()
    for tally in sorted(tallies.values(), key=lambda tally: not tally.tables):
        for leftovers in _blocks(case, tally, names) if len(findings) < MOST_FINDINGS else ():
            left = [leftover for leftover in leftovers if not excuses.is_excused(leftover)]
            findings += _named(case, tally, left, names)
    return _with_idle_files(case, tallies, findings)


def _blocks(case: AuditCase, tally: Tally, names: ProblemLabels) -> Iterator[list[Leftover]]:
    view = tally.view
    others = np.zeros_like(tally.known)
    for area in (area for area in case.others if area.sheet == view.sheet.name):
        others[view.sheet.span(area)] = True
    if not tally.tables and others.any():
        return
    rest = (view.roles != Content.BLANK) & ~tally.known & ~others
    marks = names.texts_on(view)
    is_ours = tally.figures | tally.labels
    for box in regions(view):
        block = np.s_[box.top : box.bottom, box.left : box.right]
        is_used = bool(tally.tables) and is_ours[block].any()
        if not rest[block].any() or (others[block].any() and not is_used):
            continue
        if is_a_list_of_settings(tally, box, marks):
            yield list(loose_cells(tally, box, rest, names, is_tied=False))
            continue
        leftovers: list[Leftover] = []
        if not is_used and (names.has_numbers or (marks is not None and marks[block].any())):
            leftovers = with_labels(view, box, rest, marks, names)
            leftovers = [one for one in leftovers if not _is_set_aside(one, tally)]
        elif is_used or _is_in_line(tally, box):
            leftovers = beside_tables(tally, box, rest, marks)
        if not (is_used or leftovers) and (leftover := _of_one_shape(tally, box, rest)):
            yield [leftover]
            continue
        is_ignored = (
            not is_used and tally.known[block].any() and (marks is not None and marks[block].any())
        )
        yield [
            *leftovers,
            *(
                []
                if is_ignored
                else loose_cells(tally, box, rest, names, is_used or bool(leftovers))
            ),
        ]


def _is_set_aside(leftover: Leftover, tally: Tally) -> bool:
    """With its figures ignored, a table's labels are no list by themselves."""
    box, cells = leftover.box, leftover.cells
    known = tally.known.T if cells.view.swapped else tally.known
    if leftover.relation == Relation.LIST:
        return bool(tally.known[box.top : box.bottom, box.left : box.right].any())
    return bool(cells.of(known)[cells.roles != Content.BLANK].all())


def _is_in_line(tally: Tally, box: Box) -> bool:
    """Whether it is no more than some columns for a used table's rows, beyond a gap."""
    roles = tally.view.roles[box.top : box.bottom, box.left : box.right]
    if roles.shape[1] > 1 and (roles[-1, 0] == Content.TEXT) and Content.NUMBER in roles[-1]:
        return False  # it has labels of its own
    upright = (one.cells.rows for one in tally.tables if not one.cells.view.swapped)
    return any(
        rows.size > 1
        and rows[0] - 2 <= box.top
        and box.bottom <= rows[-1] + 1
        and box.top < rows[0]
        for rows in upright
    )


def _of_one_shape(tally: Tally, box: Box, rest: np.ndarray) -> Leftover | None:
    """Figures without labels, as many as a used grid has, or as a list without labels has."""
    block = np.s_[box.top : box.bottom, box.left : box.right]
    figures = rest[block] & (tally.view.roles[block] == Content.NUMBER)
    rows, columns = (np.flatnonzero(figures.any(axis=k)) for k in (1, 0))
    cells = Cells(tally.view, rows + box.top, columns + box.left)
    for table in tally.tables if cells.roles.size > 1 else ():
        is_alike = sorted(table.cells.roles.shape) == sorted(cells.roles.shape)
        if is_alike and (min(cells.roles.shape) > 1 or not table.labels) and columns[0] == 0:
            return Leftover(cells, Relation.SHAPE, box)
    return None


def _named(
    case: AuditCase, tally: Tally, leftovers: Sequence[Leftover], names: ProblemLabels
) -> list[Finding]:
    if any(
        one.relation == Relation.LABELS and Content.NUMBER in one.cells.roles for one in leftovers
    ):
        # Text before a table's figures says what they are for.
        first = min(one.cells.area.left for one in leftovers if Content.NUMBER in one.cells.roles)
        leftovers = [
            one
            for one in leftovers
            if one.cells.area.left >= first or one.relation != Relation.LABELS
        ]
    findings = [
        _finding(case, tally, leftover, names) for leftover in leftovers[: 5 * MOST_SETTINGS]
    ]
    plain = [one for one in findings if not hint_of(one.caption) and one.is_unused]
    is_crowd = (
        len(plain) > MOST_IN_A_BLOCK
        or sum(one.relation == Relation.SENTENCE for one in leftovers) > 3
    )
    if not (is_crowd and plain) or any(
        one.relation == Relation.BESIDE and one.cells.rows.size > 1 for one in leftovers
    ):
        return findings
    area = plain[0].area
    for one in plain:
        area = area.union(one.area)
    captions = listing([quoted(one.caption) for one in plain if one.caption], MOST_SETTINGS)
    why = f"{plain[0].why} It holds {captions}." if captions else plain[0].why
    rest = [one for one in findings if one not in plain]
    is_harmless = all(one.is_harmless for one in plain)
    return [*rest, replace(plain[0], area=area, why=why, is_harmless=is_harmless)]


def _finding(case: AuditCase, tally: Tally, leftover: Leftover, names: ProblemLabels) -> Finding:
    cells = leftover.cells.across if leftover.cells.view.swapped else leftover.cells
    area, caption = cells.area, caption_of(cells).text
    if leftover.labels and area.size == 1:  # a column of one row
        caption = (
            leftover.cells.view.label(leftover.cells.rows[0] - 1, leftover.cells.columns[0])
            or caption
        )
    if leftover.relation == Relation.SENTENCE:
        caption = cells.view.label(cells.rows[0], cells.columns[0])
    why = f"{leftover.relation.value}, but is not used."
    if any(table.cells.area.overlap(area) for table in tally.tables):
        why = "It lies within a table that is used, but is not used itself."
        return Finding(
            caption,
            area,
            why,
            [Choice.checking(area, "Leave it out")],
            is_question=Content.NUMBER in cells.roles,
        )
    is_weighty = _is_weighty(case, leftover, caption)
    is_harmless = not is_weighty and looks_harmless(case, leftover, names)
    return Finding(
        caption, area, why, is_question=is_weighty, is_unused=True, is_harmless=is_harmless
    )


def _is_weighty(case: AuditCase, leftover: Leftover, caption: str) -> bool:
    """A table of demand, or the costs of a leg that starts or ends outside the problem."""
    cells, view = leftover.cells, leftover.cells.view
    if leftover.relation != Relation.LABELS or not cells.numbers.any() or is_dated(caption):
        return False
    hint = hint_of(caption) or hint_of_title(view.sheet.name)
    if hint == Hint.DEMAND:
        return not any(used.is_given for used in case.with_role("demand"))
    before = range(leftover.box.left, int(cells.columns[0])) if not view.swapped else ()
    strange = [
        c
        for c in before
        if c not in leftover.labels and view.roles[cells.rows[0], c] == Content.TEXT
    ]
    repeats = any(
        np.unique(view.values[cells.rows, c]).size < cells.rows.size for c in leftover.labels
    )
    return hint == Hint.COST and bool(strange) and repeats and not case.reading.used[0].is_given


def _with_idle_files(
    case: AuditCase, tallies: dict[str, Tally], findings: list[Finding]
) -> list[Finding]:
    """A file that was given and contributed nothing is named, whatever it holds."""
    sheets = [tally.view.sheet for tally in tallies.values()]
    for file in dict.fromkeys(sheet.file for sheet in sheets if sheet.file):
        own = [sheet.name for sheet in sheets if sheet.file == file]
        if any(tallies[name].known.any() for name in own):
            continue
        why = f"Nothing in the file {quoted(file)} is used."
        if any(one.area.sheet in own for one in findings):
            findings = [replace(one, why=why) if one.area.sheet in own else one for one in findings]
        elif area := next(
            filter(None, (s.filled(s.extent) for s in sheets if s.name in own)), None
        ):
            findings.append(Finding(file, area, why, is_unused=True))
    return findings
