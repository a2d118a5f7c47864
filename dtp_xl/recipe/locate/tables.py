"""Makes the entries' cells the compiler's tables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.recipe.catalogue import AMOUNTS, COSTS, FACTORS, ROLES, VARIANTS, By
from dtp_xl.recipe.locate.axes import AxisItems
from dtp_xl.recipe.locate.block import Block
from dtp_xl.recipe.locate.blocks import Blocks, is_across, table_name
from dtp_xl.recipe.locate.labels import Labels, item_key, part_of
from dtp_xl.recipe.located import ENDS, Card, Factor, Located, Piece, RoleTable
from dtp_xl.recipe.options import HANDLED, PARALLEL
from dtp_xl.recipe.recipe import Entry, as_list, nearest, text_of
from dtp_xl.sheets.text import YES, parse_numeral
from dtp_xl.sheets.values import holding, quoted
from dtp_xl.wording import listing

CURRENCY = "currency"  # beside exchange rates, it says what a figure is in and is no dimension
BAND_STARTS = "from "  # among the labels of a rate card, where the bands run across
_TERMS = *COSTS, "coordinates", "credit", "levy", "surcharge", "duty", "markup"
_ASKS_FOR_GOODS = "least", "open", "min-partners", "safety", "closing"
_OF_TABLES = "per", "each", "paid", "subtract", "of", "scale", "part", "on", "at"


def without_tags(blocks: Sequence[Block]) -> tuple[list[Block], dict[Entry, dict[str, Labels]]]:
    """Takes out the labels that are no axis: a figure's currency, and a rate card's bands."""
    has_rates = any(b.entry.role in FACTORS[1:] and CURRENCY in b.labels for b in blocks)
    found, tags = [], defaultdict[Entry, dict[str, Labels]](dict)
    for block in blocks:
        labels, entry = dict(block.labels), block.entry
        if has_rates and CURRENCY in labels:
            tags[entry][CURRENCY] = labels.pop(CURRENCY)
        if is_across(entry, entry.keys.get("shipment", {}).get("from", "?")):
            tags[entry][BAND_STARTS] = labels.pop(entry.keys["across"].strip().casefold())
        found.append(replace(block, labels=labels))
    return found, tags


def with_ways_back(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield block
        if block.entry.keys.get("both_ways"):
            if not set(ENDS) <= block.labels.keys():
                block.entry.refuse("both_ways is for figures by source and destination. Drop it.")
            turned = {end: block.labels[other] for end, other in (ENDS, ENDS[::-1])}
            yield replace(block, labels=block.labels | turned, is_mirror=True)


class Tables:
    """`known` has the axes, and may have tables already. `notes` say which rows were left out."""

    def __init__(
        self,
        known: Located,
        items: AxisItems,
        finder: Blocks,
        blocks: Sequence[Block],
        tags: dict[Entry, dict[str, Labels]],
    ) -> None:
        self._known, self._items, self._finder, self._tags = known, items, finder, tags
        self.notes: list[str] = []
        terms = {item_key(table_name(b.entry)) for b in blocks if b.entry.role in _TERMS}
        terms |= {item_key(table.name) for table in known.tables if table.role in _TERMS}
        self._scalers = [block for block in blocks if _scales_others(block, terms)]
        self._made: dict[Block, RoleTable | None] = {}
        self._applied: set[tuple[Block, str]] = set()
        self.tables = self._tables([block for block in blocks if block not in self._scalers])
        self._check_all_applied()
        self.tables += [table for table in dict.fromkeys(self._made.values()) if table]

    def _tables(self, blocks: Sequence[Block]) -> list[RoleTable]:
        groups: dict[object, list[Block]] = defaultdict(list)
        for block in blocks:
            groups[_table_key(block)].append(block)
        return [self._table(own) for own in groups.values()]

    def _table(self, blocks: Sequence[Block]) -> RoleTable:
        entry, pieces = blocks[0].entry, [self._piece(block) for block in blocks]
        role = "cost" if entry.role in COSTS else entry.role
        if role == "cost":
            stated = {key: own for p in pieces[::-1] for key, own in p.options.stated().items()}
            shared = {key: stated[key] for key in (*_OF_TABLES, "missing") if key in stated}
            if shared.get("on") == HANDLED:
                shared.setdefault("missing", 0.0)
            if "missing" in shared and any(piece.card for piece in pieces):
                own = next(b.entry for b in blocks if b.entry.keys.keys() & {"missing", "on"})
                own.refuse("it is in one table with a rate card. Give it a name of its own.")
            parallel = [piece for piece in pieces if piece.options.repeats == PARALLEL]
            for block, piece in zip(blocks, pieces, strict=True):
                if parallel and piece not in parallel and set(piece.over) < set(parallel[0].over):
                    block.entry.refuse(
                        f"it is in one table with {parallel[0].title}, so it would be a parallel "
                        "route beside each of those. To add the two up, give it a name of its own."
                    )
            pieces[0] = replace(pieces[0], options=replace(pieces[0].options, **shared))
        header = blocks[0].header if "value" not in entry.keys else ""
        return RoleTable(role, table_name(entry) or header or role.capitalize(), pieces)

    def _piece(self, whole: Block) -> Piece:
        entry, places = whole.entry, self._items.places
        self._check_axes(whole)
        axes = sorted(whole.labels, key=places.__getitem__)
        items = [self._items.of(axis, whole.labels[axis]) for axis in axes]
        rows, columns = self._known_lines(whole, dict(zip(axes, items, strict=True)))
        block = whole.taken(rows, columns)
        tags = {key: own.taken(rows, columns) for key, own in self._tags[entry].items()}
        keys, options = entry.keys, entry.options
        if keys.get("both_ways"):  # half of such a table is blank, and that closes nothing
            options = replace(options, none=(*options.none, ""))
        return Piece(
            entry.role,
            block.title,
            block.cells,
            tuple(places[axis] for axis in axes),
            tuple(part_of(own, rows, columns) for own in items),
            options,
            keys.get("value"),
            list(self._factors(block, tags)),
            signs=block.beside[keys["signs"]] if "signs" in keys else None,
            latest=block.beside[text_of(keys["latest"])] if "latest" in keys else None,
            card=_card(block, tags) if "shipment" in keys else None,
            lines=tuple([own.cells] if (own := block.labels[axis]).cells else [] for axis in axes),
            entry=entry.label,
            is_named="name" in keys,
            is_mirror=block.is_mirror,
        )

    def _check_axes(self, block: Block) -> None:
        entry, known, places = block.entry, self._known, self._items.places
        for axis in (axis for axis in (*block.labels, *entry.options.each) if axis not in places):
            entry.refuse(f"the problem has no axis {quoted(axis)}. {nearest(axis, places)}")
        if entry.options.per == "period" and known.period is None:
            entry.refuse('per = "period" needs an entry by period. Add that axis, or drop per.')
        if entry.role == "cost" and entry.options.each and "shipment" not in entry.keys:
            entry.refuse("a cost takes each only as a rate card, with shipment. Drop each.")
        over = {places[axis] for axis in (*block.labels, *entry.options.each)}
        ends, by = set(known.roots(sorted(over))) & {0, 1}, ROLES[entry.role].by
        fits = {
            By.ANY: True,
            By.SOME: bool(over),
            By.NONE: not over,
            By.SOURCE: ends == {0},
            By.DESTINATION: ends == {1},
            By.ONE_END: len(ends) == 1,
            By.NO_LANE: len(ends) < 2,
            By.NO_SOURCE: ends <= {1} or (known.settings.network and len(ends) == 1),
            By.PLACE: over in ({0}, {1}),
            By.EVERY: set(known.base) <= over,
        }
        if not fits[by]:
            own = listing(list(block.labels)) or "no axis"
            entry.refuse(f"it is by {own}, but this role goes by {by}. Correct by.")
        if known.settings.network and entry.options.on and len(ends) == 1 and not over & ends:
            entry.refuse(
                'on = "handled" is for figures by place. By a lookup\'s axis, they are on what '
                "leaves if the lookup is from source, and on what arrives if from destination. "
                "Drop on."
            )
        is_direct = entry.role in AMOUNTS and bool(over & {0, 1}) and len(ends) == 1
        if known.settings.network and entry.role in AMOUNTS and not is_direct:
            entry.refuse('in a network, amounts are by place. Give it the role "most" or "least".')

    def _known_lines(self, block: Block, items: dict[str, np.ndarray]) -> list[np.ndarray]:
        """The rows and the columns whose labels the problem has."""
        kept = [np.ones(size, bool) for size in block.shape]
        for axis, own in items.items():
            if not (unknown := np.flatnonzero(own < 0)).size:
                continue
            labels = block.labels[axis]
            texts = [quoted(labels.texts[k]) for k in dict.fromkeys(labels.items.ravel()[unknown])]
            cell, known = labels.cell(int(unknown[0])), self._items.axes[self._items.places[axis]]
            side = int(own.shape[1] > 1)
            kept[side] &= own.ravel() >= 0
            asks = block.entry.role in _ASKS_FOR_GOODS and _has_more_than_0(block, own < 0)
            if not kept[side].any() or asks:
                first = labels.texts[labels.items.ravel()[unknown[0]]]
                block.entry.refuse(
                    f"{cell or 'it'} names {texts[0]}, which is no {axis} of the problem. "
                    f"{nearest(first, known.labels[:5000])} Make the spelling match.",
                    cell,
                )
            if not block.is_mirror and block.entry.role not in FACTORS:
                self.notes.append(
                    f"{block.title} has figures for {listing(texts, 4)}, which no cost or amount "
                    f"has as a {axis}. They are left out."
                )
        return [np.flatnonzero(own) for own in kept]

    def _factors(self, block: Block, tags: dict[str, Labels]) -> Iterator[Factor]:
        entry = block.entry
        names: list[tuple[str, int]] = []
        for key, power in (("times", 1), ("over", -1)):
            for by in as_list(entry.keys.get(key)):
                if by == 0 and power < 0:
                    entry.refuse("over is 0, which nothing can be divided by. Give another number.")
                if not isinstance(by, str):
                    yield Factor(float(by), power)
                elif self._finder.names_a_factor(entry, by):
                    names.append((item_key(by), power))
                else:
                    yield Factor(block.beside[by], power)
        own, done = {item_key(table_name(entry)), entry.role}, set()
        for scaler in (one for one in self._scalers if one.entry is not entry):
            of = {item_key(name) for name in scaler.entry.options.of}
            name, is_rates = (
                item_key(table_name(scaler.entry)),
                CURRENCY in self._tags[scaler.entry],
            )
            powers = [power for key, power in names if key == name]
            if of & own or (is_rates and not of and CURRENCY in tags and entry.role not in FACTORS):
                powers.append(-1 if scaler.entry.role in ("divisor", "inverse-exchange") else 1)
            if powers:
                self._applied.update((scaler, key) for key in ("", *of & own))
            for power in powers if _table_key(scaler) not in done else ():
                if is_rates:
                    yield from self._by_currency(block, tags.get(CURRENCY), scaler, power)
                else:
                    yield Factor(self._scaler(scaler), power)
            done.add(_table_key(scaler))

    def _alike(self, scaler: Block) -> list[Block]:
        return [one for one in self._scalers if _table_key(one) == _table_key(scaler)]

    def _scaler(self, scaler: Block) -> RoleTable:
        if scaler not in self._made:
            self._made[scaler] = None
            self._made[scaler] = replace(self._table(self._alike(scaler)), role="factor")
        if (table := self._made[scaler]) is None:
            scaler.entry.refuse("it is multiplied by itself, by way of other factors. Drop one.")
        return table

    def _by_currency(
        self, block: Block, currencies: Labels | None, scaler: Block, power: int
    ) -> Iterator[Factor]:
        if currencies is None:
            block.entry.refuse('exchange rates need its currency. Add for = { currency = "USD" }.')
        for item in currencies.in_order():
            pieces = []
            for rates in self._alike(scaler):
                own = self._tags[rates.entry][CURRENCY]
                is_own = np.array([key == currencies.keys[item] for key in own.keys])[own.items]
                if (is_own := np.broadcast_to(is_own, rates.shape)).any():
                    lines = (np.flatnonzero(is_own.any(axis=k)) for k in (1, 0))
                    pieces.append(self._piece(rates.taken(*lines)))
            if not pieces:
                cell = currencies.cell_of(item)
                block.entry.refuse(
                    f"{cell or 'it'} is in {quoted(currencies.texts[item])}, for which "
                    f"{scaler.title} has no rate. Add it there; the common currency's is 1.",
                    cell,
                )
            table = RoleTable(scaler.entry.role, table_name(scaler.entry) or scaler.header, pieces)
            self._made[replace(scaler)] = table
            yield Factor(table, power, currencies.items == item)

    def _check_all_applied(self) -> None:
        names = {table.name for table in self.tables}
        for scaler in self._scalers:
            for name in scaler.entry.options.of:
                if (scaler, item_key(name)) not in self._applied:
                    cure = nearest(name, names)
                    scaler.entry.refuse(f"of is {quoted(name)}, which is no entry's name. {cure}")
            if (scaler, "") not in self._applied:
                scaler.entry.refuse(
                    "nothing is multiplied by it. Under of, give the name of the entry that it is "
                    "for, or give its own name under that entry's times or over."
                )


def _scales_others(block: Block, terms: set[str]) -> bool:
    """A multiplier of a term of the costs is the compiler's, since it can differ by route."""
    role, of = block.entry.role, {item_key(name) for name in block.entry.options.of}
    return role in FACTORS or (role in ("multiplier", "divisor") and not of <= terms)


