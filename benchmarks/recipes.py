"""Whole runs on long lists: one that is guessed, and order lines with a rate card."""

import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.process import compile_package, timed, write_sheets
from benchmarks.reading import route_list

RECIPE = """
recipe = 1
figures = [
  {role="demand", sheet="Orders", column="Kg", by={destination="Order"}, repeats="add", \
where={Status="Open"}},
  {role="supply", sheet="Plants", column="Capacity", by={source="Plant"}},
  {role="cost", name="Making", sheet="Plants", column="Making", by={source="Plant"}},
  {role="cost", sheet="Card", column="Rate", by={carrier="Carrier", zone="Zone"}, \
shipment={from="From kg", minimum="Least"}},
]
lookups = [
  {sheet="Orders", from={destination="Order"}, to={customer="Customer"}},
  {sheet="Customers", from={customer="Customer"}, to={region="Region"}},
  {sheet="Zones", from={source="Plant"}, columns="*", across="region", to="zone"},
]
"""


def write_orders(path: str, lines: int) -> None:
    """Three lines to an order on average, from 5 plants by 3 carriers."""
    rng = random.Random(1)
    plants, regions = [f"Plant {n}" for n in range(5)], [f"Region {n}" for n in range(12)]
    customers = [rng.randrange(1500) for _ in range(lines // 3)]
    orders = sorted(rng.randrange(len(customers)) for _ in range(lines))
    status = ["Cancelled" if rng.random() < 0.05 else "Open" for _ in customers]
    rows = [[f"SO{n}", f"C{customers[n]}", rng.randint(5, 300), status[n]] for n in orders]
    card = [
        [carrier, zone, start, round((1 + k / 3) * rng.uniform(0.8, 1.2) / (1 + band), 3), 20 + k]
        for carrier in ("Velmo", "Tarn", "Orbis")
        for k, zone in enumerate("ABCDE")
        for band, start in enumerate((0, 50, 100, 250, 500))
    ]
    write_sheets(
        path,
        Orders=[["Order", "Customer", "Kg", "Status"], *rows],
        Plants=[["Plant", "Capacity", "Making"], *([p, 33 * lines, rng.random()] for p in plants)],
        Customers=[["Customer", "Region"], *([f"C{n}", rng.choice(regions)] for n in range(1500))],
        Zones=[["Plant", *regions], *([p, *rng.choices("ABCDE", k=12)] for p in plants)],
        Card=[["Carrier", "Zone", "From kg", "Rate", "Least"], *card],
    )


def recipes() -> Iterator[list[str]]:
    compile_package()
    yield ["Command", "On", "Time", "Memory"]
    with tempfile.TemporaryDirectory() as folder:
        routes, orders, saved, stated = (
            str(Path(folder, name)) for name in ("a.xlsx", "b.xlsx", "a.toml", "b.toml")
        )
        write_sheets(routes, **route_list(200_000))
        write_orders(orders, 20_000)
        Path(stated).write_text(RECIPE)
        listed, ordered = "a list of 200,000 routes", "20,000 order lines and a rate card"
        for name, book, flags in (
            (listed, routes, ["read"]),
            (listed, routes, ["read", "--save-recipe", saved]),
            (listed, routes, ["read", "--recipe", saved]),
            (ordered, orders, ["run", "--recipe", stated, "--no-paradox"]),
            (ordered, orders, ["run", "--recipe", stated]),
        ):
            fresh = Path(book).with_suffix(".dtp.xlsx")
            seconds, memory = timed("-m", "dtp_xl", *flags, book, runs=3, fresh=fresh)
            command = " ".join(flag for flag in flags if flag not in (saved, stated))
            yield [f"`{command}`", name, f"{seconds:.2g} s", f"{memory:.0f} MB"]
