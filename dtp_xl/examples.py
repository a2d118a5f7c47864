"""The example problems behind `dtp-xl new` and the New Problem button."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.model.problem import Problem


@dataclass(frozen=True)
class Example:
    title: str
    remark: str
    problem: Problem


@dataclass(frozen=True)
class TypedExample:
    """One that is given as its tables: each is a caption, a header and rows."""

    title: str
    remark: str
    tables: Sequence[tuple[str, Sequence[str], Sequence[Sequence[str | float]]]]


def _paper() -> Example:
    by_mode = [
        [[1, 2, 2], [1, 9, 2], [1, 9, 2]],
        [[7, 9, 8], [7, 3, 8], [7, 3, 8]],
        [[8, 3, 3], [1, 7, 4], [1, 9, 2]],
    ]
    cost = np.repeat(np.transpose(by_mode, (1, 2, 0))[..., None], 3, axis=3)
    cost[2, :, 2, 2] = [1, 7, 4]
    return Example(
        "A four-dimensional transportation problem",
        'Figures from Al Kautsar, Silalahi and Guritman (2018), "Paradox in a d-dimensional '
        'transportation problem".',
        Problem(cost, [[27, 12, 10], [13, 18, 18], [15, 25, 9], [15, 25, 9]]),
    )


def _small() -> Example:
    return Example(
        "Two plants, two stores",
        "Cost per pallet. The figures are invented.",
        Problem(
            [[1, 9], [9, 1]],
            [[10, 5], [5, 10]],
            names=["Plant", "Store"],
            labels=[["Leeds", "Turin"], ["York", "Milan"]],
        ),
    )


def _freight() -> Example:
    closed = np.inf
    road = [
        [14, 48, 31, 62, 66, 52],
        [29, 47, 52, 71, 44, 41],
        [66, 34, 49, 27, 76, 47],
        [58, 64, 88, 96, 17, 55],
    ]
    rail = [
        [22, 37, 29, 45, 53, 43],
        [27, 38, 43, 55, 37, closed],
        [51, 31, 41, 28, 59, 39],
        [47, 52, closed, 74, 23, 46],
    ]
    return Example(
        "Weekly freight from four depots to six cities",
        "Euros per pallet, and pallets per week. The places are real; the figures are invented.",
        Problem(
            np.array([road, rail]).transpose(1, 2, 0),
            [[420, 260, 180, 140], [150, 170, 120, 260, 190, 110], [600, 400]],
            names=["Depot", "City", "Mode"],
            labels=[
                ["Rotterdam", "Le Havre", "Koper", "Barcelona"],
                ["Brussels", "Munich", "Hamburg", "Budapest", "Toulouse", "Turin"],
                ["Road", "Rail"],
            ],
        ),
    )


def _hubs() -> TypedExample:
    stores = ["Glasgow", "Belfast", "Bristol", "Norwich"]
    return TypedExample(
        "Two products, from three plants through two hubs to four stores",
        "Pounds per pallet, and pallets per week. The places are real; the figures are invented.",
        [
            (
                "Supply",
                ["Plant", "Juice", "Soup"],
                [["Perth", 40, 20], ["Stoke", 70, 50], ["Dover", 90, 80]],
            ),
            (
                "Demand",
                ["Store", "Juice", "Soup"],
                [
                    ["Glasgow", 70, 45],
                    ["Belfast", 45, 30],
                    ["Bristol", 50, 40],
                    ["Norwich", 35, 35],
                ],
            ),
            (
                "Inbound freight",
                ["From \\ To", "Carlisle", "Luton"],
                [["Perth", 6, 48], ["Stoke", 17, 15], ["Dover", 46, 5]],
            ),
            (
                "Outbound freight",
                ["From \\ To", *stores],
                [["Carlisle", 5, 19, 34, 38], ["Luton", 49, 58, 11, 6]],
            ),
            (
                "Hubs",
                ["Hub", "Capacity", "Handling cost"],
                [["Carlisle", 200, 2], ["Luton", 240, 3]],
            ),
        ],
    )


def _months() -> TypedExample:
    months = ["Oct", "Nov", "Dec"]
    return TypedExample(
        "Three months, with stock between them and a penalty for going short",
        "The places are real; the figures are invented.",
        [
            (
                "Freight (EUR per truck)",
                ["Plant \\ Store", "Lille", "Basel", "Verona", "Graz"],
                [
                    ["Ghent", 160, 820, 1380, 1440],
                    ["Ulm", 900, 380, 640, 700],
                    ["Parma", 1420, 660, 200, 760],
                ],
            ),
            (
                "Capacity (pallets)",
                ["Plant", *months],
                [["Ghent", 240, 240, 240], ["Ulm", 140, 140, 100], ["Parma", 80, 80, 60]],
            ),
            (
                "Demand (pallets)",
                ["Store", *months],
                [
                    ["Lille", 80, 100, 140],
                    ["Basel", 100, 120, 160],
                    ["Verona", 120, 140, 180],
                    ["Graz", 60, 80, 100],
                ],
            ),
            (
                "Warehouses",
                ["Plant", "Holding cost", "Opening stock", "Storage capacity"],
                [["Ghent", 3, 20, 120], ["Ulm", 4, 0, 60], ["Parma", 4, 0, 40]],
            ),
            (
                "Stores",
                ["Store", "Shortage penalty"],
                [["Lille", 150], ["Basel", 150], ["Verona", 140], ["Graz", 110]],
            ),
            ("Trucks", ["Setting", "Value"], [["Pallets per truck", 20]]),
        ],
    )


EXAMPLES: dict[str, Callable[[], Example | TypedExample]] = {
    "paper": _paper,
    "small": _small,
    "freight": _freight,
    "hubs": _hubs,
    "months": _months,
}
