"""Yields and losses, which only a Solver model can state."""

from collections.abc import Iterator

from dtp_xl.reading.hints import Hint
from dtp_xl.reading.question import Choice, DoubtError
from dtp_xl.reading.roles.role import Scene, Use


def refuse_yields(scene: Scene) -> Iterator[Use]:
    for one in scene.placed:
        if one.table.hint == Hint.YIELD and scene.is_at_home(one.table):
            raise DoubtError(
                f"{one.table} looks like yields, which only a Solver model can state.",
                [Choice.ignoring(one.table.area)],
            )
    yield from ()
