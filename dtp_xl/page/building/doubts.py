"""What may be wrong with an entry, though the recipe can be solved as it stands."""

from collections.abc import Iterator

from dtp_xl.page.building.draft import ROUTE_COSTS, Keys
from dtp_xl.page.building.found import FoundEntries, FoundEntry
from dtp_xl.recipe.catalogue import AMOUNTS
from dtp_xl.recipe.located import ENDS
from dtp_xl.recipe.recipe import LOOKUP
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import count, either


def doubts_about(found: FoundEntry, findings: FoundEntries) -> Iterator[str]:
    keys = found.keys
    if keys["role"] == LOOKUP:
        if found.block and keys["name"] not in findings.without(found).items():
            yield f"No other entry is labelled by {quoted(keys['name'])} yet, so this does nothing."
        return
    if found.repeats and not _may_repeat(keys):
        yield (
            f"In {count(found.repeats, 'row')}, the labels are those of an earlier row. Add a "
            "label that tells them apart, or say what such rows are."
        )
    if keys["role"] in ROUTE_COSTS:
        decided = {*ENDS, *findings.items(findings.with_role(*AMOUNTS, LOOKUP))}
        decided.add(keys.get("shipment", {}).get("from"))
        for axis, labels in found.items.items():
            if axis not in decided and len(labels) > 1:
                yield (
                    f"A route can use any {quoted(axis)}: {either([*map(quoted, labels)], 4)}. "
                    "If that is no free choice, keep only some rows, or add a lookup or amounts "
                    "for it."
                )


def _may_repeat(keys: Keys) -> bool:
    card = keys.get("shipment", {})
    has_a_row_per_band = "to" in card or card.get("from") not in (None, keys.get("across"))
    has_a_row_per_band |= keys["role"] in ("band", "band-end")
    return has_a_row_per_band or not keys.keys().isdisjoint({"repeats", "latest", "value"})
