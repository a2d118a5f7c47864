"""From cells to an outcome: the part that the button, the formulas and `run` all share."""

import contextlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from dtp_xl.core.by_hand.from_model import METHODS, NotByHandError, work_by_hand
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.model.problem import Problem, model_of
from dtp_xl.core.model.space import Pattern
from dtp_xl.core.paradox.ceilings import Ceilings
from dtp_xl.core.paradox.detail import PARTS
from dtp_xl.core.paradox.result import shifted_of
from dtp_xl.core.paradox.search import DEFAULT_STEPS, Search, Verdict, find_verdict
from dtp_xl.core.solution import Solution
from dtp_xl.core.solver import solve_within
from dtp_xl.errors import DtpError, InfeasibleError, InputError, SolverError
from dtp_xl.reading.audit.sense.trips import part_trips
from dtp_xl.reading.question import Finding
from dtp_xl.reading.result import Reading
from dtp_xl.reading.words import CAPACITY, mentions
from dtp_xl.recipe.catalogue import AMOUNTS, VARIANTS
from dtp_xl.report.outcome import Outcome, Scenario
from dtp_xl.report.text import plain
from dtp_xl.report.whatif.earlier import Earlier
from dtp_xl.report.whatif.scenarios import Compared, scenarios_as_json
from dtp_xl.scenarios.grammar import WhatIf
from dtp_xl.scenarios.variants import BASE, Variant, variants, what_ifs_of, without_their_columns
from dtp_xl.sheets.cells import Sheet
from dtp_xl.sheets.text import label_key
from dtp_xl.wording import either, listing, number


@dataclass(frozen=True)
class Options:
    """`what_ifs` are those on the workbook's sheet. The reading has the recipe's and the flags'."""

    paradox: bool = True
    integer: bool = False
    routes: Sequence[str] = ()  # each as labels between commas
    max_extra: float | None = None
    max_steps: int = DEFAULT_STEPS
    hold_capacity: bool = False
    what_ifs: Sequence[WhatIf] = ()
    by_hand: str | None = None  # the start of the steps by hand, which is one of `METHODS`


@dataclass(frozen=True, eq=False)
class Answer:
    """`outcome` goes as far as the verdict and the three plans."""

    outcome: Outcome
    verdict: Verdict | None

    def after(self, sheets: Iterable[Sheet]) -> Self:
        """To be compared with the run that wrote these result sheets."""
        return replace(self, outcome=replace(self.outcome, earlier=Earlier.among(sheets)))

    def in_detail(self, parts: Sequence[str] = PARTS) -> Outcome:
        if self.verdict is None:
            return self.outcome
        return replace(self.outcome, paradox=self.verdict.with_detail(parts))


class NoBasePlanError(InfeasibleError):
    """The problem as it stands has no plan, but a what-if may have one."""

    def __init__(self, error: InfeasibleError, what_ifs: Sequence[Scenario]) -> None:
        lines = (f"What if {Compared(one, None).line}" for one in what_ifs)
        super().__init__("\n".join([str(error), *lines]), error.shortfalls)
        self._scenarios = [Scenario(BASE, str(error).splitlines()[0], None, True), *what_ifs]

    def details(self) -> dict[str, object]:
        return {"scenarios": plain(scenarios_as_json(self._scenarios, None))}


def prepared(reading: Reading, options: Options, clock: Clock) -> list[Variant]:
    """The what-ifs, from wherever they were given. This is where a slip in one is found."""
    return variants(reading, what_ifs_of(reading, options.what_ifs), clock)


def answer(
    reading: Reading, options: Options, clock: Clock, what_ifs: Sequence[Variant] | None = None
) -> Answer:
    """With its scenarios or its what-ifs, which may have been `prepared` already."""
    if options.by_hand not in (None, *METHODS):
        raise InputError(
            f'The steps by hand start from {either(METHODS)}, not "{options.by_hand}".'
        )
    what_ifs = prepared(reading, options, clock) if what_ifs is None else what_ifs
    if reading.scenarios:
        found = _of_scenarios(reading, options, clock)
    else:
        found = _with_what_ifs(reading, options, clock, what_ifs)
    if options.by_hand is None:
        return found
    return replace(found, outcome=_by_hand(found.outcome, options.by_hand))


