"""What a new entry shows about the earlier ones, which were labelled without it."""

from dtp_xl.page.building.axes import DESTINATION, SOURCE, further_axis, match_of
from dtp_xl.page.building.draft import ROUTE_COSTS, Draft, Keys, put
from dtp_xl.page.building.found import FoundEntries, FoundEntry
from dtp_xl.page.building.lines import Line
from dtp_xl.recipe.catalogue import AMOUNTS
from dtp_xl.recipe.locate.labels import item_key
from dtp_xl.recipe.located import ENDS
from dtp_xl.recipe.options import PARALLEL
from dtp_xl.recipe.recipe import LOOKUP, as_list


def adjust_to(new: FoundEntry, earlier: FoundEntries) -> None:
    role, draft = new.keys["role"], earlier.draft
    if role == "cost" and _joins_legs(new, earlier):
        draft.settings["network"] = True
    elif role in ("supply", "demand") and _is_at_the_other_end(new, earlier):
        for found in earlier.entries:
            rename_axes(found.keys, {SOURCE: DESTINATION, DESTINATION: SOURCE})
    elif role == LOOKUP:
        _make_room_for_groups(new, earlier)
    elif role in ("band", "band-end"):
        _give_each_band_its_row(new.keys, draft)


def rename_axes(keys: Keys, names: dict[str, str]) -> None:
    for key in keys.keys() & {"by", "for", "prefix"}:
        keys[key] = {names.get(axis, axis): own for axis, own in keys[key].items()}
    for key in keys.keys() & {"fill_down", "each"}:
        keys[key] = [names.get(axis, axis) for axis in as_list(keys[key])]
    if "across" in keys:
        if keys.get("shipment", {}).get("from") == keys["across"]:
            keys["shipment"]["from"] = names.get(keys["across"], keys["across"])
        keys["across"] = names.get(keys["across"], keys["across"])
    if keys["role"] == LOOKUP:
        keys["name"] = names.get(keys["name"], keys["name"])


def _labels(found: FoundEntry, axis: str) -> set[str]:
    return set(map(item_key, found.items.get(axis, ())))


def _joins_legs(new: FoundEntry, earlier: FoundEntries) -> bool:
    """Whether it has further routes of a table, which go on from where that one's end."""
    pieces = (
        one for one in earlier.with_role("cost") if one.keys.get("name") == new.keys.get("name")
    )
    return any(
        _labels(new, SOURCE) & _labels(one, DESTINATION)
        or _labels(new, DESTINATION) & _labels(one, SOURCE)
        for one in pieces
    )


def _is_at_the_other_end(new: FoundEntry, earlier: FoundEntries) -> bool:
    """The first amounts say which way round the costs are."""
    own, other = ENDS if new.keys["role"] == "supply" else ENDS[::-1]
    if earlier.with_role(*AMOUNTS) or earlier.draft.settings.get("network"):
        return False
    known, labels = earlier.items(), _labels(new, own)
    return labels.isdisjoint(known.get(own, ())) and not labels.isdisjoint(known.get(other, ()))


def _make_room_for_groups(lookup: FoundEntry, earlier: FoundEntries) -> None:
    """Costs by zone had the zones as their destinations, until this gave each customer one."""
    keys, block = lookup.keys, lookup.block
    if block is None or block.cells is None or len(keys.get("by", ())) != 1 or "across" in keys:
        return
    (members,), groups = keys["by"], Line("", block.cells, True, block.header)
    for costs in earlier.with_role(*ROUTE_COSTS):
        end = match_of(groups, earlier.items([costs]), ENDS)
        if end is None or _labels(costs, end) & _labels(lookup, members):
            continue
        if keys["name"] in ENDS:
            keys["name"] = further_axis(groups, earlier.items())
        rename_axes(costs.keys, {end: keys["name"]})
        if members not in earlier.items():
            keys["by"] = {end: keys["by"][members]}


def _give_each_band_its_row(band: Keys, draft: Draft) -> None:
    """The rows of one route are then its bands, and their bounds are no labels."""
    for costs in draft.with_role("cost"):
        if "column" in costs and costs.get("sheet") == band.get("sheet"):
            labels = costs.get("by", {}).items()
            put(costs, "by", {axis: own for axis, own in labels if own != band.get("column")})
            put(band, "by", dict(costs.get("by", {})))
            costs["repeats"] = PARALLEL
