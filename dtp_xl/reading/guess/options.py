"""The options that a table's caption proposes. After this, nothing reads the caption."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dtp_xl import cures
from dtp_xl.reading import words
from dtp_xl.reading.guess.names import item_labels
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.candidate import RoleUse, units_in
from dtp_xl.reading.roles.marks import Mark, is_a_list, marks_of
from dtp_xl.reading.roles.measures import unit_in
from dtp_xl.reading.roles.rules import closing_notes, is_single, is_worded
from dtp_xl.reading.roles.sites import Sites, is_named_in
from dtp_xl.reading.roles.units import lengths_per_distance, number_in_text, share_factor
from dtp_xl.reading.units.vocabulary import sizes
from dtp_xl.recipe.catalogue import STOCK
from dtp_xl.recipe.compile.lines import has_repeats
from dtp_xl.recipe.options import ADD, LEAST, PERIOD
from dtp_xl.sheets.text import NO, YES
from dtp_xl.sheets.values import Fault, ValueReader
from dtp_xl.sheets.view import Content
from dtp_xl.wording import number

Stated = dict[str, Any]  # options; and "value" or "times", which are the piece's
_SHARES = "surcharge", "duty", "markup", "loss", "yield", "fill-rate"


class Proposals:
    """`keys` has the recipe's name for each of the costs' dimensions."""

    def __init__(
        self,
        assignment: Assignment,
        keys: dict[int, str],
        reader: ValueReader,
        notes: list[str],
        maximize: bool,
    ) -> None:
        self._assignment, self._candidate, self._costs = (
            assignment,
            assignment.candidate,
            assignment.costs,
        )
        self._keys, self._reader, self._notes = keys, reader, notes
        self._is_profit = maximize and not assignment.with_role("price", "sale")

    def options(self, use: RoleUse, part: Placement) -> Stated:
        proposers: list[tuple[tuple[str, ...], Callable[[RoleUse, Placement], Stated]]] = [
            (("most", "least", "charge"), self._for_each_route),
            (("least", "charge", "threshold", "budget"), self._for_each_period),
            (("moq", "load", "band"), self._for_each_lane),
            (("partners", "min-partners"), self._for_each_destination),
            (("cost",), self._when_paid),
            (("cost", "credit", "levy", "surcharge", "duty", "markup"), self._off_the_profits),
            (_SHARES, self._as_shares),
            (("multiplier",), self._as_a_rate),
            (("cap", "budget", "average", "levy"), self._in_the_measures_unit),
            (("closed", "open"), self._closed),
            (("allowed",), self._allowed),
            (("single",), self._single),
            ((*STOCK, "loss", "yield", "sites", "min-sites", "exact-sites"), self._at_named_sites),
            (("opening", "safety", "closing"), self._without_zeros),
            (("holding",), self._per_period_kept),
            (("ceiling",), self._lowest),
            (("most", "throughput", "ceiling", "room", "budget"), self._minus_one),
        ]
        stated: Stated = {}
        for roles, propose in proposers:
            stated |= propose(use, part) if use.role in roles else {}
        return stated

    def _for_each_route(self, use: RoleUse, _: Placement) -> Stated:
        return {} if use.over else {"each": tuple(self._keys.values())}

    def _for_each_destination(self, use: RoleUse, _: Placement) -> Stated:
        return {} if use.over else {"each": ("destination",)}

    def _for_each_period(self, use: RoleUse, _: Placement) -> Stated:
        candidate = self._candidate
        is_open = candidate.period not in (None, *use.over) and (use.over or use.role == "budget")
        return {"per": PERIOD} if is_open and candidate.is_for_each_period(use.table) else {}

    def _for_each_lane(self, use: RoleUse, _: Placement) -> Stated:
        """What the costs tell apart does not travel together."""
        own = {k for part in self._costs.parts for k in part.over[2:]}
        return {
            "each": tuple(self._keys[k] for k in sorted(own - {*use.over, self._candidate.period}))
        }

    def _when_paid(self, use: RoleUse, _: Placement) -> Stated:
        is_on_leaving = words.mentions(use.table.name, words.COST_PART - words.MAKING)
        is_made = self._candidate.is_at_sources(use.parts[0]) and not is_on_leaving
        return {"missing": 0.0} | (
            {"paid": "made"} if is_made and self._assignment.with_role(*STOCK) else {}
        )

    def _off_the_profits(self, use: RoleUse, _: Placement) -> Stated:
        if not self._is_profit:
            return {}
        is_cost = words.mentions(use.name, words.COST_PART | words.LEVIES | _COST)
        is_cost &= not words.mentions(use.name, words.PROFIT)
        is_cost &= not words.mentions(self._costs.table.name, _COST)
        # A credit on a cost is a gain, and any other is a discount that is given.
        return {"subtract": is_cost != (use.role == "credit")}

    def _as_shares(self, use: RoleUse, _: Placement) -> Stated:
        factor = share_factor(use.parts[0])
        return {} if factor == 1 else {"times": [factor]}

    def _as_a_rate(self, use: RoleUse, part: Placement) -> Stated:
        scale = lengths_per_distance(use.table, self._costs.table)
        return {"scale": scale, "number_in_text": number_in_text(part)}

    def _in_the_measures_unit(self, use: RoleUse, _: Placement) -> Stated:
        assert use.measure is not None
        measure = use.measure.table
        ours, theirs = unit_in(measure.name), unit_in(use.table.name)
        is_said = measure.factor is not None or use.table.factor is not None
        if is_said or not (ours and theirs) or ours == theirs:
            return {}
        if len(factors := sizes(ours, theirs)) != 1 and {ours, theirs} != {"day", "hour"}:
            text = f"is in {theirs}, but {measure} is in {ours}. Restate it, or give it a factor."
            self._reader.faults.append(Fault(use.table.area, text))
            return {}
        self._notes.append(f"For {use.table}, 1 {ours} is {number(factors[0])} {theirs}.")
        return {"scale": factors[0]}

    def _closed(self, use: RoleUse, part: Placement) -> Stated:
        yes, no = (words.SHUT, words.OPEN) if use.role == "closed" else (words.OPEN, words.SHUT)
        if use.role == "closed" and (notes := closing_notes(part)):
            return self._marked(part, marks_of(part, notes, words.OPEN | YES) == Mark.YES, ADD)
        return self._marked(part, marks_of(part, yes, no) >= Mark.YES, ADD)

    def _minus_one(self, use: RoleUse, part: Placement) -> Stated:
        """As scripts write it where there is no limit."""
        if set(part.numbers[part.numbers < 0].tolist()) != {-1}:
            return {}
        self._notes.append(f"In {part.table}, -1 is read as no limit.")
        return {"none": (-1.0,)}

    def _allowed(self, use: RoleUse, part: Placement) -> Stated:
        marks, first = marks_of(part, words.OPEN, words.SHUT), use.parts[0]
        stated = self._marked(part, marks == Mark.YES, LEAST)
        # Beside "No", a blank is the ordinary case. Beside "Yes" or 1, it is a no.
        if Mark.BLANK in marks and (Mark.NO not in marks or part.stated.any()):
            stated["means"] = stated["means"] | {"": 0.0}
        is_whole = is_a_list(first) and (first.is_on_routes or not self._costs.is_network)
        return stated if is_whole else stated | {"missing": 1.0}

    def _single(self, use: RoleUse, part: Placement) -> Stated:
        stated = {"value": 1.0}
        if not is_worded(part):
            stated = self._marked(part, is_single(part), ADD if part.over else LEAST)
        return stated | ({"at": "customers"} if self._costs.is_network and not use.over else {})

    def _marked(self, part: Placement, is_yes: np.ndarray, repeats: str) -> Stated:
        """With what each of its words means, where that is no plain yes or no."""
        if is_a_list(part):
            return {"value": 1.0 if is_yes.all() else 0.0, "means": {}}
        cells, means = part.cells, {}
        codes = (cells.of(cells.view.values) + 1j * cells.of(cells.view.kinds)).ravel()
        for place in np.unique(codes, return_index=True)[1].tolist():
            row, column = divmod(place, part.shape[1])
            key = cells.view.key(cells.rows[row], cells.columns[column])
            plain = {*YES, "1"} if is_yes[place] else {*NO, "0"}
            if cells.roles[row, column] != Content.BLANK and key not in plain:
                means[key] = float(is_yes[place])
        return {"means": means} | self._if_repeated(part, repeats)

    def _if_repeated(self, part: Placement, repeats: str) -> Stated:
        return {"repeats": repeats} if has_repeats(part.keys(self._costs.dimensions)) else {}

    def _lowest(self, use: RoleUse, part: Placement) -> Stated:
        return {"repeats": LEAST} if len(use.parts) > 1 else self._if_repeated(part, LEAST)

    def _at_named_sites(self, use: RoleUse, _: Placement) -> Stated:
        """Such as the depots, for "Holding cost at depots"."""
        if use.over[:1] in ((0,), (1,)):
            return {}
        if not self._costs.is_network:
            destinations = self._costs.dimensions[self._candidate.ends[1]]
            is_there = use.role in STOCK and is_named_in(destinations.axes[0], use.table.name)
            return {"each": ("destination",)} if is_there else {}
        sites = Sites(self._costs)
        if (named := sites.named_by(use.table)) is None:
            return {}
        for kind, own in (("hubs", sites.hubs), ("plants", sites.send & ~sites.receive)):
            if np.array_equal(named, own):
                return {"at": kind}
        places = item_labels(self._assignment, 0, 0)
        return {"at": tuple(places[place] for place in np.flatnonzero(named).tolist())}

    def _without_zeros(self, _: RoleUse, part: Placement) -> Stated:
        """A stock of 0 does not say that a site can keep goods."""
        return {"none": (0.0,)} if (part.readable & (part.numbers == 0)).any() else {}

    def _per_period_kept(self, use: RoleUse, part: Placement) -> Stated:
        units, area = [own.unit for own in units_in(use.parts[0], True)], use.table.area
        if any(unit.is_share for unit in units):
            text = "is a percentage. Type what it costs to keep one unit for one period."
            self._reader.faults.append(Fault(area, text))
        stated, own = units[0].period, self._candidate.period_length
        if stated in ("", own) or use.table.factor is not None:
            return {}
        if len(factors := sizes(own, stated)) != 1:
            text = f"is per {stated}, but stock is kept by the {own}."
            self._reader.faults.append(Fault(area, f"{text} {cures.FACTOR.flags}"))
            return {}
        self._notes.append(
            f"{use.table} is per {stated}, so a {own} costs {number(factors[0])} times that."
        )
        return {"times": [factors[0]]}


_COST = frozenset({"cost", "costs"})
