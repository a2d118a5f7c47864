"""The inputs and options of a run, kept with its result so that the next can name what changed."""

import base64
import binascii
import json
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Self

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.model.model import Model
from dtp_xl.core.model.problem import model_of
from dtp_xl.reading.result import Reading
from dtp_xl.recipe.catalogue import ADDS_NOTHING, NO_AMOUNT, Blank
from dtp_xl.recipe.compile.amounts import margin_tables, signs_of
from dtp_xl.recipe.compile.figures import Figures
from dtp_xl.recipe.compile.lines import Lines
from dtp_xl.recipe.compile.problem import reader_for
from dtp_xl.recipe.located import Located, Piece, RoleTable
from dtp_xl.sheets.cells import CellType, Sheet
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.view import Cells

# Stored workbooks depend on these: the record is in the cells that start with the mark.
MARK = "dtp-xl record 1:"
LONGEST_CELL = 30_000
MOST_FIGURES, MOST_IN_ALL = 5_000, 20_000  # of larger tables, only a checksum is kept
MOST_BYTES = 1 << 24
_OPTIONS = "per", "paid", "each", "on", "at", "subtract", "scale"

Axes = Sequence[tuple[Sequence[str], Ints]]  # each one's labels, and each figure's item


@dataclass(frozen=True)
class TableRecord:
    """`rules` is a checksum of its options and signs. `figures` are by their labels."""

    name: str
    size: int
    checksum: int
    rules: int
    figures: dict[str, float] | None


@dataclass(frozen=True)
class Record:
    """`tables` are by a key that does not depend on their captions."""

    options: Mapping[str, str]
    tables: Mapping[str, TableRecord]
    seeks_paradox: bool = True  # it changes no plan, so a rerun does not name it

    @classmethod
    def of(cls, reading: Reading, options: Mapping[str, str], seeks_paradox: bool) -> Self:
        located, tables, seen = reading.located, dict[str, TableRecord](), Counter[str]()
        room = MOST_IN_ALL
        for key, name, parts, rules in (
            _of_recipe(located) if located else _of_model(model_of(reading.problem))
        ):
            size = sum(values.size for _, values in parts)
            figures = _by_label(parts) if size <= min(MOST_FIGURES, room) else None
            room -= size * (figures is not None)
            checksum = sum(_checksum(*part) for part in parts) % 2**48
            seen[key] += 1
            tables[f"{key} {seen[key]}"] = TableRecord(name, size, checksum, _hash(rules), figures)
        return cls(options, tables, seeks_paradox)

    def as_cells(self) -> list[str]:
        tables = {key: asdict(table) for key, table in self.tables.items()}
        data = json.dumps(
            {"options": self.options, "tables": tables, "paradox": self.seeks_paradox}
        ).encode()
        text = base64.b64encode(zlib.compress(data)).decode()
        starts = range(0, len(text), LONGEST_CELL)
        return [f"{MARK}{n:04}{text[at : at + LONGEST_CELL]}" for n, at in enumerate(starts)]

    @classmethod
    def on(cls, sheet: Sheet) -> Self | None:
        """None if it is not there, or is damaged."""
        ids = sheet.values[sheet.kinds == CellType.TEXT].astype(int).tolist()
        cells = sorted({text for own in ids if (text := sheet.texts[own]).startswith(MARK)})
        try:
            packed = base64.b64decode("".join(text[len(MARK) + 4 :] for text in cells))
            data = json.loads(zlib.decompressobj().decompress(packed, MOST_BYTES))
            tables = {key: TableRecord(**own) for key, own in data["tables"].items()}
            return cls(dict(data["options"]), tables, bool(data.get("paradox", True)))
        except (binascii.Error, zlib.error, ValueError, TypeError, LookupError, AttributeError):
            return None


_Found = Iterator[tuple[str, str, list[tuple[Axes, Floats]], str]]  # key, name, figures, rules


