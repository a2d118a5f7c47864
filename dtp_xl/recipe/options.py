"""What can be said of a table beyond its role and its place."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

HORIZON, PERIOD = "horizon", "period"
HANDLED = "handled"
ADD, LEAST, PARALLEL = "add", "least", "parallel"
KINDS_OF_PLACE = "hubs", "plants", "senders", "customers"


@dataclass(frozen=True)
class EntryOptions:
    """Each is a key of an entry, and `keys.py` says what it means."""

    none: tuple[float | str, ...] = ()
    means: Mapping[str, float] = field(default_factory=dict)
    sign: str = ""
    repeats: str = ""
    latest: str = ""
    both_ways: bool = False
    number_in_text: int = 0
    sense: str = ""
    signs_reversed: bool = False
    per: str = HORIZON
    each: tuple[str, ...] = ()
    paid: str = "shipped"
    missing: float | None = None
    subtract: bool = False
    of: tuple[str, ...] = ()
    scale: float = 1.0
    part: str = ""
    on: str = ""
    at: str | tuple[str, ...] = ""
    start: float | None = None
    idle: str = "dropped"

    def stated(self) -> dict[str, Any]:
        """Those that differ from the defaults."""
        usual = EntryOptions()
        return {
            key: getattr(self, key) for key in OPTIONS if getattr(self, key) != getattr(usual, key)
        }


OPTIONS = tuple(option.name for option in fields(EntryOptions))
