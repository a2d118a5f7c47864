"""Readings that give a plausible number for the wrong problem are asked about, or named."""

import pytest

from dtp_xl.reading.audit.sense.bands import are_bands
from dtp_xl.reading.question import QuestionError
from tests.books import run, save_book
from tests.sheets import optimum, read, selection_of

PLACES = (
    "Plant|Supply|{0}\nLeeds|30|53.8|1.5\nTurin|20|45.1|7.7\n\n"
    "Store|Demand|{0}\nYork|20|53.9|1.1\nMilan|30|45.4|9.2\n\n"
)
COSTS = "Cost|York|Milan\nLeeds|1|9\nTurin|9|1\n\n"
TRIPS = "Rate per trip|York|Milan|Supply{0}\nLeeds|10|90|10\nTurin|90|10|5\nDemand{0}|5|10\n\n"


def answers(sheet, subject):
    with pytest.raises(QuestionError, match=subject) as caught:
        read(sheet)
    return {
        one.text: optimum(sheet, selection=selection_of(one.flags)) for one in caught.value.choices
    }


def test_shared_columns_are_hubs_only_if_the_user_says_so():
    assert answers(PLACES.format("Nord|Ost"), "would be hubs") == {"They are hubs": 497}
    assert (
        answers(COSTS + PLACES.format("Nord|Ost"), "would be hubs")["No part of the problem"] == 130
    )


def test_hubs_that_are_called_so_are_no_question():
    assert optimum(PLACES.format("Depot North|Depot East")) == pytest.approx(497)


def rate_card(header, bands):
    lanes = {"Leeds|York": 5, "Leeds|Milan": 9, "Turin|York": 9, "Turin|Milan": 4}
    rows = (
        f"{lane}|{band}|{rate - k}\n"
        for lane, rate in lanes.items()
        for k, band in enumerate(bands)
    )
    amounts = "Plant|Supply\nLeeds|100\nTurin|100\n\nStore|Demand\nYork|30\nMilan|80"
    return f"From|To|{header}|Rate\n{''.join(rows)}\n{amounts}"


@pytest.mark.parametrize("header", ["Band", "Weight band", "Size", "Zorp"])
def test_bands_in_words_are_a_question(header):
    with pytest.raises(QuestionError, match='under the header "From quantity"'):
        read(rate_card(header, ["0-50 kg", "51-100 kg", "over 100 kg"]))


def test_the_cure_for_bands_in_words_works():
    assert optimum(rate_card("From quantity", [0, 51, 101])) == pytest.approx(30 * 5 + 80 * 3)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["<50", "50+"], True),
        (["1 to 5 pallets", "Full load"], True),
        (["0.5t–1t", "1t–2.5t"], True),
        (["20 ft", "40 ft"], False),
        (["2025-01", "2025-02"], False),
        (["Road", "Rail"], False),
    ],
)
def test_what_bands_look_like(labels, expected):
    assert are_bands(labels) == expected


@pytest.mark.parametrize(
    ("sheet", "role"),
    [
        (TRIPS.format("") + "Units per trip|4", "divisor"),
        (TRIPS.format(" (pallets)") + "Pallets per truck|4", "factor"),
    ],
    ids=["units", "pallets"],
)
def test_whole_units_in_part_trips_are_named_with_the_cure(sheet, role, tmp_path):
    path = save_book(tmp_path / "book.xlsx", sheet)
    assert run(path)["left_out"] == []
    (finding,) = run(path, "--integer")["left_out"]
    assert "pays only its share" in finding["why"]
    assert "B6=load" in finding["why"]
    for chosen, cost in (("load", 220), (role, 137.5)):
        result = run(path, "--integer", "--use", f"Data!B6={chosen}")
        assert (result["cost"], result["left_out"]) == (cost, [])