def _of_recipe(located: Located) -> _Found:
    figures, margins = Figures(located, reader_for(located)), margin_tables(located)
    for table in (table for table in located.tables if table.role != "plan"):
        parts: list[tuple[Axes, Floats]] = []
        rules = {repr([getattr(piece.options, key) for key in _OPTIONS]) for piece in table.pieces}
        for piece in table.pieces:
            found = figures.read(piece, _blank_of(table, table in margins))
            cells = figures.latest(piece, found.given)
            if piece.entry and table in margins and not piece.options.repeats:
                cells = _first_of_each(located, piece, cells)  # the others only repeat them
            axes = [(located.axes[k].labels, piece.column(k)[cells]) for k in sorted(piece.over)]
            parts.append((axes, found.values[cells]))
            if table in margins:
                signs = Counter(sign or piece.options.sense for sign in signs_of(figures, piece))
                rules |= {
                    f"{sign} {size}" for sign, size in signs.items() if sign and len(signs) > 1
                }
                rules |= set(signs) - {""}
            for own in vars(piece.card).values() if piece.card else ():
                if isinstance(own, Cells):
                    rules.add(repr(np.sort(own.numbers, axis=None).tolist()))
        key = " ".join([table.role, *(located.axes[k].key for k in table.over[:2] if k < 2)])
        yield key, table.name or table.role.capitalize(), parts, repr(sorted(rules))
    for axis in located.axes:
        if (lookup := axis.lookup) is not None:
            labels = [located.axes[k].labels for k in lookup.over]
            axes = [*zip(labels, lookup.given, strict=True), (axis.labels, lookup.items)]
            yield f"lookup {axis.key}", axis.name, [(axes, np.ones(lookup.items.size))], ""


def _first_of_each(located: Located, piece: Piece, cells: Ints) -> Ints:
    keys = Lines.of_piece(located, piece).keys(piece.over)[cells]
    return np.asarray(cells[np.sort(np.unique(keys, return_index=True)[1])])


def _blank_of(table: RoleTable, is_margin: bool) -> Blank:
    if table.role == "cost" and table.options.missing is not None:
        return ADDS_NOTHING
    return NO_AMOUNT if is_margin else table.blank


def _of_model(model: Model) -> _Found:
    """A Solver model has no tables, so its parts stand for them."""
    labels, size = model.space.labels, model.route_count
    routes, costs = model.costs.routes(np.arange(size)), model.sign * model.costs.values
    parts: list[tuple[Axes, Floats]] = [(list(zip(labels, routes.T, strict=True)), costs[:size])]
    parts.append(([(model.others, np.arange(len(model.others)))], costs[size:]))
    yield "cost", "Profits" if model.maximize else "Costs", parts, repr(model.constant)
    for family in model.families:
        axes = [(labels[k], items) for k, items in zip(family.over, family.items.T, strict=True)]
        signs = repr(sorted(set(family.senses.tolist())))
        yield "amount", f"{family.name} amounts", [(axes, family.amounts)], signs
    for limits in model.limits:
        names = [limits.label(row) for row in range(limits.size)]
        bounds = np.where(limits.most < np.inf, limits.most, limits.least)
        weights = repr(np.sort(limits.matrix.data).round(9).tolist())
        yield "limit", limits.name, [([(names, np.arange(limits.size))], bounds)], weights
    if (switches := model.switches) is not None:
        entries = [] if switches.entries is None else np.sort(switches.entries.data).tolist()
        cells: Axes = [(switches.labels, np.arange(switches.size))]
        yield "charge", "Yes/no cells", [(cells, switches.costs)], repr(entries)


def _by_label(parts: Iterable[tuple[Axes, Floats]]) -> dict[str, float]:
    """Figures with the same labels, such as order lines, are added."""
    totals: dict[str, float] = defaultdict(float)
    for axes, values in parts:
        columns = [[labels[item] for item in items.tolist()] for labels, items in axes]
        for line, value in enumerate(values.tolist()):
            totals[", ".join(own[line] for own in columns)] += value
    return {label: float(f"{total:.11g}") for label, total in sorted(totals.items())}


def _checksum(axes: Axes, values: Floats) -> int:
    """The same in any order of the rows, and without the last digits, which saving can alter."""
    mixed = ((values + 0.0).view(np.uint64) + np.uint64(2**15)) >> np.uint64(16)
    for labels, items in axes:
        keys = np.array([_hash(label_key(label)) for label in labels], np.uint64)
        mixed = (mixed ^ keys[items]) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return int(mixed.sum(dtype=np.uint64))


def _hash(text: str) -> int:
    return zlib.crc32(text.encode("utf-8", "replace"))
