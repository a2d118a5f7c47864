"""The checks, the weightiest first. To add one, write its file and list it here."""

from collections.abc import Callable, Iterable, Sequence

from dtp_xl.reading.audit import markings, solver_ranges, units
from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.audit.ledger.findings import unexplained
from dtp_xl.reading.audit.sense import bands, columns, hubs, legend, links, profit, served, sizes
from dtp_xl.reading.question import Finding

Check = Callable[[AuditCase], Iterable[Finding]]

OF_LAYOUTS: list[Check] = [
    units.clashes,
    hubs.headers_as_hubs,
    links.dead_ends,
    links.lone_products,
    bands.bands_as_a_choice,
    columns.mixed_versions,
    legend.unheeded_legends,
    profit.minimised_profit,
    profit.maximised_cost,
    sizes.shares_as_money,
    sizes.points_or_fractions,
    legend.closed_by_name,
    sizes.spend_as_rate,
    sizes.outsized_terms,
    served.unserved_demand,
    markings.marked_cells,
]
OF_MODELS: list[Check] = [
    solver_ranges.missed_items,
    solver_ranges.outranked_costs,
    markings.marked_cells,
]


def audit(case: AuditCase) -> list[Finding]:
    """The questions come first, and what looks harmless last."""
    findings: Sequence[Finding]
    if case.reading.used:
        unused = columns.with_repeated_routes(case, unexplained(case))
        findings = [*(finding for check in OF_LAYOUTS for finding in check(case)), *unused]
    else:
        findings = [finding for check in OF_MODELS for finding in check(case)]
    return sorted(findings, key=lambda finding: (not finding.is_question, finding.is_harmless))
