"""Stands in for highspy, whose wheel for Pyodide is not on PyPI, with the HiGHS inside scipy.

That module is private, but the page pins scipy. This offers what dtp_xl/core/lp/highs.py calls.
"""

import numpy as np
from scipy.optimize._highspy._core import HighsBasis, HighsBasisStatus, HighsStatus, _Highs

__all__ = ["Highs", "HighsBasis", "HighsBasisStatus"]


class _Unheard:
    """Callbacks serve a thread that waits for the search, and a browser has no such thread."""

    def subscribe(self, callback: object) -> None:
        pass


class Highs(_Highs):  # type: ignore[misc]  # scipy has no stubs for it
    cbMipInterrupt = cbMipImprovingSolution = _Unheard()

    def changeRowsBounds(
        self, count: int, rows: np.ndarray, lower: np.ndarray, upper: np.ndarray
    ) -> HighsStatus:
        for bounds in zip(rows.tolist(), lower.tolist(), upper.tolist(), strict=True):
            if self.changeRowBounds(*bounds) == HighsStatus.kError:
                return HighsStatus.kError
        return HighsStatus.kOk
