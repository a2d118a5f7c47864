"""The verdict in a few sentences."""

from typing import TYPE_CHECKING

from dtp_xl.core.arrays import tidy_one
from dtp_xl.core.lp.optimize import Unproven
from dtp_xl.core.paradox.result import ceilings_of
from dtp_xl.core.solution import Solution, plan_of
from dtp_xl.core.unproven import gap_percentage
from dtp_xl.wording import distinct_money, listing, money, number, percent

if TYPE_CHECKING:
    from dtp_xl.report.outcome import Outcome

MOST_PLACES, MOST_LETTERS = 3, 90


def sentences(outcome: "Outcome") -> list[str]:
    first = _with_a_saving(outcome, outcome.best) if outcome.best else _without_a_saving(outcome)
    found = first, _on_shifting(outcome), _on_the_proof(outcome), _on_unserved_demand(outcome)
    return [sentence for sentence in found if sentence]


def headline(outcome: "Outcome") -> str:
    """The verdict; but first the gain over the workbook's own plan, if it beats the paradox."""
    own, gain = outcome.own_plan[0], _gain_on_own_plan(outcome)
    if own is None or not (outcome.paradox and outcome.paradox.exists) or gain <= outcome.saving:
        return outcome.verdict
    verb, better = ("earns", "more") if outcome.model.maximize else ("costs", "less")
    opening = f"Your plan {verb} {outcome.in_money(own)}, and the optimum {money(gain)} {better}."
    return f"{opening} {outcome.verdict}"


def _with_a_saving(outcome: "Outcome", best: Solution) -> str:
    cost, extra = outcome.baseline.cost, outcome.extra_flow
    is_share = 0 < cost < 1e6 * outcome.saving and not outcome.model.maximize
    saving = percent(outcome.saving / cost) if is_share else money(outcome.saving)
    more = f"Shipping {number(extra)} more unit{'s' if extra != 1 else ''}"
    more = f"Shipping {outcome.in_measure(extra)} more" if outcome.measure else more
    effect = "at the same revenue lifts the profit" if outcome.model.maximize else "cuts the cost"
    before, after = distinct_money(cost, best.cost)
    needs = [
        f"more {what} at {places}"
        for what, at_customers in (("capacity", False), ("demand", True))
        if (places := _short_of_capacity(outcome, best, at_customers))
    ]
    condition = f", but needs {' and '.join(needs)}" if needs else ""
    return (
        f"{more if extra else 'Sending more for the same deliveries'} {effect} from {before} to "
        f"{outcome.phrasing.money(after)}, a saving of {saving}{condition}."
    )


def _short_of_capacity(outcome: "Outcome", solution: Solution, at_customers: bool = False) -> str:
    """The places, the one that lacks most first. A demand that is "at most" is no capacity."""
    assert outcome.paradox is not None
    plan, lacking = plan_of(solution), dict[str, float]()
    demand = outcome.reading.demand
    demands = None if demand is None else outcome.model.families[demand]
    for row in ceilings_of(outcome.paradox).passed(plan).tolist():
        if (outcome.model.part_of(row)[0] is demands) != at_customers:
            continue
        place = outcome.phrasing.place_of_margin(row)
        lacking[place] = lacking.get(place, 0) + plan.margin_use[row] - plan.decided.amounts[row]
    places = sorted(lacking, key=lambda place: -lacking[place])
    fitting = (n for n in range(MOST_PLACES, 1, -1) if len("".join(places[:n])) <= MOST_LETTERS)
    return listing(places, next(fitting, 1))


def _on_shifting(outcome: "Outcome") -> str:
    """Where the saving comes from capacity, that capacity may be put to better use."""
    best, shifted = outcome.best, outcome.shifted
    if best is None or shifted in (None, outcome.baseline) or not _short_of_capacity(outcome, best):
        return ""
    assert shifted is not None
    how = "With more capacity, shifting" if _short_of_capacity(outcome, shifted) else "Shifting"
    served = "as much as before" if outcome.short_of(shifted) else "the demand, and no more,"
    if outcome.short_of(shifted) < outcome.short_of(outcome.baseline):
        served = "more of the demand" if outcome.short_of(shifted) else "all the demand"
    total = ("a profit of " if outcome.model.maximize else "") + outcome.in_money(shifted.cost)
    return f"{how} supply serves {served} for {total}."


def _on_the_proof(outcome: "Outcome") -> str:
    for name, solution in zip(outcome.plan_phrases, outcome.plans.values(), strict=False):
        if not solution.optimal:
            share = gap_percentage(plan_of(solution))
            better = "higher" if outcome.model.maximize else "lower"
            gap = f": the optimum is at most {share} {better}" if share else ""
            return f"{name if outcome.best else 'It'} is not proven optimal{gap}."
    return ""


def _on_unserved_demand(outcome: "Outcome") -> str:
    if not (short := outcome.short_of(outcome.baseline)):
        return ""
    text = f"{number(short)} of the demand of {outcome.in_measure(outcome.demand)} is not served."
    return f"As things stand, {text}" if outcome.best else text


def _without_a_saving(outcome: "Outcome") -> str:
    found, cheapest, model = outcome.paradox, outcome.baseline, outcome.model
    plan = f"{outcome.in_money(cheapest.cost)} at a flow of {outcome.in_measure(cheapest.flow)}"
    if gain := _gain_on_own_plan(outcome):
        better = "more" if model.maximize else "less"
        plan += f", {money(gain)} {better} than your plan's {money(outcome.own_plan[0] or 0)}"
    if not cheapest.optimal and not (found and found.exists):
        is_late = outcome.plan.checked.why_unproven is Unproven.TIME
        cause = "Time limit reached" if is_late else "The search could not be finished"
        return f"{cause}: the best plan so far has a {outcome.money} of {plan}."
    if model.maximize and not (found and found.exists):
        return f"The most profitable plan earns {plan}."
    if found is None or model.no_paradox:
        return f"The cheapest plan costs {plan}."
    if found.endless_route is not None:
        route = outcome.phrasing.route(found.endless_route)
        return f"Shipping more cuts the cost without end: every unit on {route} earns money."
    if found.exists is None:
        return f"Time limit reached before a verdict. The cheapest plan costs {plan}."
    if found.tolerance:
        return (
            f"The cheapest plan costs {plan}. No saving was found, but one of under "
            f"{number(found.tolerance)} could be lost in rounding."
        )
    ceilings = ceilings_of(found)
    within = (
        " within the capacities"
        if ceilings.hold_capacity and bool(ceilings.capacities(model).any())
        else ""
    )
    return f"The cheapest plan costs {plan}. No paradox{within}: shipping more cannot lower that."


def _gain_on_own_plan(outcome: "Outcome") -> float:
    own, cost = outcome.own_plan[0], outcome.baseline.cost
    gain = 0.0 if own is None else tidy_one(outcome.model.sign * (own - cost), abs(cost))
    return gain if gain > 1e-6 * abs(cost) else 0.0
