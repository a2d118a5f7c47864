"""From cells to an outcome: the part that the button, the formulas and `run` all share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from dtp_xl.core.clock import Clock
from dtp_xl.core.model.problem import Problem, model_of
from dtp_xl.core.model.space import Pattern
from dtp_xl.core.paradox.detail import PARTS
from dtp_xl.core.paradox.search import DEFAULT_STEPS, Search, Verdict, find_verdict
from dtp_xl.core.solution import Solution
from dtp_xl.core.solver import solve_within
from dtp_xl.errors import InfeasibleError, InputError
from dtp_xl.reading.audit.sense.trips import part_trips
from dtp_xl.reading.question import Finding
from dtp_xl.reading.result import Reading
from dtp_xl.report.outcome import Outcome, Scenario
from dtp_xl.report.whatif.earlier import Earlier
from dtp_xl.sheets.cells import Sheet
from dtp_xl.sheets.text import label_key
from dtp_xl.wording import listing


@dataclass(frozen=True)
class Options:
    paradox: bool = True
    integer: bool = False
    routes: Sequence[str] = ()  # each as labels between commas
    max_extra: float | None = None
    max_steps: int = DEFAULT_STEPS


@dataclass(frozen=True, eq=False)
class Answer:
    """`outcome` goes as far as the verdict and the best plan."""

    outcome: Outcome
    verdict: Verdict | None

    def after(self, sheets: Iterable[Sheet]) -> Self:
        """To be compared with the run that wrote these result sheets."""
        return replace(self, outcome=replace(self.outcome, earlier=Earlier.among(sheets)))

    def in_detail(self, parts: Sequence[str] = PARTS) -> Outcome:
        if self.verdict is None:
            return self.outcome
        return replace(self.outcome, paradox=self.verdict.with_detail(parts))


def answer(
    reading: Reading, options: Options, clock: Clock, baseline: Solution | None = None
) -> Answer:
    """`baseline` saves solving again, if this problem was solved before."""
    if reading.scenarios:
        return _of_scenarios(reading, options, clock)
    model, integer = model_of(reading.problem), options.integer or reading.integer
    if integer:
        reading = replace(reading, left_out=[*part_trips(reading), *reading.left_out])
    routes = [_route(reading, text) for text in options.routes] or None
    try:
        if not options.paradox:
            return Answer(Outcome(reading, solve_within(model, integer, clock), None), None)
        search = Search(integer, routes, options.max_extra, options.max_steps)
        verdict = find_verdict(model, search, clock, baseline)
    except InfeasibleError as error:
        # What was assumed about the cells may be the cause.
        raise InfeasibleError("\n".join([str(error), *reading.notes]), error.shortfalls) from None
    found = verdict.found
    outcome = Outcome(reading, found.baseline, found, routes is not None, clock=clock)
    return Answer(outcome, verdict)


def _of_scenarios(reading: Reading, options: Options, clock: Clock) -> Answer:
    """The first that has a plan, with all of them beside it."""
    answers, scenarios, errors = [], [], []
    for name, own in reading.scenarios:
        try:
            answers.append(answer(own, options, clock))
            scenarios.append(Scenario(name, answers[-1].outcome.verdict, answers[-1].outcome))
        except InfeasibleError as error:
            errors.append(error)
            scenarios.append(Scenario(name, str(error).splitlines()[0], None))
    if not answers:
        raise errors[0]
    first = answers[0].outcome
    shown = replace(first.reading, left_out=_left_out_of_any(first.reading, reading))
    return replace(answers[0], outcome=replace(first, reading=shown, scenarios=scenarios))


def _left_out_of_any(shown: Reading, whole: Reading) -> list[Finding]:
    """A remark in one scenario's rows must not hide behind another's. Each kind is named once."""
    seen, findings = {(one.caption, one.why) for one in shown.left_out}, list(shown.left_out)
    for finding in (one for _, own in whole.scenarios for one in own.left_out):
        if (finding.caption, finding.why) not in seen:
            seen.add((finding.caption, finding.why))
            findings.append(finding)
    return findings


def _route(reading: Reading, text: str) -> Pattern:
    """One label per dimension; those of dimensions without a margin can be left out."""
    problem, parts = reading.problem, text.split(",")
    order = list(range(len(problem.shape)))
    spanned = sorted({k for family in model_of(problem).families for k in family.over})
    for dimensions in (order, [*reading.grid_axes, *order[2:]], spanned):
        if (items := _match(problem, dimensions, parts)) is not None:
            return tuple(map(dict(zip(dimensions, items, strict=True)).get, order))
    known = {label_key(label) for labels in problem.labels for label in labels}
    unknown = [f'"{part.strip()}"' for part in parts if label_key(part) not in known]
    raise InputError(
        f"--route {text} is not a route{': there is no ' + listing(unknown) if unknown else ''}. "
        f"Give one label for each of {listing(problem.names, 20)}, as in "
        f"{','.join(labels[0] for labels in problem.labels)}."
    )


def _match(problem: Problem, dimensions: list[int], parts: list[str]) -> list[int] | None:
    """An item per dimension that together use up the parts. A label may hold commas itself."""
    if not dimensions:
        return None if parts else []
    items = {label_key(label): item for item, label in enumerate(problem.labels[dimensions[0]])}
    for taken in range(1, len(parts) + 1):
        item = items.get(label_key(",".join(parts[:taken])))
        if (
            item is not None
            and (rest := _match(problem, dimensions[1:], parts[taken:])) is not None
        ):
            return [item, *rest]
    return None
