"""Every role. The flags, the drop-down, the formulas and the docs' table all come from this list.

To add one, write its file and list it here. The first that takes a table has it, so a role whose
captions are a special case of another's comes before that one.
"""

from collections.abc import Sequence

from dtp_xl.reading.placing import Placed
from dtp_xl.reading.question import Choice
from dtp_xl.reading.roles.amounts.ceiling import Ceiling
from dtp_xl.reading.roles.amounts.least import Least
from dtp_xl.reading.roles.amounts.margin import Amount, Demand, Supply
from dtp_xl.reading.roles.amounts.most import Most, Throughput
from dtp_xl.reading.roles.amounts.periodic import Periodic
from dtp_xl.reading.roles.amounts.plan import Plan
from dtp_xl.reading.roles.amounts.reserved import Reserved
from dtp_xl.reading.roles.amounts.variants import Size, Tier
from dtp_xl.reading.roles.money.carrier import Carrier
from dtp_xl.reading.roles.money.charge import Charge
from dtp_xl.reading.roles.money.cost import Cost, Credit
from dtp_xl.reading.roles.money.service import FillRate, Penalty, Price, Sale
from dtp_xl.reading.roles.money.trucks import Load, Trip
from dtp_xl.reading.roles.role import Meaning
from dtp_xl.reading.roles.rules.allowed import Allowed
from dtp_xl.reading.roles.rules.bands import Band, BandEnd, BandRate
from dtp_xl.reading.roles.rules.caps import Average, Budget, Cap, Levy
from dtp_xl.reading.roles.rules.closed import Closed
from dtp_xl.reading.roles.rules.if_used import Moq, Threshold
from dtp_xl.reading.roles.rules.loss import Loss, Yield
from dtp_xl.reading.roles.rules.measure import Measure
from dtp_xl.reading.roles.rules.open_sites import ExactSites, FewestSites, OpenSites
from dtp_xl.reading.roles.rules.single import Single
from dtp_xl.reading.roles.scene import Scene
from dtp_xl.reading.roles.stock.holding import Holding
from dtp_xl.reading.roles.stock.opening import Opening
from dtp_xl.reading.roles.stock.room import Closing, Room, Safety
from dtp_xl.reading.roles.units.coordinates import Coordinates
from dtp_xl.reading.roles.units.divisor import Divisor
from dtp_xl.reading.roles.units.exchange import Exchange, InverseExchange
from dtp_xl.reading.roles.units.factor import Factor
from dtp_xl.reading.roles.units.multiplier import Multiplier
from dtp_xl.reading.roles.units.percentage import Duty, Markup, Surcharge
from dtp_xl.reading.selection import Role

MEANINGS: dict[str, Meaning] = {
    str(role.name): role()
    for role in (
        Coordinates,
        Closed,
        Allowed,
        Single,
        Loss,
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
        Factor,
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
        Plan,
        Credit,
        Cost,
        Carrier,
        Charge,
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
# The everyday roles are shown and offered first.
_FIRST = (
    "cost",
    "supply",
    "demand",
    "amount",
    "ceiling",
    "most",
    "least",
    "charge",
    "plan",
    "ignore",
)
_LINES = {name: meaning.line for name, meaning in MEANINGS.items()} | {
    Role.IGNORE.value: "No part of the problem",
    Role.CHECKED.value: "Right as it is read, whatever dtp-xl has said of it",
}
LINES = {name: _LINES[name] for name in (*_FIRST, *_LINES)}


def offers(scene: Scene, group: Sequence[Placed]) -> list[Choice]:
    """Every role that fits the tables' shape, the likeliest first."""
    roles = (MEANINGS[name] for name in LINES if name in MEANINGS)
    choices = [choice for role in roles for choice in role.choices(scene, group)]
    return sorted(choices, key=lambda choice: not choice.is_likely)
