"""What a search for the paradox returns."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from dtp_xl.core.arrays import Route
from dtp_xl.core.clock import Clock
from dtp_xl.core.explain.advice import Advice, cheapest_volume, limit_to_relax
from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.core.explain.why import Reason, reasons
from dtp_xl.core.paradox.ceilings import Ceilings, OverCapacity
from dtp_xl.core.paradox.immunity import Immunity
from dtp_xl.core.paradox.ranking.opportunities import Opportunity
from dtp_xl.core.paradox.shift import shifted_plan
from dtp_xl.core.paradox.walk.steps import Step
from dtp_xl.core.plan import LimitUse
from dtp_xl.core.solution import Solution, plan_of


@dataclass(frozen=True, eq=False)
class Paradox:
    """Whether shipping more can cost less, and how.

    Attributes:
        exists: the verdict; None if a time limit left it open, or the margins are not known.
        baseline: the optimum for the margins as stated.
        best: the cheapest plan in which nobody handles less, with the least flow. It is
            `baseline` when there is no paradox.
        break_even_flow: the most that the same cost can ship: inf if unlimited, None if unknown.
        curve: (flow, cost) at the breakpoints from the baseline's flow to the break-even flow.
        curve_sampled: the points are exact, but there are more breakpoints between them.
        steps: the walk.
        stop: why the walk stopped, and how it compares with the best plan.
        opportunities: the best ten single routes.
        immunity: for two dimensions without a paradox, whether other margins could show one.
        endless_route: a route that saves without end. No best plan exists then, and `best` is
            the baseline with one more unit on that route.
        stopped_by: the limits that keep the best plan from being cheaper still, the dearest first.
        tolerance: above 0 if huge costs in the plan could hide a saving of up to this much.
        notes: the baseline's notes, then those of the search.
    """

    exists: bool | None
    baseline: Solution
    best: Solution
    break_even_flow: float | None = None
    curve: list[tuple[float, float]] = field(default_factory=list)
    curve_sampled: bool = False
    steps: list[Step] = field(default_factory=list, repr=False)
    stop: str = ""
    opportunities: list[Opportunity] = field(default_factory=list, repr=False)
    immunity: Immunity | None = None
    endless_route: Route | None = None
    notes: tuple[str, ...] = ()
    stopped_by: list[LimitUse] = field(default_factory=list, repr=False)
    tolerance: float = 0.0
    _ceilings: Ceilings = field(default_factory=Ceilings, repr=False)

    @cached_property
    def shifted(self) -> Solution | None:
        """The least cost if the demands stay as stated, and the other margins may move.

        None without a best plan.
        """
        return shifted_of(self, Phrasing(plan_of(self.baseline).model), Clock())

    @cached_property
    def over_capacity(self) -> list[OverCapacity]:
        """The "at most" margins that the best plan passes."""
        return self._ceilings.over_capacity(plan_of(self.best)) if has_best_plan(self) else []

    @cached_property
    def why(self) -> list[Reason]:
        """The saving as a few chains of changes, in words, the largest first."""
        return why_of(self, Phrasing(plan_of(self.baseline).model))

    @cached_property
    def cheapest_volume(self) -> list[Advice] | None:
        """Without a paradox: where one more unit costs least. None if it is not worked out."""
        return cheapest_volume_of(self, Phrasing(plan_of(self.baseline).model), Clock())

    @cached_property
    def limit_to_relax(self) -> list[Advice] | None:
        """Without a paradox: the limit that is worth most, if any is worth something."""
        return limit_to_relax_of(self, Phrasing(plan_of(self.baseline).model), Clock())

    def __str__(self) -> str:
        if self.endless_route is not None:
            return f"Paradox: the saving on route {self.endless_route} is endless"
        if self.exists:
            return f"Paradox. Cheapest: {self.baseline}. Best: {self.best}"
        if self.tolerance:
            return f"No saving of over {self.tolerance:g}. Cheapest: {self.baseline}"
        return f"{'Undecided' if self.exists is None else 'No paradox'}. Cheapest: {self.baseline}"


def has_best_plan(found: Paradox) -> bool:
    return bool(found.exists) and found.endless_route is None


def ceilings_of(found: Paradox) -> Ceilings:
    return found._ceilings


def shifted_of(found: Paradox, phrasing: Phrasing, clock: Clock) -> Solution | None:
    if not has_best_plan(found) or (demands := phrasing.family_at(1)) is None:
        return None
    return shifted_plan(found.baseline, found.best, demands[0], ceilings_of(found), clock)


def why_of(found: Paradox, phrasing: Phrasing) -> list[Reason]:
    if not has_best_plan(found):
        return []
    return reasons(plan_of(found.baseline), plan_of(found.best), phrasing)


def cheapest_volume_of(found: Paradox, phrasing: Phrasing, clock: Clock) -> list[Advice] | None:
    model = phrasing.model
    has_costs = not model.maximize or model.shipping is not None
    if found.exists is not False or found.tolerance or not has_costs:
        return None
    return cheapest_volume(found.baseline, phrasing, ceilings_of(found), clock)


def limit_to_relax_of(found: Paradox, phrasing: Phrasing, clock: Clock) -> list[Advice] | None:
    if found.exists is not False or found.tolerance:
        return None
    return limit_to_relax(found.baseline, phrasing, ceilings_of(found), clock)


def noted(found: Paradox, *notes: str) -> Paradox:
    return replace(found, notes=(*found.notes, *notes))
