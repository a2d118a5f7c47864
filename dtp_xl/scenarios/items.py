"""Finds the axes and the items of a problem by the names that a user has for them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from dtp_xl.recipe.locate.labels import Labels, item_key
from dtp_xl.recipe.located import DESTINATION, SOURCE, Axis, Located
from dtp_xl.recipe.recipe import text_of
from dtp_xl.sheets.text import label_key

BOTH_ENDS = SOURCE, DESTINATION


class Items:
    """`nouns` are further words for the two ends, and `same` has other spellings of labels."""

    def __init__(self, located: Located, nouns: Sequence[str], same: Mapping[str, object]) -> None:
        self.located, self._nouns = located, nouns
        self._same = {item_key(name): text_of(meant) for name, meant in same.items()}

    def axes_called(self, name: str) -> list[int]:
        return [k for k in range(len(self.located.axes)) if label_key(name) in self._names(k)]

    def _names(self, k: int) -> set[str]:
        axis = self.located.axes[k]
        return {label_key(name) for name in (axis.key, axis.name, *self._nouns[k : k + 1]) if name}

    def item(self, k: int, label: str) -> int:
        """-1 if the axis has none of that name."""
        exact, alike = self._indices[k]
        if self._same:
            label = self._same.get(item_key(label), label)
        if label in exact:
            return exact[label]
        return alike.get(label_key(label), alike.get(item_key(label), -1))

    @cached_property
    def _indices(self) -> list[tuple[dict[str, int], dict[str, int]]]:
        found = []
        for axis in self.located.axes:
            exact = {label: item for item, label in enumerate(axis.labels)}
            alike = {
                key(label): item for key in (item_key, label_key) for label, item in exact.items()
            }
            found.append((exact, _other_names(axis, alike) | alike))
        return found


def _other_names(axis: Axis, known: Mapping[str, int]) -> dict[str, int]:
    """Such as the codes beside the names. One that stands beside two names is of no use."""
    found = defaultdict(set)
    for one, other in _pairs(axis):
        for name, meant in ((one, other), (other, one)):
            if meant in known:
                found[name].add(known[meant])
    return {name: items.pop() for name, items in found.items() if len(items) == 1}


def _pairs(axis: Axis) -> Iterator[tuple[str, str]]:
    for lines in axis.other_names:
        first, second = (Labels.of_cells(line, (line.roles.size, 1)) for line in lines)
        for one, other in set(zip(first.items.flat, second.items.flat, strict=False)):
            if min(one, other) >= 0:
                yield first.keys[one], second.keys[other]
