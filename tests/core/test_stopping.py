"""What a search gives when it is stopped, and that it can be stopped. No test is timed."""

import _thread
import re
import subprocess
import sys
import threading

import numpy as np
import pytest
from pytest import approx

from benchmarks import planners
from benchmarks.problems import dense
from dtp_xl import Charge, DtpError, Limit, Margin, Problem, find_paradox, solve
from dtp_xl.core import clock as clocks
from dtp_xl.core import solver
from dtp_xl.core.clock import Cancelled, Clock
from dtp_xl.core.lp import highs
from dtp_xl.core.lp.whole import decisions, milp, sourcing
from dtp_xl.core.lp.whole.sites import branching
from dtp_xl.core.paradox import detail
from dtp_xl.pipeline import Options, answer
from dtp_xl.reading.result import Reading
from tests.core.test_large_parts import optimum
from tests.oracle import use_of
from tests.sheets import needs_threads


@pytest.fixture
def no_time_at_all(monkeypatch):
    monkeypatch.setattr(clocks, "LEAST_SOLVING_TIME", 0)


@pytest.fixture
def statuses(monkeypatch):
    seen, run = [], highs.Highs.run
    monkeypatch.setattr(highs.Highs, "run", lambda *given: seen.append(run(*given)) or seen[-1])
    return seen


def planar(size):
    random = np.random.default_rng(0)
    plan, cost = (random.integers(*span, (size,) * 3) for span in ((0, 10), (1, 100)))
    margins = [Margin(over, plan.sum(k)) for k, over in enumerate([(1, 2), (0, 2), (0, 1)])]
    return Problem(cost, margins)


def fixed_charge_lanes():
    random = np.random.default_rng(0)
    cost, margins = dense((30, 90), "distance")
    return Problem(
        cost / 100, margins, charges=[Charge((0, 1), random.integers(200, 800, (30, 90)))]
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda: planar(14),
        lambda: Problem(*dense((20, 20, 20), "distance")),
        planners.products((8, 80, 5)).problem,
        planners.capacities((50, 60)).problem,
    ],
    ids=["joint margins", "plain", "products", "capacities"],
)
def test_an_lp_that_is_stopped_before_its_first_plan_leaves_a_stopgap(
    make, no_time_at_all, statuses
):
    stopped = solve(make(), time_limit=1e-9)
    assert set(statuses) == {highs.Status.STOPPED}
    assert stopped.cost - stopped.gap <= solve(make()).cost < stopped.cost < np.inf > stopped.gap
    assert stopped.notes[0].startswith("The time limit was reached")
    assert stopped.notes[0].endswith("%.")


def test_a_stopgap_meets_the_margins_in_whole_units(no_time_at_all):
    cost, margins = dense((20, 20, 20), "uniform")
    stopped = solve(Problem(cost, margins), integer=True, time_limit=1e-9)
    assert np.concatenate(use_of(stopped, cost.shape)).tolist() == np.concatenate(margins).tolist()


def test_without_any_plan_the_error_names_the_time_limit(no_time_at_all):
    with pytest.raises(DtpError, match="Raise the time limit"):
        solve(planners.hubs((5, 20, 150)).problem(), time_limit=1e-9)


def test_the_limit_counts_from_now_however_long_a_model_has_run():
    plain = planners.capacities((40, 50)).plain()
    model = highs.Highs.of(
        plain.costs, plain.matrix, (plain.lower, plain.upper), (0 * plain.most, plain.most)
    )
    model.run(Clock())
    before = model._model.getRunTime()
    model.run(Clock(1000))
    assert before + 900 < model._model.getOptionValue("time_limit")[1] <= before + 1000


def test_a_search_gets_no_time_for_the_runs_before_it(monkeypatch):
    plain = planners.sites((4, 10)).plain()
    model = highs.Highs.of(
        plain.costs, plain.matrix, (plain.lower, plain.upper), (0 * plain.costs, plain.most)
    )
    model.set_whole(np.flatnonzero(plain.whole))
    monkeypatch.setattr(Clock, "remaining", 1000.0)
    model.run(Clock())
    model.run(Clock())
    assert model._model.getOptionValue("time_limit")[1] == 1000


def test_a_search_among_sites_that_is_stopped_at_its_root_has_a_good_plan(monkeypatch):
    visit = branching.Branching._visit

    def once(search, node):
        children = visit(search, node)
        search._choice.clock.stop()
        return children

    case = planners.sites((20, 150), price=0.3, seed=3)
    best = optimum(case.plain())
    monkeypatch.setattr(branching.Branching, "_visit", once)
    stopped = solve(case.problem())
    assert not stopped.optimal
    assert stopped.cost - stopped.gap <= best <= stopped.cost + 1e-6 < 1.02 * best


def test_slope_scaling_beats_the_plan_that_ignores_the_charges(monkeypatch):
    monkeypatch.setattr(decisions, "search", lambda *_: milp.SearchResult(None, -np.inf))
    guessed = solve(fixed_charge_lanes())
    monkeypatch.setattr(decisions, "GUESS_SHARE", 0)
    assert guessed.cost < 0.95 * solve(fixed_charge_lanes()).cost
    assert guessed.gap < 0.2 * guessed.cost