def _by_hand(outcome: Outcome, method: str) -> Outcome:
    """A problem that does not suit a tableau keeps its answer."""
    reading = outcome.reading
    try:
        found = work_by_hand(
            method, outcome.baseline, outcome.paradox, reading.grid_axes, reading.plan
        )
    except NotByHandError as reason:
        return replace(outcome, not_by_hand=f"There are no steps by hand. {reason}")
    return replace(outcome, by_hand=found)


def _with_what_ifs(
    reading: Reading, options: Options, clock: Clock, what_ifs: Sequence[Variant]
) -> Answer:
    try:
        base = answer_alone(without_their_columns(reading, what_ifs), options, clock)
    except InfeasibleError as error:
        if not what_ifs:
            raise
        raise NoBasePlanError(error, [_what_if(one, options, clock) for one in what_ifs]) from None
    if not what_ifs:
        return base
    first = Scenario(
        BASE, replace(base.outcome, paradox=None, shifted=None).verdict, base.outcome, True
    )
    scenarios = [first, *(_what_if(one, options, clock) for one in what_ifs)]
    return replace(base, outcome=replace(base.outcome, scenarios=scenarios))


def answer_alone(
    reading: Reading, options: Options, clock: Clock, baseline: Solution | None = None
) -> Answer:
    """`baseline` saves solving again, if this problem was solved before."""
    model, integer = model_of(reading.problem), options.integer or reading.integer
    if integer:
        reading = replace(reading, left_out=[*part_trips(reading), *reading.left_out])
    routes = [_route(reading, text) for text in options.routes] or None
    ceilings = Ceilings(options.max_extra, options.hold_capacity, _called_capacity(reading))
    try:
        baseline = baseline or solve_within(model, integer, clock)
    except InfeasibleError as error:
        # What was assumed about the cells may be the cause.
        raise InfeasibleError("\n".join([str(error), *reading.notes]), error.shortfalls) from None
    outcome = Outcome(reading, baseline, None, clock=clock, options=_in_words(reading, options))
    if not options.paradox:
        return Answer(outcome, None)
    verdict = find_verdict(
        model, Search(integer, routes, ceilings, options.max_steps), clock, baseline
    )
    outcome = replace(outcome, paradox=verdict.found, pinned=routes is not None)
    with contextlib.suppress(OutOfTimeError, SolverError):  # a note then says so
        outcome = replace(outcome, shifted=shifted_of(verdict.found, outcome.phrasing, clock))
    return Answer(outcome, verdict)


def _what_if(variant: Variant, options: Options, clock: Clock) -> Scenario:
    """Whatever keeps it from having a plan, the others go on."""
    without = Scenario(variant.name, variant.fault, None, True, variant.changes)
    if variant.reading is None:
        return without
    clock.report(f"What if {variant.name[:80]}")
    try:
        own = Options(paradox=False, integer=options.integer)
        outcome = answer_alone(variant.reading, own, clock.quiet()).outcome
    except DtpError as error:
        return replace(without, verdict=str(error).splitlines()[0])
    return replace(without, verdict=outcome.verdict, outcome=outcome)


def _of_scenarios(reading: Reading, options: Options, clock: Clock) -> Answer:
    """The first that has a plan, with all of them beside it."""
    answers, scenarios, errors = [], [], []
    for name, own in reading.scenarios:
        try:
            answers.append(answer_alone(replace(own, selection=reading.selection), options, clock))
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


def _called_capacity(reading: Reading) -> tuple[int, ...]:
    """The families of margins whose captions call them capacities."""
    amounts = (used for used in reading.used if used.role in (*AMOUNTS, *VARIANTS))
    overs = [set(used.over) for used in amounts if mentions(used.name, CAPACITY)]
    families = enumerate(model_of(reading.problem).families)
    return tuple(
        k
        for k, own in families
        if any(over and over <= set(own.over) and own.over[0] in over for over in overs)
    )


def _in_words(reading: Reading, options: Options) -> dict[str, str]:
    """The options that are on, for a rerun to compare."""
    said, extra = reading.selection, options.max_extra
    found = {
        "Whole units": "on" if options.integer or reading.integer else "",
        "Hold capacity": "on" if options.hold_capacity else "",
        "Most extra": "" if extra is None else f"{number(100 * extra)}%",
        "Network": "on" if model_of(reading.problem).is_network else "",
        "Only": ", ".join(said.only),
        "Each": said.each or "",
        "Same names": ", ".join(said.same),
    }
    return {name: text for name, text in found.items() if text}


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
