"""The shipments that the workbook holds, and the cells that hold them."""

from collections.abc import Sequence

import numpy as np

from dtp_xl.core.arrays import Floats, Route, as_routes
from dtp_xl.errors import InputError
from dtp_xl.reading.result import PlanCells
from dtp_xl.recipe.catalogue import NO_AMOUNT
from dtp_xl.recipe.compile.figures import Figures, FoundFigures
from dtp_xl.recipe.compile.lines import Lines
from dtp_xl.recipe.located import Located, Piece
from dtp_xl.sheets.areas import Area


class OwnPlan:
    """With a `doubt` about its unit, it is neither compared nor filled in."""

    def __init__(self, located: Located, figures: Figures, doubt: str = "") -> None:
        self._located = located
        pieces = (piece for table in located.with_role("plan") for piece in table.pieces)
        self._sizes = {piece: _sizes(figures, piece) for piece in pieces}
        self._doubt = doubt or next(map(str, figures.reader.faults), "")
        self.notes = [f"Your plan is not compared. {self._doubt}"] if self._doubt else []

    def _routes(self, piece: Piece) -> np.ndarray:
        lines = Lines.of_piece(self._located, piece)
        axes = self._located.axes
        return np.column_stack([lines[k] % axes[k].size for k in self._located.order])

    @property
    def amounts(self) -> dict[Route, float] | None:
        plan: dict[Route, float] = {}
        for piece, sizes in () if self._doubt else self._sizes.items():
            amounts = sizes * (piece.cells.numbers.ravel() if piece.cells else 0)
            if piece.skipped is not None:
                amounts[piece.skipped.ravel()] = 0
            routes = as_routes(self._routes(piece)[amounts != 0])
            for route, amount in zip(routes, amounts[amounts != 0].tolist(), strict=True):
                plan[route] = plan.get(route, 0.0) + amount
        return plan or None

    def cells(self, guessed: Sequence[Area] = ()) -> PlanCells | None:
        """None unless each of its routes has just one cell."""
        if self._doubt:
            raise InputError(f"Nothing was filled in. {self._doubt}")
        routes: dict[Area, Route] = {}
        sizes: dict[Area, float] = {}
        for piece, own in self._sizes.items():
            for place, route in enumerate(as_routes(self._routes(piece))):
                if cell := piece.cell(place):
                    routes[cell] = route
                    sizes |= {cell: float(own[place])} if own[place] != 1 else {}
        if not 0 < len(routes) == len(set(routes.values())):
            return None
        return PlanCells([*routes], routes, guessed=guessed, sizes=sizes)


def _sizes(figures: Figures, piece: Piece) -> Floats:
    """What 1 in each of its cells is, in the problem's unit."""
    everywhere = np.ones(piece.size, bool)
    ones = FoundFigures(np.ones(piece.size), everywhere, everywhere)
    return figures.read(piece, NO_AMOUNT, ones).values
