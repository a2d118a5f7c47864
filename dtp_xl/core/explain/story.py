"""A path as sentences: who sends more, and who can therefore stop."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from dtp_xl.core.explain.phrasing import Items, Phrasing
from dtp_xl.core.model.columns import Columns


@dataclass(frozen=True)
class ColumnChange:
    """A column's signed change, and its unit cost."""

    column: int
    amount: float
    cost: float


class _Giver(Enum):
    """Who has provided the goods that a place sends."""

    ITSELF = auto()  # by making them, or by not sending or keeping them
    ANOTHER = auto()


@dataclass(frozen=True, eq=False)
class Story:
    """`figure` writes a number."""

    phrasing: Phrasing
    figure: Callable[[float], str]

    def sentences(self, path: Sequence[ColumnChange], is_made: bool) -> list[str]:
        """`is_made` says that the first move raises a supply."""
        found: list[str] = []
        for place, move in enumerate(path):
            before = path[place - 1] if place else None
            if move.column >= self.phrasing.model.route_count:
                found.append(self._of_other_column(move))
                continue
            source, destination = (self._place(move, end) for end in (0, 1))
            whither = f"{destination}{self.phrasing.manner(self._items(move))}"
            to = f"to {whither} at {self.figure(move.cost)}"
            giver = self._giver(before, move) if before else None
            if move.amount < 0:
                stops = f"{source} stops sending {self._load(move)} {to}"
                found.append(f"So {stops}" if before else stops)
            elif giver is _Giver.ITSELF:
                found[-1] += f", and sends them {to}"
            elif giver is _Giver.ANOTHER:
                found.append(f"{source} passes them on {to}")
            elif is_made and before is None:
                found.append(
                    f"{source} makes {self._load(move, 'more')} for {whither}{self._each(move)}"
                )
            else:
                found.append(f"{source} sends {self._load(move, 'more')} {to}")
        return [f"{sentence}." for sentence in found]

    def name(self, move: ColumnChange) -> str:
        """Its column, for a row of a table."""
        phrasing, model, columns = self.phrasing, self.phrasing.model, self._columns(move)
        if columns is None:
            return phrasing.column(move.column)
        what = phrasing.label(_label(columns, move))
        if not columns.moves_goods:
            return f"Trucks: {what}" if what else "Trucks"
        if columns.rows is None or model.period is None:
            return f"Made: {what}"
        period = model.space.labels[model.period][columns.rows[move.column - columns.ids[0]]]
        return f"Stock: {what} after {period}"

    def _columns(self, move: ColumnChange) -> Columns | None:
        """The rule's columns that it is one of."""
        return next((own for own in self.phrasing.model.columns if _holds(own, move.column)), None)

    def _items(self, move: ColumnChange) -> Items:
        if move.column < self.phrasing.model.route_count:
            return self.phrasing.items_of_route(move.column)
        if (columns := self._columns(move)) is None or not columns.moves_goods:
            return {}
        return self.phrasing.items_of_label(_label(columns, move)) or {}

    def _place(self, move: ColumnChange, end: int) -> str:
        return self.phrasing.place(self._items(move), end)

    def _giver(self, before: ColumnChange, move: ColumnChange) -> _Giver | None:
        """None unless the move before provides just these goods."""
        if self._load(before) != self._load(move):
            return None
        source, columns = self._place(move, 0), self._columns(before)
        if columns is None and before.amount > 0:
            return _Giver.ANOTHER if self._place(before, 1) == source else None
        is_made = columns is not None and columns.adds_goods
        frees = before.amount > 0 if is_made else before.amount < 0
        return _Giver.ITSELF if frees and self._place(before, 0) == source else None

    def _load(self, move: ColumnChange, more: str = "") -> str:
        """Such as "5", "5 more" or "5 more Juice"."""
        goods = self.phrasing.goods(self._items(move))
        if goods[:1].isdigit():  # "5 330 ml cans" could be misread
            goods = f"of {goods}"
        return " ".join(filter(None, [self.figure(abs(move.amount)), more, goods]))

    def _each(self, move: ColumnChange) -> str:
        return f", at {self.figure(move.cost)} each"

    def _of_other_column(self, move: ColumnChange) -> str:
        phrasing, model, columns = self.phrasing, self.phrasing.model, self._columns(move)
        load = self._load(move, "more" if move.amount > 0 else "fewer")
        price = self._each(move) if move.cost else ""
        if columns is None:
            return f"{model.column_text(move.column)} has {load}{price}"
        if not columns.moves_goods:
            lane = phrasing.label(_label(columns, move)) or "The plan"
            return f"{lane} needs {load} {'truck' if abs(move.amount) == 1 else 'trucks'}{price}"
        who = self._place(move, 0) or self._place(move, 1) or _label(columns, move)
        load += phrasing.manner(self._items(move))
        if columns.rows is None or model.period is None:
            return f"{who} makes {load}{price}"
        period = model.space.labels[model.period][columns.rows[move.column - columns.ids[0]]]
        return f"{who} keeps {load} in stock after {period}{price}"


def _label(columns: Columns, move: ColumnChange) -> str:
    return columns.label(move.column - int(columns.ids[0]))


def _holds(columns: Columns, column: int) -> bool:
    return bool(columns.ids.size and columns.ids[0] <= column <= columns.ids[-1])
