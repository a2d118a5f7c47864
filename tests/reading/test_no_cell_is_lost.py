"""If nothing is left out, the model depends on every figure that has no excuse."""

from dataclasses import replace

import pytest

from dtp_xl import InputError, find_paradox
from dtp_xl.core.model.problem import model_of
from dtp_xl.reading.question import QuestionError
from dtp_xl.reading.selection import Role, Selection, Statement
from tests.reading.planner_books import PlannerBook
from tests.recipe.helpers import fingerprint
from tests.sheets import optimum, read, seeds, selection_of

MOST_ANSWERS = 6
TABLEAU = "Cost|York|Milan|Supply\nLeeds|1|9|15\nTurin|9|1|5\nDemand|5|10\n\n"


def given_roles(book):
    return [Statement.use(cell, one.role) for cell, one in book.figures().items() if one.role]


def reading_of(book, said, changed=None):
    return read(**book.values(changed), selection=Selection().told(said))


def model_in(book, said, changed=None):
    """None if it is refused."""
    try:
        reading = reading_of(book, said, changed)
    except InputError:
        return None
    return fingerprint(reading), model_of(reading.problem).ceilings.tolist()


def answers_for(book):
    """What a user might say until nothing is left out; None if that leads nowhere."""
    said = given_roles(book)
    for _ in range(MOST_ANSWERS):
        try:
            left_out = reading_of(book, said).left_out
            if not left_out:
                return said
            choices = left_out[0].choices
        except QuestionError as question:
            choices = question.choices
        except InputError:
            return None
        likely = [one for one in choices if one.is_likely]
        dismissing = [one for one in choices if one.is_ignoring]
        said += book.random.choice(likely or dismissing or choices).said
    return None


@pytest.mark.parametrize("seed", seeds(24))
def test_a_changed_figure_changes_the_model(seed):
    book = PlannerBook(seed)
    if (said := answers_for(book)) is None:
        pytest.skip("these answers lead to no reading")
    ignored = [one.area for one in said if one.value == Role.IGNORE]
    model = model_in(book, said)
    lost = [
        str(cell)
        for cell, one in book.figures_to_change().items()
        if not any(map(cell.overlap, ignored)) and model_in(book, said, one) == model
    ]
    assert not lost, (book.values(), [*map(str, said)], lost)


@pytest.mark.parametrize("seed", seeds(60))
def test_a_setting_is_no_label_of_the_next(seed):
    """Changing such a label would change the model too, so it takes their order to show it."""
    book, outcomes = PlannerBook(seed), []
    for _ in range(2 if len(book.settings) > 1 else 0):
        try:
            reading = reading_of(book, given_roles(book))
        except InputError:
            return
        named = sorted(finding.caption for finding in reading.left_out)
        outcomes.append((named, fingerprint(reading)[3][:2]))
        book.settings.reverse()
    assert outcomes[:1] == outcomes[1:], (book.values(), [named for named, _ in outcomes])


@pytest.mark.parametrize(
    ("settings", "flags", "cost"),
    [
        ("Single sourcing|Yes\nMax plants open|2", "", 95),
        ("Single sourcing|Yes\nMax plants open|2", "--use Settings!B2=sites", 95),
        ("Closed plant|Turin\nFuel surcharge (%)|20", "", 114),
        ("Fuel surcharge (%)|20\nClosed plant|Turin", "", 114),
        ("Closed plant|Turin\nFuel surcharge (%)|20", "--use Settings!B2=surcharge", 114),
        ("Plant|Turin\nFuel surcharge (%)|20", "", 56),
    ],
)
def test_each_setting_of_a_list_holds(settings, flags, cost):
    given = {"Settings": settings, "selection": replace(selection_of(flags), strict=True)}
    assert optimum(TABLEAU, **given) == pytest.approx(cost)


def test_a_setting_of_the_size_of_a_year_holds():
    plan = "Cost|York|Milan|Supply\nLeeds|1|9|15000\nTurin|9|1|15000\nDemand|3000|3000"
    settings = "Setting|Value\nMax per lane|2000\nFuel surcharge (%)|20"
    assert optimum(plan, Settings=settings) == pytest.approx(26400)


def test_a_word_between_used_settings_is_named():
    settings = "Setting|Value\nFuel surcharge (%)|4\nMode|Rail\nMax per lane|30"
    assert [one.caption for one in read(TABLEAU, Settings=settings).left_out] == ["Mode"]


def test_settings_under_a_list_are_none_of_its_labels():
    lists = "Plant|Supply\nLeeds|15\nTurin|5\n\nStore|Demand\nYork|5\nMilan|10\n\n\n"
    sheet = f"Cost|York|Milan\nLeeds|1|9\nTurin|9|1\n\n{lists}Zorp|38\nClosed plant|Turin"
    assert optimum(sheet) == 95
    assert [one.caption for one in read(sheet).left_out] == ["Zorp"]


def with_plant_columns(headers, leeds="3|7", turin="6|2"):
    return (
        "Cost|York|Milan\nLeeds|1|9\nTurin|9|1\n\nStore|Demand\nYork|5\nMilan|10\n\n"
        f"Plant|Supply|{headers}\nLeeds|10|{leeds}\nTurin|8|{turin}"
    )


def test_a_word_of_a_caption_does_not_make_a_coordinate():
    sheet = with_plant_columns("Long haul surcharge|Long stay fee")
    with pytest.raises(QuestionError, match="Long"):
        read(sheet, selection=Selection(strict=True))
    assert optimum(sheet, selection=selection_of("--use C10:C11=cost --use D10:D11=cost")) == 165


@pytest.mark.parametrize(
    ("headers", "leeds", "named"),
    [
        ("Lat|Long", "53.8|-1.5", 0),
        ("Plant longitude|Plant latitude", "-1.5|53.8", 0),
        ("X (km)|Y (km)", "400|950", 0),
        ("x_coord|y_coord", "400|950", 0),
        ("Lat|Long", "400|950", 2),
        ("X zorp|Y zorp", "3|7", 2),
        ("Long|Y", "3|7", 2),
    ],
)
def test_only_a_pair_of_coordinates_is_excused(headers, leeds, named):
    assert len(read(with_plant_columns(headers, leeds)).left_out) == named


def test_the_amounts_that_were_not_chosen_are_named():
    sheet = (
        "Freight|York|Milan|Planned output|Capacity\nLeeds|1|9|10|12\nTurin|9|1|5|7\nDemand|5|10"
    )
    (finding,) = read(sheet, selection=selection_of("--use D2:D3=supply")).left_out
    assert finding.caption == "Capacity"
    reading = read(sheet, selection=selection_of("--use D2:D3=supply --use E2:E3=ceiling"))
    assert not reading.left_out
    assert find_paradox(reading.problem).best.cost == 41


def test_a_role_that_the_model_does_not_draw_on_is_no_use():
    reading = read(TABLEAU + "Cases per pallet|20", selection=selection_of("--use B6=factor"))
    assert [one.caption for one in reading.left_out] == ["Cases per pallet"]
