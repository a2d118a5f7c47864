"""Reads an answer as the page does."""

import base64
from pathlib import Path

import numpy as np

from dtp_xl.cli import main

EXAMPLES = Path(__file__).parents[2] / "workbook"
FINNISH = {
    "Tehtaat": "Nimi | Määrä | Pituus | Leveys\nOulu | 10 | 25 | 65\nTurku | 5 | 22 | 55",
    "Kaupat": "Nimi | Määrä | Pituus | Leveys\nPori | 5 | 21 | 61\nKemi | 10 | 24 | 64",
}


def flows_of(result, number):
    network, amounts, chain = result["network"], {}, []
    while number is not None:
        chain.insert(0, network["plans"][number])
        number = chain[0]["basis"]
    for plan in chain:
        amounts |= zip(plan["lanes"], plan["amounts"], strict=True)
    return {
        tuple(network["places"][place]["label"] for place in network["lanes"][lane]): amount
        for lane, amount in amounts.items()
        if amount
    }


def who(result, parts):
    categories = result["offers"]["categories"]
    return ", ".join(categories[category]["who"][item] for category, item in sorted(parts))


def offered_cells(result):
    """By sheet, row and column: the verb, or None for a label, and the parts."""

    def integers(text):
        return np.frombuffer(base64.b64decode(text), "<i4").tolist()

    found = {}
    for block in result["offers"]["cells"]:
        labels = [
            (own["category"], integers(own["items"]), own["steps"]) for own in block["labels"]
        ]
        for r, row in enumerate(integers(block["rows"])):
            for c, column in enumerate(integers(block["columns"])):
                parts = [(k, items[r * down + c * across]) for k, items, (down, across) in labels]
                if all(item >= 0 for _, item in parts):
                    found.setdefault((block["sheet"], row, column), (block["verb"], parts))
    return found


def finnish_recipe(folder):
    """For FINNISH, whose costs are the distances."""
    entries = ["recipe = 1"]
    for sheet, end, role in (("Tehtaat", "source", "supply"), ("Kaupat", "destination", "demand")):
        place = f'[[figures]]\nsheet = "{sheet}"\nby = {{ {end} = "Nimi" }}'
        entries.append(f'{place}\nrole = "{role}"\ncolumn = "Määrä"')
        for part, column in (("latitude", "Leveys"), ("longitude", "Pituus")):
            entries.append(f'{place}\nrole = "coordinates"\npart = "{part}"\ncolumn = "{column}"')
    (path := folder / "finnish.toml").write_text("\n".join(entries), "utf-8")
    return path


def with_recipe(path, entries):
    """A copy that is read by this recipe, which its Inputs sheet holds."""
    (recipe := path.with_suffix(".toml")).write_text(f"recipe = 1\n{entries}", "utf-8")
    assert main(["run", str(path), "--recipe", str(recipe)]) == 0
    return path.with_suffix(".dtp.xlsx")
