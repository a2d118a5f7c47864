"""What a user points at in each field case.

A step is some cells and their role, or else a control's words and its new value. "@" stands for
the case's name, which its text files start with.
"""

import json
from typing import NamedTuple

from tests.sheets import SAMPLES

FOLDER = SAMPLES.with_name("field-cases-3")


class Point(NamedTuple):
    cells: str
    role: str


class Set(NamedTuple):
    label: str
    value: object = True
    selected: str | None = None


def plain(costs, supplies, demands):
    return [Point(costs, "cost"), Point(supplies, "supply"), Point(demands, "demand")]


def signed(amounts, supplies, demands):
    return [
        *(Point(amounts, "supply"), Set("Take", supplies)),
        *(Point(amounts, "demand"), Set("Take", demands)),
    ]


NETWORK, ADDED = Set("pass through"), Set("Rows with the same labels", "added up")
ORDER_LINES = [
    Point("@-orders_oct!G1", "demand"),
    Set("Keep only the rows with", "Status"),
    Set("Keep only the rows where", ["Open"]),
    ADDED,
    Point("Plants!C1", "supply"),
    Point("Plants!D1", "cost"),
    Point("Rate card!D1:H1", "cost"),
    Set("bands start", "headers"),
    Set("least charge", "Min charge"),
    Point("@-orders_oct!D1", "lookup"),
    Point("Customers!C1", "lookup"),
    Point("Zones!B1:G1", "lookup"),
]
STEPS = {
    "closed-in-note-a": [
        *plain("Plan!B5:F8", "Plan!G4", "Plan!B9:F9"),
        *(Point("Plan!H4", "closed"), Set("are a yes", ["Closed"])),
    ],
    "column-in-grid-a": [
        Point("Wk 14!D7:F11", "cost"),
        Set("Job", "destinations"),
        Point("Wk 14!D14:F14", "supply"),
        Point("Wk 14!C7:C11", "demand"),
    ],
    "factor-column-a": [
        *(Point("Freight!B2:E4", "cost"), Point("Mills!B1", "supply")),
        *(Set("Multiply by", "Uptime"), Point("Sales!B1", "demand")),
    ],
    "foreign-captions-a": plain("Taul1!B3:F6", "Taul1!B9:B12", "Taul1!B15:B19"),
    "holding-as-freight-a": [
        *(Point("transport_cost!C1", "cost"), Point("supply!D1", "supply")),
        *(Set("Also labelled", "product_id"), Set("Also labelled", "period_id")),
        *(Set("period_id", "the periods"), Set("The amounts are", "the most")),
        *(Point("demand!D1", "demand"), Point("holding_cost!B1", "holding")),
    ],
    "idle-site-a": [
        *plain("@-lanes!C1", "@-plants!B1", "@-demand!B1"),
        *(NETWORK, Point("@-warehouses!B1", "most")),
    ],
    "lane-in-one-cell-a": plain("Haul rates!B1", "Mass haul!C2:C4", "Mass haul!D5:D7"),
    "leg-columns-a": [
        Point("@-inbound!D1", "cost"),
        *plain("@-outbound!D1", "@-suppliers!B1", "@-demand!B1"),
    ],
    "minus-one-a": [
        *plain("@-arcs!C1", "@-supply!B1", "@-demand!B1"),
        *(Point("@-arcs!D1", "most"), Set("count as blanks", ["-1"])),
    ],
    "must-open-a": [
        *plain("Dist!B2:I5", "Sites!B1", "Demand!B1"),
        *(Point("Sites!C1", "open"), Point("Rules!B1", "sites")),
    ],
    "numbered-grid-a": plain("Data!B2:D3", "Data!E2:E3", "Data!B4:D4"),
    "numeric-ids-a": [
        *(Point("@-edges!D1", "cost"), NETWORK, Point("@-edges!C1", "most")),
        *signed("@-nodes!B1", "below 0", "above 0"),
    ],
    "order-lines-a": ORDER_LINES,
    "p-median-a": [
        *(Point("Candidates!B1", "coordinates"), Point("Candidates!C1", "coordinates")),
        *(Point("Customers!B1", "coordinates"), Point("Customers!C1", "coordinates")),
        *(Set("no limit"), Point("Customers!D1", "demand"), Point("Settings!B1", "sites")),
    ],
    "partner-count-a": [
        *plain("Costs!C1", "Growers!B1", "Buyers!B1"),
        *(Point("Growers!C1", "moq"), Point("Buyers!C1", "min-partners")),
    ],
    "product-volume-a": [
        *(Point("@-lanes!C1", "cost"), Point("@-supply!C1", "supply")),
        *(Set("Also labelled", "Commodity"), Point("@-demand!C1", "demand")),
        *(Point("@-commodities!B1", "measure"), Point("@-lanes!D1", "budget")),
    ],
    "rate-card-a": [
        *(Point("Plants!B1", "supply"), Point("Orders!C1", "demand")),
        *(Set("Order_No", "nothing"), Set("Also labelled", "Dest_Port"), ADDED),
        *(Point("Rates!D1", "cost"), Point("Plants!C1", "cost")),
        Point("PlantPorts!A1:B1", "allowed"),
    ],
    "rate-history-a": [
        *(Point("Rates!D1", "cost"), Set("newest", "Effective from")),
        *(Point("Volumes!B1", "supply"), Point("Volumes!B7:B10", "demand")),
    ],
    "side-tables-a": [
        Point("Inbound!C1", "cost"),
        *plain("Outbound!C1", "Plants!B1", "Customers!B1"),
        *(Point("DCs!B1", "most"), Point("DCs!C1", "charge")),
    ],
    "signed-amounts-a": [
        *(Point("@-cost!D1", "cost"), Set('"Source"', "the sources")),
        *(Set('"Destination"', "the destinations"), Set('"Commodity"', "the products")),
        *signed("@-inflow!C1", "above 0", "below 0"),
    ],
    "signed-no-hub-a": [
        *(Point("Edges!D1", "cost"), NETWORK, Point("Edges!C1", "most")),
        *signed("Nodes!B1", "below 0", "above 0"),
    ],
    "triangle-a": [
        Point("Mileage!B2:G7", "cost"),
        *(Set("Multiply by", "selected", "Loads!B11"), Set("holds from B to A")),
        *(Point("Loads!B1", "supply"), Point("Loads!B5", "demand")),
    ],
    "type-column-a": plain("LANE!D1", "LOC!D2:D4", "LOC!D5:D9"),
    "weeks-and-total-a": [
        *plain("Rates!B2:E4", "Supply!B1", "Call-offs!B2:E2"),
        Set("The headers", "the periods"),
    ],
    "whole-lots-a": [
        *(Point("Data!B2:C8", "cost"), Set("Divide by", "Volume")),
        *(Point("Data!D2:D8", "supply"), Set("The amounts are", "the most")),
        *(Point("Data!B9:C9", "demand"), Set("The amounts are", "the least")),
        Point("Data!D2:D8", "moq"),
    ],
}


def files_and_cost(case):
    """Of the first month, if it has two."""
    expected = json.loads((FOLDER / "expected.json").read_text("utf-8"))
    own = (item for item in expected.items() if item[1].get("recipe") == f"{case}.toml")
    names, known = next(item for item in own if "_nov" not in item[0])
    return [FOLDER / name for name in names.split()], known["cost"]


def cells_in(case, cells):
    sheet, _, address = cells.replace("@", case).rpartition("!")
    return sheet, address
