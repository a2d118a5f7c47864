"""Every role. The compiler, the flags, the drop-down and the manual all use this list."""

from dataclasses import dataclass
from enum import StrEnum
from math import inf, nan

from dtp_xl.sheets.values import Purpose


@dataclass(frozen=True)
class Blank:
    """What a role's cells may hold, and what a blank or an unlisted item is and means."""

    purpose: Purpose
    value: float
    meaning: str = ""


class By(StrEnum):
    """The axes that a role's figures can be by."""

    ANY = "any axes, or none"
    SOME = "any axes"
    NONE = "no axis"
    SOURCE = "source, and further axes"
    DESTINATION = "destination, and further axes"
    ONE_END = "source or destination, and further axes"
    NO_LANE = "any axes but source and destination together"
    NO_SOURCE = "destination and further axes, or none"
    PLACE = "source or destination alone"
    EVERY = "all the axes"


@dataclass(frozen=True)
class RoleSpec:
    """With `is_on_totals`, a figure is for all its routes together, and not for each unit."""

    name: str
    line: str
    blank: Blank
    by: By = By.ANY
    options: tuple[str, ...] = ()
    source: str = ""  # what its cells are called among those that were read
    is_on_totals: bool = False


CLOSES = Blank("cost", inf)
ADDS_NOTHING = Blank("extra", 0.0, "adds nothing")
FACTOR = Blank("extra", nan)
MARK = Blank("mark", 0.0)
NO_AMOUNT = Blank("share", 0.0)
NO_LIMIT = Blank("limit", inf, "is no limit")
NO_MINIMUM = Blank("share", 0.0, "is no minimum")
NO_CHARGE = Blank("share", 0.0, "is no charge")
NO_CAP = Blank("optional", inf, "is no limit")
NO_FIGURE = Blank("extra", 0.0, "counts as 0")
_NO_LOSS = Blank("optional", inf)
_NO_PRICE = Blank("extra", 0.0, "earns nothing")
_COUNT = Blank("optional", inf)

_OF_COSTS = "missing", "paid", "on", "subtract", "shipment", "each"
_OF_AMOUNTS = "sense", "signs", "signs_reversed", "per", "each"
_OF_SUPPLIES = *_OF_AMOUNTS, "idle"
_OF_LIMITS = "per", "each", "on"
_OF_SHARES = "of", "on", "subtract"
_OF_MEASURES = "of", "scale", "on"
_OF_STOCK = "each", "at"

