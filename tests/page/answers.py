"""Reads an answer as the page does."""

import base64
from pathlib import Path

import numpy as np

from dtp_xl.cli import main

EXAMPLES = Path(__file__).parents[2] / "workbook"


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


def with_recipe(path, entries):
    """A copy that is read by this recipe, which its Inputs sheet holds."""
    (recipe := path.with_suffix(".toml")).write_text(f"recipe = 1\n{entries}", "utf-8")
    assert main(["run", str(path), "--recipe", str(recipe)]) == 0
    return path.with_suffix(".dtp.xlsx")
