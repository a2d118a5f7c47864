"""Names the result sheets, and tells ours from a user's sheet of the same name."""

import re
from collections.abc import Collection

SUMMARY, ALLOCATIONS, DUALS = "DTP Summary", "DTP Allocations", "DTP Duals"
ITERATIONS, PARADOX, INPUTS = "DTP Iterations", "DTP Paradox", "DTP Inputs"
TITLES = (SUMMARY, ALLOCATIONS, DUALS, ITERATIONS, PARADOX, INPUTS)

# Stored workbooks depend on these: cell A2 of every result sheet starts with the mark.
MARK = "Written by dtp-xl."
MARK_CELL = (2, 1)
MARK_LINE = f"{MARK} The next run replaces this sheet; rename it to keep it."

# Excel names a copy "DTP Summary (2)", so our second choice must look different.
_OURS = re.compile(rf"({'|'.join(TITLES)})(?: \(dtp-xl(?: \d+)?\))?", re.IGNORECASE)


def is_result(mark_cell: object) -> bool:
    return isinstance(mark_cell, str) and mark_cell.startswith(MARK)


def title_of(name: str) -> str | None:
    """Which result sheet one with this name would be."""
    match = _OURS.fullmatch(name)
    return match and next(title for title in TITLES if title.casefold() == match[1].casefold())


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