def _table_key(block: Block) -> object:
    """Entries that agree in this are pieces of one table."""
    entry, name = block.entry, item_key(table_name(block.entry))
    if entry.role in COSTS:
        return "cost", name
    if entry.role in (*AMOUNTS, *VARIANTS):
        name = ""
    options = tuple(getattr(entry.options, key) for key in (*_OF_TABLES, "missing"))
    return entry.role, name, frozenset(block.labels), options


def _has_more_than_0(block: Block, chosen: np.ndarray) -> bool:
    if block.cells is None or "value" in block.entry.keys:
        return True
    return bool((((block.cells.numbers > 0) | holding(block.cells, sorted(YES))) & chosen).any())


def _card(block: Block, tags: dict[str, Labels]) -> Card:
    own = {key: block.beside.get(name) for key, name in block.entry.keys["shipment"].items()}
    if (bands := tags.get(BAND_STARTS)) is None:
        return Card(own.get("from"), own.get("to"), own.get("minimum"))
    starts = []
    for item, text in enumerate(bands.texts):
        if (numeral := parse_numeral(text)) is None:
            block.entry.refuse(
                f"{bands.cell_of(item)} heads a band with {quoted(text)}, which is no number. Say "
                f"where each band starts, as in columns = {{ {quoted(text)} = 0 }}."
            )
        starts.append(numeral.value())
    return Card(np.array(starts)[bands.items], own.get("to"), own.get("minimum"))
