"""Tells what a linear model's cells and constraints are: routes, margins, hubs, and the rest."""

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from itertools import pairwise

from dtp_xl.reading.solver.families import find_families, lines_of
from dtp_xl.reading.solver.linear_model import Constraints, NotShippingError, Row, cell_error
from dtp_xl.reading.solver.nodes import Node, find_nodes
from dtp_xl.reading.solver.stores import Store, find_stores
from dtp_xl.reading.solver.sums import Sum, sums_among
from dtp_xl.sheets.values import cell_list


@dataclass(frozen=True, eq=False)
class Structure:
    """It has `families` of sums, or the `nodes` of a network, or `stores` that link periods."""

    routes: list[int]
    switches: list[int]
    others: list[int]
    closed: frozenset[int]
    limits: list[Row]
    families: list[list[Sum]] = field(default_factory=list)
    nodes: list[Node] = field(default_factory=list)
    stores: list[Store] = field(default_factory=list)

    @property
    def is_simple(self) -> bool:
        """Whether every plan cell is a route from a source straight to a destination."""
        return not (self.nodes or self.switches or self.others)


def find_structure(constraints: Constraints) -> Structure:
    rows, closed = _tidied(constraints)
    if stores := find_stores(rows, constraints):
        return _with_stock(stores, rows, closed, constraints)
    binary, columns = constraints.binary, range(len(constraints.cells))
    providers = _providers(rows, constraints)
    # Binary cells are yes/no choices, unless nothing else could be the shipments.
    for switches in dict.fromkeys([binary, binary & providers]):
        sums = sums_among(rows, constraints, switches, providers - switches)
        ways = [_as_network(sums, complete=True), _as_families(sums, constraints)]
        found = min(filter(None, ways), key=partial(_amounts_left_out, sums), default=None)
        summed, families, nodes = (
            found or _as_network(sums, complete=False) or (frozenset(), [], [])
        )
        used = {one.stated for family in families for one in family}
        used |= {node.sum.stated for node in nodes}
        routes = _with_neighbours(set(summed), constraints, switches | providers, rows)
        structure = Structure(
            sorted(routes),
            sorted(switches),
            [column for column in columns if column not in routes and column not in switches],
            closed,
            [row for row in rows if row not in used and _says_something(row)],
            families,
            nodes,
        )
        if _ships(structure, constraints):
            return structure
    raise cell_error(
        constraints.areas[0],
        f"The model with its plan in {cell_list(constraints.areas)} is not a transportation "
        "problem: its constraints do not add up shipments by source and by destination, or balance "
        "them at places. dtp-xl solves only models that ship something.",
        NotShippingError,
    )


def _with_stock(
    stores: list[Store], rows: list[Row], closed: frozenset[int], constraints: Constraints
) -> Structure:
    periods = [period for store in stores for period in store]
    routes = {column for period in periods for column in period.inflows}
    balances = {period.stated for period in periods}
    return Structure(
        sorted(routes),
        sorted(constraints.binary),
        sorted(set(range(len(constraints.cells))) - routes - constraints.binary),
        closed,
        [row for row in rows if row not in balances and _says_something(row)],
        stores=stores,
    )


_Found = tuple[frozenset[int], list[list[Sum]], list[Node]]


def _amounts_left_out(sums: list[Sum], found: _Found) -> int:
    """How many of the sums that look most like margins or hubs would be mere limits."""
    used = {one for family in found[1] for one in family} | {node.sum for node in found[2]}
    likely = (one for one in sums if one.stated.captioned or one.row.exact or one.lower > 0)
    return sum(one not in used for one in likely)


def _as_network(sums: list[Sum], complete: bool) -> _Found | None:
    """`complete` asks that every leg runs between two constraints."""
    nodes = find_nodes(sums)
    ends: dict[int, int] = defaultdict(int)
    for node in nodes:
        for column in node.sum.weights:
            ends[column] += 1
    if not any(node.sum.is_net for node in nodes) or (complete and min(ends.values()) < 2):
        return None
    left_out = {c for one in sums if one.is_plain and len(one.weights) > 1 for c in one.weights}
    return None if complete and 2 * len(ends) <= len(left_out) else (frozenset(ends), [], nodes)


def _as_families(sums: list[Sum], constraints: Constraints) -> _Found | None:
    routes, families = find_families([one for one in sums if one.is_plain], constraints.cells)
    full = sum(sum(len(one.weights) for one in family) == len(routes) for family in families)
    if not families or (full < 2 and _is_network(find_nodes(sums))):
        return None
    return routes, families, []


def _is_network(nodes: list[Node]) -> bool:
    """Whether SUMIF gathers the legs by name, or else most of them run between two places."""
    if not any(node.sum.is_net for node in nodes):
        return False
    entries = [column for node in nodes for column in node.sum.weights]
    linked = len(entries) / len(set(entries)) - 1
    balanced = any(node.sum.is_net and node.sum.row.exact for node in nodes)
    several = sum(len(node.sum.weights) > 1 for node in nodes) > 1 and len(set(entries)) > 3
    named = all(node.sum.stated.label for node in nodes)
    return named or (several and linked > (0.5 if balanced else 0.8))


