"""Workbooks of the size and with the names of real ones."""

import math
import random

REGIONS = "North", "South", "East"


def long_name(kind, number):
    """Forty letters, of which only the last few differ."""
    return f"{kind} Zürich-Oerlikon Logistikzentrum"[:36].ljust(36, "x") + f" {number:03}"


def network_sheets(plants, stores, hubs=0, unplaced=0, seed=1):
    """Costs follow the distances. The last few stores are `unplaced`: without coordinates."""
    draw = random.Random(seed)

    def places(kind, count):
        points = ((draw.uniform(45, 54), draw.uniform(-2, 20)) for _ in range(count))
        return {long_name(kind, n): [round(x, 3) for x in own] for n, own in enumerate(points, 1)}

    sources, middle, ends = places("Werk", plants), places("Lager", hubs), places("Markt", stores)
    demands = [draw.randint(5, 60) for _ in ends]
    supplies = [sum(demands) // plants] * plants
    supplies[0] += sum(demands) - sum(supplies)
    legs = [(sources, middle), (middle, ends)] if hubs else [(sources, ends)]
    lanes = [
        [start, end, round(1 + 3 * math.dist(here, there), 1)]
        for starts, targets in legs
        for start, here in starts.items()
        for end, there in targets.items()
    ]
    store_rows = [
        [name, REGIONS[n % 3], demands[n], *(point if n < stores - unplaced else [None, None])]
        for n, (name, point) in enumerate(ends.items())
    ]
    plant_rows = [[name, supplies[n], *point] for n, (name, point) in enumerate(sources.items())]
    sheets = {
        "Lanes": [["From", "To", "Cost"], *lanes],
        "Plants": [["Plant", "Supply", "Latitude", "Longitude"], *plant_rows],
        "Stores": [["Store", "Region", "Demand", "Latitude", "Longitude"], *store_rows],
    }
    if hubs:
        rows = [[name, *point] for name, point in middle.items()]
        sheets["Hubs"] = [["Hub", "Latitude", "Longitude"], *rows]
    return sheets
