"""DTP Scenarios: the scenarios side by side, with a chart."""

from collections import defaultdict
from dataclasses import replace

from dtp_xl import cures
from dtp_xl.core.arrays import tidy_one
from dtp_xl.report.names import CHART_TITLES, SCENARIOS
from dtp_xl.report.outcome import SHIP_MORE, Outcome
from dtp_xl.report.page import BOLD, SMALL, Bars, Page, Rows, Value
from dtp_xl.report.rules import shortage_table
from dtp_xl.report.section import Section
from dtp_xl.report.sheets.summary import new_page
from dtp_xl.report.whatif.changes import shipments_of
from dtp_xl.report.whatif.scenarios import Compared
from dtp_xl.scenarios.variants import BASE
from dtp_xl.wording import listing, money

CHART_ROWS, LEAST_SPAN = 15, 6
MOST_ROUTES, MOST_SHORT, MOST_MOVED = 200, 10, 5
MOST_SHIPMENTS = 200_000
LONGEST_NAMES = 60  # letters, of a list in the title
MOST_SIDE_BY_SIDE = 100  # with more, each has rows instead of a column, and only these get a bar


def scenarios_page(outcome: Outcome, name: str) -> Page:
    solved = {one.name: one.outcome for one in outcome.scenarios if one.outcome}
    compared = Compared.all_of(outcome)
    page = new_page(name, LEAST_SPAN, _headline(outcome, solved, compared))
    page.skip()
    has_paradox = not outcome.has_what_ifs and any(own.best for own in solved.values())
    header, *rows = _figures(outcome, compared, has_paradox)
    change = 4 + has_paradox
    table = page.table(header, rows, money=(1, 1 + has_paradox, change), changes=[change])
    page.looks.append((replace(table, top=table.top + 1, left=2, right=2), BOLD))
    page.skip()
    drawn = rows[:MOST_SIDE_BY_SIDE]
    data = replace(table, right=2 + has_paradox, bottom=table.top + len(drawn))
    page.chart = Bars(
        f"{outcome.money_title} {CHART_TITLES[SCENARIOS]}",
        data,
        [row[: data.right] for row in (header, *drawn)],
        page.area(page.next_row, 1, page.next_row + CHART_ROWS - 1, LEAST_SPAN),
    )
    for _ in range(CHART_ROWS):
        page.skip()
    if len(drawn) < len(rows):
        page.paragraph(f"The chart shows the first {len(drawn)} of {len(rows):,}.", SMALL)
    if outcome.has_what_ifs or len(drawn) == len(rows):
        for one in compared:
            _add_scenario(page, one, next(iter(solved)))
    else:
        page.heading("Each scenario in a sentence")
        for scenario in outcome.scenarios:
            page.paragraph(f"{scenario.name}: {scenario.verdict}")
    _add_terms(page, solved)
    if not outcome.has_what_ifs and len(solved) > MOST_SIDE_BY_SIDE:
        _add_shipments(page, solved)
    elif not outcome.has_what_ifs:
        _add_routes(page, solved)
    page.skip()
    page.paragraph(f"The other sheets show {next(iter(solved))}.", SMALL)
    return page.finish(110)


def _headline(outcome: Outcome, solved: dict[str, Outcome], compared: list[Compared]) -> str:
    """One that serves less would cost least for that reason alone, so it is not ranked."""
    usual = next(one.short for one in compared if one.scenario.outcome)
    short = [one.scenario.name for one in compared if one.short > usual]
    costs = {name: own.baseline.cost for name, own in solved.items() if name not in short}
    ranked = sorted(costs, key=lambda name: outcome.model.sign * costs[name])
    best, worst = costs[ranked[0]], costs[ranked[-1]]
    verb = "earns" if outcome.model.maximize else "costs"

    def named(names: list[str]) -> str:
        if len(names) > 1 and len("".join(names)) > LONGEST_NAMES:
            return f"{len(names):,} of them"
        is_quoted = outcome.has_what_ifs
        return listing([f'"{name}"' if is_quoted and name != BASE else name for name in names], 3)

    if len(costs) == 1:
        text = f"{named(ranked)} {verb} {outcome.in_money(best)}."
    elif best == worst:
        text = (
            f"Each plan{' that serves as much' if short else ''} {verb} {outcome.in_money(best)}."
        )
    else:
        first, last = ("most", "least") if outcome.model.maximize else ("least", "most")
        text = (
            f"{named(ranked[:1])} {verb} {first}, {outcome.in_money(best)}, and "
            f"{named(ranked[-1:])} {last}, {money(worst)}."
        )
    if short:
        more = "more " if usual else ""
        text += f" {named(short)} {'leaves' if len(short) == 1 else 'leave'} {more}demand unserved."
    if lacking := [one.name for one in outcome.scenarios if one.outcome is None]:
        text += f" {named(lacking)} {'has' if len(lacking) == 1 else 'have'} no plan."
    return text


