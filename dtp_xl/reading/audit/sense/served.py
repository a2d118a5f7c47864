"""Under half of the demand can be served: more likely a misreading than a shortage."""

from collections.abc import Iterator

import numpy as np

from dtp_xl.core.arrays import sums_by
from dtp_xl.reading.audit.case import AuditCase, named
from dtp_xl.reading.question import Choice, Finding
from dtp_xl.reading.selection import Role
from dtp_xl.wording import number


def unserved_demand(case: AuditCase) -> Iterator[Finding]:
    if case.reading.demand is None or case.with_role(
        "penalty", "price", "sale", "holding", "opening"
    ):
        return
    families = case.model.families
    demand, total = families[case.reading.demand], 0.0
    amounts = case.with_role(Role.SUPPLY, Role.DEMAND, Role.AMOUNT)
    for other in (family for family in families if family is not demand):
        groups, theirs = demand.side().groups_with(other.side())
        size = int(max(groups.max(initial=0), theirs.max(initial=0))) + 1
        needed = sums_by(groups, demand.amounts, size)
        served = float(np.minimum(needed, sums_by(theirs, other.bounds()[1], size)).sum())
        total = float(needed.sum())
        own, asking = ([u for u in amounts if u.over[0] == f.over[0]] for f in (other, demand))
        if 2 * served < total and own and asking and (demand.senses == "<=").any():
            area = own[0].cells.area
            why = (
                f"It covers only {number(served)} of the {number(total)} that {named(asking[0])} "
                "asks for. Is it the right table, and in the same unit?"
            )
            choice = Choice.checking(area, "Yes, so most of the demand is not served")
            yield Finding(own[0].name, area, why, [choice], is_question=True)
