"""From a reading to the page's answer and its download."""

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dtp_xl.core.clock import Clock
from dtp_xl.core.model.problem import model_of
from dtp_xl.files.write.results import write_answer
from dtp_xl.page.dropped import Dropped
from dtp_xl.page.offers import Offers
from dtp_xl.page.places import places_of
from dtp_xl.page.result import result_of, verdict_of
from dtp_xl.page.walk import checked_routes, steering_of
from dtp_xl.page.what_ifs import try_what_ifs
from dtp_xl.pipeline import Options, answer
from dtp_xl.reading.result import Reading
from dtp_xl.reading.selection import Selection
from dtp_xl.scenarios.variants import VariantMaker
from dtp_xl.sheets.cells import Sheet


@dataclass(frozen=True, eq=False)
class Asked:
    dropped: Dropped
    selection: Selection
    reading: Reading
    options: dict[str, Any]  # as the page sends them
    earlier: Sequence[Sheet]  # the result sheets of the run to compare with


def solve(asked: Asked, unfilled: list[str], clock: Clock, tell: Callable[..., None]) -> None:
    dropped, reading, given = asked.dropped, asked.reading, asked.options
    trials, maker = given.get("trials") or {}, VariantMaker(reading)
    what_ifs = list(try_what_ifs(maker, dropped, trials, clock))
    routes = checked_routes(reading, trials.get("routes", ()))
    options = Options(
        given["paradox"],
        given["integer"],
        [one.as_option(model_of(reading.problem)) for one in routes if not one.refusal],
        hold_capacity=given.get("holdCapacity", False),
        by_hand=given.get("byHand") or None,
    )
    first = answer(reading, options, clock, maker.variants).after(asked.earlier)
    tell("verdict", **verdict_of(first.outcome))
    outcome, name = first.in_detail(), dropped.result_name

    tell("progress", text=f"Writing {name}")
    # The download remembers them as it does those of flags. A refused one would stop the button.
    clicked = [one.text for one in what_ifs if not (one.origin or one.refusal)]
    selection = replace(asked.selection, what_ifs=clicked)
    with tempfile.TemporaryDirectory() as folder:
        path, fill = Path(folder, name), "cheapest" if given["fill"] and not unfilled else None
        written = write_answer(dropped.source, outcome, selection, path, fill)
        data = path.read_bytes()
    refusals = [*(one.refusal for one in what_ifs), *(one.refusal for one in routes)]
    refusals.append(outcome.not_by_hand)
    written = replace(written, remarks=[*unfilled, *filter(None, refusals), *written.remarks])

    offers = None if reading.scenarios else Offers(maker, outcome.phrasing)
    can_steer = not reading.scenarios and first.verdict and first.verdict.detail
    result = result_of(outcome, written, places_of(reading), offers) | {
        "whatIfs": [one.as_json(outcome) for one in what_ifs],
        "routes": [{"text": one.text, "refusal": one.refusal} for one in routes],
        "steering": steering_of(outcome) if can_steer else None,
    }
    tell("result", [data], name=name, workbook=dropped.name, **result)
