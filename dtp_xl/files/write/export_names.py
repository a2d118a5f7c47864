"""Names for an exported model's columns and rows, made from the user's labels.

A name has only ASCII letters, digits and underscores. It starts with a word of ours, so that no
reader takes it for a number or a keyword.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from dtp_xl.core.full_model import FullModel
from dtp_xl.core.model.limits import LimitRows
from dtp_xl.core.model.margins import Family

LONGEST_LABEL = 30
LONGEST_NAME = 90  # with a number after it, still within the 100 that CBC reads

_SPELLINGS = (
    ("абвгдежзиклмнопрстуфхц", "a b v g d e zh z i k l m n o p r s t u f kh ts"),
    ("чшщыэюяєіґђјљњћџъь", "ch sh shch y e yu ya ye i g dj j lj nj c dz - -"),
    ("αβγδεζηθικλμνξοπρσςτυφχψω", "a v g d e z i th i k l m n x o p r s s t y f ch ps o"),
    ("ßæœøłđðþıħ", "ss ae oe o l d d th i h"),
)
_IN_ASCII = {
    letter: spelling.strip("-")
    for letters, spellings in _SPELLINGS
    for letter, spelling in zip(letters, spellings.split(), strict=True)
}


def in_ascii(label: str) -> str:
    """A letter that has no Latin spelling here is written as its code point."""
    letters = []
    for letter in unicodedata.normalize("NFKD", label):
        if letter.isascii():
            letters.append(letter)
        elif (spelling := _IN_ASCII.get(letter.lower())) is not None:
            letters.append(spelling.capitalize() if letter.isupper() else spelling)
        elif not unicodedata.combining(letter):
            letters.append(f"u{ord(letter):04x}" if letter.isalnum() else " ")
    return "_".join(re.findall("[A-Za-z0-9]+", "".join(letters)))[:LONGEST_LABEL].rstrip("_")


def numbered_apart(names: Sequence[str]) -> list[str]:
    """A repeated name gets _2, _3 and so on, but never so that it becomes another of the names."""
    taken, last, found = set(names), dict[str, int](), []
    for name in names:
        own, number = name, last.get(name, 1)
        while name in last and own in taken:
            number += 1
            own = f"{name}_{number}"
        last[name] = number
        taken.add(own)
        found.append(own)
    return found


class ExportNames:
    """`ends` are the dimensions of the sources and of the destinations."""

    def __init__(self, full: FullModel, ends: tuple[int, int]) -> None:
        self._full, self._model, self._ends = full, full.model, ends
        # Labels are told apart first, so that an item has one spelling in all its names.
        labels = list(dict.fromkeys(label for own in full.model.space.labels for label in own))
        words = numbered_apart([in_ascii(label) or "item" for label in labels])
        self._words = dict(zip(labels, words, strict=True))
        names = [*self._routes(), *self._others(), *self._switches()]
        self.columns = numbered_apart([name[:LONGEST_NAME] for name in names])

    def rows(self, rows: Iterable[int], endings: Iterable[str]) -> list[str]:
        pairs = zip(rows, endings, strict=True)
        return numbered_apart([self._row(row)[:LONGEST_NAME] + ending for row, ending in pairs])

    def _routes(self) -> list[str]:
        model, ids = self._model, self._full.ids
        routes = model.costs.routes(ids[ids < model.route_count])
        order = [*self._ends, *(k for k in range(routes.shape[1]) if k not in self._ends)]
        words = [[self._words[label] for label in own] for own in model.space.labels]
        parts = [[words[k][item] for item in routes[:, k].tolist()] for k in order]
        return ["ship_" + "_".join(route) for route in zip(*parts, strict=True)]

    def _others(self) -> list[str]:
        """The rules' columns, or a Solver model's further cells."""
        model, ids = self._model, self._full.ids
        kinds = {column: own.kind for own in model.columns for column in own.ids.tolist()}
        names = []
        for column in ids[ids >= model.route_count].tolist():
            text = model.column_text(column)
            if column in kinds:
                word = kinds[column].value
                names.append(self._name(word, text.removesuffix(f" ({word.capitalize()})")))
            else:
                names.append(self._name("cell", text))
        return names

    def _switches(self) -> list[str]:
        switches = self._model.switches
        return [] if switches is None else [self._name("open", text) for text in switches.labels]

    def _row(self, row: int) -> str:
        if (link := row - self._model.program.row_count) >= 0:
            return f"link_{self.columns[self._full.linked_columns[link]]}"
        part, place = self._model.part_of(row)
        label = self._model.locate(row)[1]
        if not isinstance(part, LimitRows):
            return self._name(self._margin_word(part), label)
        if part.are_hubs:
            return self._name("balance", label)
        return self._name("limit", re.sub(r"^Limit\b", "", part.name), part.label(place))

    def _margin_word(self, family: Family) -> str:
        sends, receives = (end in family.over for end in self._ends)
        if sends == receives:
            return "total"
        return "supply" if sends else "demand"

    def _name(self, first: str, *texts: str) -> str:
        """A text is a label, or several as in "Leeds → York (Trucks)"."""
        words = [first]
        for text in texts:
            for part in [text] if text in self._words else re.split(" [→×] ", text):
                for label in [part] if part in self._words else part.rsplit(" (", 1):
                    words.append(self._words.get(label) or in_ascii(label))
        return "_".join(filter(None, words))
