"""A grid with figures along its sides gets no answer if it is about something else."""

import pytest

from dtp_xl.errors import InputError
from dtp_xl.reading.question import QuestionError
from tests.oracle import full_lp
from tests.reading.answering import is_reached
from tests.reading.other_things import ALONG, CAPTIONS, DOWN, FIGURES, GRID, SUBJECTS, tabulated
from tests.sheets import optimum, read


@pytest.mark.parametrize("figures", FIGURES)
@pytest.mark.parametrize("subject", SUBJECTS)
def test_a_cross_tab_gets_no_answer(subject, figures):
    is_unnamed = (subject, figures) == ("survey", "weighted sums")  # then it is a bare tableau
    for captions in CAPTIONS[is_unnamed:]:
        with pytest.raises(InputError):
            read(tabulated(subject, *FIGURES[figures], captions))


@pytest.mark.parametrize("title", ["Costs by department", "Store sales"])
def test_nor_does_one_under_a_title_of_costs_or_places(title):
    with pytest.raises(InputError):
        read([[title], *tabulated("budget", *FIGURES["stale sums"], ("Total", "Total"))])


def test_nor_does_a_plan_without_costs():
    with pytest.raises(InputError):
        read(tabulated("sales", GRID, DOWN, ALONG, ("Supply", "Demand")))


@pytest.mark.parametrize("captions", [(None, None), ("Total", "Total"), ("Tarjonta", "Kysyntä")])
def test_a_bare_tableau_whose_totals_agree_is_read(captions):
    supply, demand = [20, 90, 30, 10], [70, 15, 65]
    rows = tabulated("sales", GRID, supply, demand, captions)
    assert optimum(rows) == pytest.approx(full_lp(GRID, [supply, demand]))


def test_a_tableau_that_looks_like_a_cross_tab_is_one_choice_away():
    grid, supply, demand = FIGURES["stale sums"]
    rows = tabulated("sales", grid, supply, demand, (None, None))
    with pytest.raises(QuestionError, match="is the supply, and"):
        read(rows)
    assert is_reached(full_lp(grid, [supply, demand]), {"Data": rows})
