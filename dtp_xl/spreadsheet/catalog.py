"""The commands and the formulas, as the ribbon, the menu and the function wizards describe them."""

from typing import NamedTuple


class Command(NamedTuple):
    """`name` is that of its action in `commands.py`; for a switch, that of a field of `Options`."""

    name: str
    label: str
    summary: str
    help: str
    is_switch: bool = False
    start: str = ""  # for the steps by hand, the rule of the first plan


def _by_hand(start: str, label: str, first_plan: str) -> Command:
    return Command(
        f"by_hand_{start.replace('-', '_')}",
        f"By Hand: {label}",
        "Show each step, as a textbook does",
        f"Works a small problem from {first_plan} to the optimum and the paradox. The sheet DTP By "
        "hand has a tableau for each step.",
        start=start,
    )


# Calc's menu and toolbar are made from this list. Excel's ribbon.xml takes its words from it.
COMMANDS = (
    Command(
        "find_paradox",
        "Find Paradox",
        "Can shipping more cost less?",
        "Solves the problem in the selected cells, or the one it finds from this sheet, and looks"
        " for the more-for-less paradox. The results go on new sheets.",
    ),
    Command(
        "solve",
        "Solve",
        "Find the cheapest plan",
        "Solves the problem without looking for the paradox. The results go on new sheets.",
    ),
    Command(
        "fill_plan",
        "Fill Plan",
        "Write the cheapest plan into your own cells",
        "Solves the problem and writes the amounts into its plan cells, as Solver does. No "
        "formula is changed.",
    ),
    Command(
        "integer",
        "Whole units",
        "Ship whole units only",
        "With three or more dimensions, the cheapest plan can ship fractions of a unit. Turn this"
        " on to rule them out.",
        is_switch=True,
    ),
    Command(
        "hold_capacity",
        "Hold capacity",
        "Raise no capacity",
        "Shipping more often pays only with more capacity. Turn this on to look for the paradox "
        "within the capacities that you have.",
        is_switch=True,
    ),
    Command(
        "new_problem",
        "New Problem",
        "Insert an example",
        "Adds a sheet with an example problem, which you can change into your own.",
    ),
    Command(
        "what_ifs",
        "What-ifs",
        "List changes to compare",
        "Opens a sheet on which you type changes, such as closing a plant. Solve and Find Paradox"
        " then compare each with the problem as it stands.",
    ),
    _by_hand("northwest", "North-West Corner", "the north-west corner rule"),
    _by_hand("least-cost", "Least Cost", "the least-cost rule"),
    _by_hand("vogel", "Vogel's Method", "Vogel's method"),
    _by_hand("plan", "From Your Plan", "your own plan"),
)

DESCRIPTIONS = {
    "DTP_SOLVE": "The cheapest plan of a transportation problem: its shipments and their total.",
    "DTP_COST": "The total cost of the cheapest plan of a transportation problem.",
    "DTP_DUALS": "Each item's margin, use, slack and dual in the cheapest plan.",
    "DTP_PARADOX": "Whether shipping more can cost less, and whose amounts to raise.",
    "DTP_STEPS": "The steps of the walk from the cheapest plan to cheaper, larger ones.",
}
PROBLEM_HELP = "One range with the whole problem; or just the costs, if the margins follow."
MORE_HELP = (
    "One range per margin, rows first. Then TRUE or 'integer' for whole units, and 'maximize' for "
    "profits. A role such as 'most' or 'charge' is followed by its range. A what-if is a text "
    "such as 'close Leeds'."
)
# Calc's wizard shows two lines, and the same for every argument.
ARGUMENTS_HELP = (
    "One range with the whole problem, or the costs and then each margin. Then TRUE for whole "
    "units, or a role and its range."
)
CATEGORY = "DTP"
