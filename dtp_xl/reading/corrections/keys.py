"""Finds a table again by its sheet, caption and labels, wherever it has moved and however grown."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Self

from dtp_xl.reading.roles.parameters import parameters_in
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.text import label_key

LABELS_KEPT = 4


@dataclass(frozen=True)
class Key:
    """Stored workbooks hold these as JSON. One without `axes` stands for a sheet's Solver model."""

    sheet: str
    caption: str = ""
    axes: int = 0
    labels: Sequence[str] = ()
    place: int = 0  # among the tables that are alike in all that
    alike: int = 1

    def __str__(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False)

    @classmethod
    def parse(cls, text: str) -> Self | None:
        try:
            given = json.loads(text)
            labels = [str(label) for label in given["labels"]]
            counts = {name: int(given[name]) for name in ("axes", "place", "alike")}
            return cls(str(given["sheet"]), str(given["caption"]), labels=labels, **counts)
        except (ValueError, TypeError, LookupError):
            return None


class Keys:
    def __init__(self, tables: Sequence[Table]) -> None:
        self._captioned: dict[str, list[Table]] = defaultdict(list)
        self._sheets = {table.sheet for table in tables}
        whole = {table.area for table in tables}
        figures = (one for table in tables for one in parameters_in(table))
        self.figures = {one.area: one for one in figures if one.area not in whole}
        for table in (*tables, *self.figures.values()):
            self._captioned[_caption(table)].append(table)
        for table in tables:  # a release that saw no title above it knew it by its corner
            if not self._captioned.get(label_key(table.caption)):
                self._captioned[label_key(table.caption)] = [table]

    def of(self, table: Table) -> Key:
        keys = table.axes[0].keys
        labels = list(dict.fromkeys([*keys[: LABELS_KEPT - 1], *keys[-1:]]))
        key = Key(table.sheet, _caption(table), _axes(table), labels)
        areas = [other.area for other in self._alike(key)]
        place = areas.index(table.area) if table.area in areas else -1
        return Key(key.sheet, key.caption, key.axes, labels, place, len(areas))

    def table(self, key: Key) -> Table | None:
        """None if it is gone, or can no longer be told from others."""
        alike = self._alike(key)
        return alike[key.place] if len(alike) == key.alike and 0 <= key.place < key.alike else None

    def _alike(self, key: Key) -> list[Table]:
        renamed = key.sheet not in self._sheets
        return [
            table
            for table in self._captioned.get(key.caption, ())
            if (renamed or table.sheet == key.sheet)
            and _axes(table) == key.axes
            and (not key.labels or not table.axes[0].key_set.isdisjoint(key.labels))
        ]


def _caption(table: Table) -> str:
    return label_key(table.name)


def _axes(table: Table) -> int:
    """A list stays one when a column of remarks is added, or its first label comes to repeat."""
    return 2 if table.shape in ("grid", "pivot") else 1
