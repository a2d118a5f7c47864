"""What a release answered is still answered so, at once or by answering questions."""

import json
import math
import shlex
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from tests.books import cli
from tests.releases.drafts import Draft
from tests.releases.released import RELEASES
from tests.sheets import seeds

pytestmark = pytest.mark.releases

LAYOUTS = {layout: count for known in RELEASES.values() for layout, count in known.items()}
MOST_QUESTIONS = 3


def is_same(ours, theirs):
    """The best plan's cost is None where the saving has no end."""
    if None in (ours, theirs):
        return ours == theirs
    return math.isclose(ours, theirs, rel_tol=1e-7, abs_tol=1e-9)


def costs_in(answer):
    """Of today's plan and of the best one."""
    return answer["cost"], answer["paradox"]["best"]["cost"]


def agree(ours, theirs):
    return all(map(is_same, costs_in(ours), costs_in(theirs)))


def shown(answer):
    if "cost" in answer:
        return "cost {}, at best {}".format(*costs_in(answer))
    return str({key: answer[key] for key in ("error", "choices") if key in answer})


@dataclass
class Case:
    path: Path
    draft: Draft
    cost: float
    answered: dict = field(default_factory=dict)  # by each release that asked nothing
    _now: dict = field(default_factory=dict)

    def arguments(self, version):
        """Each version has its own result file, so that none reads another's."""
        output = self.path.parent / version / f"{self.path.stem}.xlsx"
        output.parent.mkdir(exist_ok=True)
        return ["run", str(self.path), "--json", "-o", str(output), *self.draft.flags]

    def is_right(self, answer):
        return is_same(answer["cost"], self.cost)

    def answer(self, flags=()):
        if flags not in self._now:
            self._now[flags] = json.loads(cli(*self.arguments("checkout"), *flags)[1])
        return self._now[flags]

    def answers(self, flags=(), questions=MOST_QUESTIONS):
        """The checkout's: the one that it gives at once, or those that its choices lead to."""
        answer = self.answer(flags)
        if "cost" in answer:
            yield answer
        elif questions and not self.draft.flags:  # what flags state never becomes a question
            for choice in answer.get("choices", []):
                yield from self.answers((*flags, *shlex.split(choice["flags"])), questions - 1)

    def report(self, commit):
        then, now = shown(self.answered[commit]), shown(self.answer())
        head = " ".join([str(self.path), *self.draft.flags])
        return f"{head}\nCosts {self.cost:g}. At {commit[:7]}: {then}. Now: {now}\n{self.draft}"


@pytest.fixture(scope="module", params=LAYOUTS, ids=lambda layout: layout.__name__)
def layout(request):
    return request.param


@pytest.fixture(scope="module")
def cases(layout, releases, tmp_path_factory):
    name, cases = layout.__name__, []
    folder = tmp_path_factory.mktemp(name, numbered=False)
    for seed in seeds(LAYOUTS[layout]):
        draft, cost = layout(f"{name} {seed}")
        cases.append(Case(draft.save(folder / f"book{seed}"), draft, cost))

    def try_release(commit):
        for case in cases:
            if "cost" in (answer := releases[commit](case.arguments(commit[:7]))):
                case.answered[commit] = answer

    with ThreadPoolExecutor() as pool:
        list(pool.map(try_release, commits_that_read(layout)))
    return cases


def commits_that_read(layout):
    return [commit for commit, known in RELEASES.items() if layout in known]


def old_answers(cases, right):
    return [
        (case, commit, answer)
        for case in cases
        for commit, answer in case.answered.items()
        if case.is_right(answer) == right
    ]


def fail_for(reports, what):
    if reports:
        pytest.fail("\n\n".join([f"{len(reports)} {what}:", *reports]), pytrace=False)


def test_each_release_read_most_of_the_workbooks(layout, cases):
    """Otherwise the next test would pass with little to check."""
    right_at = [commit for _, commit, _ in old_answers(cases, right=True)]
    for commit in commits_that_read(layout):
        assert right_at.count(commit) > len(cases) / 2, commit


def test_what_a_release_read_rightly_has_the_same_cost_and_best_cost(cases):
    lost = [
        case.report(commit)
        for case, commit, old in old_answers(cases, right=True)
        if not any(agree(new, old) for new in case.answers())
    ]
    fail_for(lost, "no longer read rightly")


def test_what_a_release_misread_is_read_as_then_or_rightly(cases):
    """A corrected answer is no break, but a refusal or another wrong answer is."""
    lost = [
        case.report(commit)
        for case, commit, old in old_answers(cases, right=False)
        if not any(agree(new, old) or case.is_right(new) for new in case.answers())
    ]
    fail_for(lost, "neither read as before nor corrected")
