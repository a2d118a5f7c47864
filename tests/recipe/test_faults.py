"""A faulty recipe is refused with its entry, its cell and its cure, and nothing is written."""

import random
import tracemalloc

import pytest

import dtp_xl
from dtp_xl import DtpError, InputError
from dtp_xl.reading.question import QuestionError
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import Selection
from dtp_xl.recipe.catalogue import ROLES
from dtp_xl.recipe.file import as_text, keys_in
from dtp_xl.recipe.keys import KEYS
from dtp_xl.recipe.recipe import Recipe
from tests.books import cli, run, save_book
from tests.recipe.helpers import COST, DEMAND, SHEETS, SUPPLY, recipe_of, stated
from tests.sheets import book_of, seeds

FAULTS = [
    (f"{SUPPLY}, sence = 1", {}, 'entry 3 has the unknown key "sence". Did you mean "sense"?'),
    (SUPPLY.replace("= supply", "= suply"), {}, 'unknown role "suply". Did you mean "supply"?'),
    (f'{SUPPLY}, sense = "<"', {}, 'sense must be "=", "<=" or ">="'),
    (f"{SUPPLY}, paid = made", {}, 'the role "supply" has no option paid'),
    (f'{SUPPLY}, cells = "B2"', {}, "has both column and cells"),
    (SUPPLY.replace("= Supply", "= Suply"), {}, 'starts at Plants!A1. Did you mean "Supply"?'),
    (SUPPLY.replace("= Plants", '= "*s"'), {}, 'could be "Rates", "Plants" and "Stores"'),
    (SUPPLY.replace("= Plants", '= "../other.xlsx"'), {}, "no sheet or file that was given"),
    (SUPPLY.replace("source", "sorce"), {}, 'axis "sorce" has the labels of "source"'),
    (SUPPLY.replace("source", "destination"), {}, "this role goes by source"),
    (SUPPLY, {"Plants": "Plant|Supply\nLeeds|1O\nTurin|5"}, '(supply): Plants!B2 holds "1O"'),
    (SUPPLY, {"Plants": "Plant|Supply\nLeeds|n/a\nTurin|5"}, 'add none = ["n/a"]'),
    (SUPPLY, {"Plants": "Plant|Supply\nLeeds|-1\nTurin|5"}, "B2 holds -1, but an amount cannot"),
    (SUPPLY, {"Plants": "Plant|Supply\nLeeds|10\n|5"}, "Plants!A3 is blank, but has a figure"),
    (SUPPLY, {"Plants": "Plant|Supply\nLeeds|10\nleeds|5"}, "B3 holds 5, but the other rows of"),
    (SUPPLY, {"Plants": "Plant|Supply|Supply\nLeeds|1|2"}, "B1 and Plants!C1 are each headed"),
    (SUPPLY, {"Stores": "Store|Demand\nYork|5\nMilano|9"}, 'B3 is the demand of "Milano", which'),
    (f'{SUPPLY}, where = {{Plant = "Ghent"}}', {}, 'Plants!A2:A3 has "Leeds" and "Turin"'),
    (f"{SUPPLY}, over = Z", {"Plants": "Plant|Supply|Z\nLeeds|9|0"}, "Plants!C2 holds 0, which"),
    (f"{SUPPLY}, times = Z", {"Plants": "Plant|Supply|Z\nLeeds|9"}, "Plants!C2 is blank"),
    (f"{SUPPLY}, latest = Z", {"Plants": "Plant|Supply|Z\nLeeds|9|May"}, "C2 holds no date"),
    (f"{SUPPLY}, per = period", {}, "needs an entry by period"),
    ('role = supply, cells = "Plants!B2:B3", by = {source = "A1:A3"}', {}, "is 3 × 1, but the"),
    ('role = most, value = 1, for = {source = "Leds"}', {}, 'Did you mean "Leeds"?'),
    ("role = min-partners, value = 2, each = destination", {}, 'needs a "moq"'),
    ("role = budget, value = 2, of = Hours", {}, "must be of one measure"),
    ("role = factor, value = 2", {}, "nothing is multiplied by it"),
    ("role = multiplier, value = 2, of = Kost", {}, 'Did you mean "Cost"?'),
    ("role = trip, value = 2", {}, 'needs a "load"'),
    ("role = loss, value = 0.1", {}, "Set network = true"),
    ("role = closed, sheet = Plants, column = Supply, by = {source = Plant}", {}, "B2 holds"),
]