def test_a_search_that_fails_numerically_does_not_blame_the_time_limit(monkeypatch):
    monkeypatch.setattr(highs.Highs, "watch", lambda *_: None)
    run = highs.Highs.run

    def failing(model, clock):
        is_search = len(model._model.getLp().integrality_)
        return highs.Status.FAILED if is_search else run(model, clock)

    monkeypatch.setattr(highs.Highs, "run", failing)
    (note,) = solve(fixed_charge_lanes()).notes
    assert "orders of magnitude" in note
    assert "time limit" not in note


@needs_threads
def test_a_search_that_does_not_stop_is_left_behind_with_its_last_plan(monkeypatch, no_time_at_all):
    released, run = threading.Event(), highs.Highs.run

    def stuck(model, _):
        status = run(model, Clock())
        released.wait(60)
        return status

    plain = planners.sites((4, 10)).plain()
    problem = milp.Milp(
        plain.costs, plain.matrix, plain.lower, plain.upper, plain.most, plain.whole
    )
    clock, watch = Clock(1000), highs.Highs.watch
    monkeypatch.setattr(highs.Highs, "run", stuck)
    monkeypatch.setattr(Clock, "overtime", lambda own: own)
    monkeypatch.setattr(
        highs.Highs,
        "watch",
        lambda model, on_plan, ask: watch(model, lambda x: (on_plan(x), clock.stop()), ask),
    )
    found = milp.search(problem, clock, lambda x: (x, plain.costs @ x))
    assert not released.is_set()
    released.set()
    assert found.bound <= optimum(plain) + 1e-6 <= plain.costs @ found.plan + 1e-3


@needs_threads
@pytest.mark.parametrize("call", [solve, find_paradox])
def test_ctrl_c_is_raised_while_the_solver_is_still_busy(call, monkeypatch):
    heard, ended = threading.Event(), []

    def busy(program, lower, upper, clock):
        _thread.interrupt_main()
        heard.wait(60)
        ended.append(clock)
        raise Cancelled

    monkeypatch.setattr(solver, "any_plan", busy)
    with pytest.raises(KeyboardInterrupt):
        call(Problem([[1, 2], [3, 4]], [[1, 1], [1, 1]]))
    assert not ended
    heard.set()


def test_a_cancelled_clock_ends_all_its_twins_at_their_next_solve():
    clock = Clock()
    twin = clock.within(1000).overtime().unlimited()
    clock.cancel()
    with pytest.raises(Cancelled):
        highs.Highs().run(twin)


def refuse(_):
    raise RuntimeError("can't start new thread")


def test_without_threads_a_stopped_lp_still_leaves_a_stopgap(monkeypatch, no_time_at_all):
    monkeypatch.setattr(threading.Thread, "start", refuse)
    stopped = solve(Problem(*dense((20, 20, 20), "distance")), time_limit=1e-9)
    assert stopped.notes[0].startswith("The time limit was reached")


def test_everything_works_where_there_are_no_threads(monkeypatch):
    monkeypatch.setattr(detail, "MANY_ROWS", 0)
    cost, margins = dense((45, 50), "distance")
    problem = Problem(cost, margins, limits=[Limit((), 1e9)], charges=[Charge(1, np.ones(50))])
    with_threads = find_paradox(problem, max_steps=5)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    found = find_paradox(problem, max_steps=5)
    assert (found.best.cost, len(found.steps)) == (approx(with_threads.best.cost), 5)
    assert found.opportunities == with_threads.opportunities


@pytest.mark.parametrize("paradox", [False, True])
def test_the_verdict_of_an_unproven_plan_gives_its_gap_and_its_cause(paradox, monkeypatch):
    def verdict(clock):
        reading = Reading(fixed_charge_lanes(), "a test", [], [])
        return answer(reading, Options(paradox), clock).outcome.verdict

    gap = r"is not proven optimal: the optimum is at most [\d.]+% lower\."
    assert re.fullmatch(f"Time limit reached: .* {gap}", verdict(Clock(1e-9)))
    monkeypatch.setattr(decisions, "search", lambda *_: milp.SearchResult(None, -np.inf))
    failed = verdict(Clock())
    assert re.search(gap, failed)
    assert "Time limit" not in failed


@pytest.mark.parametrize("room", [1.03, 1.25])
def test_single_sourcing_has_a_good_plan_before_any_search(room, monkeypatch):
    case = planners.single_sourced((10, 120), room)
    best = solve(case.problem()).cost
    monkeypatch.setattr(
        sourcing, "search", lambda *given: given[1].stop() or milp.SearchResult(None, -np.inf)
    )
    stopped = solve(case.problem())
    assert len(stopped.routes) == 120
    assert stopped.cost - stopped.gap <= best <= stopped.cost < 1.05 * best


@needs_threads
def test_python_waits_at_its_end_for_a_solver_that_was_left_behind():
    code = (
        "import time; from dtp_xl.core.together import Job; "
        "Job(lambda: (time.sleep(0.3), print('ended', flush=True)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "ended"
