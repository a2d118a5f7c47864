"""Adds the curve, the walk and the opportunities, which all describe the fractional problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Any

from dtp_xl.core.arrays import Ints
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.lp.optimize import Checked
from dtp_xl.core.lp.route_lp import WHOLE_ROUTES, Shortage
from dtp_xl.core.paradox import remarks
from dtp_xl.core.paradox.curve.choice import cost_curve, way_to_trace
from dtp_xl.core.paradox.curve.pivoted import PivotedPlan
from dtp_xl.core.paradox.ranking.opportunities import rank_opportunities
from dtp_xl.core.paradox.ranking.table import fits_table
from dtp_xl.core.paradox.result import Paradox, noted
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.core.paradox.walk.choice import with_paths
from dtp_xl.core.paradox.walk.paths import Paths
from dtp_xl.core.paradox.walk.shortest import is_network
from dtp_xl.core.paradox.walk.steps import Stop
from dtp_xl.core.paradox.walk.walker import Walk
from dtp_xl.core.solution import plan_of
from dtp_xl.core.together import together
from dtp_xl.errors import SolverError

CURVE, WALK, OPPORTUNITIES = PARTS = "cost curve", "walk", "opportunities"
MANY_ROWS = 1000  # with fewer, each LP is over before another thread gains by it

Part = tuple[dict[str, Any], list[str]]  # fields of the Paradox, and notes


@dataclass(frozen=True, eq=False)
class Detail:
    """What is left to work out once the verdict is known. `relaxed` is the best fractional plan."""

    setting: Setting
    relaxed: Checked
    pinned: list[Ints] | None
    max_steps: int

    def added_to(self, found: Paradox, wanted: Sequence[str] = PARTS) -> Paradox:
        if not wanted:
            return found
        detail = replace(self, setting=self.setting.without_prohibitive(self.relaxed))
        integer, clock = plan_of(found.baseline).relaxed, self.setting.clock
        if integer and self.relaxed.optimum.proven:
            found = noted(found, remarks.on_fractional_parts(detail.setting, detail._best_cost))
        parts = detail._parts(wanted, integer)
        for name in wanted:
            found = noted(replace(found, **parts[name][0]), *parts[name][1])
        if clock.expired:
            found = noted(found, remarks.DETAIL_CUT_SHORT)
        return found if found.stop else replace(found, stop=remarks.NOT_WALKED)

    @property
    def _saves(self) -> bool:
        return self.setting.beats(self.relaxed, self.setting.today)

    @property
    def _best_cost(self) -> float:
        return self.setting.cost_of(self.relaxed if self._saves else self.setting.today)

    @cached_property
    def _rising(self) -> Callable[[], PivotedPlan]:
        """One plan, so that in a network the curve goes on from where the walk ends."""
        return cache(partial(PivotedPlan, self.setting))

    def _parts(self, wanted: Sequence[str], integer: bool) -> dict[str, Part]:
        """Those that wait for HiGHS get threads. Those that run in Python would only take turns."""
        setting, program = self.setting, self.setting.program
        is_large = program.values.size > WHOLE_ROUTES and len(wanted) > 1
        way = way_to_trace(setting, self.relaxed)
        waits = {
            OPPORTUNITIES: self._saves
            and program.row_count > MANY_ROWS
            and not fits_table(program),
            CURVE: way is None,
        }
        if way is PivotedPlan and is_network(setting):
            wanted = sorted(wanted, key=lambda name: name != WALK)  # see `_rising`
        apart = [name for name in wanted if is_large and waits.get(name)]

        def work(names: Sequence[str], clock: Clock) -> dict[str, Part]:
            detail = replace(self, setting=replace(setting, clock=clock))
            return {name: detail._part(name, integer) for name in names}

        own = partial(work, [name for name in wanted if name not in apart], setting.clock)
        done = together(own, [partial(work, [name]) for name in apart], setting.clock)
        return {name: part for some in done for name, part in some.items()}

    def _part(self, name: str, integer: bool) -> Part:
        clock = self.setting.clock
        clock.report(f"Working out the {name}")
        work: dict[str, Callable[[], Part]] = {
            CURVE: self._curve,
            WALK: partial(self._walk, integer),
            OPPORTUNITIES: self._opportunities,
        }
        try:
            return ({}, []) if clock.expired else work[name]()
        except OutOfTimeError:
            return {}, []
        except (SolverError, Shortage):
            return {}, [remarks.left_out(name)]

    def _curve(self) -> Part:
        curve = cost_curve(self.setting, self.relaxed, self._rising)
        fields = {
            "break_even_flow": curve.break_even_flow,
            "curve": curve.points,
            "curve_sampled": curve.sampled,
        }
        return fields, remarks.on_curve(self.setting, curve)

    def _walk(self, integer: bool) -> Part:
        setting, pinned, best_cost = self.setting, self.pinned, self._best_cost

        def walked(paths: Paths) -> tuple[Walk, Stop]:
            walk = Walk(setting, paths, self.max_steps)
            try:
                stop = walk.steepest_first(best_cost) if pinned is None else walk.pinned(pinned)
            except OutOfTimeError:
                stop = Stop.TIME_LIMIT
            walk.finish()
            return walk, stop

        walk, stop = with_paths(setting, walked, self._rising if pinned is None else None)
        text = remarks.on_stop(setting, walk.steps, stop, best_cost, integer)
        notes = remarks.on_idle_steps(setting.model, walk.steps)
        if self._saves:
            notes += remarks.on_equal_pushes(setting.model)
        return {"steps": walk.steps, "stop": text}, notes

    def _opportunities(self) -> Part:
        ranked, proven = (
            rank_opportunities(self.setting, self.relaxed) if self._saves else ([], True)
        )
        return {"opportunities": ranked}, [] if proven else [remarks.RANKING_UNPROVEN]
