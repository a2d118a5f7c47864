"""A recipe's file."""

import os
from collections.abc import Sequence
from pathlib import Path

from dtp_xl.errors import InputError
from dtp_xl.files.write.atomic import check_writable, replacing
from dtp_xl.recipe.file import as_text, parsed
from dtp_xl.recipe.recipe import Recipe
from dtp_xl.report.names import kept_name

LARGEST = 20 << 20  # bytes


def read_recipe(path: Path) -> Recipe:
    try:
        if not os.path.isfile(path):
            raise InputError(f"The recipe {path} does not exist: check the name and the folder.")
        with open(path, "rb") as stream:
            data = stream.read(LARGEST + 1)
    except OSError as error:
        raise InputError(f"The recipe {path} cannot be read ({error.strerror}).") from None
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text or len(data) > LARGEST:
        raise InputError(f"{path} is not a recipe: give a TOML file that is saved as UTF-8 text.")
    return parsed(text, path.name)


def check_recipe_path(path: Path) -> None:
    if path.suffix.lower() != ".toml":
        raise InputError(f"A recipe is a TOML file: end the name {path} in .toml.")
    check_writable(path)


def write_recipe(recipe: Recipe, path: Path, inputs: Sequence[Path]) -> str:
    """Returns the sentence that says so. A file that holds anything else is kept."""
    data, aside = as_text(recipe).encode(), None
    if os.path.exists(path) and path.read_bytes() != data:
        aside = path.with_stem(kept_name(path.stem, lambda s: os.path.lexists(path.with_stem(s))))
    with replacing(path, inputs, aside) as stream:
        stream.write(data)
    return f"Saved the recipe as {path}." + (
        f" The earlier one is kept as {aside.name}." if aside else ""
    )


def write_partial_recipe(text: str, path: Path) -> str:
    """Returns the sentence that says so. It never takes the place of a file."""
    if os.path.lexists(path):
        return f"{path} is left as it is. For a recipe to finish, give a name that is free."
    with replacing(path, (), None) as stream:
        stream.write(text.encode())
    return f"Saved what is known as {path}. Finish it, and run again with --recipe."
