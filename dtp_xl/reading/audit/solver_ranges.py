"""A Solver model is solved as it is written. So only what its ranges miss is looked for."""

from collections import defaultdict
from collections.abc import Iterator

from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.hints import PRICES, Hint, hint_of
from dtp_xl.reading.question import Choice, Finding
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.around import cells_in
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Cells, Content

REACH = 30  # lines between cells and their labels
MOST_MISSED = 5  # lines beyond each end of a range


def missed_items(case: AuditCase) -> Iterator[Finding]:
    """A line that adjoins the model's ranges, with a label, and with figures where they have."""
    sources = case.reading.sources
    areas = [area for source in sources for area in source.areas if area.sheet in case.views]
    known = {label_key(label) for labels in case.reading.problem.labels for label in labels}
    plan = [area for source in sources if source.what == "Your plan" for area in source.areas]
    beyond: dict[str, list[tuple[Area, Cells]]] = defaultdict(list)
    for area in areas[:200]:
        cells = cells_in(case.views[area.sheet], area)
        for side in (cells, cells.across) if cells.roles.size else ():
            for label, line in _lines_beyond(side):
                if label_key(label) not in known and not any(map(line.area.overlap, areas)):
                    beyond[label].append((area, line))
    for label, lines in beyond.items():
        priced = [line for area, line in lines if area in sources[0].areas and line.numbers.any()]
        is_planned = any(area in plan and not _is_a_copy(line, areas, case) for area, line in lines)
        is_a_measure = hint_of(label) in PRICES | {Hint.CHARGE, Hint.DEMAND}  # as a cost per plant
        is_a_measure |= all(f"{x:g}" in known for _, line in lines for x in line.numbers.flat)
        if priced and is_planned and not is_a_measure and not _is_a_copy(priced[0], areas, case):
            area = priced[0].area
            why = (
                f"{quoted(label)} has figures beside the model's, but Solver's ranges stop short "
                "of "
                "it. If it belongs to the problem, extend them in Solver."
            )
            yield Finding(label, area, why, [Choice.checking(area, "Solve the model as it is")])


def _lines_beyond(cells: Cells) -> Iterator[tuple[str, Cells]]:
    """The rows above and below that have a label where these have, and no formula or text."""
    view, first = cells.view, int(cells.columns[0])
    before = range(first - 1, max(first - REACH, 0), -1)
    worded = [column for column in before if view.roles[cells.rows[0], column] == Content.TEXT]
    labels = [column for place, column in enumerate(worded) if worded[0] - column == place]
    for edge, step in ((int(cells.rows[-1]), 1), (int(cells.rows[0]), -1)) if labels else ():
        for row in range(edge + step, edge + step * (MOST_MISSED + 1), step):
            line = Cells(view, cells.rows[:1] * 0 + row, cells.columns)
            if not 0 < row < view.height or (view.roles[row, labels] != Content.TEXT).any():
                break
            if (line.roles > Content.MARK).any() or view.formula(row, first).upper().startswith(
                "SUM"
            ):
                break
            yield ", ".join(view.label(row, column) for column in labels[::-1]), line


def _is_a_copy(line: Cells, areas: list[Area], case: AuditCase) -> bool:
    """As the demands are, when they stand under the costs and under the plan."""
    own = line.numbers.ravel().tolist()
    others = (
        cells_in(case.views[area.sheet], area) for area in areas[:200] if area.size == len(own)
    )
    return any(own) and any(cells.numbers.ravel().tolist() == own for cells in others)


def outranked_costs(case: AuditCase) -> Iterator[Finding]:
    for area in case.outranked:
        why = "These could be the costs of another problem. Solver's model is solved instead."
        choices = [
            Choice.checking(area, "Solve the model"),
            Choice.of_roles("Solve that one instead", [area], "cost"),
        ]
        yield Finding("", area, why, choices)
