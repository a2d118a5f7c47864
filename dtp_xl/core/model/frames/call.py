"""The arguments of `Problem`, and each place in them at which figures stand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dtp_xl.core.model.arguments import entries, parts_of
from dtp_xl.core.model.frames.axes import is_pandas
from dtp_xl.core.model.parts import Charge, Cost, Limit, Margin, Over, Stock

# Each part's figures, with what stands for a combination of labels that a table does not have.
# None means that nothing does.
ABSENT: dict[type, dict[str, float | None]] = {
    Cost: {"amounts": np.inf},
    Margin: {
        "amounts": 0.0,
        "sense": None,
        "ceilings": np.inf,
        "penalties": np.nan,
        "prices": np.nan,
    },
    Limit: {"most": np.nan, "least": np.nan, "weights": np.nan},
    Charge: {"amounts": 0.0, "per": np.nan},
    Stock: {"holding": np.inf, "opening": 0.0, "room": np.inf, "least": 0.0},
}


@dataclass(frozen=True, eq=False)
class GivenFigures:
    """What was given for one field of a part. `over` is None if they are per route."""

    given: Any
    argument: str
    kind: type
    field: str
    over: Over | None
    period: Over | None = None  # a further dimension that they may have

    @property
    def absent(self) -> float | None:
        return ABSENT[self.kind][self.field]

    @property
    def are_margins(self) -> bool:
        return self.kind is Margin and self.field == "amounts"

    @property
    def has_pandas(self) -> bool:
        return _has_pandas(self.given)


def _has_pandas(given: Any) -> bool:
    if not isinstance(given, list | tuple):
        return is_pandas(given)
    is_nested = len(given) > 0 and hasattr(given[0], "__len__")  # a long list of numbers is not
    return is_nested and any(map(_has_pandas, given))


Change = Callable[[GivenFigures], Any]


@dataclass(frozen=True, eq=False)
class Call:
    """`routes` is None for a dense problem."""

    routes: Any
    costs: Any
    margins: Any
    senses: Any
    ceilings: Any
    names: Any
    labels: Any
    limits: Any
    charges: Any
    stocks: Any
    yields: Any = None
    is_network: bool = False

    def figures(self) -> list[GivenFigures]:
        """The costs come first, and then the margins."""
        found: list[GivenFigures] = []
        self.changed(found.append)
        return found

    def changed(self, change: Change, rename: Callable[[Any], Any] = lambda over: over) -> "Call":
        """With `change` applied to all figures, and `rename` to all that names dimensions."""

        def parts(given: Any, kind: type, argument: str) -> list[Any]:
            own = enumerate(parts_of(given, kind, argument))
            return [_changed_part(part, f"{argument}[{n}]", change, rename) for n, part in own]

        def per_margin(given: Any, argument: str, field: str) -> list[Any]:
            own = entries(given, len(self.margins), argument, "dimension")
            return [
                _changed_part(value, f"{argument}[{k}]", change, rename)
                if isinstance(value, Margin)
                else change(
                    GivenFigures(value, f"{argument}[{k}]", Margin, field, _over(margin, k))
                )
                for k, (value, margin) in enumerate(zip(own, self.margins, strict=True))
            ]

        argument = "cost" if self.routes is None else "costs"
        terms: Sequence[Any] = self.costs if isinstance(self.costs, list | tuple) else [self.costs]
        if len(terms) > 0 and isinstance(terms[0], Cost):
            costs = parts(self.costs, Cost, argument)
        else:
            costs = change(GivenFigures(self.costs, argument, Cost, "amounts", None))
        return replace(
            self,
            costs=costs,
            margins=per_margin(self.margins, "margins", "amounts"),
            senses=per_margin(self.senses, "senses", "sense"),
            ceilings=per_margin(self.ceilings, "ceilings", "ceilings"),
            limits=parts(self.limits, Limit, "limits"),
            charges=parts(self.charges, Charge, "charges"),
            stocks=parts(self.stocks, Stock, "stocks"),
            # As in a limit, nan at a place means that there is no figure for it.
            yields=change(GivenFigures(self.yields, "yields", Limit, "most", 0)),
        )


def _over(margin: Any, place: int) -> Over:
    return margin.over if isinstance(margin, Margin) else place


def _changed_part(part: Any, argument: str, change: Change, rename: Callable[[Any], Any]) -> Any:
    kind = next(kind for kind in ABSENT if isinstance(part, kind))
    new = {}
    for field in ABSENT[kind]:
        over = None if field == "weights" else part.over
        period = part.period if kind is Stock and field != "opening" else None
        name = argument if field == "amounts" else f"{argument}.{field}"
        new[field] = change(GivenFigures(getattr(part, field), name, kind, field, over, period))
    for field in ("over", "counts", "period"):
        if getattr(part, field, None) is not None:
            new[field] = rename(getattr(part, field))
    return replace(part, **new)
