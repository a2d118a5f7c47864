"""How a role is recognised: the words that suggest it, and the shapes that it fits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.question import Choice, DoubtError
from dtp_xl.reading.roles.candidate import Candidate, RoleUse
from dtp_xl.reading.selection import Role, Statement
from dtp_xl.reading.tables.table import LOOSE, Table
from dtp_xl.reading.units.kinds import Quantity
from dtp_xl.recipe.catalogue import ROLES
from dtp_xl.sheets.view import Content


def because(table: Table) -> str:
    if table.pinned:
        return "you gave it this role"
    return (
        "its caption says so"
        if table.hint or table.shape == LOOSE
        else "its labels and its place fit"
    )


def is_numeric(one: Placement) -> bool:
    roles = one.cells.roles
    if not one.over and roles.size > 1:  # a list of something else, such as currencies
        return False
    return bool((roles == Content.NUMBER).sum() > (roles == Content.TEXT).sum())


class UnclearError(Exception):
    """A caption suggests a role for these tables, but not plainly enough to go by."""

    def __init__(self, group: Sequence[Placement]) -> None:
        self.group = group


class Meaning:
    """One role. It is applied unasked only if it `fits`, `is_likely` and `is_plain`."""

    name: ClassVar[str]
    hint: ClassVar[Hint] = Hint.OTHER  # stands in for the caption of a table that is given it
    kind: ClassVar[Quantity | None] = None  # of its unit
    is_repeatable: ClassVar[bool] = False  # several tables can have it for the same items
    takes_slips: ClassVar[bool] = False  # a table that is blank or mostly text keeps the role

    @property
    def line(self) -> str:
        return ROLES[self.name].line

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        """Whether its shape allows this role, whatever it is called."""
        return is_numeric(one)

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        """Whether its caption suggests this role."""
        return False

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        """Whether its caption leaves no doubt."""
        return False

    def is_offered(self, candidate: Candidate, one: Placement) -> bool:
        """Whether a question lists it. Any role that fits can be given by name."""
        return True

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        return self.is_likely(candidate, one)

    def is_in_range(self, candidate: Candidate, one: Placement) -> bool:
        """Whether its figures are of the size that this role's would be, whatever it is called."""
        return False

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        """What choosing it means, in the user's words and figures."""
        return f"{self.line} ({candidate.example(one)})"

    def choices(self, candidate: Candidate, group: Sequence[Placement]) -> Iterator[Choice]:
        if self.fits(candidate, first := group[0]) and self.is_offered(candidate, first):
            areas = (one.table.area for one in group)
            text = self.sentence(candidate, first)
            choice = Choice.of_roles(
                text, areas, self.name, self.is_offered_first(candidate, first)
            )
            yield replace(choice, is_offer=True, is_in_range=self.is_in_range(candidate, first))

    def takes(self, candidate: Candidate, one: Placement) -> bool:
        pinned = one.table.pinned
        is_meant = pinned == self.name if pinned else self.is_likely(candidate, one)
        return is_meant and (self.fits(candidate, one) or (self.takes_slips and _is_spoilt(one)))

    def version_of(self, one: Placement) -> object:
        """Tables that agree in this are versions of each other, unless their items differ."""
        return one.over, self.is_repeatable and one.table

    def uses(self, candidate: Candidate) -> Iterator[RoleUse]:
        kinds: dict[object, list[Placement]] = defaultdict(list)
        taken: list[Placement] = []
        for one in candidate.placed:
            if self.takes(candidate, one) and not any(map(one.has_cells_of, taken[-1:])):
                taken.append(one)
                kinds[self.version_of(one)].append(one)
        for alike in kinds.values():
            pinned = [one for one in alike if one.table.pinned]
            groups = in_groups(pinned or alike)
            if len(groups) > 1 and not pinned:
                raise self._several(candidate, groups)
            for group in groups:
                if not pinned and not all(self.is_plain(candidate, one) for one in group):
                    raise UnclearError(group)
                yield RoleUse(self.name, group, because(group[0].table))

    def _several(self, candidate: Candidate, groups: list[list[Placement]]) -> DoubtError:
        areas = [[one.table.area for one in group] for group in groups]
        choices = []
        for group, own in zip(groups, areas, strict=True):
            others = (area for line in areas if line is not own for area in line)
            said = [Statement.use(area, self.name) for area in own]
            said += [Statement.use(area, Role.IGNORE) for area in others]
            choices.append(Choice(f"Only {group[0].table}", said, is_likely=True))
        every = [area for line in areas for area in line]
        choices.append(Choice.of_roles("All of them", every, self.name, is_likely=True))
        choices.append(Choice.of_roles("None of them", every, Role.IGNORE))
        return DoubtError(f'Several tables could have the role "{self.name}".', choices, every[0])


def _is_spoilt(one: Placement) -> bool:
    return one.table.shape != LOOSE and bool(one.over) and not is_numeric(one)


def _figures(one: Placement) -> dict[tuple[int, ...], float]:
    used = one.stated & (one.numbers != 0)
    routes = map(tuple, one.routes[used].tolist())
    return dict(zip(routes, one.numbers[used].tolist(), strict=True))


def is_copy(one: Placement, other: Placement) -> bool:
    return one.over == other.over and _figures(one) == _figures(other)


def in_groups(own: Sequence[Placement]) -> list[list[Placement]]:
    """Tables for different items belong together. A mere copy of another is dropped."""
    if len(own) == 1:
        return [[own[0]]]
    groups: list[tuple[list[Placement], set[tuple[int, ...]]]] = []
    seen: set[object] = set()
    for one in sorted(own, key=lambda one: (one.table.signs is None, not one.table.is_margin)):
        figures = _figures(one)
        if (content := (one.over, frozenset(figures.items()))) in seen:
            continue
        seen.add(content)
        apart = (g for g in groups if g[0][0].over == one.over and g[1].isdisjoint(figures))
        if (home := next(apart, None)) is None:
            groups.append(home := ([], set()))
        home[0].append(one)
        home[1].update(figures)
    return [group for group, _ in groups]
