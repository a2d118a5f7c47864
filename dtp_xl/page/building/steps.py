"""What the steps of building a recipe have found, and what is still missing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dtp_xl.page.building.draft import ROUTE_COSTS, SUPPLIES
from dtp_xl.page.building.found import FoundEntries, FoundEntry
from dtp_xl.recipe.catalogue import AMOUNTS, MARK, ROLES
from dtp_xl.recipe.located import ENDS
from dtp_xl.recipe.recipe import LOOKUP, as_list, text_of
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Content
from dtp_xl.wording import count, listing, number

_NOUNS = *ENDS, "product", "mode", "period", "band"
_HOW = "Click a column's header, or drag over a table."


@dataclass(frozen=True)
class BuildStep:
    """`role` is what the cells that the user selects next are likely to be."""

    title: str
    text: str
    is_done: bool
    role: str


def steps_of(findings: FoundEntries) -> list[BuildStep]:
    draft, costs = findings.draft, findings.with_role(*ROUTE_COSTS)
    supplies, demands = findings.with_role(*SUPPLIES), findings.with_role("demand")
    no_supplies = f"Select what each source has. {_HOW}"
    if draft.is_unlimited:
        no_supplies = "There are none, so the sources have no limit."
    return [
        BuildStep(
            "Costs",
            _text_of(costs, _range_of) or f"Select the costs per unit. {_HOW}",
            _are_found(costs),
            "cost",
        ),
        _labels(findings, costs),
        BuildStep(
            "Supplies",
            _text_of(supplies, summary) or no_supplies,
            _are_found(supplies) or draft.is_unlimited,
            "supply",
        ),
        BuildStep(
            "Demands",
            _text_of(demands, summary) or f"Select what each destination needs. {_HOW}",
            _are_found(demands),
            "demand",
        ),
    ]


def _are_found(entries: Sequence[FoundEntry]) -> bool:
    return any(one.block for one in entries)


def _text_of(entries: Sequence[FoundEntry], describe: Callable[[FoundEntry], str]) -> str:
    if not entries:
        return ""
    return "; ".join(filter(None, map(describe, entries))) or "Not found: see its entry."


def _labels(findings: FoundEntries, costs: Sequence[FoundEntry]) -> BuildStep:
    items = findings.items([*costs, *findings.with_role(LOOKUP)])
    found = listing([counted(len(own), axis) for axis, own in items.items()])
    if missing := [f"{end}s" for end in ENDS if end not in items]:
        text = f"In the entry of the costs, say what names the {listing(missing)}."
        return BuildStep("Their labels", f"{found}. {text}" if found else text, False, "cost")
    return BuildStep("Their labels", found, True, "cost")


def counted(size: int, axis: str) -> str:
    return count(size, axis) if axis in _NOUNS else f"{size:,} of {quoted(axis)}"


def summary(found: FoundEntry) -> str:
    """Such as "4 sources, 1,250 in all"."""
    if found.block is None:
        return ""
    role = found.keys["role"]
    labels = " × ".join(counted(len(own), axis) for axis, own in found.items.items())
    if role == LOOKUP or ROLES[role].blank is MARK:
        return labels
    figures = _numbers(found)
    is_summed = role in (*AMOUNTS, *SUPPLIES) and "latest" not in found.keys
    is_summed &= not found.repeats or found.keys.get("repeats") == "add"
    size = (
        f"{number(float(figures.sum()))} in all{_factors(found)}" if is_summed else _range_of(found)
    )
    return ", ".join(filter(None, [labels, size]))


def _numbers(found: FoundEntry) -> np.ndarray:
    block = found.block
    if block is None or block.cells is None or "value" in found.keys:
        return np.array(as_list(found.keys.get("value")) if block else [], float)
    figures = block.cells.numbers[block.has_figure() & (block.cells.roles == Content.NUMBER)]
    return np.asarray(np.abs(figures) if "sign" in found.keys else figures)


def _range_of(found: FoundEntry) -> str:
    if not (figures := _numbers(found)).size:
        return ""
    low, high = number(float(figures.min())), number(float(figures.max()))
    span = f"of {low}" if low == high else f"from {low} to {high}"
    return f"{count(figures.size, 'figure')} {span}{_factors(found)}"


def _factors(found: FoundEntry) -> str:
    signs = ("times", "×"), ("over", "÷")
    own = [f"{sign} {text_of(one)}" for key, sign in signs for one in as_list(found.keys.get(key))]
    return f", then {' '.join(own)}" if own else ""
