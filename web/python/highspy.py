"""Stands in for highspy, which has no wheel for Pyodide, with the HiGHS inside scipy.

That module is private, but the page pins scipy. This offers what dtp_xl/core/lp/highs.py calls.
"""

from scipy.optimize._highspy._core import HighsBasis, HighsBasisStatus, HighsStatus, _Highs

__all__ = ["Highs", "HighsBasis", "HighsBasisStatus"]


class _Unheard:
    """Callbacks serve a thread that waits for the search, and a browser has no such thread."""

    def subscribe(self, callback):
        pass


class Highs(_Highs):
    cbMipInterrupt = cbMipImprovingSolution = _Unheard()

    def changeRowsBounds(self, count, rows, lower, upper):
        for bounds in zip(rows.tolist(), lower.tolist(), upper.tolist(), strict=True):
            if self.changeRowBounds(*bounds) == HighsStatus.kError:
                return HighsStatus.kError
        return HighsStatus.kOk
