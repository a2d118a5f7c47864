"""The words that captions are made of, by what they suggest."""

import re
from functools import lru_cache

from dtp_xl.sheets.text import label_key


def split(text: str) -> frozenset[str]:
    return frozenset(text.split())


SUPPLY = split(
    "supply supplies available availability avail output production stock inventory onhand "
    "angebot vorrat bestand offre disponible disponibilité oferta disponibilidad offerta aanbod "
    "podaż persediaan penawaran pasokan tarjonta utbud tilbud nabídka arz kínálat запас запасы "
    "предложение 供应量 产量 供給量"
)
DEMAND = split(
    "demand demands demanded requirement requirements required needed need needs order orders "
    "ordered forecast forecasts requested potential bedarf nachfrage demande besoin besoins "
    "demanda domanda "
    "vraag popyt zapotrzebowanie permintaan kebutuhan kysyntä efterfrågan etterspørsel behov "
    "poptávka talep kereslet спрос потребность потребности 需求量 销量 需要量"
)
CAPACITY = split(
    "capacity capacities cap throughput limit limits quota kapazität capacité capacidad "
    "capacidade capacità capaciteit kapasitas kapacitet мощность"
)
AMOUNT = split("amount amounts margin margins rhs menge cantidad")
QUANTITY = split("quantity quantities qty volume volumes")
UNITS = split("units tonnes tons tonne ton pallets cases boxes pieces kg loads truckloads t")
MAXIMUM = split("max maximum ceiling upper ub most höchstens")
MINIMUM = split("min minimum lower lb least committed commitment guaranteed mindestens")
TOTAL = split("total totals subtotal sum sums summe gesamt totale totaal jumlah итого 合计 合計")
USED = split("shipped sent received delivered supplied used assigned allocated lhs outflow inflow")
STATISTIC = split(
    "slack left unused remaining surplus excess difference average avg mean median check penalty "
    "dual shadow rank score mark grade variance"
)
PLACE_FIGURE = split("latitude longitude lat lon lng long x y population area")
IDENTIFIER = split("id ids no nr number num code zip postcode index key ref unnamed")
PERIOD = split("week weeks year years month months period periods day quarter shift")
COST = split(
    "cost costs rate rates price prices tariff tariffs freight fare kosten preis fracht coût coûts "
    "prix costo costos coste costes custo custos costi biaya стоимость тариф profit profits "
    "eur usd gbp euros dollars"
)
HAULAGE = split("freight transport transportation shipping haulage linehaul delivery")
# Each of these is a part of a cost, so that several add up.
COST_PART = HAULAGE | split(
    "handling production manufacturing making purchase purchasing processing packing packaging "
    "loading unloading toll tolls duty duties customs tax insurance fuel surcharge storage holding "
    "labour labor fee fees"
)
MAKING = split("production manufacturing making purchase purchasing")
LEVIES = split("duty duties customs tax vat surcharge markup commission insurance levy uplift")
SPEND = split("spend spent paid invoiced billed total")
SPOKEN_FOR = split(
    "reserved reservation reservations safety buffer earmarked quarantine quarantined damaged"
)
SHORTAGE = split(
    "shortage shortages shortfall unmet unserved unfilled undelivered stockout lost short"
)
HOLDING = split("holding carrying storage storing inventory warehousing")
AT_THE_START = split("opening initial starting beginning start current")
STOCK = split("stock stocks inventory onhand hand")
VEHICLE = split("truck trucks lorry trip vehicle container wagon truckload ftl load")
FIXED = split("fixed opening setup rent lease overhead fixkosten fixe fijo fijos fisso")
PROFIT = split("profit profits revenue revenues gewinn contribution")
SELLING = split("selling sale sales revenue revenues")
MAXIMIZE = split("maximize maximise")
PLAN = split(
    "plan shipments shipment flow flows allocation allocations decision decisions variables "
    "solution assignment"
)
LENGTH = split("km kms kilometre kilometres kilometer kilometers mile miles mi mileage")
DISTANCE = LENGTH | split("distance distances dist entfernung distancia time hours days minutes")
YIELD = split("yield yields loss losses shrinkage spoilage")
DATED = split(
    "last this next previous prior current old new year actual actuals budget revised ytd fy q "
    "month week today proposed base high low"
)
FROM = split("from origin origins orig source sources src tail start von de desde da van dari")
TO = split("to destination destinations dest dst sink head end nach à hasta naar ke")
PLACE = FROM | TO
PLACE |= split(
    "plant plants factory mill depot warehouse hub dc store stores shop customer market site node "
    "location city supplier vendor port"
)
LANE = split("lane lanes route routes leg legs arc arcs link links")
SHUT = split(
    "closed inactive blocked suspended unavailable disabled shut banned forbidden prohibited "
    "excluded embargoed mothballed offline discontinued barred"
)
OPEN = split("open active available operating operational running live enabled ok")
ALLOWED = split("allowed permitted active enabled available feasible eligible usable")
PRODUCT = split("product products sku item commodity material grade goods")
MODE = split("mode carrier service")
MODES = split("road rail sea air truck train ship barge ocean lorry van pipeline intermodal")
FILLER = split("grand unit of per to be in out net row column at the all and")

_ALL = SUPPLY | DEMAND | CAPACITY | AMOUNT | QUANTITY | UNITS | MAXIMUM | MINIMUM | TOTAL | USED
CAPTION = _ALL | STATISTIC | COST | FIXED | DISTANCE


def all_words(text: str) -> frozenset[str]:
    """`UnitCost` and `unit_cost` both hold "cost"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    spaced = re.sub(r"(?:(?<=[(\[/\d])|(?<=per )|(?<=in )|(?<=\d ))lb\b", "lbs", spaced)  # no bound
    return frozenset(re.findall(r"[^\W\d_]+", label_key(spaced)))


words_in = lru_cache(maxsize=4096)(all_words)  # of a caption


def mentions(text: str, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words_in(text))


def is_only(text: str, vocabulary: frozenset[str]) -> bool:
    """Whether it has such words and no others, apart from fillers and what is in brackets."""
    own = words_in(re.sub(r"\([^)]{0,200}\)|\[[^\]]{0,200}\]", "", text))
    return not own.isdisjoint(vocabulary) and own - FILLER <= vocabulary
