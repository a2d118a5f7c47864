"""An exercise for the student, and the teacher's key."""

from collections.abc import Sequence
from dataclasses import replace

from dtp_xl.core.by_hand.starts import RULES
from dtp_xl.core.by_hand.working import Working
from dtp_xl.core.model.problem import Problem, model_of
from dtp_xl.report.by_hand.lesson import START_NAMES, lesson_of
from dtp_xl.report.names import MARK
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import ACCENT, BOLD, SMALL, TITLE, Look, Page, Rows, Value
from dtp_xl.report.sheets.by_hand_page import by_hand_page

_KEY_LINE = f"{MARK} This is the key to the exercises."  # so that no run takes it for a problem


def exercise_page(problem: Problem, count: int, method: str) -> Page:
    (sources, destinations), (supplies, demands) = problem.labels, problem.margins
    page = Page(f"Exercise {count}", len(destinations) + 2, shows_grid=False)
    page.paragraph(page.name, TITLE)
    page.paragraph(
        f"Start with {START_NAMES[method]}, and improve the plan with the MODI method. Then find "
        "out whether shipping more can cost less."
    )
    costs = model_of(problem).costs
    rows: Rows = [
        [source, *(costs.cost_of((i, j)) for j in range(len(destinations))), float(supplies[i])]
        for i, source in enumerate(sources)
    ]
    _add_grid(
        page, ["Cost per unit", *destinations, "Supply"], [*rows, ["Demand", *demands.tolist()]]
    )
    _add_grid(page, ["Plan", *destinations], [[source] for source in sources])
    blank = page.area(page.next_row - len(sources), 2, page.next_row - 1, page.span - 1)
    page.looks.append((blank, Look(fill=ACCENT)))
    return page.finish(least_width=70)


def _add_grid(page: Page, header: list[Value], rows: Rows) -> None:
    page.skip()
    table = page.table(header, rows, pattern="General")
    page.looks.append((table, Look(sides=True, line_above=True, line_below=True)))
    page.looks.append((page.area(table.top, 2, table.bottom, table.right), Look(align="center")))


def key_pages(outcomes: Sequence[Outcome], command: str) -> list[Page]:
    """All the answers on one sheet, and then each exercise's steps."""
    page = Page.titled("Answers", 9, "Answers", _KEY_LINE)
    page.paragraph(f"To make these exercises again: {command}", SMALL)
    page.skip()
    header: list[Value] = ["Exercise", "North-west", "Least cost", "Vogel", "Optimum", "Flow"]
    header += ["Paradox", "Ship-more cost", "Ship-more flow"]
    table = page.table(header, [_answers(*pair) for pair in enumerate(outcomes, 1)])
    page.looks.append((page.area(table.top + 1, 5, table.bottom, 5), BOLD))
    page.paragraph("The three rules' figures are the costs of their first plans.", SMALL)
    pages = [page.finish()]
    for count, outcome in enumerate(outcomes, 1):
        lesson = lesson_of(outcome)
        assert lesson is not None
        titled = replace(lesson, title=f"Exercise {count}. {lesson.title}")
        pages.append(by_hand_page(titled, f"Key {count}", _KEY_LINE))
    return pages


def _answers(count: int, outcome: Outcome) -> list[Value]:
    assert outcome.by_hand is not None
    task, cheapest, best = outcome.by_hand.working.task, outcome.baseline, outcome.best
    firsts = (task.tableau.total(Working.by_rule(task, rule).first).plain for rule in RULES)
    paradox: list[Value] = ["no"] if best is None else ["yes", best.cost, best.flow]
    return [f"Exercise {count}", *map(float, firsts), cheapest.cost, cheapest.flow, *paradox]
