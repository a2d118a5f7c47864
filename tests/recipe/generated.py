"""Seeded problems as CSV files with a recipe, using the roles and keys that the oracle knows."""

import csv
import itertools
import random
import string

import tomlkit

ENDS = "source", "destination"


class Case:
    """With `nonsense`, every header and file has a made-up name."""

    def __init__(self, seed, nonsense=False):
        self.rng, self._namer = random.Random(seed), random.Random(seed) if nonsense else None
        self.sheets, self.figures, self.lookups, self.settings = {}, [], [], {}
        self._names = {}
        rng = self.rng
        self.items = {
            "source": [f"Plant {n}" for n in range(rng.randint(2, 4))],
            "destination": [str(100 + n) for n in range(rng.randint(2, 5))],
        }
        self.kind = rng.choice(["plain", "choices", "network", "stock", "zones", "card"])
        if self.kind in ("plain", "network", "stock") and rng.random() < 0.4:
            self.items["product"] = ["Steel", "Glass"]
        if self.kind == "stock":
            self.items["period"] = ["Wk 9", "Wk 10", "Wk 11"]
        self.further = [axis for axis in self.items if axis not in ENDS]
        self._add_amounts()
        getattr(self, f"_{self.kind}")()

    def caption(self, text):
        if self._namer is None:
            return text
        made_up = "".join(self._namer.choices(string.ascii_lowercase, k=7))
        return self._names.setdefault(text, made_up)

    def table(self, role, caption, axes, figure, keep=1.0, lines=None, **keys):
        """As a list or as a grid, perhaps in another unit and among rows that do not count."""
        rng, sheet = self.rng, self.caption(f"{caption} {len(self.sheets)}")
        lines = lines or list(itertools.product(*(self.items[axis] for axis in axes)))
        lines = [line for line in lines if rng.random() < keep] or lines[:1]
        scale = rng.choice([1, 1, 10]) if not isinstance(figure(), str) else 1
        figures = {line: figure() * scale for line in lines}
        keys |= {"over": scale} if scale != 1 else {}
        headers = [self.caption(axis.title()) for axis in axes]
        entry = {"role": role, "sheet": sheet, "by": dict(zip(axes, headers, strict=True))}
        if len(axes) > 1 and rng.random() < 0.4:
            across = list(dict.fromkeys(line[-1] for line in lines))
            rows = [[*headers[:-1], *across]]
            for start in dict.fromkeys(line[:-1] for line in lines):
                rows.append([*start, *(figures.get((*start, item), "") for item in across)])
            del entry["by"][axes[-1]]
            entry |= {"columns": across, "across": axes[-1]}
        else:
            header, status = self.caption(caption), self.caption("Status")
            rows = [[status, header, *headers], *(["Live", f, *k] for k, f in figures.items())]
            entry["column"] = header
            if rng.random() < 0.3:
                rows.insert(rng.randint(1, len(rows)), ["Old", 77, *lines[0]])
                entry |= rng.choice([{"where": {status: "live"}}, {"unless": {status: ["Old"]}}])
        self.sheets[sheet] = [*[[self.caption("Export")], []] * rng.randint(0, 1), *rows]
        self.figures.append(entry | keys)

    def between(self, low, high):
        return lambda: self.rng.randint(low, high)

    def yes_or_no(self, share):
        return lambda: "yes" if self.rng.random() < share else "no"

    def _add_amounts(self):
        sense = self.rng.choice([{}, {"sense": "<="}])
        self.table("demand", "Demand", ["destination", *self.further], self.between(5, 20))
        if self.kind == "stock" or self.rng.random() < 0.85:
            self.table("supply", "Supply", ["source", *self.further], self.between(60, 90), **sense)

    def _some(self, *rules):
        for rule in self.rng.sample(rules, self.rng.randint(0, 3)):
            rule()

    def _plain(self):
        self.table("cost", "Rate", ENDS, self.between(1, 30))
        self._some(
            lambda: self.table("cost", "Making", ["source"], self.between(1, 9), name="Making"),
            lambda: self.table("cost", "Toll", ENDS, self.between(1, 9), 0.5, name="T", missing=0),
            lambda: self.table("most", "Lane limit", ENDS, self.between(5, 30), 0.5),
            lambda: self.table("least", "Commitment", ["source"], self.between(1, 4), 0.5),
            lambda: self.table("closed", "Shut", ENDS, self.yes_or_no(0.15)),
            lambda: self.table("allowed", "Approved", ENDS, self.yes_or_no(0.9), 0.95),
            lambda: self.table("multiplier", "Index", ["source"], self.between(1, 3), of="Cost"),
            self._budget,
            self._penalty,
        )

    def _budget(self):
        by = self.rng.choice([["source"], [*ENDS], *([axis] for axis in self.further)])
        self.table("measure", "Hours each", by, self.between(1, 3), name="Hours")
        self.table("budget", "Hours", ["source"], self.between(40, 150), of="Hours")

    def _penalty(self):
        self.table("penalty", "Lost sale", ["destination"], self.between(5, 25))
        if self.rng.random() < 0.5:
            self.figures.append({"role": "fill-rate", "value": 0.5})

    def _choices(self):
        self.table("cost", "Rate", ENDS, self.between(1, 30))
        self.table("charge", "Fixed cost per month", ["source"], self.between(20, 200))
        count = self.rng.choice(["sites", "min-sites", "exact-sites"])
        self._some(
            lambda: self.figures.append({"role": count, "value": 2}),
            lambda: self.table("open", "Must open", ["source"], self.yes_or_no(0.4)),
            lambda: self.table("single", "Sole", ["destination"], self.yes_or_no(0.6)),
            lambda: self.table("partners", "Most served", ["source"], self.between(2, 3)),
            lambda: self.table("charge", "Lane fee", ENDS, self.between(5, 40), name="Lane fee"),
            self._partners,
            self._trucks,
        )

    def _partners(self):
        self.table("moq", "Smallest drop", ["source"], self.between(1, 2))
        self.table("min-partners", "Fewest", ["destination"], self.between(1, 2))

    def _trucks(self):
        self.table("trip", "Per truck", ENDS, self.between(5, 50))
        self.figures.append({"role": "load", "value": self.rng.randint(6, 12)})

    def _network(self):
        self.settings["network"] = True
        hubs, (plants, stores) = ["Hub A", "Hub B"], (self.items[end] for end in ENDS)
        for starts, ends in ((plants, hubs), (hubs, stores)):
            lines = list(itertools.product(starts, ends))
            self.table("cost", "Leg", ENDS, self.between(1, 20), lines=lines)
        at_hubs, end = [(hub,) for hub in hubs], self.rng.choice(ENDS)
        self._some(
            lambda: self.table("most", "Room", [end], self.between(60, 120), lines=at_hubs),
            lambda: self.table("charge", "Rent", [end], self.between(20, 300), lines=at_hubs),
            lambda: self.table(
                "cost", "Handling", [end], self.between(1, 5), lines=at_hubs, name="H", missing=0
            ),
        )

    def _stock(self):
        self.table("cost", "Rate", [*ENDS, "period"], self.between(1, 30))
        self.table("holding", "Holding", ["source"], self.between(0, 3))
        kept = ["source", *self.further[:-1]]
        if self.rng.random() < 0.5:
            self.table("opening", "On hand", kept, self.between(1, 4))
        if self.rng.random() < 0.5:
            self.table("room", "Room", kept, self.between(5, 30))
        self.table("most", "Line limit", ["source", "period"], self.between(30, 90), 0.5)

    def _zone_of_each(self):
        self.items["zone"] = ["North", "South"]
        sheet, headers = self.caption("Master"), [self.caption(h) for h in ("Store", "Area")]
        zones = itertools.cycle(self.items["zone"])
        self.sheets[sheet] = [headers, *([s, next(zones)] for s in self.items["destination"])]
        lookup = {"sheet": sheet, "from": {"destination": headers[0]}, "to": {"zone": headers[1]}}
        self.lookups.append(lookup)

    def _zones(self):
        self._zone_of_each()
        self.items["carrier"] = ["Velmo", "Tarn"]
        self.table("cost", "Rate", ["source", "carrier", "zone"], self.between(1, 30), 0.9)
        self._some(
            lambda: self.table("most", "Zone limit", ["source", "zone"], self.between(15, 50)),
            lambda: self.table("most", "Carrier limit", ["carrier"], self.between(30, 80)),
            lambda: self.table("penalty", "Lost sale", ["destination"], self.between(5, 25)),
        )

    def _card(self):
        self._zone_of_each()
        sheet = self.caption("Card")
        headers = [self.caption(h) for h in ("Source", "Zone", "From", "To", "Least", "Rate")]
        lanes = itertools.product(self.items["source"], self.items["zone"])
        bands = itertools.product(lanes, [(0, 10), (10, 15), (15, 99)])
        figures = self.between(20, 90), self.between(1, 9)
        self.sheets[sheet] = [headers, *([*k, *band, *(f() for f in figures)] for k, band in bands)]
        self.figures.append(
            {
                "role": "cost",
                "sheet": sheet,
                "column": headers[-1],
                "by": {"source": headers[0], "zone": headers[1]},
                "shipment": dict(zip(("from", "to", "minimum"), headers[2:5], strict=True)),
            }
        )

    def written(self, folder):
        """The recipe's path, and those of the files."""
        folder.mkdir(exist_ok=True)
        for name, rows in self.sheets.items():
            with open(folder / f"{name}.csv", "w", newline="", encoding="utf-8") as stream:
                csv.writer(stream).writerows(rows)
        parts = {"settings": self.settings, "figures": self.figures, "lookups": self.lookups}
        recipe = folder / "plan.toml"
        recipe.write_text(tomlkit.dumps({"recipe": 1} | {k: v for k, v in parts.items() if v}))
        return recipe, [folder / f"{name}.csv" for name in self.sheets]