def _ships(structure: Structure, constraints: Constraints) -> bool:
    routes, cells = structure.routes, constraints.cells
    if structure.nodes:
        return len(structure.others) <= 2 * len(routes) and _is_network(structure.nodes)
    if not structure.families:
        return False
    weighted = [row for row in structure.limits if len(row.weights) > 1]
    if _is_a_rota(structure, weighted):
        return False
    full = [f for f in structure.families if sum(len(one.weights) for one in f) == len(routes)]
    several = [family for family in full if 1 < len(family) < len(routes)]
    bounding = [row for row in structure.limits if row.lower > 0 or row.upper < math.inf]
    if len(structure.families) > 1 and not weighted and structure.is_simple:
        return bool(several) or len(full) > 1 or not bounding
    if not several or len(structure.others) > 2 * len(routes):
        return False
    if len(structure.families) > 1:
        return len(full) > 1 or all(lines_of(family, cells) for family in structure.families)
    # One side alone is added up: it must ask for something, or weights must cross it.
    crossing = [row for row in weighted if all(row.columns & one.columns for one in several[0])]
    return all(one.lower > 0 for one in several[0]) or len(crossing) > 1


def _is_a_rota(structure: Structure, limits: list[Row]) -> bool:
    """Whether nothing is scarce, and each need adds up a run of shifts, perhaps round the clock."""
    rows = [*(one.row for family in structure.families for one in family), *limits]
    following = dict(pairwise([*structure.routes, structure.routes[0]]))
    are_runs = all(
        sum(following.get(c) not in row.weights for c in row.weights) < 2 for row in rows
    )
    overlap = sum(len(row.weights) > 1 for row in rows) > max(map(len, structure.families))
    return are_runs and overlap and all(row.upper == math.inf for row in rows)


def _tidied(constraints: Constraints) -> tuple[list[Row], frozenset[int]]:
    """The rows that say something, each sum once; and the cells that are held to 0."""
    same: dict[object, list[Row]] = defaultdict(list)
    closed, places = set[int](), set(constraints.cells)
    for row in constraints.rows:
        weights = set(row.weights.values())
        row = row.divided(weights.pop()) if len(weights) == 1 else row
        direct = len(row.weights) == 1 and row.cell in places
        if direct and row.upper == 0 >= row.lower and not row.columns <= constraints.binary:
            closed |= row.columns
        else:
            same[direct, frozenset(row.weights.items())].append(row)

    def both(first: Row, second: Row) -> Row:
        main, other = sorted((second, first), key=lambda one: (one.exact, one.lower, -one.upper))[
            ::-1
        ]
        lower, upper = max(first.lower, second.lower), min(first.upper, second.upper)
        looser = other.upper if other.upper > upper else math.inf
        return replace(
            main, lower=lower, upper=upper, ceiling=min(first.ceiling, second.ceiling, looser)
        )

    rows = []
    for row in (reduce(both, group) for group in same.values()):
        signed = min(row.weights.values()) < 0 or len(row.weights) == 1
        if row.upper < (row.lower if signed else max(row.lower, 0)):
            raise cell_error(
                row.cell,
                f"The limits on {row.cell} contradict each other, or ask for a negative amount. "
                "Change one of them.",
            )
        rows.append(row)
    # A demand of "0 or more" says nothing, but still belongs to its family.
    telling = {row.family for row in rows if _says_something(row)}
    return [row for row in rows if row.family in telling or row.captioned], frozenset(closed)


def _says_something(row: Row) -> bool:
    signed = min(row.weights.values()) < 0 or len(row.weights) == 1
    return row.lower > 0 or row.upper < math.inf or (signed and row.lower > -math.inf)


def _providers(rows: list[Row], constraints: Constraints) -> frozenset[int]:
    """The whole cells that make room for others, as in `shipped <= capacity * open`."""
    found: set[int] = set()
    for row in rows:
        if (row.lower > -math.inf) == (row.upper < math.inf):
            continue
        row = row if row.upper < math.inf else row.divided(-1)
        giving = {column: -weight for column, weight in row.weights.items() if weight < 0}
        taking = {weight for weight in row.weights.values() if weight > 0}
        if taking and giving.keys() <= constraints.whole:
            found |= {
                column
                for column, weight in giving.items()
                if weight not in taking or (column in constraints.binary and row.upper == 0)
            }
    return frozenset(found)


def _with_neighbours(
    routes: set[int], constraints: Constraints, apart: frozenset[int], rows: list[Row]
) -> set[int]:
    """With the cells that no sum holds, where they stand in one block with routes."""
    places = {cell: column for column, cell in enumerate(constraints.cells)}
    shared = {column for row in rows if len(row.weights) > 1 for column in row.weights}
    for area in constraints.areas:
        columns = {places[cell] for cell in area.cells()} - apart
        if 2 * len(columns & routes) >= len(columns):
            routes |= columns - shared
    return routes
