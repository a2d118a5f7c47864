"""Why shipping more costs less: the largest chains in words, with figures that add up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from dtp_xl.core.arrays import Floats, tidy, tidy_one
from dtp_xl.core.explain.chains import Chain, chains
from dtp_xl.core.explain.figures import factors, fewest_decimals, summands, written
from dtp_xl.core.explain.paths import Moves
from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.core.explain.story import ColumnChange, Story
from dtp_xl.core.model.columns import ColumnKind
from dtp_xl.core.plan import Plan
from dtp_xl.wording import count, listing, number

MOST_REASONS = 5  # with the remainder
MOST_MOVES = 12  # that one reason spells out
MOST_TERMS = 7  # in the sum for one unit


@dataclass(frozen=True)
class Reason:
    """A chain of changes to the cheapest plan, in words, and what it saves."""

    text: str
    saving: float
    _table: "ChainTable" = field(repr=False, compare=False)


@dataclass(frozen=True)
class ChainTable:
    """`rows` are its first moves, each with its name, its amount and its unit cost."""

    rows: list[tuple[str, float, float]]
    moves: int
    gist: str
    chains: int = 1


def table_of(reason: Reason) -> ChainTable:
    return reason._table


def reasons(today: Plan, best: Plan, phrasing: Phrasing) -> list[Reason]:
    """The largest saving first. They add up to the whole saving."""
    sides = [side[0] for side in map(phrasing.family_at, (0, 1)) if side]
    found = chains(today, best, sides)
    if not found:
        return []
    shown = found if len(found) <= MOST_REASONS else found[: MOST_REASONS - 1]
    savings = [chain.saving for chain in shown]
    if rest := found[len(shown) :]:
        savings.append(tidy_one(math.fsum(chain.saving for chain in rest), today.size))
    printed, decimals = summands(savings)
    teller = _Teller(best, phrasing, decimals)
    texts = [teller.told(chain, printed[k], is_first=k == 0) for k, chain in enumerate(shown)]
    tables = [teller.table(chain) for chain in shown]
    if rest:
        tables.append(ChainTable([], 0, "", len(rest)))
        texts.append(
            f"Another {len(rest):,} smaller chains together save {teller.money(printed[-1])}."
        )
    return list(map(Reason, texts, savings, tables))


def as_printed(found: Sequence[Reason]) -> tuple[list[str], str]:
    """Their savings as their texts have them, and the sum of those."""
    printed, decimals = summands([reason.saving for reason in found])
    return [written(one, decimals) for one in printed], written(math.fsum(printed), decimals)


def route_terms(plan: Plan) -> list[str]:
    """The names of the terms that make up its routes' unit costs."""
    terms = ((term.name, term.per_unit) for term in plan.model.terms if not term.is_held)
    return list(dict.fromkeys(name for name, per in terms if per and per(plan.route_ids).any()))