# fmt: off
_ROLES = [
    RoleSpec("cost", "Costs per unit. To add several together, choose it for each",
             CLOSES, By.ANY, _OF_COSTS, "Further costs"),
    RoleSpec("supply", "What each source has",
             NO_AMOUNT, By.SOURCE, _OF_SUPPLIES, is_on_totals=True),
    RoleSpec("demand", "What each destination needs",
             NO_AMOUNT, By.DESTINATION, _OF_AMOUNTS, is_on_totals=True),
    RoleSpec("amount", "The amounts of a further dimension, such as modes",
             NO_AMOUNT, By.SOME, _OF_AMOUNTS, is_on_totals=True),
    RoleSpec("ceiling", "The most that each amount can be raised to",
             Blank("ceiling", inf), By.SOME, is_on_totals=True),
    RoleSpec("most", "An upper limit on shipments",
             NO_LIMIT, By.ANY, _OF_LIMITS, "Upper limits", True),
    RoleSpec("least", "A lower limit on shipments",
             NO_MINIMUM, By.ANY, _OF_LIMITS, "Lower limits", True),
    RoleSpec("charge", "A cost that is paid once, if its route or place is used",
             NO_CHARGE, By.ANY, _OF_LIMITS, "Charges", True),
    RoleSpec("plan", "Your own shipments. Where there are no amounts, their totals are used",
             Blank("extra", 0.0), By.EVERY, (), "Your plan"),
    RoleSpec("coordinates",
             "Latitude and longitude, or X and Y, where there are no costs. Choose it for both",
             Blank("figure", nan), By.PLACE, ("part",), "Coordinates"),
    RoleSpec("closed", "What is marked or listed there cannot be used",
             MARK, By.SOME, ("on",), "Closed"),
    RoleSpec("allowed", "Only what has a yes or a 1, or is listed there, can be used",
             MARK, By.SOME, ("on", "missing"), "Allowed"),
    RoleSpec("open", "Each site with a yes, or on that list, is open and pays its charge",
             MARK, By.ONE_END, (), "Sites that are kept open"),
    RoleSpec("single", "Each destination with a yes, or on that list, is served by one source",
             MARK, By.NO_SOURCE, ("at",), "Single sourcing"),
    RoleSpec("partners", "The most destinations that a source serves, or sources that serve one",
             NO_CAP, By.ONE_END, ("each",), "Most partners"),
    RoleSpec("min-partners",
             'The fewest partners that a source or a destination has. It needs a "moq"',
             NO_MINIMUM, By.ONE_END, ("each",), "Fewest partners"),
    RoleSpec("loss", "The share of what arrives at a hub that is lost",
             _NO_LOSS, By.NO_LANE, ("at",), "Losses"),
    RoleSpec("yield", "The share of what arrives at a hub that is left",
             _NO_LOSS, By.NO_LANE, ("at",), "Yields"),
    RoleSpec("exchange", "Exchange rates: what one of each currency is worth",
             FACTOR, By.ANY, ("of",), "Exchange rates"),
    RoleSpec("inverse-exchange",
             "Exchange rates the other way round: how much of each currency one buys",
             FACTOR, By.ANY, ("of",), "Inverse exchange rates"),
    RoleSpec("levy", 'The price of a "measure", such as a tonne of CO2. It is added to the costs',
             NO_FIGURE, By.ANY, (*_OF_MEASURES, "subtract"), "Prices of a measure"),
    RoleSpec("average",
             'The most that a "measure" may be on average, over all the units that are shipped',
             NO_CAP, By.ANY, ("of", "scale", "per"), "Caps on the average", True),
    RoleSpec("cap", 'The most that a route\'s "measure" may be. A route above it is closed',
             NO_CAP, By.ANY, _OF_MEASURES, "Caps on each route"),
    RoleSpec("budget",
             'The most that a "measure" may add up to, over all the units that are shipped',
             NO_CAP, By.ANY, (*_OF_MEASURES, "per", "each"), "Caps on the total", True),
    RoleSpec("measure",
             "A figure for each route, such as km, days or CO2, that has a cap or a price",
             NO_FIGURE, By.ANY, ("on",), "Figures that are capped or priced"),
    RoleSpec("multiplier", "What the routes' figures are multiplied by, such as a rate per km",
             FACTOR, By.ANY, ("of", "on", "scale"), "Rate"),
    RoleSpec("trip",
             'The cost of each truck that is started, beside the costs per unit. It needs a "load"',
             NO_CHARGE, By.ANY, ("on",), "Costs per truck"),
    RoleSpec("load",
             'What a truck holds. Whole trucks are paid for, at the routes\' costs or at a "trip"',
             FACTOR, By.ANY, ("of", "each", "on"), "Loads"),
    RoleSpec("factor", 'How many of one unit are in another, such as "Cases per pallet"',
             FACTOR, By.ANY, ("of",), "Factors"),
    RoleSpec("divisor",
             "What the routes' figures are divided by, such as the units in a "
             "truck or a lane's volume",
             FACTOR, By.ANY, ("of", "on"), "Divisor"),
    RoleSpec("penalty", "The cost of each unit of demand that is not served",
             Blank("optional", inf, "demand must be served"), By.NO_SOURCE, (), "Penalties"),
    RoleSpec("fill-rate",
             'The least share of its demand that a destination gets, beside a '
             '"penalty" or a "sale"',
             NO_MINIMUM, By.NO_SOURCE, (), "Fill rates"),
    RoleSpec("price", "What each unit that is delivered earns. The profit is then maximised",
             _NO_PRICE, By.NO_SOURCE, (), "Prices"),
    RoleSpec("sale", "What each unit that is delivered earns. Only demand that pays is served",
             _NO_PRICE, By.NO_SOURCE, (), "Prices of what pays"),
    RoleSpec("holding", "The cost of keeping a unit until the next period",
             Blank("optional", inf, "keeps no stock"), By.NO_LANE, _OF_STOCK, "Holding costs"),
    RoleSpec("room", "The most that can be kept in stock",
             NO_CAP, By.NO_LANE, _OF_STOCK, "Room"),
    RoleSpec("safety", "The least that must be in stock at the end of each period",
             NO_MINIMUM, By.NO_LANE, _OF_STOCK, "Safety stock"),
    RoleSpec("closing", "The least that must be in stock at the end of the last period",
             NO_MINIMUM, By.NO_LANE, _OF_STOCK, "Closing stock"),
    RoleSpec("opening", "The stock at the start of the first period",
             Blank("share", 0.0, "is no stock"), By.NO_LANE, _OF_STOCK, "Opening stock"),
    RoleSpec("surcharge", "A percentage of the freight",
             ADDS_NOTHING, By.ANY, _OF_SHARES, "Surcharge"),
    RoleSpec("duty", "A percentage of the costs other than freight",
             ADDS_NOTHING, By.ANY, _OF_SHARES, "Duty"),
    RoleSpec("markup", "A percentage of all the costs per unit",
             ADDS_NOTHING, By.ANY, _OF_SHARES, "Markup"),
    RoleSpec("reserved",
             "Taken off the supply or the demand, as reserved stock or stock in transit is",
             Blank("share", 0.0, "takes nothing off"), By.ONE_END, ("on",), "Reserved"),
    RoleSpec("band", "The amount from which a row's rate holds, for all that its route carries",
             NO_MINIMUM, By.SOME, ("each",), "Bands"),
    RoleSpec("band-end", 'The amount up to which a row\'s rate holds, beside a "band"',
             NO_LIMIT, By.SOME, (), "Ends of bands"),
    RoleSpec("band-rate", 'The rates for one band of amounts, such as "Rate 60+"',
             CLOSES, By.SOME, ("start", "each")),
    RoleSpec("threshold", "The least that a site handles, if it is open at all",
             NO_MINIMUM, By.SOME, _OF_LIMITS, "Least if open", True),
    RoleSpec("moq", "The least that a route carries, if it is used at all",
             NO_MINIMUM, By.ANY, ("each", "on"), "Least if used"),
    RoleSpec("sites", "The most sites that may be open",
             _COUNT, By.NONE, ("at",), "Sites that may open"),
    RoleSpec("min-sites", "The fewest sites that must be open",
             _COUNT, By.NONE, ("at",), "Sites that must open"),
    RoleSpec("exact-sites", "The number of sites that are open",
             _COUNT, By.NONE, ("at",), "Sites that are open"),
    RoleSpec("credit", "Taken off the cost of each unit, as a rebate is",
             Blank("share", 0.0, "adds nothing"), By.ANY, ("on", "subtract"), "Credits"),
    RoleSpec("carrier", "Another carrier's rates for the same routes. Any carrier can be used",
             CLOSES, By.SOME),
    RoleSpec("tier", "One of a site's capacities that add up, as regular time and overtime do",
             NO_LIMIT, By.ONE_END, (*_OF_SUPPLIES, "on"), "Capacities", True),
    RoleSpec("size", "The capacity of one of a site's sizes, of which at most one is built",
             NO_LIMIT, By.ONE_END, (*_OF_SUPPLIES, "on"), "Capacities", True),
    RoleSpec("throughput", "An upper limit on the shipments of each period",
             NO_LIMIT, By.ANY, _OF_LIMITS, "Limits in each period", True),
    RoleSpec("periodic", "What each source has in each period",
             NO_AMOUNT, By.SOURCE, _OF_SUPPLIES, is_on_totals=True),
]
# fmt: on

ROLES = {role.name: role for role in _ROLES}
COSTS = "cost", "carrier", "band-rate"
AMOUNTS = "supply", "periodic", "demand", "amount"
VARIANTS = "tier", "size"
FACTORS = "factor", "exchange", "inverse-exchange"
STOCK = "holding", "room", "safety", "closing", "opening"
PER_PERIOD = "periodic", "throughput"  # short for `per = "period"`
