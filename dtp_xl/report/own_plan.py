"""The plan that the workbook holds: whether it is feasible, and what it costs."""

import numpy as np

from dtp_xl.core.arrays import tidy_one
from dtp_xl.core.completion import completed
from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.core.model.decided import Decided
from dtp_xl.core.model.problem import model_of
from dtp_xl.reading.result import Reading
from dtp_xl.wording import money

_NOT_COMPARED = "The plan in the workbook is not compared, because it"


def price_own_plan(
    reading: Reading, optimum: float, phrasing: Phrasing
) -> tuple[float | None, str]:
    """Its cost, if there is a plan and it is feasible, and a sentence on it."""
    model, plan = model_of(reading.problem), reading.plan
    if plan is None:
        return None, ""
    cells = 0 if model.columns else len(model.others)  # the rules' columns are worked out below
    others, choices = np.split(np.array(reading.plan_rest, float), [cells])
    ids = np.append(
        model.costs.find(np.array(list(plan))), model.route_count + np.arange(others.size)
    )
    amounts = np.append(list(plan.values()), others)
    slack = 1e-6 * np.abs(amounts).max()  # Excel Solver's own precision
    used = np.abs(amounts) > slack
    ids, amounts = ids[used], amounts[used]
    if (ids < 0).any() or (amounts < 0).any() or np.isinf(model.costs.values[ids]).any():
        return None, f"{_NOT_COMPARED} uses a closed route or a negative amount."
    whole = choices if model.whole is None else np.append(choices, amounts[model.whole[ids]])
    if (np.abs(whole - np.rint(whole)) > 1e-5).any():
        return None, f"{_NOT_COMPARED} has fractions where whole numbers are asked for."
    on = choices > 0.5
    if model.switches is not None and not choices.size:
        on = model.switches.gates[:, ids].sum(axis=1) > 0
    decided = Decided.of(model, on)
    if (full := completed(decided, ids, amounts, slack / 2)) is None:
        return None, f"{_NOT_COMPARED} ships what the amounts and the stock do not allow."
    ids, amounts = full
    use = decided.program.use(ids, amounts)
    if (
        missed := np.flatnonzero((use < decided.lower - slack) | (use > decided.upper + slack))
    ).size:
        kind = "amount" if missed[0] < model.margin_count else "limit"
        return None, f"{_NOT_COMPARED} misses the {kind} of {phrasing.row(int(missed[0]))}."
    total = tidy_one(decided.shown(model.costs.total(ids, amounts)))
    total = total if reading.plan_cost is None else tidy_one(reading.plan_cost)
    what = "profit" if model.maximize else "cost"
    text = f"The plan in the workbook has a {what} of {money(total)}"
    if abs(total - optimum) <= 1e-9 * abs(optimum):
        return total, f"{text}, the same as the optimum."
    difference = money(tidy_one(abs(total - optimum), abs(optimum)))
    return total, f"{text}, {difference} {'more' if total > optimum else 'less'} than the optimum."