@pytest.mark.parametrize(("entry", "sheets", "message"), FAULTS)
def test_the_message_has_the_entry_the_cell_and_the_cure(entry, sheets, message):
    with pytest.raises(InputError) as refused:
        stated(COST, DEMAND, entry, sheets=sheets)
    assert message in str(refused.value)
    assert str(refused.value).startswith("plan.toml, entry ")


@pytest.mark.parametrize(
    ("zones", "message"),
    [
        ("Store|Zone\nYork|N", '"Zone" in Zones!B2 has no zone for "Milan". Add it there.'),
        ("Store|Zone\nYork|N\nMilan|N\nYork|S", 'Zones!B4 gives "York" the zone "S", but another'),
    ],
)
def test_a_lookup_with_a_gap_or_two_answers_is_named(zones, message):
    sheets = {"Rates": "Plant|N|S\nLeeds|1|9\nTurin|9|1", "Zones": zones}
    lookups = ["sheet = Zones, from = {destination = Store}, to = {zone = Zone}"]
    with pytest.raises(InputError) as refused:
        stated(COST.replace("destination", "zone"), SUPPLY, DEMAND, sheets=sheets, lookups=lookups)
    assert message in str(refused.value)


def test_a_join_that_is_too_large_is_refused_before_it_is_built():
    sheets = {name: [[name, "N"], *([f"{name} {n}", 1] for n in range(1000))] for name in "ABC"}
    entries = [
        f"role = {role}, name = {name}, sheet = {name}, column = N, by = {{{axis} = {name}}}"
        for role, name, axis in [
            *(
                ("cost", *pair)
                for pair in zip("ABC", ("source", "destination", "mode"), strict=True)
            ),
            ("demand", "B", "destination"),
        ]
    ]
    tracemalloc.start()
    with pytest.raises(InputError, match=r"would make 1,000,000,000 routes .* Keep fewer rows"):
        stated(*entries, sheets=sheets)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 1_000_000_000 / 20  # far from one array of those routes


@pytest.mark.parametrize("seed", seeds(300))
def test_any_keys_give_a_problem_or_a_message(seed):
    rng = random.Random(seed)
    values = [0, 1, -2, 0.5, True, "", "*", "Plant", "Supply", "source", "destination", "period"]
    values += ["Rates!B2:C3", "A:A", "add", "parallel", "Cost", "handled", "hubs", "x", "<=", []]
    values += [["Leeds"], ["York", "Milan"], {}, {"source": "Plant"}, {"mode": "Rail"}]
    values += [{"destination": "rows"}, {"source": ["Leeds", "Turin"]}, {"from": "Supply"}]
    entries = [keys_in(line, "") for line in (COST, SUPPLY, DEMAND)]
    entries += [
        {**rng.choice([*entries, {"value": 1}]), "role": rng.choice([*ROLES])} for _ in "ab"
    ]
    entries = entries[: rng.randint(3, 5)]
    for _ in range(rng.randint(0, 2)):
        key = rng.choice([*KEYS])
        fitting = [value for value in values if KEYS[key].form.fits(value)]
        rng.choice(entries)[key] = rng.choice(fitting or values)
    tables = {"recipe": 1, "figures": entries, "settings": {"network": rng.random() < 0.3}}
    try:
        recipe = Recipe.of(tables, "plan.toml")
        outcome = read_problem(book_of(**SHEETS), Selection(recipe=recipe)).problem.shape
    except DtpError as error:
        outcome = str(error)
    assert len(outcome) > 1


