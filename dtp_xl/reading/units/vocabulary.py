"""The units that are known by name, and their sizes."""

from collections.abc import Mapping


def _named(**spellings: str) -> dict[str, str]:
    return {
        word: name for name, own in spellings.items() for word in (name.casefold(), *own.split())
    }


# Each in the first of its kind. A unit with several sizes is a convention, the usual one first.
MASS = {"kg": [1.0], "g": [0.001], "t": [1000.0], "lb": [0.45359237], "kt": [1e6]}
MASS |= {"ton": [1000.0, 907.18474, 1016.0469088], "cwt": [45.359237, 50.80234544]}
VOLUME = {"litre": [1.0], "ml": [0.001], "hl": [100.0], "m3": [1000.0]}
VOLUME |= {"gallon": [3.785411784, 4.54609], "barrel": [158.987294928, 117.347765304]}
LENGTH = {"km": [1.0], "metre": [0.001], "mile": [1.609344]}
PIECES = {"piece": [1.0], "dozen": [12.0]}
MONTHS = {"month": [1.0], "quarter": [3.0], "year": [12.0]}
SIZES: list[Mapping[str, list[float]]] = [MASS, VOLUME, LENGTH, PIECES, MONTHS]
# How many of the first are in the second, where that depends on the calendar that one keeps.
CALENDAR = {
    ("day", "week"): [7.0, 5.0, 6.0],
    ("day", "month"): [30.0, 365 / 12, 21.0, 22.0, 20.0],
    ("day", "quarter"): [365 / 4, 90.0, 65.0],
    ("day", "year"): [365.0, 360.0, 250.0, 260.0],
    ("week", "month"): [52 / 12, 4.0],
    ("week", "quarter"): [13.0, 12.0],
    ("week", "year"): [52.0, 50.0, 48.0],
    ("hour", "day"): [24.0, 8.0, 16.0],
    ("hour", "week"): [168.0, 40.0],
}

MEASURED = _named(
    kg="kgs kilo kilos kilogram kilograms kilogramme kilogrammes кг",
    g="gram grams",
    t="tonne tonnes mt tonnen tonelada toneladas тонн т",
    ton="tons",
    lb="lbs",
    kt="kilotonne kilotonnes",
    cwt="hundredweight",
    litre="l ltr litres liter liters",
    ml="",
    hl="hectolitre hectolitres",
    m3="cbm",
    gallon="gal gallons",
    barrel="bbl barrels",
)
COUNTED = _named(
    pallet="pallets plt plts paletten palette palettes",
    case="cases cs",
    box="boxes",
    carton="cartons ctn",
    crate="crates",
    bag="bags sack sacks",
    drum="drums",
    bottle="bottles",
    piece="pieces pcs pc ea each",
    dozen="dozens doz",
    truck="trucks truckload truckloads lorry lorries ftl load loads vehicle vehicles trip trips",
    container="containers teu",
    wagon="wagons railcar railcars",
)
MEASURES = MEASURED | COUNTED
LENGTHS = _named(
    km="kms kilometre kilometres kilometer kilometers", mile="miles mi", metre="metres meter meters"
)
PERIODS = _named(
    hour="hours hr hrs h hourly",
    shift="shifts",
    day="days daily",
    week="weeks wk weekly",
    month="months mo mth monthly",
    quarter="quarters qtr quarterly",
    year="years yr annual annually yearly annum",
)
ADJECTIVES = frozenset(
    {"hourly", "daily", "weekly", "monthly", "quarterly", "annual", "annually", "yearly"}
)
_CODES = (
    "CHF JPY CNY RMB INR IDR CAD AUD NZD SEK NOK DKK PLN CZK HUF RON BRL MXN ZAR KRW SGD HKD AED "
    "RUB"
)
MONEY = _named(EUR="€ euro euros", USD="$ dollar dollars", GBP="£ sterling")
MONEY |= {code.casefold(): code for code in _CODES.split()} | {"¥": "JPY", "₹": "INR", "zł": "PLN"}
SCALES = {"thousand": 1e3, "thousands": 1e3, "million": 1e6, "millions": 1e6, "mn": 1e6}
SCALES |= {"mio": 1e6, "hundreds": 100.0, "lakh": 1e5, "lakhs": 1e5, "crore": 1e7}
SMALL_CHANGE = frozenset({"cent", "cents", "pence", "¢"})
ANY = frozenset({"unit", "units", "item", "items", "qty", "quantity"})  # they go with every unit
UNIT_WORDS = ANY.union(MEASURES, LENGTHS, PERIODS, MONEY, SCALES, SMALL_CHANGE, ("k", "m"))


def sizes(unit: str, other: str) -> list[float]:
    """How many of the other one of the unit is: none if unknown, several if it is a convention."""
    if unit == other:
        return [1.0]
    for kind in SIZES:
        if unit in kind and other in kind:
            return [own / theirs for own in kind[unit] for theirs in kind[other]]
    if (unit, other) in CALENDAR:
        return [1 / size for size in CALENDAR[unit, other]]
    return CALENDAR.get((other, unit), [])
