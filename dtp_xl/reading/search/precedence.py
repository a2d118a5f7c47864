"""Which holds, where there is a recipe and the user has said other things too."""

from collections.abc import Sequence
from dataclasses import replace

from dtp_xl.errors import InputError
from dtp_xl.reading.corrections.entries import StatedRows, is_entry
from dtp_xl.reading.inputs import InputRow
from dtp_xl.reading.selection import Role, Selection
from dtp_xl.recipe.recipe import Recipe
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

# The flags that steer a guess, each with what a recipe has in its place.
_OF_A_GUESS = {
    "costs": ("--cost", 'an entry with role = "cost"'),
    "margins": ("--margin", "entries for the supply and the demand"),
    "sheet": ("--sheet", "each entry's sheet"),
    "only": ("--only", "where"),
    "each": ("--each", "where, for one scenario at a time"),
    "assignment": ("--assignment", 'value = 1 with each = "source", and likewise for the demand'),
    "unlimited": ("--unlimited", "no entry for the supply"),
}


def beside_a_recipe(
    book: Book, rows: Sequence[InputRow], selection: Selection
) -> tuple[Book, list[InputRow]]:
    """A recipe's file is the user's latest word. Only what quiets the audit is kept beside it."""
    recipe = selection.recipe
    assert recipe is not None
    for name, (flag, instead) in _OF_A_GUESS.items():
        is_its_own = name == "sheet" and selection.sheet == recipe.settings.get("solver")
        if getattr(selection, name) and not is_its_own:
            raise InputError(f"{flag} cannot go with a recipe. In {recipe.name}, use {instead}.")
    kept = [
        replace(row, factor="", options=row.shown)
        for row in rows
        if row.chosen in (Role.IGNORE, Role.CHECKED) and not is_entry(row)
    ]
    changed = [row for row in rows if row.is_changed and row not in kept]
    if not changed:
        return book, kept
    said = (" ".join(filter(None, [row.chosen, row.factor, row.options])) for row in changed)
    texts = [f"{quoted(row.caption)} ({text})" for row, text in zip(changed, said, strict=True)]
    note = f"{recipe.name} replaces what you chose on the Inputs sheet for {listing(texts)}."
    return replace(book, notes=(*book.notes, note)), kept


def recipe_on_the_sheet(stated: StatedRows, selection: Selection) -> Recipe | None:
    """It stays there, and is not used, while the user points at some other problem."""
    points_elsewhere = selection.within or any(getattr(selection, name) for name in _OF_A_GUESS)
    return None if points_elsewhere else stated.recipe
