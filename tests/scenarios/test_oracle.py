"""Each what-if against a plain MILP whose own figures are changed, apart from the package."""

import random

import numpy as np
import pytest

from dtp_xl.core.clock import Clock
from dtp_xl.errors import InputError
from dtp_xl.files.recipes import read_recipe
from dtp_xl.files.source import open_sources
from dtp_xl.pipeline import NoBasePlanError, Options, answer
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import Selection
from dtp_xl.scenarios.grammar import WhatIf
from tests.oracle import full_lp
from tests.recipe import oracle
from tests.recipe.generated import Case
from tests.report.test_pages import tableau
from tests.sheets import PLANNER_SAMPLES, SAMPLES, read, seeds

OPERATIONS = {
    "+10%": lambda x: x * 1.1,
    "-25%": lambda x: x * 0.75,
    "+3": lambda x: x + 3,
    "= 7": lambda x: 7,
}


def costs_of(reading, *what_ifs):
    """Of each what-if, or None where it has no plan."""
    options = Options(paradox=False, what_ifs=[*map(WhatIf, what_ifs)])
    try:
        scenarios = answer(reading, options, Clock()).outcome.scenarios
    except NoBasePlanError as error:
        return [one["cost"] for one in error.details()["scenarios"][1:]]
    return [one.outcome and one.outcome.baseline.cost for one in scenarios[1:]]


def changing(role, axis, label, change, name=None):
    """Changes the oracle's tables. Returns whether any figure was there."""

    def edit(tables):
        changed = False
        for table in tables[role]:
            if axis in table.axes and name in (None, table.name):
                own = [
                    key
                    for key in table.figures
                    if key[table.axes.index(axis)] == oracle.label(label)
                ]
                table.figures |= {key: change(table.figures[key]) for key in own}
                changed |= bool(own)
        return changed

    return edit


def what_ifs_for(case, rng):
    plant, store = (rng.choice(case.items[end]) for end in ("source", "destination"))
    text, change = rng.choice(list(OPERATIONS.items()))
    roles = {entry["role"] for entry in case.figures}
    found = {f"demand {store} {text}": changing("demand", "destination", store, change)}
    found[f"close {store}"] = changing("demand", "destination", store, lambda _: 0)
    if "supply" in roles:
        found[f"supply {plant} {text}"] = changing("supply", "source", plant, change)
        if not roles & {"open", "min-sites", "exact-sites", "min-partners"}:
            found[f"close {plant}"] = changing("supply", "source", plant, lambda _: 0)
    if case.kind != "card":
        found[f"cost {plant} +40%"] = changing("cost", "source", plant, lambda x: 1.4 * x)
    if "product" in case.items:
        found[f"demand Steel {text}"] = changing("demand", "product", "Steel", change)
    if "period" in case.items:
        found["cost Wk 10 -50%"] = changing("cost", "period", "Wk 10", lambda x: x / 2)
    if case.kind == "zones":
        found[f"cost Velmo {text}"] = changing("cost", "carrier", "Velmo", change)
        found["cost zone=North +2"] = changing("cost", "zone", "North", lambda x: x + 2)
    for role in roles & {"holding", "charge", "budget", "trip", "most", "multiplier"}:
        own = [e for e in case.figures if e["role"] == role]
        if all("source" in e["by"] for e in own) and case.kind != "network":
            found[f"{role} {plant} +50%"] = changing(role, "source", plant, lambda x: 1.5 * x)
    if "penalty" in roles:
        found[f"penalty {store} {text}"] = changing("penalty", "destination", store, change)
    return rng.sample(sorted(found.items()), min(3, len(found)))


@pytest.mark.parametrize("seed", seeds(60))
def test_on_a_recipe(seed, tmp_path, monkeypatch):
    case, as_written = Case(seed, nonsense=seed % 2), oracle.read
    recipe, files = case.written(tmp_path)
    try:
        book = open_sources(files, None, Clock()).book
        reading = read_problem(book, Selection(recipe=read_recipe(recipe)))
    except InputError:
        return
    for text, edit in what_ifs_for(case, random.Random(seed)):
        effects = []

        def edited(*given, edit=edit, effects=effects):
            tables, items = as_written(*given)
            effects.append(edit(tables))
            return tables, items

        monkeypatch.setattr(oracle, "read", edited)
        try:
            expected = pytest.approx(oracle.cost(recipe, files), 1e-6)
        except ValueError as error:
            assert "infeasible" in str(error)
            expected = None
        try:
            assert costs_of(reading, text) == [expected], text
        except InputError as error:
            assert "changes nothing" in str(error)
            assert (
                not effects[0]
                or expected == answer(reading, Options(False), Clock(), ()).outcome.baseline.cost
            )


def typed_over(cost, supply, demand):
    """The optimum of a tableau whose larger total is "at most"."""
    amounts = supply, demand
    lower = [own * (own.sum() <= other.sum() + 1e-9) for own, other in (amounts, amounts[::-1])]
    return full_lp(cost, lower, amounts)


@pytest.mark.parametrize("seed", seeds(20))
def test_on_a_guessed_tableau_with_a_list_of_regions(seed):
    rng = np.random.default_rng(seed)
    cost = rng.integers(1, 30, (3, 5)).astype(float)
    supply, demand = rng.integers(10, 40, 3) * 1.0, rng.integers(5, 20, 5) * 1.0
    north = rng.permutation([True, True, False, False, seed % 2 == 0])
    regions = [[f"C{j}", "North" if north[j] else "South"] for j in rng.permutation(5)]
    reading = read(tableau(cost, (supply, demand)), Stores=[["Store", "Region"], *regions])
    dearer, closed = cost + 2 * north * (np.arange(3) == 1)[:, None], cost.copy()
    closed[2, 0] = np.inf
    expected = {
        "demand Region=North +10%": [(cost, supply, demand * np.where(north, 1.1, 1))],
        "close Region=South": [(cost, supply, demand * north)],
        "cost P1, Region=North +2": [(dearer, supply, demand)],
        "close P2, C0": [(closed, supply, demand)],
        "Dear: cost +8%; supply P0 = 20": [(1.08 * cost, np.array([20, *supply[1:]]), demand)],
        "supply each Source -50%": [(cost, supply * (1 - own / 2), demand) for own in np.eye(3)],
        "close each Source": [(cost, supply * (1 - own), demand) for own in np.eye(3)],
    }
    optima = [typed_over(*figures) for own in expected.values() for figures in own]
    assert costs_of(reading, *expected) == [own and pytest.approx(own) for own in optima]


WORKBOOKS = [*SAMPLES.glob("*.xlsx"), *PLANNER_SAMPLES.glob("*.xlsx")]
WORKBOOKS += SAMPLES.with_name("field-cases-2").glob("*-a.xlsx")


@pytest.mark.parametrize("path", sorted(WORKBOOKS), ids=lambda path: path.name)
def test_on_any_layout_a_change_that_is_undone_gives_the_base(path):
    """And doubling every cost per unit doubles a total that is made of nothing else."""
    try:
        reading = read_problem(open_sources([path], None, Clock()).book, Selection())
    except InputError:
        return
    base = answer(reading, Options(paradox=False), Clock()).outcome
    undone = "cost +100%; cost -50%; demand +3; demand -3"
    assert costs_of(reading, undone) == [pytest.approx(base.baseline.cost)]
    if len(base.baseline.terms) == 1:
        assert costs_of(reading, "cost +100%") == [pytest.approx(2 * base.baseline.cost)]