@dataclass(frozen=True, eq=False)
class _Teller:
    """The savings are printed with up to `decimals` decimals."""

    best: Plan
    phrasing: Phrasing
    decimals: int

    def money(self, value: float) -> str:
        return self.phrasing.money(written(value, self.decimals))

    def told(self, chain: Chain, saving: float, is_first: bool) -> str:
        paths = self._paths(chain)
        shown: list[list[ColumnChange]] = []
        for path in paths:
            room = MOST_MOVES - sum(map(len, shown))
            if shown and len(path) > room:
                break
            shown.append(path[:room])
        moves = [move for path in shown for move in path]
        decimals, paid = factors([(move.amount, move.cost) for move in moves], self.decimals)
        story = Story(self.phrasing, partial(written, decimals=decimals))
        sentences: list[str] = []
        for path in shown:
            first, *others = story.sentences(path, self._raises_a_supply(path))
            if sentences and len(path) > 1 and self._is_a_swap(path):
                first = f"To make room, {first}"
            elif sentences and not self._is_a_swap(path):
                first = f"At the same time, {first}"
            sentences += [first, *others]
        if hidden := sum(map(len, paths)) - len(moves):
            rest = saving + paid
            sentences.append(
                f"With {count(hidden, 'further change')}, which {'save' if rest > 0 else 'cost'}"
                f"{'s' if hidden == 1 else ''} {self.money(abs(rest))}, that saves "
                f"{self.money(saving)}."
            )
        else:
            sentences.append(f"That saves {self.money(saving)}.")
        return " ".join(
            [*sentences, *self._worth(chain, [] if hidden else moves, decimals, is_first)]
        )

    def table(self, chain: Chain) -> ChainTable:
        moves = [move for path in self._paths(chain) for move in path]
        story = Story(self.phrasing, number)
        rows = [(story.name(move), move.amount, move.cost) for move in moves[:MOST_MOVES]]
        extra, receivers = self._receivers(chain)
        gist = f"{receivers} {self._more(number(extra))}" if extra > 0 else "The same deliveries"
        return ChainTable(rows, len(moves), gist)

    def _receivers(self, chain: Chain) -> tuple[float, str]:
        """How much more is delivered, and words such as "York gets"."""
        start, gains = self._gains(chain.change, 1)
        rows = start + np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 0)]
        items = map(self.phrasing.items_of_margin, rows.tolist())
        names = list(dict.fromkeys(self.phrasing.place(own, 1) for own in items))
        return tidy_one(gains.sum()), f"{listing(names, 3)} {'gets' if len(names) == 1 else 'get'}"

    def _more(self, amount: str) -> str:
        return " ".join(filter(None, [amount, self.phrasing.measure, "more"]))

    def _paths(self, chain: Chain) -> list[list[ColumnChange]]:
        """Without what a demand takes from its own place, which is free and goes without saying."""
        model = self.best.model
        taken = [own.ids for own in model.columns_of(ColumnKind.TAKEN) if own.ids.size]
        paths = (
            [
                ColumnChange(column, tidy_one(amount), float(model.costs.values[column]))
                for column, amount in moves.items()
                if not any(ids[0] <= column <= ids[-1] for ids in taken)
            ]
            for moves in chain.paths
        )
        found = [path for path in paths if path]
        return sorted(found[:MOST_MOVES], key=self._is_a_swap) + found[MOST_MOVES:]

    def _is_a_swap(self, path: Sequence[ColumnChange]) -> bool:
        return not self._gains({move.column: move.amount for move in path}, 0)[1].any()

    def _gains(self, change: Moves, end: int) -> tuple[int, Floats]:
        """The first row of the supplies or of the demands, and what each of them gains."""
        if (side := self.phrasing.family_at(end)) is None:
            return 0, np.zeros(0)
        amounts = np.array(list(change.values()))
        use = self.best.decided.program.use(np.array(list(change), np.intp), amounts)
        return side[0].start, tidy(use[side[0]], 1e5 * np.abs(amounts).max())

    def _raises_a_supply(self, path: Sequence[ColumnChange]) -> bool:
        whole, first = (
            self._gains({move.column: move.amount for move in moves}, 0)[1]
            for moves in (path, path[:1])
        )
        return bool(((whole > 0) & (first > 0)).any())

    @property
    def _may_pay_for_making(self) -> bool:
        model = self.best.model
        making = (model.costs.values[own.ids] for own in model.columns_of(ColumnKind.MADE))
        return len(route_terms(self.best)) > 1 or any(costs.any() for costs in making)

    def _worth(
        self, chain: Chain, path: Sequence[ColumnChange], decimals: int, is_first: bool
    ) -> list[str]:
        """Who gets the extra units, and what each of them saves."""
        extra, receivers = self._receivers(chain)
        if extra <= 0 or chain.saving <= 0:
            return []
        mean = chain.saving / extra
        rate, how = written(mean, fewest_decimals([mean])), " on average"
        if path and all(math.isclose(abs(move.amount), extra) for move in path):
            terms = [-round(m.cost, decimals) * math.copysign(1, m.amount) for m in path]
            rate = written(math.fsum(terms), decimals)
            how = _as_sum(sorted(filter(None, terms), key=lambda term: term < 0), decimals)
        text = f"{receivers} {self._more(written(extra, decimals))}: each saves {rate}{how}"
        if not is_first:
            return [f"{text}."]
        made = float(self._gains(chain.change, 0)[1].sum())
        what = "to make"
        if self._may_pay_for_making or not math.isclose(made, extra):
            what = "to make, beyond the costs counted here"
        return [f"{text}, so giving them away still pays if they cost less than {rate} {what}."]


def _as_sum(terms: Sequence[float], decimals: int) -> str:
    """Such as " (9 − 1 − 1)"."""
    if not 1 < len(terms) <= MOST_TERMS:
        return ""
    rest = (f" {'−' if term < 0 else '+'} {written(abs(term), decimals)}" for term in terms[1:])
    return f" ({written(terms[0], decimals)}{''.join(rest)})"
