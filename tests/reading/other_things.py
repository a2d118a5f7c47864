"""Workbooks that have a grid and figures along both its sides, and are about something else."""

import numpy as np

PEOPLE, TASKS = ["Ann", "Bo", "Cy", "Di"], ["Essay", "Lab", "Exam"]
GRID = np.array([[41.0, 35, 62], [28, 47, 55], [39, 22, 71], [45, 38, 49]])
DOWN, ALONG = GRID.sum(axis=1), GRID.sum(axis=0)
SUBJECTS = {
    "gradebook": ("Student", PEOPLE, TASKS),
    "timesheet": ("Employee", PEOPLE, ["Mon", "Tue", "Wed"]),
    "budget": ("Department", ["Legal", "Design", "Admin", "IT"], ["Wages", "Travel", "Post"]),
    "sales": ("Region", ["North", "South", "East", "West"], ["Hats", "Coats", "Boots"]),
    "survey": (None, ["Agree", "Neutral", "Disagree", "Unsure"], ["Young", "Adult", "Old"]),
}


def _edited(grid):
    grid = grid.copy()
    grid[1, 1] += 6
    grid[2, 0] -= 4
    return grid


# The grid as it stands, and the figures beside it and below it.
FIGURES = {
    "sums": (GRID, DOWN, ALONG),
    "stale sums": (_edited(GRID), DOWN, ALONG),
    "rounded sums": (np.add(GRID, [[0.3, 0.4, 0.1]]), DOWN + 1, np.add(ALONG, [1, 2, 1])),
    "sums in thousands": (GRID * 1000, DOWN, ALONG),
    "shares": (GRID, 100 * DOWN / GRID.sum(), 100 * ALONG / GRID.sum()),
    "priced sums": (GRID, DOWN * 12.5, ALONG * 12.5),
    "averages": (GRID, GRID.mean(axis=1), GRID.mean(axis=0)),
    "rounded averages": (GRID, GRID.mean(axis=1).round(), GRID.mean(axis=0).round()),
    "highest": (GRID, GRID.max(axis=1), GRID.max(axis=0)),
    "sums and averages": (GRID, DOWN, GRID.mean(axis=0)),
    "weighted sums": (GRID, GRID @ [2, 3, 5], np.array([2, 3, 5])),
    "sums with a part hidden": (GRID, np.add(DOWN, [9, 4, 12, 5]), np.add(ALONG, [11, 13, 6])),
}
CAPTIONS = [(None, None), ("Total", "Total"), ("All", "All"), ("Yhteensä", "Yhteensä")]
CAPTIONS += [("Amount", "Amount"), ("Max", "Max"), ("Qty", "Units"), ("Result", "Overall")]


def tabulated(subject, grid, beside, below, captions, corner=None):
    name, rows, columns = SUBJECTS[subject]
    body = zip(rows, np.asarray(grid).tolist(), np.asarray(beside).tolist(), strict=True)
    return [
        [name, *columns, captions[0]],
        *([label, *figures, own] for label, figures, own in body),
        [captions[1], *np.asarray(below).tolist(), corner],
    ]
