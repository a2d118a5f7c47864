"""Adds the curve, the walk and the opportunities, which all describe the fractional problem."""

from dataclasses import replace

from dtp_xl.core.arrays import Ints
from dtp_xl.core.lp.optimize import Checked
from dtp_xl.core.lp.route_lp import Shortage
from dtp_xl.core.paradox import remarks
from dtp_xl.core.paradox.curve import cost_curve
from dtp_xl.core.paradox.opportunities import rank_opportunities
from dtp_xl.core.paradox.result import Paradox, noted
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.core.paradox.walk import Walk
from dtp_xl.core.solution import plan_of
from dtp_xl.errors import SolverError


def with_detail(
    found: Paradox, setting: Setting, relaxed: Checked, pinned: list[Ints] | None, max_steps: int
) -> Paradox:
    setting, integer = setting.without_prohibitive(relaxed), plan_of(found.baseline).relaxed
    saves = setting.beats(relaxed, setting.today)
    best_cost = setting.cost_of(relaxed if saves else setting.today)

    def with_curve(found: Paradox) -> Paradox:
        curve = cost_curve(setting, relaxed)
        return replace(
            noted(found, *remarks.on_curve(setting, curve)),
            break_even_flow=curve.break_even_flow,
            curve=curve.points,
            curve_sampled=curve.sampled,
        )

    def with_walk(found: Paradox) -> Paradox:
        walk = Walk(setting, max_steps)
        stop = walk.steepest_first(best_cost) if pinned is None else walk.pinned(pinned)
        return replace(
            noted(found, *remarks.on_idle_steps(setting.model, walk.steps)),
            steps=walk.steps,
            stop=remarks.on_stop(setting, walk.steps, stop, best_cost, integer),
        )

    def with_opportunities(found: Paradox) -> Paradox:
        ranked, proven = rank_opportunities(setting, relaxed) if saves else ([], True)
        found = replace(found, opportunities=ranked)
        return found if proven else noted(found, remarks.RANKING_UNPROVEN)

    if integer and relaxed.optimum.proven:
        found = noted(found, remarks.on_fractional_parts(setting, best_cost))
    parts = {"cost curve": with_curve, "walk": with_walk, "opportunities": with_opportunities}
    for name, add in parts.items():
        setting.clock.report(f"Working out the {name}")
        if setting.clock.expired:
            break
        try:
            found = add(found)
        except (SolverError, Shortage):
            found = noted(found, remarks.left_out(name))
    if setting.clock.expired:
        found = noted(found, remarks.DETAIL_CUT_SHORT)
    return found if found.stop else replace(found, stop=remarks.NOT_WALKED)
