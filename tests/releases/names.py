"""Everyday names, by kind: those that mean nothing else, and those that could pass for captions."""


def _kind(plain, awkward):
    return plain.split(", "), awkward.split(", ")


_AWKWARD_PLACES = (
    "Key West, Long Beach, Cape Town, Bay Area, Low Moor, New York, High Point, Port Said, "
    "Mile End, Market Drayton, Little Rock, Unit 4, Route 66, Open Gate, Old Town, Rest Bay, "
    "Mark, Max, Min, Stock, Price, Base, Total, Service, Grade, Best, Sale, Ware, Reading, Hope"
)
SOURCES = _kind(
    "Leeds, Turin, Lyon, Köln, Arden, Brill, Corby, St. Louis, Gdańsk, Denver",
    f"{_AWKWARD_PLACES}, Plant 7, Supply Depot, Main Store, Source Perrier, Central Hub, Stockport",
)
DESTINATIONS = _kind(
    "Oslo, Porto, Graz, Malmö, Miami, Tampa, Pike, Quay, Rye, Milan",
    f"{_AWKWARD_PLACES}, Store 7, Costco, Cost Cutter, Best Buy, Target, Total Wine, Price Chopper",
)
HUBS = _kind("Dover, Basel, Venlo, Memphis", f"{_AWKWARD_PLACES}, Hub 2, DC North, Cross Keys")
MODES = _kind(
    "Road, Rail, Sea, Barge, Van",
    "Express, Standard, Full load, Part load, Own fleet, Next day, Low cost, Fixed, Spot",
)
PRODUCTS = _kind(
    "Steel, Wood, Glass, Tea, Jam, Flour",
    "Stock, Base, Max, Grade A, Low fat, Key lime, Premium, Value, Light, Mark II, Caps, Scales",
)

# What the dimensions themselves are called.
SOURCE = _kind("Plant, Factory, From, Origin", "Mill, Base, Site, Works, Farm, Supplier, Stockist")
DESTINATION = _kind(
    "Store, Customer, To, Destination", "Market, Area, Account, Outlet, Ward, School, Zone, Branch"
)
HUB = _kind("Hub, Depot, Warehouse", "Terminal, Port, Base, DC")
MODE = _kind("Mode, Carrier, Vehicle", "Service, Class, Speed, Shift, Contract, Level, Tariff")
PRODUCT = _kind("Product, Goods", "Grade, Mark, Size, Type, Stock, Line, Model, Quality, Range")

ENDS = [(SOURCE, SOURCES), (DESTINATION, DESTINATIONS)]
FURTHER = [(MODE, MODES), (PRODUCT, PRODUCTS)]
