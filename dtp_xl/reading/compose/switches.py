"""Routes that a column of words switches off, as "No" under "Active" does."""

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.reading import words
from dtp_xl.reading.placing import Placed
from dtp_xl.sheets.values import quoted

_NO = frozenset({"no", "n", "false"})
_CLOSED = frozenset({"closed", "inactive", "blocked", "suspended", "unavailable", "disabled"})


def close_switched_off(part: Placed, costs: Floats) -> list[str]:
    """Closes them in `costs`, and says so."""
    notes = []
    for axis in part.table.axes:
        switch = words.is_only(axis.name, words.ALLOWED | words.LANE | {"open", "is"})
        if not (switch or words.mentions(axis.name, frozenset({"status"}))) or not axis.line:
            continue
        off = [i for i, key in enumerate(axis.keys) if key in _CLOSED or (switch and key in _NO)]
        if off and axis.items.shape == costs.shape:
            costs[np.isin(axis.items, off)] = np.inf
            label, area = quoted(axis.labels[off[0]]), axis.line.area
            notes.append(f"The routes with {label} under {quoted(axis.name)} in {area} are closed.")
    return notes
