"""A way to read a problem, as cells, before any value is read; and how it becomes a Reading."""

import itertools
import math
import os
import re
import shlex
import subprocess
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, Route, as_routes
from dtp_xl.core.model.margins import NEVER
from dtp_xl.core.model.problem import Problem
from dtp_xl.core.model.space import USUAL_NAMES, usual_labels, usual_name
from dtp_xl.layouts.axes import Axis
from dtp_xl.layouts.lines import Margin
from dtp_xl.limits import check_size
from dtp_xl.reading import words
from dtp_xl.reading.result import Reading, Source
from dtp_xl.reading.words import mentions
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.text import OPPOSITE, label_key
from dtp_xl.sheets.values import Fault, ValueReader, quoted
from dtp_xl.sheets.view import Cells

SETTLED = 100.0  # the doubt of a reading that another one has beaten


@dataclass(frozen=True, eq=False)
class Block:
    """Cost cells. `items[k]` broadcasts to their shape and gives each one's item in dimension k."""

    cells: Cells
    items: list[Ints]

    def routes(self, chosen: np.ndarray) -> Ints:
        return np.column_stack([np.broadcast_to(k, chosen.shape)[chosen] for k in self.items])


@dataclass(eq=False)
class Draft:
    """`options[k]` are the candidates for dimension k's margin, and `margins` those chosen."""

    layout: str
    axes: list[Axis]
    blocks: list[Block]
    options: list[list[Margin]]
    margins: list[Margin] = field(default_factory=list)
    captions: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    plan: list[Block] = field(default_factory=list)
    far_fetched: bool = False  # worth reading only if there is nothing else
    doubt: float = 0  # above 0 if these cells are less likely the costs than some others

    @property
    def cost_areas(self) -> list[Area]:
        return [block.cells.area for block in self.blocks]

    @property
    def size(self) -> int:
        return sum(area.size for area in self.cost_areas)

    @property
    def totals(self) -> list[float]:
        return [float(margin.amounts.numbers.sum()) for margin in self.margins]

    @property
    def all_faults(self) -> list[Fault]:
        return [*self.faults, *(fault for margin in self.margins for fault in margin.faults)]

    def overlaps(self, areas: list[Area]) -> bool:
        """Whether the costs are in these cells, or all the margins are."""

        def inside(area: Area) -> bool:
            return any(area.overlap(other) for other in areas)

        margins = [margin.amounts.area for margin in self.margins]
        return any(map(inside, self.cost_areas)) or all(map(inside, margins))

    @property
    def flags(self) -> str:
        costs = [f"--cost {_argument(area)}" for area in self.cost_areas]
        return " ".join(costs + [f"--margin {_argument(m.amounts.area)}" for m in self.margins])


def quote_argument(text: str) -> str:
    """Quoted for this system's shells; in bash, a "!" is not safe in double quotes."""
    return subprocess.list2cmdline([text]) if os.name == "nt" else shlex.quote(text)


def _argument(area: Area) -> str:
    plain = "," not in area.sheet and "'" not in area.sheet
    return quote_argument(f"{area.sheet}!{area.a1}" if plain else str(area))


def build(draft: Draft, decimal_mark: str | None, maximize: bool) -> Reading:
    check_size(sum(b.cells.rows.size * b.cells.columns.size for b in draft.blocks), len(draft.axes))
    lines = [c for m in draft.margins for c in (m.amounts, m.ceilings) if c is not None]
    reader = ValueReader([*(block.cells for block in draft.blocks), *lines], decimal_mark)
    reader.faults += draft.all_faults
    costs = [reader.read(block.cells, "cost") for block in draft.blocks]
    notes = [*draft.notes, *(note for margin in draft.margins for note in margin.notes)]
    amounts, senses, ceilings = zip(
        *(_read_margin(reader, m, notes) for m in draft.margins), strict=True
    )
    notes += reader.finish()
    maximize = maximize or _says_maximize(draft, notes)
    for caption in draft.captions[:1]:
        if mentions(caption, words.DISTANCE) and not mentions(caption, words.COST):
            notes.append(f"The figures under {quoted(caption)} are the costs: no rate is applied.")

    order = _source_first(draft)
    names = _names(draft, order)
    labels = [
        _labels(draft.axes[k], draft.margins[k]) or usual_labels(place, draft.axes[k].size)
        for place, k in enumerate(order)
    ]
    notes += [note for own in labels for note in _near_twins(own)]
    shape = [draft.axes[k].size for k in order]
    arguments = [amounts[k] for k in order], [senses[k] for k in order], maximize
    options = {"names": names, "labels": labels, "ceilings": [ceilings[k] for k in order]}
    if math.prod(shape) <= 2 * sum(cost.size for cost in costs):
        tensor = np.full(shape, np.inf)
        for block, cost in zip(draft.blocks, costs, strict=True):
            tensor[tuple(np.broadcast_to(block.items[k], cost.shape) for k in order)] = cost
        problem = Problem(tensor, *arguments, **options)  # type: ignore[arg-type]
    else:
        routes = [b.routes(c < np.inf)[:, order] for b, c in zip(draft.blocks, costs, strict=True)]
        listed = np.concatenate(routes), np.concatenate([cost[cost < np.inf] for cost in costs])
        problem = Problem.from_routes(*listed, *arguments, **options)  # type: ignore[arg-type]

    sources = [Source("Profits" if maximize else "Costs", draft.cost_areas)]
    for name, margin in zip(names, (draft.margins[k] for k in order), strict=True):
        sources.append(Source(f"{name} amounts", [margin.repeated_in or margin.amounts.area]))
        for what, cells in (("signs", margin.signs), ("ceilings", margin.ceilings)):
            sources += [] if cells is None else [Source(f"{name} {what}", [cells.area])]
    if draft.plan:
        sources.append(Source("Your plan", [block.cells.area for block in draft.plan]))
    axes = order.index(0), order.index(1)
    return Reading(problem, draft.layout, sources, notes, plan=_plan(draft, order), grid_axes=axes)