@pytest.fixture
def files(tmp_path):
    (tmp_path / "plan.toml").write_text(as_text(recipe_of(COST, SUPPLY, DEMAND)))
    return save_book(tmp_path / "book.xlsx", "Notes", **SHEETS), tmp_path / "plan.toml"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"recipe = 1\n[[figures]]\nrole = cost", "line 3"),
        (b"[[figures]]", "must start with the line: recipe = 1"),
        (b"recipe = 2", "Update dtp-xl"),
        (b"recipe = 1\n[figures]\nrole = 'cost'", "in double brackets"),
        (b"recipe = 1\n[settings]\nmaximise = true", 'Did you mean "maximize"?'),
        (b"recipe = 1", 'no entry with the role "demand"'),
        (b"PK\x03\x04\x00\xff", "is not a recipe"),
        (None, "does not exist"),
    ],
)
def test_a_bad_file_is_refused_and_nothing_is_written(content, message, files, tmp_path):
    book, recipe = files
    recipe.unlink() if content is None else recipe.write_bytes(content)
    before = set(tmp_path.iterdir())
    more = "--save-recipe", tmp_path / "new.toml", "--export", tmp_path / "model.lp"
    status, _, error = cli("run", book, "--recipe", recipe, *more)
    assert (status, message in error, set(tmp_path.iterdir())) == (2, True, before)


@pytest.mark.parametrize("flags", ["--only A=B", "--unlimited", "--cost Rates!B2:C3"])
def test_a_flag_that_steers_the_guess_is_refused_beside_a_recipe(flags, files):
    status, _, error = cli("run", files[0], "--recipe", files[1], *flags.split())
    assert (status, "cannot go with a recipe. In plan.toml, use" in error) == (2, True)


def test_saving_keeps_an_edited_recipe(files, tmp_path):
    book, recipe = files
    edited = recipe.read_text() + "# Checked in May\n"
    recipe.write_text(edited)
    assert run(book, "--save-recipe", recipe)["recipe"] == str(recipe)
    assert (tmp_path / "plan (kept).toml").read_text() == edited
    assert run(book, "--recipe", recipe)["cost"] == 55


def test_a_solver_model_is_saved_as_its_sheet(tmp_path):
    from tests.sheets import EXPECTED, SAMPLES

    book, flags = SAMPLES / "solver-model.xlsx", ("-o", tmp_path / "out.xlsx")
    run(book, "--save-recipe", tmp_path / "plan.toml", *flags)
    assert "solver = " in (tmp_path / "plan.toml").read_text()
    got = run(book, "--recipe", tmp_path / "plan.toml", *flags)
    assert got["cost"] == EXPECTED["solver-model.xlsx"]["cost"]


def test_read_gives_the_problem_with_its_notes_or_raises_the_question(files, tmp_path):
    book, recipe = files
    for problem in (dtp_xl.read(book), dtp_xl.read(str(book), recipe=recipe)):
        assert dtp_xl.solve(problem).cost == 55
    more = SHEETS | {"Plants": "Plant|Supply|Henkilöstö\nLeeds|10|4\nTurin|5|7"}
    notes = dtp_xl.read(save_book(tmp_path / "more.xlsx", "Notes", **more), recipe=recipe).notes
    assert notes[0].startswith('Left out: "Henkilöstö"')
    two = SHEETS | {"Stores": "Store|Demand last year|Forecast\nYork|5|9\nMilan|10|6"}
    with pytest.raises(QuestionError) as asked:
        dtp_xl.read(save_book(tmp_path / "two.xlsx", "Notes", **two))
    assert len(asked.value.details()["choices"]) == 2
    assert len(list(tmp_path.iterdir())) == 4
