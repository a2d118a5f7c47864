"""Finds a network among the sums: rows such that each cell leaves one and enters another."""

from collections import defaultdict
from dataclasses import dataclass

from dtp_xl.reading.solver.sums import Sum


@dataclass(frozen=True, eq=False)
class Node:
    """`sign` turns the sum into the net outflow, unless its whole `group` runs backwards."""

    sum: Sum
    sign: int
    group: int


class _Network:
    """Nodes that share a leg count it with opposite signs, which ties their directions."""

    def __init__(self) -> None:
        self.sums: list[Sum] = []
        self._ends: dict[int, list[int]] = defaultdict(list)
        self._signs: list[int] = []
        self._groups: list[int] = []
        self._members: dict[int, list[int]] = {}

    def needs(self, one: Sum) -> dict[int, int] | None:
        """Per group that it touches, the sign that it must have; None if it does not fit."""
        wanted: dict[int, int] = {}
        for column, weight in one.weights.items():
            ends = self._ends[column]
            if len(ends) > 1:
                return None
            for end in ends:
                alike = weight * self.sums[end].weights[column] > 0
                sign = -self._signs[end] if alike else self._signs[end]
                if wanted.setdefault(self._groups[end], sign) != sign:
                    return None
        return wanted

    def add(self, one: Sum) -> None:
        if (wanted := self.needs(one)) is None:
            return
        place = len(self.sums)
        home = max(wanted, key=lambda group: len(self._members[group]), default=place)
        self.sums.append(one)
        self._signs.append(wanted.get(home, 1))
        self._groups.append(home)
        self._members.setdefault(home, []).append(place)
        for column in one.weights:
            self._ends[column].append(place)
        for group in wanted.keys() - {home}:
            for member in self._members[group]:
                self._signs[member] *= wanted[group] * wanted[home]
                self._groups[member] = home
            self._members[home] += self._members.pop(group)

    def nodes(self) -> list[Node]:
        nodes = map(Node, self.sums, self._signs, self._groups)
        return sorted(nodes, key=lambda node: node.sum.stated.cell)


def find_nodes(sums: list[Sum]) -> list[Node]:
    """Net flows have the first claim, then what must be met, and then capacities."""
    network = _Network()
    nets = [one for one in sums if one.is_net]
    stated = defaultdict(list)
    for one in sums:
        stated[one.stated.family].append(one)
    for one in sorted(
        nets, key=lambda o: (-len(stated[o.stated.family]), not o.row.exact, -len(o.weights))
    ):
        network.add(one)
    # What one side of a hub adds up is its throughput, and no place of its own.
    throughputs = {
        frozenset(column for column, weight in one.weights.items() if weight * side > 0)
        for one in network.sums
        for side in (1, -1)
    }
    among_nets = {one.stated.family for one in network.sums}
    plain = [one for one in sums if not one.is_net]

    def is_sure(one: Sum) -> bool:
        firm = one.lower > 0 and one.columns not in throughputs and one.row.exact
        return one.stated.family in among_nets or bool(one.stated.captioned) or firm

    def claim(one: Sum) -> tuple[bool, bool, bool, int, float]:
        joins = len(network.needs(one) or ()) > 1  # as a lane's limit joins the products
        alone = len(stated[one.stated.family]) == 1  # as a side constraint is
        return one.columns in throughputs, joins, alone, -len(one.weights), one.upper

    for stage in (is_sure, lambda one: one.lower > 0 and len(one.weights) > 1, lambda one: True):
        for one in sorted(filter(stage, plain), key=claim):
            lone = len(one.weights) == 1 or is_sure(one)
            if one.columns not in throughputs or lone or one.row.exact:
                network.add(one)
        plain = [one for one in plain if not stage(one)]
    return network.nodes()
