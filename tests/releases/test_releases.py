"""Whatever a release read rightly is still read rightly, at once or by answering questions."""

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


@dataclass
class Case:
    path: Path
    draft: Draft
    cost: float
    right_at: list = field(default_factory=list)

    def arguments(self, version):
        """Each version has its own result file, so that none reads another's."""
        output = self.path.parent / version / f"{self.path.stem}.xlsx"
        output.parent.mkdir(exist_ok=True)
        return ["run", str(self.path), "--json", "--no-paradox", "-o", str(output)]

    def is_right(self, answer):
        return "cost" in answer and math.isclose(answer["cost"], self.cost, rel_tol=1e-7)

    def answer(self, flags=()):
        return json.loads(cli(*self.arguments("checkout"), *flags)[1])

    def is_settled(self, flags=(), questions=MOST_QUESTIONS):
        answer = self.answer(flags)
        choices = answer.get("choices", []) if questions and "error" in answer else []
        return self.is_right(answer) or any(
            self.is_settled([*flags, *shlex.split(choice["flags"])], questions - 1)
            for choice in choices
        )

    def report(self):
        answer = self.answer()
        shown = {key: answer[key] for key in ("cost", "error", "choices") if key in answer}
        right = ", ".join(commit[:7] for commit in self.right_at)
        return f"{self.path}\nCosts {self.cost:g}, as at {right}. Now: {shown}\n{self.draft}"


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
            if case.is_right(releases[commit](case.arguments(commit[:7]))):
                case.right_at.append(commit)

    with ThreadPoolExecutor() as pool:
        list(pool.map(try_release, commits_that_read(layout)))
    return cases


def commits_that_read(layout):
    return [commit for commit, known in RELEASES.items() if layout in known]


def test_each_release_read_most_of_the_workbooks(layout, cases):
    """Otherwise the next test would pass with little to check."""
    for commit in commits_that_read(layout):
        assert sum(commit in case.right_at for case in cases) > len(cases) / 2, commit


def test_what_a_release_read_rightly_is_still_read_rightly(cases):
    lost = [case.report() for case in cases if case.right_at and not case.is_settled()]
    if lost:
        pytest.fail("\n\n".join([f"{len(lost)} no longer read rightly:", *lost]), pytrace=False)