def _read_margin(
    reader: ValueReader, margin: Margin, notes: list[str]
) -> tuple[Floats, list[str] | None, Floats | None]:
    amounts = reader.read(margin.amounts, "amount")[:, 0]
    ceilings = None
    if margin.ceilings is not None:
        ceilings = reader.read(margin.ceilings, "ceiling")[:, 0]
        for place in np.flatnonzero(ceilings < amounts)[:20].tolist():
            cure = "A Max is the most that the item could handle in all, not the extra."
            text = f"is below the amount in {margin.amounts.cell(place).a1}. {cure}"
            reader.faults.append(Fault(margin.ceilings.cell(place), text))
    given = reader.senses(margin.amounts, margin.signs)
    if margin.reversed_signs:
        given = [sense and OPPOSITE[sense] for sense in given]
    usual = _sense_in_header(margin.header)
    if usual and not all(given):
        phrase = "at most" if usual == "<=" else "at least"
        notes.append(f'The amounts headed {quoted(margin.header)} are read as "{phrase}".')
    elif any(given) and not all(given):
        notes.append(f"The amounts in {margin.amounts.area} that have no sign must be met exactly.")
    senses = [sense or usual or "=" for sense in given] if usual or any(given) else None
    for place in np.flatnonzero(amounts >= NEVER).tolist():
        if senses and senses[place] != "<=":
            text = 'is unlimited, which only an "at most" amount can be. Type an amount, or "<=".'
            reader.faults.append(Fault(margin.amounts.cell(place), text))
    return amounts, senses, ceilings


def _sense_in_header(header: str) -> str | None:
    key = label_key(header)
    if any(sign in key for sign in ("<=", "≤", "at most")):
        return "<="
    if any(sign in key for sign in (">=", "≥", "at least")):
        return ">="
    return ">=" if words.is_caption(header) and mentions(header, words.MINIMUM) else None


def _says_maximize(draft: Draft, notes: list[str]) -> bool:
    for caption in draft.captions:
        if mentions(caption, words.MAXIMIZE):
            notes.append(f"The total is maximised, because the caption says {quoted(caption)}.")
            return True
    for caption in draft.captions:
        if mentions(caption, words.PROFIT):
            notes.append(
                f"The caption says {quoted(caption)}, but the total was minimised, as a cost. To "
                'maximise it, use --maximize or put the word "Maximize" in the caption.'
            )
            break
    return False


def _source_first(draft: Draft) -> list[int]:
    """The order of the dimensions: as written, unless the grid has the sources across the top."""
    order = list(range(len(draft.axes)))
    down, across = (margin.header for margin in draft.margins[:2])
    backwards = mentions(down, words.DEMAND) and mentions(across, words.SUPPLY)
    if backwards and draft.layout not in ("given ranges", "route list"):
        order[:2] = [1, 0]
    return order


def _names(draft: Draft, order: list[int]) -> list[str]:
    names: list[str] = []
    for place, k in enumerate(order):
        vague = words.CAPTION | words.COST | words.PLAN | {"item", "name", "label"}
        offered = [n.rstrip(": ") for n in (draft.axes[k].name, draft.margins[k].name)]
        offered = [n for n in offered if not set(n) & set("/\\")]
        offered = [n for n in offered if 0 < len(n) <= 24 and not mentions(n, frozenset(vague))]
        spare = (f"Dimension {n}" for n in itertools.count(len(USUAL_NAMES) + 1))
        choices = itertools.chain(offered, [usual_name(place)], spare)
        names.append(next(name for name in choices if name not in names))
    return names


def _labels(axis: Axis, margin: Margin) -> list[str]:
    if axis.labels or margin.labels is None:
        return axis.labels
    labels = [margin.labels.view.label(row, margin.labels.columns[0]) for row in margin.labels.rows]
    return labels if all(labels) and len(set(labels)) == len(labels) else []


def _near_twins(labels: Sequence[str]) -> list[str]:
    """A note if two labels differ only in accents or punctuation: one may be a slip."""
    seen: dict[str, str] = {}
    for label in labels:
        letters = unicodedata.normalize("NFKD", label.casefold())
        bare = re.sub(r"(?<!\d)[\W_]|[\W_](?!\d)", "", letters)
        if bare and seen.setdefault(bare, label) != label:
            return [f"{quoted(seen[bare])} and {quoted(label)} are read as two different items."]
    return []


def _plan(draft: Draft, order: list[int]) -> dict[Route, float] | None:
    plan: dict[Route, float] = {}
    for block in draft.plan:
        amounts = block.cells.numbers
        routes = as_routes(block.routes(amounts != 0)[:, order])
        plan.update(zip(routes, amounts[amounts != 0].tolist(), strict=True))
    return plan or None
