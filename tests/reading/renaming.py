"""Problems in many layouts, with one place, product or dimension given an awkward name."""

import random
import re

from dtp_xl.reading import words
from tests.reading.test_roles import OPTIMA
from tests.reading.writers import DIMENSIONS, LAYOUTS
from tests.sheets import rows_of

VOCABULARIES = [own for own in vars(words).values() if isinstance(own, frozenset)]
EVERYDAY = [
    *("Key West", "Long Beach", "Bay Area", "Low Moor", "Cape Town", "New York", "Port Orford"),
    *("Mark", "Max", "Price", "Total Wine", "Stockton", "Base Camp", "High Point", "Mile End"),
    *("Supply Depot", "Zip Mart", "No Name", "Times Square", "Cost Cutter", "Grade A", "May"),
]
NAMED = [
    *("Leeds", "Turin", "Oslo", "Graz", "Steel", "Glass", "H1", "H2", "Road", "Rail"),
    *("Plant", "Store", "Product", "Hub"),
]


def renamed_problem(seed):
    """The sheets, the same with one name changed, and that change."""
    pick = random.Random(seed)
    if seed % 3:
        writer = pick.choice(LAYOUTS)(seed)
        sheets = writer.rows()
        names = [label for own in writer.labels for label in own if isinstance(label, str)]
        names += DIMENSIONS[: len(writer.labels)]
    else:
        sheets, names = {"S": rows_of(pick.choice(list(OPTIMA.values()))[0])}, NAMED
    texts = {
        cell.casefold()
        for rows in sheets.values()
        for row in rows
        for cell in row
        if isinstance(cell, str)
    }
    word = pick.choice(sorted(pick.choice(VOCABULARIES))).capitalize()
    new = pick.choice(EVERYDAY) if pick.random() < 0.25 else word
    present = [name for name in names if name.casefold() in texts]
    if not present or new.casefold() in {name.casefold() for name in names}:
        return renamed_problem(seed + 3_000_000)
    old = pick.choice(present)
    longer = "|".join(re.escape(name) for name in sorted(names, key=len, reverse=True))

    def rename(cell):
        if not isinstance(cell, str):
            return cell
        return re.sub(
            rf"\b(?:{longer})\b",
            lambda match: new if match[0].casefold() == old.casefold() else match[0],
            cell,
            flags=re.IGNORECASE,
        )

    changed = {rename(name): [[*map(rename, row)] for row in rows] for name, rows in sheets.items()}
    return sheets, changed, f"{old} to {new}"
