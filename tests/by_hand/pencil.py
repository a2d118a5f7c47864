"""Reads the steps as a student does, from their texts alone, and checks their arithmetic."""

import re
from dataclasses import dataclass

import numpy as np
import pytest

from dtp_xl import Problem
from dtp_xl.core.clock import Clock
from dtp_xl.pipeline import Options, answer
from dtp_xl.reading.result import Reading

M = 1e7
KNOWN = Problem([[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]], [[7, 9, 18], [5, 8, 7, 14]])


def worked(problem, method, plan=None, axes=(0, 1), **options):
    reading = Reading(problem, "a test", [], [], plan=plan, grid_axes=axes)
    return answer(reading, Options(by_hand=method, **options), Clock()).outcome


def value(text, theta=0):
    text = (
        re.sub(r"(?<=\d),(?=\d{3})", "", text).replace("−", "-").replace("×", "*").replace(";", ",")
    )
    text = re.sub(r"(?<=\d)M", "*M", text.replace(" (fixed)", ""))
    return eval(text or "0", {"M": M, "ε": 0, "θ": theta, "min": min})


@dataclass
class Drawn:
    """A tableau's figures. `after` and the margins are those once θ has moved."""

    costs: np.ndarray
    before: np.ndarray
    after: np.ndarray
    used: np.ndarray
    brackets: dict
    marks: dict
    edges: dict

    @classmethod
    def of(cls, step):
        routes = [[box for box in row if box.cost] for row in step.tableau if row[1].cost]
        rows, columns = len(routes), len(routes[0])
        found = re.search(r"θ = (?:min\([^)]*\) = )?([\d.,]*\d|ε)", " ".join(step.arithmetic))
        theta = value(found[1]) if found else 0

        def grid(read):
            return np.array([[read(box) for box in row] for row in routes])

        def amounts(theta):
            return grid(lambda box: 0.0 if "empty" in box.marks else value(box.text, theta))

        def edge(boxes):
            return [value(box.text.split("=")[-1], theta) if box.text else None for box in boxes]

        boxes = {(i, j): routes[i][j] for i in range(rows) for j in range(columns)}
        edges = {
            (step.tableau[0][columns + k].text, step.tableau[rows + k][0].text): (
                edge(row[columns + k] for row in step.tableau[1 : rows + 1]),
                edge(step.tableau[rows + k][1 : columns + 1]),
            )
            for k in range(1, len(step.tableau) - rows)
        }
        return cls(
            grid(lambda box: value(box.cost)),
            amounts(0),
            amounts(theta),
            grid(lambda box: "used" in box.marks),
            {cell: value(box.text) for cell, box in boxes.items() if "empty" in box.marks},
            {cell: box.marks for cell, box in boxes.items()},
            edges,
        )

    def marked(self, mark):
        return [cell for cell, marks in self.marks.items() if mark in marks]

    @property
    def margins(self):
        return next(iter(self.edges.values()))


_FIGURE = r"(?:[−(]*(?:[\d.,]*\dM?|M|ε)\)*(?: \(fixed\))?)"
_SIDE = rf"(?:min\([^)a-z]*\)|{_FIGURE}(?: [+−×] {_FIGURE})*)"


def check_sums(text):
    """Each "a + b = c" in it holds. Returns how many there are."""
    sums = re.findall(rf"(?<![\w)])({_SIDE}) = ({_SIDE})(?= = |[.,;]|$| [a-z])", text)
    for left, right in sums:
        assert value(left) == pytest.approx(value(right), abs=1e-6), text
    return len(sums)


def follow(lesson):
    """Check each step by itself and against the one before. Returns the tableaux by title."""
    last, found = None, {}
    for step in lesson.steps:
        assert len({len(row) for row in step.tableau}) == 1
        assert step.sentence.endswith(".") and ". " not in step.sentence
        for text in (step.sentence, *step.arithmetic, *(b.text for r in step.tableau for b in r)):
            check_sums(text)
        drawn = found[step.title] = Drawn.of(step)
        if step.title.startswith("Allocation"):
            _check_allocation(drawn)
        elif drawn.used.any():
            _check_plan(step, drawn)
            if last is not None and step.title != "Leave out the dummy":
                assert drawn.before == pytest.approx(last), step.title
            last = drawn.before if step.title == "Another optimum" else drawn.after
    return found


def _check_allocation(drawn):
    left = drawn.edges["Left", "Left"]
    for side in (0, 1):
        assert drawn.after.sum(1 - side) + left[side] == pytest.approx(drawn.margins[side])
    assert min(*left[0], *left[1]) >= 0
    ((i, j),) = drawn.marked("chosen")
    assert min(left[0][i], left[1][j]) == 0 and "crossed" not in drawn.marks[i, j]
    for side, penalties in enumerate(drawn.edges.get(("Penalty", "Penalty"), ())):
        for k, penalty in enumerate(penalties):
            live = (c for c, marks in drawn.marks.items() if "crossed" not in marks)
            costs = sorted(drawn.costs[cell] for cell in live if cell[side] == k)
            assert penalty == (pytest.approx(costs[1] - costs[0]) if costs else None)


def _check_plan(step, drawn):
    assert drawn.after.min() >= -1e-9
    for side in (0, 1):
        assert drawn.after.sum(1 - side) == pytest.approx(drawn.margins[side]), step.title
    assert (drawn.costs * drawn.after).sum() <= (drawn.costs * drawn.before).sum() + 1e-6
    assert all(drawn.after[cell] == pytest.approx(0) for cell in drawn.marked("leaving"))
    if ("u", "v") not in drawn.edges:
        return
    sums = np.add.outer(*drawn.edges["u", "v"])
    assert drawn.used.sum() == sum(sums.shape) - 1
    assert sums[drawn.used] == pytest.approx(drawn.costs[drawn.used], abs=1e-6)
    shows_sums = any("now u + v" in line for line in step.arithmetic)
    for cell, shown in drawn.brackets.items():
        expected = sums[cell] if shows_sums else drawn.costs[cell] - sums[cell]
        assert shown == pytest.approx(expected, abs=1e-6)
    if not step.title.startswith("Pivot"):
        assert (drawn.costs - sums).min() >= -1e-6, step.title
    elif "most negative" in step.sentence:
        (entering,) = drawn.marked("entering")
        assert drawn.brackets[entering] == min(drawn.brackets.values()) < 0
