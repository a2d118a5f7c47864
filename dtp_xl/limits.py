"""The largest inputs that dtp-xl accepts."""

from dtp_xl.errors import InputError

MAX_ROUTES = 20_000_000
MAX_DIMENSIONS = 16
MAX_UNPACKED_BYTES = 1 << 30
MAX_SHEET_CELLS = 60_000_000


def check_cells(cells: int, holder: str) -> None:
    if cells > MAX_SHEET_CELLS:
        raise InputError(
            f"{holder} holds over {MAX_SHEET_CELLS:,} cells, which is the limit. Copy just the "
            "problem to a new workbook."
        )


def check_size(routes: int, dimensions: int) -> None:
    """Refuse a problem that is too large, before any memory is spent on it."""
    if dimensions > MAX_DIMENSIONS:
        raise InputError(
            f"The problem has {dimensions} dimensions, and the limit is {MAX_DIMENSIONS}. "
            "Combine or remove some."
        )
    if routes > MAX_ROUTES:
        raise InputError(
            f"The problem has {routes:,} routes, and the limit is {MAX_ROUTES:,}. "
            "List only the open routes, or split the problem."
        )
