"""What to tell the user when a workbook holds several problems, or none."""

from collections.abc import Sequence

from dtp_xl.errors import InputError
from dtp_xl.reading import words
from dtp_xl.reading.corrections.listing import Lister
from dtp_xl.reading.corrections.rows import InputRow
from dtp_xl.reading.hints import AMOUNTS, Hint
from dtp_xl.reading.roles.assign import Assignment
from dtp_xl.reading.roles.margins import margin_role
from dtp_xl.reading.roles.role import Role
from dtp_xl.reading.selection import use_flag
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import cell_list, quoted
from dtp_xl.wording import listing

MOST_LISTED = 8


class QuestionError(InputError):
    """What can be answered by flags, or on the Inputs sheet.

    `choices` are each a description and its flags. `inputs` are the sheet's rows, and `home` is
    where the costs are, if only one problem is in doubt.
    """

    def __init__(
        self,
        message: str,
        subject: str,
        choices: Sequence[tuple[str, str]],
        inputs: Sequence[InputRow],
        home: Area | None,
    ) -> None:
        super().__init__(message, (home.sheet, home.a1) if home else None)
        self.subject, self.choices, self.inputs, self.home = subject, choices, inputs, home

    @property
    def instruction(self) -> str:
        return "Pick a role under Change to in a marked row"


def question_text(subject: str, choices: Sequence[tuple[str, str]], total: int) -> str:
    # A colon parts each description from its flags.
    lines = [
        f"  {n}. {text.replace(': ', ' ')}: {flags}" for n, (text, flags) in enumerate(choices, 1)
    ]
    lines += [f"  and {total - len(lines)} more"] * (total > len(lines))
    parts = [f"There are {total} ways to read this.", subject, "Choose one by its flags:"]
    parts = parts if total > 1 else [subject, "To go on, add these flags:"]
    return "\n".join([" ".join(filter(None, parts)), *lines])


def _offer(
    text: str,
    subject: str,
    roles: Sequence[tuple[Table, Role]],
    assignment: Assignment,
    lister: Lister,
) -> QuestionError:
    """A refusal that the user can overrule by giving some tables a role."""
    flags = " ".join(use_flag(table.area, role) for table, role in roles)
    asked = (lister.asked(lister.row(table, "", ""), role) for table, role in roles)
    rows = lister.completed([*asked, *lister.of_assignment(assignment)])
    return QuestionError(
        f"{text} {flags}", subject, [(subject, flags)], rows, assignment.costs.table.area
    )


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


def no_evidence(assignment: Assignment, place: str, lister: Lister) -> InputError:
    margins = [(assignment.margins[k].table, margin_role(k)) for k in (0, 1)]
    subject = (
        f"No transportation problem was found in {place}. {assignment.costs.table.area} could be "
        f"costs, but nothing says that {listing([str(table) for table, _ in margins])} are "
        "supplies and demands."
    )
    text = f'{subject} If they are, head them "Supply" and "Demand", or add:'
    return _offer(text, subject, margins, assignment, lister)


def no_amounts(assignment: Assignment, lister: Lister) -> InputError:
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
    subject = f"Found {listing(found)}, but no amounts for {' or for '.join(parts)}."
    routed = any(words.mentions(dimension.name, words.PLACE) for dimension in costs.dimensions)
    if not assignment.margins and costs.table.shape == "route list" and not routed:
        subject = (
            f"No transportation problem was found. There could be{subject.removeprefix('Found')}"
        )
    text = (
        f"{subject} Add them beside the costs or as a list with the same labels, or point to them "
        "with --cost and --margin."
    )
    if not assignment.margins and not costs.is_network:
        text += " If each row is to be paired with one column, use --assignment."
    if (lines := _order_lines(assignment)) is not None:
        offer = f"To add up {lines[0]} for each item"
        return _offer(
            f"{text} {offer}, add:", f"{subject} {offer}, say so.", [lines], assignment, lister
        )
    if (plan := _shipments(assignment)) is not None:
        offer = f"If {plan} are shipments, whose totals are the amounts"
        roles = [(plan, Role.PLAN)]
        return _offer(
            f"{text} {offer}, add:", f"{subject} {offer}, say so.", roles, assignment, lister
        )
    return InputError(text, (costs.table.area.sheet, costs.table.area.a1))


def _order_lines(assignment: Assignment) -> tuple[Table, Role] | None:
    ends = [k for k in (0, 1) if k not in assignment.margins]
    for table in assignment.unplaced:
        own = [k for k in ends if any(map(assignment.costs.dimensions[k].likeness, table.axes))]
        if table.hint in AMOUNTS | {Hint.QUANTITY} and table.cells.columns.size == len(own) == 1:
            return table, margin_role(own[0])
    return None


def _shipments(assignment: Assignment) -> Table | None:
    costs = assignment.costs
    plans = [use.table for use in assignment.with_role(Role.PLAN)]
    for hint in (Hint.AMOUNT, Hint.NONE):
        plans += [t for t, _ in assignment.unused if t.hint == hint and t.axes == costs.table.axes]
    usable = not (costs.is_network or assignment.margins)
    return next((table for table in plans if usable and table.cells.numbers.any()), None)
