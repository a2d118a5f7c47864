"""The controls of a form. Each knows how to change the draft, so the page only draws them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from dtp_xl.page.building.draft import Keys
from dtp_xl.page.building.found import FoundEntries, FoundEntry
from dtp_xl.page.building.scopes import Scope

SELECTED = "@selected"  # an option that stands for the cells that the user has selected
NOTHING = ""

Choices = Sequence[tuple[str, str]]  # each value with its text


@dataclass(frozen=True, eq=False)
class Field:
    """`id` finds it when the page sends its new value. One that `is_folded` is out of sight."""

    id: str
    kind: Literal["pick", "ticks", "switch", "text", "button"]
    label: str
    value: Any
    change: Callable[[Any], None]
    choices: Choices = ()
    is_folded: bool = False

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "kind": self.kind,
            "label": self.label,
            "value": self.value,
            "choices": self.choices,
            "isFolded": self.is_folded,
        }


@dataclass(frozen=True, eq=False)
class EntryForm:
    """`selected` gives the cells that the user has selected, or says that there are none."""

    found: FoundEntry
    findings: FoundEntries
    selected: Callable[[], Scope]

    @property
    def keys(self) -> Keys:
        return self.found.keys


def pick(
    id: str, label: str, value: str, choices: Choices, change: Callable[[str], None], folded: bool
) -> Field:
    """A recipe's file can have a value that would not be offered, and that must still show."""
    if all(own != value for own, _ in choices):
        choices = [(value, value), *choices]
    return Field(id, "pick", label, value, change, choices, folded)


def button(id: str, label: str, press: Callable[[], None], folded: bool = False) -> Field:
    return Field(id, "button", label, None, lambda _: press(), (), folded)
