"""One capacity for every period, beside a demand for each."""

from dataclasses import replace
from typing import Any

import numpy as np

from dtp_xl.reading.placing import Placed
from dtp_xl.reading.question import Choice, DoubtError
from dtp_xl.reading.roles.amounts.margin import Supply
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.role import Stage
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.selection import Flag, Role, Said


class Periodic(Supply):
    name, stage, verb = Role.PERIODIC, Stage.AMOUNTS, "has in each period"
    line = "What each source has in each period"

    def fits(self, scene: Scene, one: Placed) -> bool:
        return super().fits(scene, one) and scene.lacks_the_period(one)

    def enter(self, draft: Draft, use: Use) -> None:
        end, margin = use.over[0], draft.margins[use.over[0]]
        over = sorted({*use.over, draft.scene.period or end})
        repeated: dict[str, Any] = {
            name: draft.widened(values, use.over, over)
            for name in ("amounts", "sense", "ceilings")
            if isinstance(values := getattr(margin, name), np.ndarray)
        }
        draft.margins[end] = replace(margin, over=over, **repeated)
        draft.notes.append(f"{use.table} holds for each {draft.scene.period_length}.")


def with_periods_settled(scene: Scene) -> dict[int, Use]:
    """The margins. A supply without the demand's periods is for each of them, or for them all."""
    end, supply = scene.ends[0], scene.margins.get(scene.ends[0])
    if supply is None or scene.period is None or not scene.lacks_the_period(supply.parts[0]):
        return scene.margins
    table, each = supply.table, scene.period_length
    if table.pinned in (Role.SUPPLY, Role.PLAN, Role.PERIODIC):
        return scene.margins
    if supply.rules or scene.is_for_each_period(table):  # a tier's hours come anew each period
        return scene.margins | {end: replace(supply, rules=(*supply.rules, Role.PERIODIC))}
    areas = [part.table.area for part in supply.parts]
    choices = [
        Choice.of_roles(f"It is for each {each}", areas, Role.PERIODIC, is_likely=True),
        Choice.of_roles(f"It is for all the {each}s together", areas, Role.SUPPLY, is_likely=True),
    ]
    if name := scene.costs.dimensions[scene.period].axes[0].name:
        choices.append(Choice(f"Solve for each {name} in turn", [Said(Flag.EACH, name)]))
    raise DoubtError(f"The demand is by {each}, but {table} is not.", choices, table.area)
