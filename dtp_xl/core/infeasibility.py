"""Why a problem has no plan: the few margins and limits that clash, in a sentence."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, sparse, tidy, tidy_one
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.core.lp.optimize import optimize
from dtp_xl.core.lp.route_lp import Shortage
from dtp_xl.core.model.decided import Decided
from dtp_xl.core.model.margins import SAME_TOTAL
from dtp_xl.core.model.model import Model
from dtp_xl.errors import InfeasibleError, SolverError
from dtp_xl.wording import distinct, listing, number

MOST_ROUTES_TRACED = 2_000_000


@dataclass(frozen=True, eq=False)
class _Clash:
    """Rows that cannot all hold. Those with a positive weight ask for more than the rest allow."""

    rows: Ints
    weights: Floats
    bounds: Floats


def explained(
    decided: Decided, lower: Floats, upper: Floats, shortage: Shortage, fault: str, clock: Clock
) -> InfeasibleError:
    """`lower` and `upper` are the bounds that were solved for, which may have been rounded.

    `fault` is a sentence on the rules that are to blame, if any are.
    """
    model, count = decided.model, decided.model.margin_count
    short = tidy(shortage.short * model.units, float(np.maximum(lower[:count], 0).sum()))
    rows = sorted(np.flatnonzero(short).tolist(), key=lambda row: -short[row])
    shortfalls = tuple((*model.locate(row), float(short[row])) for row in rows)
    if fault and any(limits.counts and short[own].any() for own, limits in model.limit_rows()):
        # A count has no routes of its own, so the proof would say nothing of use.
        return InfeasibleError(f"No plan meets the amounts and limits. {fault}", shortfalls)
    cause = _totals(decided, lower, upper)
    if cause is None:
        clashes = [
            clash
            for proof in _proofs(decided, lower, upper, shortage, clock)
            for clash in _clashes(decided, lower, upper, proof)
        ]
        cause = _told(model, min(clashes, key=lambda clash: clash.rows.size)) if clashes else ""
    missed = [_missed(model, row, float(short[row])) for row in rows[:8]]
    closest = f"In the closest plan, {listing(missed, total=len(rows))}." if rows else ""
    what = (
        "amounts and limits"
        if decided.program.row_count > decided.program.place_count
        else "amounts"
    )
    parts = [f"No plan meets the {what}.", _rounding(decided, lower, upper), cause, closest, fault]
    return InfeasibleError(" ".join(filter(None, [*parts, *model.notes])), shortfalls)


def not_whole(decided: Decided, rows: Ints) -> InfeasibleError:
    items = [
        f"{Phrasing(decided.model).row(row)} needs {distinct(amount, round(amount))[0]}"
        for row, amount in zip(rows[:8].tolist(), decided.lower[rows].tolist(), strict=False)
    ]
    return InfeasibleError(
        f"No plan in whole units exists: {listing(items, total=rows.size)}. "
        f"Round these amounts{_or_fractions(decided.model)}."
    )


def no_whole_plan(decided: Decided, whole: Bools, fault: str) -> InfeasibleError:
    model, program = decided.model, decided.program
    if fault:
        return InfeasibleError(f"No plan meets the amounts and limits. {fault}")
    if program.is_plain and model.switches is None:
        return InfeasibleError(
            "No plan in whole units meets these amounts, though a fractional plan does. "
            f"Open more routes{_or_fractions(model)}."
        )
    rows = np.unique(program.entries(np.flatnonzero(whole)).rows)
    kinds = ["whole amounts"] if whole.any() else []
    if model.switches is not None and model.switches.entries is not None:
        rows = np.union1d(rows, model.switches.entries.indices)
        kinds.append("yes/no choices")
    limits = rows[rows >= program.place_count]
    rows = limits if limits.size else rows
    named = listing([Phrasing(model).row(row) for row in rows[:8].tolist()], total=rows.size)
    return InfeasibleError(
        f"No plan meets the amounts and limits with its {' and '.join(kinds)}, because these do "
        f"not fit together: {named}. Check their figures."
    )


def _or_fractions(model: Model) -> str:
    """Whole units that the model itself asks for are not to be talked away."""
    return ", or solve without whole units" if model.whole is None else ""


def _totals(decided: Decided, lower: Floats, upper: Floats) -> str | None:
    model, sides = decided.model, decided.program.sides
    needs = [math.fsum(lower[side.rows].tolist()) for side in sides]
    allows = [math.fsum(upper[side.rows].tolist()) for side in sides]
    most, least = int(np.argmax(needs)), int(np.argmin(allows))
    if most == least or not needs[most] > allows[least] * (1 + SAME_TOTAL):
        return None
    asking, giving = (model.locate(sides[k].rows.start)[0] for k in (most, least))
    needed, allowed = distinct(needs[most], allows[least])
    lacking = number(float(f"{needs[most] - allows[least]:.8g}"))
    return (
        f"{asking} needs {needed} in all, but {giving} allows only {allowed}. Raise the {giving} "
        f"amounts by {lacking}, or lower the {asking} amounts."
    )


def _proofs(
    decided: Decided, lower: Floats, upper: Floats, shortage: Shortage, clock: Clock
) -> Iterator[Floats]:
    """With the needs of just one family, or of the limits, a proof has one cause, not several."""
    program, found = decided.program, False
    parts = [rows for rows, _ in decided.model.family_rows()]
    free = program.with_values(np.where(program.values < np.inf, 1.0, np.inf))
    for rows in [*parts, slice(program.place_count, None)]:
        eased = np.minimum(lower, 0)
        eased[rows] = lower[rows]
        try:
            if (eased > 0).any():
                optimize(free, eased, upper, clock)
        except Shortage as alone:
            found = True
            yield alone.proof
        except (SolverError, OutOfTimeError):
            continue
    if not found:
        yield shortage.proof


def _clashes(decided: Decided, lower: Floats, upper: Floats, proof: Floats) -> Iterator[_Clash]:
    """The parts of a proof that no route ties together, where they are proofs by themselves."""
    from scipy.sparse.csgraph import connected_components

    program, size = decided.program, decided.program.row_count
    proof = tidy(np.where(np.abs(proof) > 1e-9, proof, 0), 1000)
    bounds = np.where(proof > 0, lower, np.where(proof < 0, upper, 0))
    groups = np.zeros(size, np.intp)
    if program.values.size <= MOST_ROUTES_TRACED:
        entries = program.entries(program.costs.open_ids())
        terms = entries.values * proof[entries.rows]
        anchors = np.full(int(entries.columns.max(initial=0)) + 1, -1)
        anchors[entries.columns[terms > 0]] = entries.rows[terms > 0]
        tied = (terms != 0) & (anchors[entries.columns] >= 0)
        links = sparse(1.0, entries.rows[tied], anchors[entries.columns[tied]], (size, size))
        groups = connected_components(links, directed=False)[1].astype(np.intp)
    excess = np.bincount(groups, proof * bounds)
    for group in np.flatnonzero(excess > 0)[:100]:
        rows = np.flatnonzero((groups == group) & (proof != 0) & ((proof < 0) | (bounds != 0)))
        yield _Clash(rows, proof[rows], bounds[rows])


def _told(model: Model, clash: _Clash) -> str:
    shown = ~np.array([model.is_hub(row) for row in clash.rows.tolist()], bool)
    rows, units = clash.rows[shown], model.units[clash.rows[shown]]
    weights, bounds = clash.weights[shown] / units, clash.bounds[shown] * units
    asking, giving = rows[weights > 0], rows[weights < 0]
    entries = model.program.entries(model.costs.open_ids()[:MOST_ROUTES_TRACED])
    counted = np.isin(entries.rows, clash.rows)
    plain = (np.abs(entries.values * model.units[entries.rows])[counted] == 1).all()
    adds_up = plain and asking.size and np.allclose(np.abs(weights), abs(weights[0]))
    if (
        not adds_up
        or (bounds < 0).any()
        or model.program.signed[rows[rows >= model.margin_count]].any()
    ):
        parts = [
            f"{Phrasing(model).row(row)} {'at least' if weight > 0 else 'at most'} {number(bound)}"
            for row, weight, bound in zip(rows[:12].tolist(), weights, bounds, strict=False)
        ]
        return (
            f"These cannot all hold: {listing(parts, 12, rows.size)}. Check their figures, or open "
            "more routes."
        )
    needed, allowed = distinct(
        *(tidy_one(bounds[side].sum()) for side in (weights > 0, weights < 0))
    )
    several, first = asking.size > 1, model.families[0]
    sources = len(model.families) > 1 and asking.max() < first.size
    demands = asking.max() < model.margin_count and not sources
    verb = "hold" if sources else "need" if demands else "require"
    text = f"{_named(model, asking)} {verb}{'s' if not several else ''} {needed}"
    them = "them" if several else "it"
    if not giving.size:
        way = "leaves" if sources else "reaches" if demands else "serves"
        return f"{text}, but no open route {way} {them}. Open more routes, or lower the amount."
    if giving.max() >= model.margin_count or not (sources or demands):
        parts = [
            f"{Phrasing(model).row(row)} allows {number(bound)}"
            for row, bound in zip(giving[:8].tolist(), bounds[weights < 0], strict=False)
        ]
        way = "send" if sources else "get"
        return (
            f"{text}, but can {way} at most {allowed}: {listing(parts, total=giving.size)}. Raise "
            "one of these, or open more routes."
        )
    others, s = _named(model, giving), "s" if giving.size == 1 else ""
    if sources:
        text += f" and reach{'' if several else 'es'} only {others}, which take{s} {allowed}"
    else:
        text += (
            f" and {'are' if several else 'is'} reached only by {others}, which allow{s} {allowed}"
        )
    return (
        f"{text}. Open more routes {'from' if sources else 'to'} {them}, or change these amounts."
    )


def _named(model: Model, rows: Ints) -> str:
    names = [
        model.locate(row)[1] if row < model.margin_count else Phrasing(model).row(row)
        for row in rows[:8].tolist()
    ]
    return listing(names, total=rows.size)


def _missed(model: Model, row: int, amount: float) -> str:
    if row >= model.margin_count:
        return f"{Phrasing(model).row(row)} is missed by {number(amount)}"
    if row < model.families[0].size and len(model.families) > 1:
        return f"{Phrasing(model).row(row)} is left with {number(amount)}"
    return f"{Phrasing(model).row(row)} is short by {number(amount)}"


def _rounding(decided: Decided, lower: Floats, upper: Floats) -> str:
    parts = []
    for rows, family in decided.model.family_rows():
        for way, solved, stated in (("down", upper, decided.upper), ("up", lower, decided.lower)):
            if (moved := ~np.isclose(solved[rows], stated[rows], 1e-12, 1e-9)).any():
                known = np.isfinite(stated[rows]) | moved
                before, after = distinct(
                    tidy_one(stated[rows][known].sum()), solved[rows][known].sum()
                )
                parts.append(f"the {family.name} amounts {way}, from {before} in all to {after}")
    return f"Shipping whole units rounds {listing(parts)}." if parts else ""