def _figures(outcome: Outcome, compared: list[Compared], has_paradox: bool) -> Rows:
    """A scenario without a plan has blanks, since a chart would draw a text as 0."""
    base, total = next(s.name for s in outcome.scenarios if s.outcome), outcome.money.capitalize()
    rows: Rows = [
        ["Scenario", total, SHIP_MORE, "Flow", f"{total} a unit", f"Against {base}", "Not served"]
    ]
    for one in compared:
        if (own := one.scenario.outcome) is None:
            rows.append([f"{one.scenario.name} (no plan)", *[None] * (len(rows[0]) - 1)])
            continue
        cost, flow = own.baseline.cost, own.baseline.flow
        is_settled = own.paradox is not None and own.paradox.exists is False
        best = own.best.cost if own.best else cost if is_settled else None
        name = one.scenario.name + (" (not proven)" if not own.baseline.optimal else "")
        if outcome.has_what_ifs and one.short > compared[0].short:
            name += " (demand unserved)"
        unit = tidy_one(cost / flow) if flow else None
        rows.append([name, cost, best, flow, unit, one.difference, one.short])
    if not any(one.short for one in compared):
        rows = [row[:-1] for row in rows]
    return rows if has_paradox else [[*row[:2], *row[3:]] for row in rows]


def _add_scenario(page: Page, compared: Compared, base: str) -> None:
    one = compared.scenario
    page.heading(one.name)
    if one.changes:
        page.paragraph(one.changes, SMALL)
    page.paragraph(one.verdict)
    for note in compared.notes:
        page.paragraph(f"• {note}", SMALL)
    if one.outcome and compared.shortages:
        shortage_table(one.outcome, compared.shortages).cut(MOST_SHORT).add_to(page, True)
    moved, total = compared.moved
    rows: Rows = [[own.text, own.before, own.after, own.by] for own in moved[:MOST_MOVED]]
    if rows:
        header: list[Value] = ["Route", base, "Here", "Change"]
        remark = f"And {total - len(rows):,} more." if total > len(rows) else ""
        section = Section("The largest changes of flow", header, rows, changes=[3], remark=remark)
        section.add_to(page, is_compact=True)


def _add_terms(page: Page, solved: dict[str, Outcome]) -> None:
    terms = [own.baseline.terms for own in solved.values()]
    if len(names := dict.fromkeys(name for own in terms for name in own)) > 1:
        page.heading(f"The {next(iter(solved.values())).money} by its terms")
        table: Rows = [["Term", *solved]]
        table += [[name, *(own.get(name) for own in terms)] for name in names]
        if len(solved) > MOST_SIDE_BY_SIDE:
            table[0][0] = "Scenario"
            table = [list(row) for row in zip(*table, strict=True)]
        page.table(table[0], table[1:], money=range(1, len(table[0])))


def _add_shipments(page: Page, solved: dict[str, Outcome]) -> None:
    rows: Rows = [
        [name, own.phrasing.named(dict(enumerate(one.labels))), one.amount]
        for name, own in solved.items()
        for one in shipments_of(own)
    ]
    page.heading("What each scenario ships")
    page.table(["Scenario", "Route", "Amount"], rows[:MOST_SHIPMENTS])
    if (rest := len(rows) - MOST_SHIPMENTS) > 0:
        page.paragraph(f"And {rest:,} more. {cures.ONE_SCENARIO.flags}", SMALL)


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
        page.paragraph(f"And {rest:,} more. {cures.ONE_SCENARIO.flags}", SMALL)
