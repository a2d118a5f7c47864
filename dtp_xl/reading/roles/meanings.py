"""The roles that can be recognised, in the order in which they are tried.

The first that takes a table has it, so a role whose captions are a special case of another's comes
before that one.
"""

from collections.abc import Sequence

from dtp_xl.reading.placing import Placement
from dtp_xl.reading.question import Choice
from dtp_xl.reading.roles.amounts import (
    Amount,
    Ceiling,
    Demand,
    Least,
    Most,
    Periodic,
    Reserved,
    Size,
    Supply,
    Throughput,
    Tier,
)
from dtp_xl.reading.roles.candidate import Candidate
from dtp_xl.reading.roles.measures import Average, Budget, Cap, Levy, Measure
from dtp_xl.reading.roles.money import (
    Carrier,
    ChargeRole,
    CostRole,
    Credit,
    FillRate,
    Load,
    Penalty,
    Price,
    Sale,
    Trip,
)
from dtp_xl.reading.roles.plan import PlanRole
from dtp_xl.reading.roles.role import Meaning
from dtp_xl.reading.roles.rules import (
    Allowed,
    Band,
    BandEnd,
    BandRate,
    Closed,
    ExactSites,
    FewestPartners,
    FewestSites,
    Moq,
    Open,
    OpenSites,
    Partners,
    Single,
    Threshold,
)
from dtp_xl.reading.roles.stock import Closing, Holding, LossRole, Opening, Room, Safety, Yield
from dtp_xl.reading.roles.units import (
    Coordinates,
    Divisor,
    Duty,
    Exchange,
    FactorRole,
    InverseExchange,
    Markup,
    Multiplier,
    Surcharge,
)
from dtp_xl.recipe.catalogue import ROLES

MEANINGS: dict[str, Meaning] = {
    str(role.name): role()
    for role in (
        Coordinates,
        Closed,
        Allowed,
        Single,
        Open,
        Partners,
        FewestPartners,
        LossRole,
        Yield,
        Exchange,
        InverseExchange,
        Levy,
        Average,
        Cap,
        Budget,
        Measure,
        Multiplier,
        Trip,
        Load,
        FactorRole,
        Divisor,
        Penalty,
        FillRate,
        Price,
        Sale,
        Holding,
        Room,
        Safety,
        Closing,
        Opening,
        Surcharge,
        Duty,
        Markup,
        Reserved,
        Band,
        BandEnd,
        BandRate,
        Threshold,
        Moq,
        OpenSites,
        FewestSites,
        ExactSites,
        PlanRole,
        Credit,
        CostRole,
        Carrier,
        ChargeRole,
        Tier,
        Size,
        Ceiling,
        Throughput,
        Most,
        Least,
        Supply,
        Periodic,
        Demand,
        Amount,
    )
}


def offers(candidate: Candidate, group: Sequence[Placement]) -> list[Choice]:
    """Every role that fits the tables' shape, the likeliest first."""
    roles = (MEANINGS[name] for name in ROLES)
    choices = [choice for role in roles for choice in role.choices(candidate, group)]
    return sorted(choices, key=lambda choice: (not choice.is_likely, not choice.is_in_range))
