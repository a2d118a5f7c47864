"""What to tell the user when a workbook holds several problems, or none."""

from collections.abc import Sequence

from dtp_xl.errors import InputError
from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, Hint
from dtp_xl.reading.roles.assign import Assignment
from dtp_xl.reading.roles.margins import margin_role
from dtp_xl.reading.selection import use_flag
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import cell_list, quoted
from dtp_xl.wording import listing

MOST_LISTED = 8


class QuestionError(InputError):
    """`choices` are each a description, and the flags that give that reading."""

    def __init__(self, subject: str, choices: Sequence[tuple[str, str]], total: int) -> None:
        # A colon parts each description from its flags.
        lines = [
            f"  {n}. {text.replace(': ', ' ')}: {flags}"
            for n, (text, flags) in enumerate(choices, 1)
        ]
        lines += [f"  and {total - len(lines)} more"] * (total > len(lines))
        opening = (
            f"There are {total} ways to read this. {subject} Choose one by its flags or, in Excel, "
            "by selecting its cells:"
            if total > 1
            else f"{subject} To go on, add these flags or, in Excel, select the cells without it:"
        )
        super().__init__("\n".join([opening.replace("  ", " "), *lines]))
        self.choices = choices


def nothing_found(tables: Sequence[Table], place: str) -> InputError:
    blocks: dict[object, Area] = {}
    for table in tables:
        blocks[table.block] = blocks.get(table.block, table.area).union(table.area)
    found = "There are no numbers in it. Fill in"
    if blocks:
        found = (
            f"The numbers in {cell_list(list(blocks.values()))} are no grid or list of costs. A "
            "problem needs"
        )
    return InputError(
        f"No transportation problem was found in {place}. {found} a cost for each route and an "
        "amount for each row and column; dtp-xl new, or the New Problem button, makes an example."
    )


def no_evidence(assignment: Assignment, place: str) -> InputError:
    margins = [assignment.margins[k].table for k in (0, 1)]
    flags = " ".join(use_flag(table.area, margin_role(k)) for k, table in enumerate(margins))
    area = assignment.costs.table.area
    return InputError(
        f"No transportation problem was found in {place}. {area} could be costs, but nothing says "
        f"that {listing(list(map(str, margins)))} are supplies and demands, and their totals "
        f'differ. If they are, head them "Supply" and "Demand", or add: {flags}',
        (area.sheet, area.a1),
    )


def no_amounts(assignment: Assignment) -> InputError:
    costs = assignment.costs
    parts = []
    for k in (k for k in (0, 1) if k not in assignment.margins):
        dimension = costs.dimensions[k]
        side = (
            ("its rows", "its columns")[k] if costs.table.shape != "route list" else dimension.name
        )
        side = ("its sources", "its destinations")[k] if costs.is_network else side or "its items"
        labels = listing([quoted(label) for label in dimension.labels[:3]], 3, dimension.size)
        parts.append(f"{side} ({labels})" if dimension.keys and not costs.is_network else side)
    found = [f"costs in {cell_list([part.cells.area for part in costs.parts])}"]
    found += [f"amounts in {use.table.area}" for use in assignment.margins.values()]
    text = (
        f"Found {listing(found)}, but no amounts for {' or for '.join(parts)}. Add them beside the "
        "costs or as a list with the same labels, or point to them with --cost and --margin."
    )
    for table in [
        t
        for t in assignment.unplaced
        if t.hint in AMOUNTS | {Hint.QUANTITY} and t.cells.columns.size == 1
    ][:1]:
        k = next((k for k in (0, 1) if any(map(costs.dimensions[k].likeness, table.axes))), 1)
        text += f" To add up {table} for each item, use {use_flag(table.area, margin_role(k))}."
    if not assignment.margins and not costs.is_network:
        text += " If each row is to be paired with one column, use --assignment."
    routed = any(words.mentions(dimension.name, words.PLACE) for dimension in costs.dimensions)
    if not assignment.margins and costs.table.shape == "route list" and not routed:
        text = f"No transportation problem was found. {text.replace('Found', 'There could be', 1)}"
    return InputError(text, (costs.table.area.sheet, costs.table.area.a1))
