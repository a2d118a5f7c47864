"""Which inputs and options differ between two runs."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from dtp_xl.report.whatif.record import Record, TableRecord
from dtp_xl.wording import distinct, listing

MOST_NAMED = 3  # figures of one table


@dataclass(frozen=True)
class InputChange:
    """`name` is a table's or an option's."""

    name: str
    text: str

    def __str__(self) -> str:
        return f"{self.name} ({self.text})"


def changed_inputs(before: Record, after: Record) -> list[InputChange]:
    """The options come first."""
    found = []
    for name in {**before.options, **after.options}:
        was, now = (record.options.get(name, "off") for record in (before, after))
        if was != now:
            found.append(InputChange(name, f"was {was}, now {now}"))
    for key, table in after.tables.items():
        texts = _differences(before.tables[key], table) if key in before.tables else ["new"]
        if text := "; ".join(texts):
            found.append(InputChange(table.name, text))
    gone = (table for key, table in before.tables.items() if key not in after.tables)
    return [*found, *(InputChange(table.name, "no longer used") for table in gone)]


def _differences(before: TableRecord, after: TableRecord) -> Iterator[str]:
    if before.rules != after.rules:
        yield "its signs or options"
    if before.checksum == after.checksum:
        return
    if before.figures is None or after.figures is None:
        sizes = f"{before.size:,} figures, now {after.size:,}"
        yield sizes if before.size != after.size else f"some of its {after.size:,} figures"
    elif named := list(_figures(before.figures, after.figures)):
        yield listing(named, MOST_NAMED)


def _figures(before: Mapping[str, float], after: Mapping[str, float]) -> Iterator[str]:
    for label in {**after, **before}:
        was, now = before.get(label, math.inf), after.get(label, math.inf)
        if math.isclose(was, now, rel_tol=1e-9):
            continue
        texts = distinct(was, now)
        old, new = ("none" if math.isinf(v) else t for v, t in zip((was, now), texts, strict=True))
        yield f"{label}{': ' if label else ''}{old} to {new}"
