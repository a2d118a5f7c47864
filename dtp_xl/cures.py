"""Cures that differ by door. Messages have the command line's, and other doors reword them."""

from typing import Literal, NamedTuple


class Cure(NamedTuple):
    flags: str
    excel: str
    page: str


_ON_THE_SHEET = 'on the sheet "DTP Inputs"'
FACTOR = Cure(
    "Give it a factor with --times.",
    f"Give it a factor under Multiply by, {_ON_THE_SHEET}.",
    "Click it, and give it a factor under Multiply by.",
)
ROLE = Cure(
    "Give it a role with --use, or take the flag out.",
    f"Give it a role under Change to, {_ON_THE_SHEET}.",
    "Click it, and give it a role.",
)
COSTS = Cure(
    "give the costs with --use",
    f'give the costs the role "cost" {_ON_THE_SHEET}',
    'click the costs and give them the role "cost"',
)
NETWORK = Cure(
    "To let it, use --network.",
    "To let it, list the places that pass goods on without a supply or a demand of their own.",
    'To let it, tick "Goods can pass through places".',
)
WHOLE_UNITS = Cure(
    "use --integer, or integer=True in Python", "press the Whole units button", 'tick "Whole units"'
)
CEILING = Cure("Add a Max column or use --max-extra", "Add a Max column", "Add a Max column")
ENCODING = Cure(
    'save it as "CSV UTF-8", or give --encoding, such as cp1250 or cp1251',
    'save it as "CSV UTF-8"',
    "pick its language beside its name, at the top of the page",
)
WRONG_ENCODING = Cure("Check --encoding.", 'Save it as "CSV UTF-8".', "Pick another language.")
ONE_SCENARIO = Cure(
    "Run one scenario with --only to see them all.",
    f"To see them all, choose one scenario {_ON_THE_SHEET}.",
    "To see them all, take back the choice to solve for each, and pick one.",
)
WHAT_IF_SCENARIO = Cure(
    "Pick a scenario with --only, not --each.",
    f"Choose one scenario {_ON_THE_SHEET}.",
    "Take back the choice to solve for each, and pick one.",
)
ALL_ROWS = Cure(
    "The --json output has them all.",
    "The command line has them all.",
    "The command line has them all.",
)
EXAMPLE = Cure("dtp-xl new writes one", "New Problem adds one", "Examples has some")
LONG_RECIPE = Cure(
    "Give the recipe's file again, with --recipe.",
    "Run the recipe's file on the command line.",
    "Drop the recipe's file together with your files.",
)
CURES = [cure for cure in [*vars().values()] if isinstance(cure, Cure)]


def reworded(text: str, door: Literal["excel", "page"]) -> str:
    for cure in CURES:
        text = text.replace(cure.flags, getattr(cure, door))
    return text
