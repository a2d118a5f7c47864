"""`located`, the way in: entries to cells, labels to the items of axes, and cells to tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from dtp_xl.errors import InputError
from dtp_xl.recipe.catalogue import AMOUNTS, STOCK, VARIANTS
from dtp_xl.recipe.locate.axes import AxisItems, items_of
from dtp_xl.recipe.locate.block import Block
from dtp_xl.recipe.locate.blocks import Blocks
from dtp_xl.recipe.locate.labels import Labels
from dtp_xl.recipe.locate.sheets import Sheets
from dtp_xl.recipe.locate.tables import Tables, with_ways_back, without_tags
from dtp_xl.recipe.located import ENDS, PERIOD_AXIS, Located, Settings
from dtp_xl.recipe.recipe import Recipe, as_list, nearest
from dtp_xl.sheets.values import quoted

ONLY_PERIOD = "All"


@dataclass(frozen=True, eq=False)
class LocatedEntries:
    """`blocks` has the cells of each entry and lookup."""

    located: Located
    blocks: Sequence[Block]
    notes: Sequence[str]
    unmet_spellings: Mapping[str, str] = field(default_factory=dict)  # a note for each


def located(recipe: Recipe, sheets: Sheets) -> LocatedEntries:
    if not any(entry.role == "demand" for entry in recipe.figures):
        raise InputError(
            f'{recipe.name} has no entry with the role "demand". Add one, with what each '
            "destination needs."
        )
    finder = Blocks(recipe, sheets, {})
    blocks, tags = without_tags(finder.figures)
    blocks = _with_a_period(list(with_ways_back(blocks)))
    items, dimensions = items_of(recipe, blocks, finder.lookups)
    settings = Settings(*(recipe.settings.get(key, False) for key in Settings.__annotations__))
    known = Located(
        items.axes,
        dimensions,
        (),
        _order(recipe, items, dimensions),
        settings,
        recipe.axes.get(PERIOD_AXIS, {}).get("length", "period"),
        sheets.book.decimal_mark,
    )
    made = Tables(known, items, finder, blocks, tags)
    found = [*finder.figures, *finder.lookups, *finder.aliases]
    notes = [*finder.notes, *made.notes]
    return LocatedEntries(replace(known, tables=made.tables), found, notes, finder.unmet_spellings)


def added_to(known: Located, recipe: Recipe, sheets: Sheets) -> LocatedEntries:
    """With further entries, which can only have the axes and the items that are there."""
    recipe = replace(recipe, settings={"network": known.settings.network})
    finder = Blocks(recipe, sheets, {axis.key: axis.labels for axis in known.axes})
    blocks, tags = without_tags(finder.figures)
    made = Tables(known, AxisItems(known.axes), finder, list(with_ways_back(blocks)), tags)
    notes = [*finder.notes, *made.notes]
    return LocatedEntries(
        replace(known, tables=[*known.tables, *made.tables]), finder.figures, notes
    )


def _with_a_period(blocks: list[Block]) -> list[Block]:
    """Stock without periods is what is left at the end of a single one."""
    has_stock = any(block.entry.role in STOCK for block in blocks)
    if not has_stock or any(PERIOD_AXIS in block.labels for block in blocks):
        return blocks
    period = {PERIOD_AXIS: Labels.of_texts([ONLY_PERIOD], (1, 1))}
    return [
        replace(block, labels=block.labels | period)
        if block.entry.role in (*AMOUNTS, *VARIANTS, "plan", "reserved")
        else block
        for block in blocks
    ]


def _order(recipe: Recipe, items: AxisItems, dimensions: int) -> list[int]:
    keys = [axis.key for axis in items.axes[:dimensions]]
    stated = [key.casefold() for key in as_list(recipe.settings.get("order"))]
    where = f"{recipe.name}, [settings]"
    for key in (key for key in stated if key not in keys):
        raise InputError(
            f"{where}: order has {quoted(key)}, which is no axis. {nearest(key, keys)}"
        )
    order = [keys.index(key) for key in dict.fromkeys([*stated, *keys])]
    has_stock = any(entry.role in STOCK for entry in recipe.figures)
    if (has_stock or recipe.settings.get("network")) and order[: len(ENDS)] != [0, 1]:
        raise InputError(
            f"{where}: with a network or stock, order starts with source, destination."
        )
    return order
