"""The problem that a recipe states. Nothing is guessed or asked."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.model.problem import model_of
from dtp_xl.errors import InputError
from dtp_xl.reading.corrections.amending import amended
from dtp_xl.reading.corrections.entries import rows_of
from dtp_xl.reading.inputs import InputRow
from dtp_xl.reading.plans import OwnPlan
from dtp_xl.reading.result import Reading, Source, Used
from dtp_xl.reading.roles.meanings import MEANINGS
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Role
from dtp_xl.recipe.catalogue import COSTS, ROLES
from dtp_xl.recipe.compile.amounts import margin_tables
from dtp_xl.recipe.compile.problem import compiled
from dtp_xl.recipe.locate.block import Block
from dtp_xl.recipe.locate.recipe import LocatedEntries
from dtp_xl.recipe.locate.recipe import located as find
from dtp_xl.recipe.locate.sheets import Sheets
from dtp_xl.recipe.locate.unread import passed_cells, unread_notes
from dtp_xl.recipe.located import DESTINATION, SOURCE, Located, Piece
from dtp_xl.recipe.recipe import LOOKUP, Recipe
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.view import Cells

LAYOUT = "recipe"


def stated_reading(survey: Survey, recipe: Recipe) -> tuple[Reading, list[Cells]]:
    """And the cells that it has looked at without taking figures from them."""
    sheets = Sheets(survey.book, survey.views)
    given = _with_switches(recipe, survey)
    search = first = find(given, sheets)
    changed, said = amended(given, search, survey)
    if changed is not given:
        search = find(changed, sheets)
    located, added, notes = said.applied(search.located, sheets)
    result = compiled(located)
    plan, order = OwnPlan(located, result.figures), located.order
    has_plan = not model_of(result.problem).costs.has_parallel_routes
    has_plan &= len(result.problem.shape) == len(order)
    ignored = [*survey.areas_given(Role.IGNORE), *(r.area for r in survey.stated.ignored if r.area)]
    notes = [
        *unread_notes(search.blocks, located, ignored),
        *search.notes,
        # A flag's spelling is in the cells already.
        *(note for name, note in search.unmet_spellings.items() if name not in survey.same),
        *notes,
        *result.notes,
        *_free_choices(located),
        *plan.notes,
    ]
    if located.with_role(Role.PLAN) and not has_plan:
        notes.append("Your plan is not compared, since it cannot tell parallel routes apart.")

    def saved() -> Recipe:
        for area in (*said.skipped, *(area for area, _ in said.factors)):
            raise InputError(
                f"What you said of {area} cannot be saved, since it is for a part of an entry. Say "
                "it in the recipe, with where or unless."
            )
        return replace(changed, figures=[*changed.figures, *added])

    reading = Reading(
        result.problem,
        LAYOUT,
        _sources(located, search),
        notes,
        integer=located.settings.integer,
        plan=plan.amounts if has_plan else None,
        find_plan_cells=lambda: plan.cells() if has_plan else None,
        dimension_names=result.problem.names,
        inputs=list(_rows(recipe, first)),
        used=list(_used(located, search)),
        demand=result.demand,
        ends=(order.index(SOURCE), order.index(DESTINATION)),
        located=located,
        recipe=saved,
    )
    return reading, passed_cells(search.blocks)


def _with_switches(recipe: Recipe, survey: Survey) -> Recipe:
    said = survey.selection
    switches = {key: True for key in ("maximize", "network") if getattr(said, key)}
    if not (switches or survey.same):
        return recipe
    return replace(
        recipe, settings={**recipe.settings, **switches}, same={**recipe.same, **survey.same}
    )


def _free_choices(located: Located) -> Iterator[str]:
    spanned = {k for table in margin_tables(located) for k in located.roots(table.over)}
    for k in located.base[2:]:
        if k not in spanned and located.axes[k].size > 1:
            yield f"There are no amounts for {located.axes[k].name}, so that is a free choice."


def _areas(pieces: Sequence[Piece]) -> list[Area]:
    return list(dict.fromkeys(piece.area for piece in pieces if piece.area))


def _sources(located: Located, search: LocatedEntries) -> list[Source]:
    """The costs come first."""
    costs = [t for t in located.with_role("cost") if t.options.missing is None]
    is_profit = located.is_of_profits
    found = [
        Source("Profits" if is_profit else "Costs", _areas([p for t in costs for p in t.pieces]))
    ]
    margins = margin_tables(located)
    for table in (table for table in margins if table.over):
        axes = [located.axes[k] for k in table.over]
        names = [a.key.title() if located.settings.network else a.name for a in axes]
        over = tuple(located.order.index(k) for k in table.over)
        title = table.role.capitalize() if table.role in (Role.SUPPLY, Role.DEMAND) else ""
        found.append(Source(f"{' × '.join(names)} amounts", _areas(table.pieces), title, over))
    for role in ROLES.values():
        tables = [
            table for table in located.with_role(role.name) if table not in (*costs, *margins)
        ]
        pieces = [piece for table in tables for piece in table.pieces]
        found.append(Source(role.source or role.name.capitalize(), _areas(pieces)))
    lookups = (block.cells for block in search.blocks if block.entry.role == LOOKUP)
    found.append(Source("Lookups", [cells.area for cells in lookups if cells]))
    if not (found := [source for source in found if source.areas]):
        raise InputError("The recipe reads no cell. Take its figures from the files.")
    return found


def _used(located: Located, search: LocatedEntries) -> Iterator[Used]:
    """The costs come first. The user has given each its role and its unit."""
    # A lookup's axis follows from the others, so without amounts the audit must not take it for
    # a free choice.
    own = {*located.base, *(k for table in margin_tables(located) for k in table.over)}
    for block in sorted(search.blocks, key=lambda block: block.entry.role not in COSTS):
        if block.cells is not None:
            role, places = block.entry.role, map(located.place_of, block.labels)
            yield Used(
                Role.COST if role in COSTS else role,
                block.cells,
                list(_label_lines(block)),
                block.header,
                name=block.header,
                over=[located.order.index(k) for k in places if k in own],
                is_given=True,
                is_multiplied=bool(block.entry.keys.keys() & {"times", "over"}),
                kind=MEANINGS[role].kind
                if role in MEANINGS and "value" not in block.entry.keys
                else None,
            )


def _label_lines(block: Block) -> Iterator[Cells]:
    """Each as a column, in the view that has it so."""
    for labels in (labels for axis, labels in block.labels.items() if axis):
        if labels.cells is not None and labels.places is not None:
            line = (
                labels.cells.across
                if labels.cells.rows.size < labels.cells.columns.size
                else labels.cells
            )
            yield replace(line, rows=line.rows[np.unique(labels.places)])


def _rows(recipe: Recipe, search: LocatedEntries) -> Iterator[InputRow]:
    blocks = {block.entry.label: block for block in search.blocks}
    for entry, row in rows_of(recipe):
        if entry is None or (block := blocks.get(entry.label)) is None:
            yield row if entry is None else replace(row, reason="It finds nothing this time")
            continue
        cells, has_figures = block.cells, entry in recipe.figures and "value" not in entry.keys
        numbers = cells.numbers[block.has_figure()] if cells and has_figures else None
        yield replace(
            row,
            caption=entry.keys.get("name") or block.header or row.caption,
            area=cells.area if cells else None,
            dimensions=" × ".join(axis for axis in block.labels if axis),
            size=" × ".join(f"{size:,}" for size in block.shape if size > 1) or "1",
            total=None if numbers is None else float(numbers[np.abs(numbers) < 1e20].sum()),
        )
