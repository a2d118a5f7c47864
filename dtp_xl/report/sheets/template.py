"""A problem laid out as a sheet: the examples, and the blank template."""

import itertools
import math
from collections.abc import Sequence

from dtp_xl.core.model.problem import model_of
from dtp_xl.core.model.space import usual_labels, usual_name
from dtp_xl.errors import InputError
from dtp_xl.examples import Example, TypedExample
from dtp_xl.limits import check_size
from dtp_xl.report.page import ACCENT, BOLD, Look, Page, Value
from dtp_xl.sheets.areas import LAST_COLUMN

MOST_TEMPLATE_ROUTES = 250_000
SPAN = 7


def example_page(example: Example | TypedExample, name: str) -> Page:
    page = Page.titled(name, SPAN, example.title, example.remark)
    if isinstance(example, TypedExample):
        for caption, header, rows in example.tables:
            _entry(page, list(header), [list(row) for row in rows], caption)
        return page.finish()
    problem = example.problem

    def cost(route: tuple[int, ...]) -> Value:
        value = model_of(problem).costs.cost_of(route)
        return "-" if value == math.inf else value

    costs = {route: cost(route) for route in itertools.product(*map(range, problem.shape))}
    return _lay_out(
        page, problem.names, problem.labels, costs, [m.tolist() for m in problem.margins]
    )


def blank_page(shape: Sequence[int], name: str) -> Page:
    check_size(math.prod(shape), len(shape))
    if math.prod(shape) > MOST_TEMPLATE_ROUTES or shape[1] > LAST_COLUMN - 2:
        raise InputError(
            f"A template can have up to {MOST_TEMPLATE_ROUTES:,} routes and {LAST_COLUMN - 2:,} "
            "columns. For a larger problem, export a list with one row per route."
        )
    remark = 'Fill in the shaded cells. Type "-" for a closed route. You can change every label.'
    names = [usual_name(k) for k in range(len(shape))]
    labels = [usual_labels(k, size) for k, size in enumerate(shape)]
    page = Page.titled(name, SPAN, "Transportation problem", remark)
    return _lay_out(page, names, labels, {}, [[None] * size for size in shape])


def _entry(page: Page, headers: list[Value], rows: list[list[Value]], caption: str = "") -> None:
    """A table whose figures are shaded, to be typed over."""
    page.skip()
    if caption:
        page.paragraph(caption, BOLD)
    table = page.table(headers, rows, pattern="General")
    page.looks.append((page.area(table.top + 1, 2, table.bottom, table.right), Look(fill=ACCENT)))


def _lay_out(
    page: Page,
    names: Sequence[str],
    labels: Sequence[Sequence[str]],
    costs: dict[tuple[int, ...], Value],
    margins: Sequence[Sequence[Value]],
) -> Page:
    """A tableau for two dimensions; for more, the lists of amounts and then the slices."""
    header: list[Value] = [f"{names[0]} \\ {names[1]}", *labels[1]]
    if len(names) > 2:
        for name, own, amounts in zip(names, labels, margins, strict=True):
            _entry(
                page,
                [name, "Amount"],
                [[label, amount] for label, amount in zip(own, amounts, strict=True)],
            )
    for rest in itertools.product(*(range(len(own)) for own in labels[2:])):
        rows: list[list[Value]] = [
            [label, *(costs.get((i, j, *rest)) for j in range(len(labels[1])))]
            for i, label in enumerate(labels[0])
        ]
        if rest:
            _entry(
                page,
                header,
                rows,
                ", ".join(f"{names[k]} = {labels[k][i]}" for k, i in enumerate(rest, 2)),
            )
        else:
            rows = [[*row, supply] for row, supply in zip(rows, margins[0], strict=True)]
            _entry(page, [*header, "Supply"], [*rows, ["Demand", *margins[1]]])
            corner = page.area(len(page.rows), len(header) + 1, len(page.rows), len(header) + 1)
            page.looks.append((corner, Look(fill="FFFFFF")))
    return page.finish()
