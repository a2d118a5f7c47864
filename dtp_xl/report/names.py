"""Names the result sheets, and tells ours from a user's sheet of the same name."""

import itertools
import re
from collections.abc import Callable, Collection, Mapping

from dtp_xl.wording import listing

SUMMARY, ALLOCATIONS, DUALS = "DTP Summary", "DTP Allocations", "DTP Duals"
ITERATIONS, PARADOX, INPUTS = "DTP Iterations", "DTP Paradox", "DTP Inputs"
SCENARIOS, NOTES, BY_HAND = "DTP Scenarios", "DTP Notes", "DTP By hand"
TITLES = (SUMMARY, BY_HAND, SCENARIOS, ALLOCATIONS, DUALS, ITERATIONS, PARADOX, NOTES, INPUTS)
# Each can have one chart of ours, which these words in its title tell from a user's.
CHART_TITLES = {SUMMARY: "Least cost at each flow", SCENARIOS: "by scenario"}
OVERWRITTEN = "DTP Overwritten"  # is none of those, since no run may replace it
WHAT_IFS = "DTP What-ifs"  # nor is this, which the user fills in

# Stored workbooks depend on these: cell A2 of every result sheet starts with the mark.
MARK = "Written by dtp-xl."
MARK_CELL = (2, 1)
MARK_LINE = f"{MARK} The next run replaces this sheet, and keeps a copy if you have changed it."

# Excel names a copy "DTP Summary (2)", so our second choice must look different.
_OURS = re.compile(rf"({'|'.join(TITLES)})(?: \(dtp-xl(?: \d+)?\))?", re.IGNORECASE)


def is_result(mark_cell: object) -> bool:
    return isinstance(mark_cell, str) and mark_cell.startswith(MARK)


def is_what_ifs(name: str) -> bool:
    return re.fullmatch(r"DTP What[- ]?ifs?", name.strip(), re.IGNORECASE) is not None


def is_no_data(name: str, mark_cell: object) -> bool:
    """Whether a sheet is left out of the search for the problem."""
    return is_result(mark_cell) or is_what_ifs(name)


def title_of(name: str) -> str | None:
    """Which result sheet one with this name would be."""
    match = _OURS.fullmatch(name)
    return match and next(title for title in TITLES if title.casefold() == match[1].casefold())


def chart_words(name: str) -> str | None:
    """Those in the title of our chart on the sheet of this name, if it can have one."""
    return CHART_TITLES.get(title_of(name) or "")


def kept_name(name: str, is_taken: Callable[[str], bool]) -> str:
    """For a sheet or a file that the user has changed, and that is to stay beside the new one."""
    choices = (f"{name} (kept{f' {n}' if n > 1 else ''})" for n in itertools.count(1))
    return next(choice for choice in choices if not is_taken(choice))


def kept_sheet_names(edited: Collection[str], existing: Collection[str]) -> dict[str, str]:
    taken = {name.casefold() for name in existing}
    return {n: kept_name(title_of(n) or n, lambda own: own.casefold() in taken) for n in edited}


def kept_sentence(kept: Mapping[str, str]) -> str:
    names = listing([f'"{name}"' for name in kept.values()], 6)
    return f"What you had changed on the last results is kept, as {names}."


def sheet_names(existing: Collection[str], results: Collection[str]) -> dict[str, str]:
    """The name for each title: that of our earlier sheet, or else one that is free."""
    taken = {name.casefold() for name in existing}
    names = {}
    for title in TITLES:
        choices = [
            title,
            f"{title} (dtp-xl)",
            *(f"{title} (dtp-xl {n})" for n in range(2, len(taken) + 2)),
        ]
        earlier = [name for name in results if title_of(name) == title]
        names[title] = (earlier or [name for name in choices if name.casefold() not in taken])[0]
    return names
