"""Costs that meet the amounts only through a master list, as zones meet customers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, permutations, product
from typing import Any

from dtp_xl.reading.dimensions import Dimension
from dtp_xl.reading.hints import PRICES, Hint
from dtp_xl.reading.partial import entry_of
from dtp_xl.reading.question import Choice
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Role, Statement
from dtp_xl.reading.tables.keyed.lists import Column, lists_on
from dtp_xl.reading.tables.table import LOOSE, Table, TableAxis
from dtp_xl.recipe.located import ENDS
from dtp_xl.recipe.recipe import VERSION, Recipe
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

NAME = "The reading through your lists"
MOST_TABLES, MOST_LINKS, MOST_WAYS = 3, 400, 3
_HINTS = {
    Role.COST: PRICES,
    Role.SUPPLY: {Hint.SUPPLY, Hint.CAPACITY},
    Role.DEMAND: {Hint.DEMAND, Hint.QUANTITY, Hint.AMOUNT},
}

Link = tuple[Column, Column]  # two columns of one list


@dataclass(frozen=True, eq=False)
class End:
    """The `places` of some amounts, and the axis of the costs that they meet, perhaps by a link."""

    amounts: Table
    places: TableAxis
    priced: TableAxis
    link: Link | None = None


@dataclass(frozen=True, eq=False)
class LookupPath:
    costs: Table
    ends: tuple[End, End]

    @property
    def choice(self) -> Choice:
        supply, demand = (end.amounts for end in self.ends)
        said = zip((self.costs, supply, demand), _HINTS, strict=True)
        text = (
            f"{self.costs} are the costs, {supply} is the supply, and {demand} the demand, with "
            f"{listing(list(self.links))}"
        )
        return Choice(
            text, [Statement.use(table.area, role) for table, role in said], is_likely=True
        )

    @property
    def links(self) -> Iterator[str]:
        for own, other in (end.link for end in self.ends if end.link):
            sheet = quoted(own.cells.view.sheet.name)
            yield f"the {quoted(other.header)} of each {quoted(own.header)} looked up in {sheet}"

    def recipe(self, tables: Sequence[Table]) -> Recipe:
        names = {
            axis: axis.name.casefold() or f"item {k}" for k, axis in enumerate(self.costs.axes)
        }
        names = {axis: f"{own} of the costs" if own in ENDS else own for axis, own in names.items()}
        names |= {end.priced: key for key, end in zip(ENDS, self.ends, strict=True) if not end.link}
        figures = [entry_of(self.costs, Role.COST, {names[a]: a for a in self.costs.axes})]
        further = [a for a in self.costs.axes if a not in (end.priced for end in self.ends)]
        lookups = []
        for key, role, end in zip(ENDS, (Role.SUPPLY, Role.DEMAND), self.ends, strict=True):
            others = product([a for a in end.amounts.axes if a is not end.places], further)
            own = {key: end.places} | {names[b]: a for a, b in others if _is_like(a, b)}
            figures.append(entry_of(end.amounts, role, own) | {"repeats": "add"})
            if end.link is None:
                continue
            (first, second), name = end.link, names[end.priced]
            sheet: dict[str, Any] = {"sheet": first.cells.view.sheet.name}
            if first.is_unique:
                lookups.append(sheet | {"from": {key: first.header}, "to": {name: second.header}})
            else:  # a plant can have several ports
                by = {key: first.header, name: second.header}
                figures.append(sheet | {"role": "allowed", "value": 1, "by": by})
        supply = self.ends[0]
        for table in (t for t in tables if t.block is supply.amounts.block and t.hint == Hint.COST):
            if len(table.axes) == 1:
                making = entry_of(table, Role.COST, {ENDS[0]: supply.places})
                figures.append(making | {"name": table.name})
        return Recipe.of({"recipe": VERSION, "figures": figures, "lookups": lookups}, NAME)


def ways_through_lists(survey: Survey) -> list[LookupPath]:
    """The survey's tables are those found by keys. A role that the user gave rules out others."""
    tables = [table for table in survey.tables if table.shape != LOOSE]
    costs, supplies, demands = (_tables_for(role, tables) for role in _HINTS)
    if not (costs and supplies and demands):
        return []
    links = list(islice(_links(survey), MOST_LINKS))
    found = (
        LookupPath(table, (first, second))
        for table, supply, demand in product(costs, supplies, demands)
        for first, second in product(_ends(supply, table, links), _ends(demand, table, links))
        if first.priced is not second.priced and (first.link or second.link)
    )
    return list(islice(found, MOST_WAYS))


def _tables_for(role: Role, tables: Sequence[Table]) -> list[Table]:
    own = [table for table in tables if len(table.axes) > 1 or role != Role.COST]
    likely = [table for table in own if table.hint in _HINTS[role] and not table.pinned]
    return [table for table in own if table.pinned == role] or likely[:MOST_TABLES]


def _links(survey: Survey) -> Iterator[Link]:
    for one in (one for view in survey.views.values() for one in lists_on(view)):
        own = [c for c in one.columns[:12] if c.header and (c.is_whole or not c.has_figures)]
        yield from permutations(own, 2)


def _is_like(axis: TableAxis, other: TableAxis) -> bool:
    return Dimension("", (other,)).likeness(axis) > 0


def _ends(amounts: Table, costs: Table, links: Sequence[Link]) -> list[End]:
    pairs = list(product(amounts.axes, costs.axes))
    direct = [End(amounts, own, priced) for own, priced in pairs if _is_like(own, priced)]
    linked = [
        End(amounts, own, priced, (first, second))
        for own, priced in pairs
        for first, second in links
        if own.key_set <= first.axis.key_set
        and not any(end.priced is priced for end in direct)
        and second.axis.key_set <= priced.key_set
        and second.cells.area != (priced.line and priced.line.area)
    ]
    return [*linked, *direct]
