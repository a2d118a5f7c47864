"""What the user has said about where the problem is and what it means, and the flags for that."""

import os
import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

from dtp_xl.reading.inputs import InputRow
from dtp_xl.recipe.catalogue import ROLES
from dtp_xl.recipe.recipe import Recipe
from dtp_xl.sheets.areas import Area


class Role(StrEnum):
    """The roles that the reader itself relies on. `recipe/catalogue.py` lists them all."""

    COST = "cost"
    SUPPLY = "supply"
    DEMAND = "demand"
    AMOUNT = "amount"  # a margin of a further dimension
    CEILING = "ceiling"
    PLAN = "plan"
    CARRIER = "carrier"
    BANDED = "band-rate"
    PERIODIC = "periodic"
    TIER = "tier"
    SIZE = "size"
    CHECKED = "checked"
    IGNORE = "ignore"


_LINES = {name: role.line for name, role in ROLES.items()}
# With the two that only flags and the Inputs sheet have. The everyday roles come first.
LINES = {
    **dict(list(_LINES.items())[: list(_LINES).index("plan") + 1]),
    Role.IGNORE.value: "No part of the problem",
    **_LINES,
    Role.CHECKED.value: "Right as it is read, whatever dtp-xl has said of it",
}
ROUTE_COSTS = Role.COST, Role.CARRIER, Role.BANDED
VARIANTS = Role.TIER, Role.SIZE
MARGINS = Role.SUPPLY, Role.DEMAND, Role.AMOUNT, Role.PERIODIC, *VARIANTS


class Flag(StrEnum):
    USE = "use"
    TIMES = "times"
    SET = "set"
    SHEET = "sheet"
    ONLY = "only"
    EACH = "each"
    SAME = "same"
    CLOSED = "closed"
    ASSIGNMENT = "assignment"
    NETWORK = "network"
    UNLIMITED = "unlimited"
    MAXIMIZE = "maximize"


SWITCHES = Flag.MAXIMIZE, Flag.ASSIGNMENT, Flag.NETWORK, Flag.UNLIMITED


@dataclass(frozen=True)
class Statement:
    """One flag. With `--sheet`, `area` has the costs there, unless it is for a Solver model."""

    flag: Flag
    value: str = ""
    area: Area | None = None

    @classmethod
    def use(cls, area: Area, role: str) -> Self:
        return cls(Flag.USE, role, area)

    def __str__(self) -> str:
        flag, value = str(self.flag), self.value
        if self.flag in SWITCHES:
            return f"--{flag}"
        if self.area and self.flag == Flag.SET:
            return f"--set {quote_argument(range_text(self.area))} {quote_argument(value)}"
        if self.area and self.flag == Flag.USE and value == Role.IGNORE:
            flag, value = "ignore", range_text(self.area)
        elif self.area and self.flag != Flag.SHEET:
            value = f"{range_text(self.area)}={value}"
        return f"--{flag}{'=' if value.startswith('-') else ' '}{quote_argument(value)}"


@dataclass(frozen=True)
class Selection:
    """Where to look. With nothing set, the whole workbook must hold exactly one problem."""

    sheet: str | None = None  # look only at problems on this sheet
    active_sheet: str | None = None  # look here first
    within: Sequence[Area] = ()  # read nothing outside these cells
    costs: Sequence[str] = ()
    margins: Sequence[str] = ()
    maximize: bool = False
    roles: Sequence[tuple[str, str]] = ()  # ranges, each with the role of its tables
    times: Sequence[tuple[str, str]] = ()  # ranges, each with a factor
    options: Sequence[tuple[str, str]] = ()  # ranges, each with some options
    recipe: Recipe | None = None
    only: Sequence[str] = ()  # each as COLUMN=VALUE
    each: str | None = None
    same: Sequence[str] = ()  # each as NAME=NAME
    closed: Sequence[str] = ()  # figures that stand for a closed route, and names of places
    what_ifs: Sequence[str] = ()  # reading does not use them, but a rerun must find them
    assignment: bool = False
    network: bool = False
    unlimited: bool = False  # sources without a supply have no limit
    strict: bool = False  # whatever is left out is a question
    choices: Sequence[InputRow] = ()  # from the Inputs sheet
    roles_give_way: bool = False  # to the choices, which are then the newer
    prefers_choices: bool = False  # to the active sheet, in picking a problem

    @property
    def points_anywhere(self) -> bool:
        places = self.sheet, self.active_sheet, self.within, self.costs, self.margins, self.roles
        return any(places) or bool(self.choices or self.times or self.options)

    def told(self, flags: Iterable[Statement]) -> Self:
        """With these flags added."""
        told = self
        for said in flags:
            change: dict[str, Any] = {said.flag: True if said.flag in SWITCHES else said.value}
            if said.area and said.flag == Flag.USE:
                change = {"roles": [*told.roles, (str(said.area), said.value)]}
            elif said.area and said.flag == Flag.TIMES:
                change = {"times": [*told.times, (str(said.area), said.value)]}
            elif said.area and said.flag == Flag.SET:
                change = {"options": [*told.options, (str(said.area), said.value)]}
            elif said.flag in (Flag.ONLY, Flag.SAME, Flag.CLOSED):
                change = {said.flag: [*getattr(told, said.flag), said.value]}
            told = replace(told, **change)
        return told


def quote_argument(text: str) -> str:
    """Quoted for this system's shells; in bash, a "!" is not safe in double quotes."""
    if os.name != "nt":
        return shlex.quote(text)
    return text if re.fullmatch(r"[\w!:=./-]+", text) else '"{}"'.format(text.replace('"', '\\"'))


def range_text(area: Area) -> str:
    return f"{area.sheet}!{area.a1}" if not set(area.sheet) & set(",'[") else str(area)
