"""DTP Scenarios: the scenarios side by side, with a chart."""

from collections import defaultdict
from dataclasses import replace

from dtp_xl.core.arrays import tidy_one
from dtp_xl.report.names import CHART_TITLES, SCENARIOS
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import BOLD, SMALL, Bars, Page, Rows, Value, number_format, signed
from dtp_xl.report.sheets.summary import new_page
from dtp_xl.report.whatif.changes import shipments_of
from dtp_xl.wording import listing, number

CHART_ROWS, LEAST_SPAN = 15, 6
MOST_ROUTES, MOST_SHIPMENTS = 200, 200_000
MOST_SIDE_BY_SIDE = 100  # with more, each has rows instead of a column, and only these get a bar


def scenarios_page(outcome: Outcome, name: str) -> Page:
    solved = {one.name: one.outcome for one in outcome.scenarios if one.outcome}
    page = new_page(name, LEAST_SPAN, _headline(outcome, solved))
    page.skip()
    header, *rows = _figures(outcome, solved)
    table = page.table(header, rows)
    page.looks.append((replace(table, top=table.top + 1, left=2, right=2), BOLD))
    change = replace(table, left=table.right, top=table.top + 1)
    page.looks.append((change, signed(number_format(row[-1] for row in rows))))
    page.skip()
    has_paradox = any(own.best for own in solved.values())
    drawn = rows[:MOST_SIDE_BY_SIDE]
    data = replace(table, right=2 + has_paradox, bottom=table.top + len(drawn))
    money = outcome.money.capitalize() + (f" ({outcome.currency})" if outcome.currency else "")
    page.chart = Bars(
        f"{money} {CHART_TITLES[SCENARIOS]}",
        data,
        [row[: data.right] for row in (header, *drawn)],
        page.area(page.next_row, 1, page.next_row + CHART_ROWS - 1, LEAST_SPAN),
    )
    for _ in range(CHART_ROWS):
        page.skip()
    if len(drawn) < len(rows):
        page.paragraph(f"The chart shows the first {len(drawn)} of {len(rows):,}.", SMALL)
    page.heading("Each scenario in a sentence")
    for one in outcome.scenarios:
        page.paragraph(f"{one.name}: {one.verdict}")
    _add_terms(page, solved)
    if len(solved) > MOST_SIDE_BY_SIDE:
        _add_shipments(page, solved)
    else:
        _add_routes(page, solved)
    page.skip()
    page.paragraph(f"The other sheets show {next(iter(solved))}.", SMALL)
    return page.finish()


def _headline(outcome: Outcome, solved: dict[str, Outcome]) -> str:
    ranked = sorted(solved, key=lambda name: outcome.model.sign * solved[name].baseline.cost)
    best, worst = (solved[name].baseline.cost for name in (ranked[0], ranked[-1]))
    verb = "earns" if outcome.model.maximize else "costs"
    if len(solved) == 1:
        text = f"{ranked[0]} {verb} {outcome.in_money(best)}."
    elif best == worst:
        text = f"Each plan {verb} {outcome.in_money(best)}."
    else:
        first, last = ("most", "least") if outcome.model.maximize else ("least", "most")
        text = (
            f"{ranked[0]} {verb} {first}, {outcome.in_money(best)}, and {ranked[-1]} {last}, "
            f"{number(worst)}."
        )
    if lacking := [one.name for one in outcome.scenarios if one.outcome is None]:
        text += f" {listing(lacking, 3)} {'has' if len(lacking) == 1 else 'have'} no plan."
    return text


def _figures(outcome: Outcome, solved: dict[str, Outcome]) -> Rows:
    """A scenario without a plan has blanks, since a chart would draw a text as 0."""
    (base, first), money = next(iter(solved.items())), outcome.money.capitalize()
    has_paradox = any(own.best for own in solved.values())
    header: list[Value] = ["Scenario", money, "Best plan", "Flow", f"{money} a unit"]
    rows: Rows = [[*header, f"Against {base}"]]
    for one in outcome.scenarios:
        if (own := one.outcome) is None:
            rows.append([f"{one.name} (no plan)", *[None] * len(header)])
            continue
        cost, flow = own.baseline.cost, own.baseline.flow
        is_settled = own.paradox is not None and own.paradox.exists is False
        best = own.best.cost if own.best else cost if is_settled else None
        change = tidy_one(cost - first.baseline.cost, abs(cost))
        rows.append([one.name, cost, best, flow, tidy_one(cost / flow) if flow else None, change])
    return rows if has_paradox else [[*row[:2], *row[3:]] for row in rows]


def _add_terms(page: Page, solved: dict[str, Outcome]) -> None:
    terms = [own.baseline.terms for own in solved.values()]
    if len(names := dict.fromkeys(name for own in terms for name in own)) > 1:
        page.heading(f"The {next(iter(solved.values())).money} by its terms")
        table: Rows = [["Term", *solved]]
        table += [[name, *(own.get(name) for own in terms)] for name in names]
        if len(solved) > MOST_SIDE_BY_SIDE:
            table[0][0] = "Scenario"
            table = [list(row) for row in zip(*table, strict=True)]
        page.table(table[0], table[1:])


def _add_shipments(page: Page, solved: dict[str, Outcome]) -> None:
    rows: Rows = [
        [name, own.phrasing.named(dict(enumerate(one.labels))), one.amount]
        for name, own in solved.items()
        for one in shipments_of(own)
    ]
    page.heading("What each scenario ships")
    page.table(["Scenario", "Route", "Amount"], rows[:MOST_SHIPMENTS])
    if (rest := len(rows) - MOST_SHIPMENTS) > 0:
        page.paragraph(f"And {rest:,} more. Run one scenario with --only to see them all.", SMALL)


def _add_routes(page: Page, solved: dict[str, Outcome]) -> None:
    amounts: dict[str, list[float]] = defaultdict(lambda: [0.0] * len(solved))
    for place, own in enumerate(solved.values()):
        for one in shipments_of(own):
            amounts[own.phrasing.named(dict(enumerate(one.labels)))][place] += one.amount
    spreads = {route: tidy_one(max(own) - min(own), max(own)) for route, own in amounts.items()}
    routes = sorted(amounts, key=lambda route: -spreads[route])
    page.heading("What each route carries, those that differ most first")
    page.table(["Route", *solved], [[route, *amounts[route]] for route in routes[:MOST_ROUTES]])
    if (rest := len(routes) - MOST_ROUTES) > 0:
        page.paragraph(f"And {rest:,} more. Run one scenario with --only to see them all.", SMALL)
