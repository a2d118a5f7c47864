"""Caption words. They are only hints: they break ties that the structure leaves."""

import re
from functools import lru_cache

from dtp_xl.sheets.text import label_key


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


SUPPLY = _words(
    "supply supplies capacity capacities available availability avail output production stock "
    "inventory angebot kapazität vorrat offre capacité disponible disponibilité oferta capacidad "
    "capacidade disponibilidad offerta capacità aanbod capaciteit podaż kapasitas persediaan "
    "penawaran pasokan запас запасы предложение 供应量 产量 供給量"
)
DEMAND = _words(
    "demand demands demanded requirement requirements required needed need needs order orders "
    "bedarf nachfrage demande besoin besoins demanda domanda vraag popyt permintaan kebutuhan "
    "спрос потребность потребности 需求量 销量 需要量"
)
AMOUNT = SUPPLY | DEMAND | _words("amount amounts margin margins limit limits rhs quota menge")
MAXIMUM = _words("max maximum ceiling upper")
MINIMUM = _words("min minimum")
TOTAL = _words("total totals sum sums summe gesamt totale totaal jumlah итого 合计 合計")
USED = _words("shipped sent received delivered used assigned allocated actual lhs outflow inflow")
OTHER_FIGURE = _words(
    "slack left unused remaining surplus excess difference average avg mean check penalty dual "
    "shadow id no zip latitude longitude lat lon fixed"
)
COST = _words(
    "cost costs rate rates price prices tariff tariffs freight fare kosten preis coût coûts costo "
    "costos coste costes custo custos costi biaya стоимость profit profits "
    "eur usd gbp euros dollars"
)
PROFIT = _words("profit profits revenue revenues gewinn contribution")
MAXIMIZE = _words("maximize maximise")
PLAN = _words(
    "plan shipments shipment shipped flow flows quantity quantities qty allocation allocations "
    "decision decisions variables solution volume volumes"
)
DISTANCE = _words("distance distances km miles mileage time hours days")
FROM = _words("from origin origins source sources tail start von de desde da van dari")
TO = _words("to destination destinations dest sink head end nach à hasta naar ke")
FILLER = _words("grand units unit of per to be in out net row column at most least the")

SUMMARY = TOTAL | USED | _words("average avg mean")
CAPTION = AMOUNT | MAXIMUM | MINIMUM | TOTAL | USED | (OTHER_FIGURE - {"no", "id"})


@lru_cache(maxsize=4096)
def words_in(text: str) -> frozenset[str]:
    """The words of a caption; `UnitCost` and `unit_cost` both hold "cost"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return frozenset(re.findall(r"[^\W\d_]+", label_key(spaced)))


def mentions(text: str, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words_in(text))


def is_caption(text: str) -> bool:
    """True for "Supply" or "Total shipped (t)", but not for "Supply Depot" or "Order 7"."""
    bare = re.sub(r"\(.*?\)|\[.*?\]", "", text)
    words = words_in(bare)
    return bool(words & CAPTION) and words <= CAPTION | FILLER | COST and not re.search(r"\d", bare)


def is_amount_caption(text: str) -> bool:
    return is_caption(text) and mentions(text, AMOUNT)
