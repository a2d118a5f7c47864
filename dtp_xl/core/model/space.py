"""A problem's dimensions and items, and how they are written in a sentence."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

USUAL_NAMES = ("Source", "Destination", "Mode", "Product")

# A route with None in the dimensions that do not matter.
Pattern: TypeAlias = tuple[int | None, ...]


def usual_name(dimension: int) -> str:
    return USUAL_NAMES[dimension] if dimension < 4 else f"Dimension {dimension + 1}"


def usual_labels(dimension: int, size: int) -> tuple[str, ...]:
    stem = USUAL_NAMES[dimension][0] if dimension < 4 else f"K{dimension + 1}."
    return tuple(f"{stem}{item + 1}" for item in range(size))


@dataclass(frozen=True, eq=False)
class Space:
    names: tuple[str, ...]
    labels: tuple[tuple[str, ...], ...]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.labels))

    def sizes(self, over: Iterable[int]) -> tuple[int, ...]:
        return tuple(len(self.labels[k]) for k in over)

    def name_of(self, over: Iterable[int]) -> str:
        return " × ".join(self.names[k] for k in over)

    def route_labels(self, route: Sequence[int | None]) -> list[str | None]:
        pairs = zip(self.labels, route, strict=True)
        return [None if item is None else labels[item] for labels, item in pairs]

    def route_text(self, route: Sequence[int | None]) -> str:
        return " → ".join(filter(None, self.route_labels(route)))

    def items_text(self, over: Sequence[int], items: Iterable[int]) -> str:
        """ "Leeds × Steel", or for a lane "Leeds → York"."""
        joint = " → " if {0, 1} <= set(over) else " × "
        return joint.join(self.labels[k][item] for k, item in zip(over, items, strict=True))
