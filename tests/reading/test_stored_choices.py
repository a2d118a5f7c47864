"""After a sort, an insert or a swap, a stored choice finds the same cells or says it cannot."""

import json
import random
from dataclasses import dataclass, replace

import pytest

from dtp_xl import solve
from dtp_xl.core.clock import Clock
from dtp_xl.reading.corrections.keys import Keys, TableKey
from dtp_xl.reading.inputs import InputRow
from dtp_xl.reading.question import QuestionError
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Selection
from dtp_xl.sheets.areas import Area, parse_area
from dtp_xl.wording import LostChoice
from tests.sheets import book_of, read, seeds, selection_of

TRUCKS = "Rate per truck|York|Milan|Supply\nLeeds|10|90|10\nTurin|90|10|5\nDemand|5|10"
SETTINGS = "Setting|Value\nVehicle size|4\nDrivers|7"
AMOUNTS = "Plant|Supply\nLeeds|10\nTurin|5\n\nStore|Demand\nYork|5\nMilan|10"


def rates(title, near, far):
    return f"{title}\n\nCost|York|Milan\nLeeds|{near}|{far}\nTurin|{far}|{near}\n\n\n"


CONTRACT, SPOT = rates("Contract rates", 1, 9), rates("Spot rates", 2, 20)


def choosing(cells, role, flags, **sheets):
    """A selection with the row that the Inputs sheet would store."""
    rows = read(selection=selection_of(f"--use {cells}={role} {flags}"), **sheets).inputs
    return Selection(choices=[replace(r, chosen=role) for r in rows if str(r.area) == cells])


def survey_of(sheets):
    return Survey.of(book_of(**sheets), Selection(active_sheet=next(iter(sheets))), Clock())


def key_for(area, sheets):
    survey = survey_of(sheets)
    keys, table = Keys(survey.found, survey.views), survey.lister.table_at(area)
    return TableKey.parse(str(keys.of(table)))


def found_by(key, sheets):
    survey = survey_of(sheets)
    return Keys(survey.found, survey.views).areas(key)


def refound(cells, before, after):
    before, after = ({"S": own} if isinstance(own, str) else own for own in (before, after))
    areas = found_by(key_for(parse_area(cells, "S"), before), after)
    return " ".join(str(area).removeprefix("S!") for area in areas)


def test_a_setting_keeps_its_role_when_a_column_is_inserted_before_it():
    chosen = choosing("Settings!B2", "load", "", Plan=TRUCKS, Settings=SETTINGS)
    wider = "Setting|Last year|Value\nVehicle size|10|4\nDrivers|6|7"
    assert solve(read(Plan=TRUCKS, Settings=wider, selection=chosen).problem).cost == 220


def test_costs_keep_their_role_when_their_lookalike_is_moved_above_them():
    flags = "--ignore Plan!B11:C12"
    chosen = choosing("Plan!B4:C5", "cost", flags, Plan=CONTRACT + SPOT, Amounts=AMOUNTS)
    assert solve(read(Plan=SPOT + CONTRACT, Amounts=AMOUNTS, selection=chosen).problem).cost == 55


GRID = "Cost|York|Milan|Supply\nLeeds|1|9|10\nTurin|8|2|5\nLyon|3|4|5\nDemand|5|15"
LANES = "From|To|Rate|Open\nLeeds|York|1|yes\nLeeds|Milan|9|no\nYork|Leeds|8|yes\nYork|Milan|2|no"
A, B, C = (f"Cost|York|Milan\nLeeds|{x}|9\nTurin|8|{x}\n\n\n" for x in (1, 2, 3))
MIRRORED = "Cost|York|Milan\nLeeds|9|1\nTurin|1|8\n\n\n"


def edited(text, rows=None, columns=None):
    """With its rows and columns in another order."""
    lines = [line.split("|") for line in text.split("\n")]
    lines = [lines[k] for k in rows] if rows else lines
    return "\n".join("|".join([line[k] for k in columns] if columns else line) for line in lines)


# The chosen cells, the sheet before and after, and where they are then. "" is a dropped choice.
EDITS = {
    "settings sorted": ("B2", SETTINGS, edited(SETTINGS, [0, 2, 1]), "B3"),
    "a setting changed": ("B2", SETTINGS, SETTINGS.replace("4", "5"), "B2"),
    "its header changed": ("B2", SETTINGS, SETTINGS.replace("Value", "Figure"), "B2"),
    "its column replaced": ("B2", SETTINGS, "Setting|Last year\nVehicle size|10\nDrivers|6", ""),
    "a unit inserted": ("B1", "Vehicle size|4", "Vehicle size|t|5", "C1"),
    "a gap inserted": ("B1", "Vehicle size|4", "Vehicle size||5", "C1"),
    "a bare figure inserted": ("B1", "Vehicle size|4", "Vehicle size|10|4", ""),
    "another setting changed": ("B2", "Single|yes\nSize|4", "Single|no\nSize|4", "B2"),
    "settings in a row swapped": ("A2", "Size|Drivers\n4|7", "Drivers|Size\n7|4", "B2"),
    "a row inserted above them": ("A2", "Size|Drivers\n4|7", "Size|Drivers\n9|9\n4|7", ""),
    "years": ("C2", "Item|2024|2025\nSize|3|4", "Item|2025|2026\nSize|4|5", "B2"),
    "a grid's column moved": ("B2:B4", GRID, GRID.replace("York|Milan", "Milan|York"), "C2:C4"),
    "a grid's column grown": ("B2:B4", GRID, GRID.replace("Dem", "Bonn|1|1|0\nDem"), "B2:B5"),
    "a grid's column gone": ("B2:B4", GRID, GRID.replace("York", "Oslo"), ""),
    "a grid's row sorted": ("B2:C2", GRID, edited(GRID, [0, 3, 2, 1, 4]), "B4:C4"),
    "rows sorted": ("C2:C3", LANES, edited(LANES, [0, 4, 3, 2, 1]), "C4:C5"),
    "rows parted": ("C2:C3", LANES, edited(LANES, [0, 1, 3, 2, 4]), "C2 C4"),
    "whole rows": ("A2:D3", LANES, edited(LANES, [0, 3, 4, 1, 2]), "A4:D5"),
    "a row repeated": ("C2:C3", LANES, LANES + "\nLeeds|York|3|no", ""),
    "From and To swapped": ("C2", LANES, edited(LANES, columns=[1, 0, 2, 3]), "C2"),
    "words grown": ("D2:D5", LANES, LANES + "\nYork|Oslo|3|no", "D2:D6"),
    "words moved": ("D2:D5", LANES, edited(LANES, columns=[0, 1, 3, 2]), "C2:C5"),
    "names grown": ("A2", "Closed\nLeeds", "Closed\nTurin\nLeeds", "A2:A3"),
    "a name sorted": ("A3", GRID, edited(GRID, [0, 2, 1, 3, 4]), "A2"),
    "no labels, edited": ("B1", "1|2\n3|4", "1|5\n3|4", "B1"),
    "no labels, sorted": ("B1", "1|2\n3|4", "3|4\n1|2", ""),
    "swapped and edited": ("B4:C5", CONTRACT + SPOT, SPOT + CONTRACT.replace("9", "7"), "B11:C12"),
    "a third inserted": ("B4:C5", CONTRACT + SPOT, rates("Bid", 3, 4) + CONTRACT + SPOT, "B11:C12"),
    "retitled": ("B4:C5", CONTRACT + SPOT, rates("Agreed", 1, 9) + SPOT, "B4:C5"),
    "deleted": ("B4:C5", CONTRACT + SPOT, SPOT, ""),
    "only the titles swapped": (
        "B4:C5",
        CONTRACT + SPOT,
        rates("Spot rates", 1, 9) + rates("Contract rates", 2, 20),
        "",
    ),
    "next month": ("B4:C5", rates("March", 1, 9), rates("April", 2, 8), "B4:C5"),
    "untitled, swapped": ("B2:C3", A + B, B + A, "B7:C8"),
    "untitled, the same figures": ("B2:C3", A + MIRRORED, MIRRORED + A, "B7:C8"),
    "untitled, edited": ("B2:C3", A + B, C + B, "B2:C3"),
    "untitled, edited and swapped": ("B2:C3", A + B, B + C, ""),
    "untitled, both edited": ("B2:C3", A + B, C + MIRRORED, ""),
    "exact copies": ("B7:C8", A + A, A + A, "B7:C8"),
    "under the sheet's title": ("B4:C5", f"Freight\n\n{A}{B}", f"Freight\n\n{B}{A}", ""),
    "pushed from under it": ("B4:C5", f"Freight\n\n{A}", f"Freight\n\n{B}{A}", ""),
    "sheet renamed": ("B2:C3", {"S": A, "T": B}, {"T": B, "U": A}, "U!B2:C3"),
    "sheet deleted": ("B2:C3", {"S": A, "T": B}, {"T": B}, ""),
    "sheet archived": ("B2:C3", {"S": A, "T": B}, {"S": C, "T": A}, "B2:C3"),
    "sheets' names swapped": ("B2:C3", {"S": A, "T": B}, {"T": A, "S": B}, ""),
    "a setting's sheet deleted": ("B1", {"S": "Size|4", "T": "Size|5"}, {"T": "Size|5"}, ""),
}


@pytest.mark.parametrize("name", EDITS)
def test_a_key_finds_the_same_cells_or_none(name):
    cells, before, after, expected = EDITS[name]
    assert refound(cells, before, before) == cells
    assert refound(cells, before, after) == expected


def test_a_choice_that_is_dropped_during_a_question_is_named_with_the_answer():
    lost = InputRow("Size", None, str(key_for(Area.cell("S", 1, 2), {"S": "Size|4"})), factor="2")
    sheets = {"Plan": CONTRACT + SPOT, "Amounts": AMOUNTS}
    with pytest.raises(QuestionError) as caught:
        read(selection=Selection(choices=[lost]), **sheets)
    kept = [row for row in caught.value.inputs if row.factor]
    answer = selection_of("--use Plan!B4:C5=cost --ignore Plan!B11:C12")
    reading = read(selection=replace(answer, choices=kept), **sheets)
    assert [note for note in reading.notes if "factor 2" in note and isinstance(note, LostChoice)]
    assert not [row for row in reading.inputs if row.factor]


def test_a_choice_for_the_model_of_a_renamed_sheet_is_named():
    row = InputRow("The model on Old", None, str(TableKey("Old")), chosen="ignore")
    assert isinstance(read(GRID, selection=Selection(choices=[row])).notes[0], LostChoice)


def test_an_earlier_key_keeps_its_position_and_says_so_once():
    key = {
        "sheet": "Plan",
        "caption": "cost",
        "axes": 2,
        "labels": ["leeds", "turin"],
        "place": 1,
        "alike": 2,
    }
    rows = [InputRow("Cost", None, json.dumps(key), role="cost", chosen="cost")]
    for is_first in (True, False):
        reading = read(Plan=CONTRACT + SPOT, Amounts=AMOUNTS, selection=Selection(choices=rows))
        assert solve(reading.problem).cost == 120
        assert any("by its position" in note for note in reading.notes) == is_first
        rows = [row for row in reading.inputs if row.chosen]


def test_a_choice_that_follows_a_new_title_says_so():
    chosen = choosing("Plan!B4:C5", "cost", "", Plan=CONTRACT, Amounts=AMOUNTS)
    reading = read(Plan=SPOT, Amounts=AMOUNTS, selection=chosen)
    assert solve(reading.problem).cost == 120
    assert "Plan!B4:C5, whose title has changed" in reading.notes[0]


def test_a_key_fits_in_a_cell_however_many_rows_it_stands_for():
    lanes = [[f"P{i}", f"C{j}", i + j] for i in range(3) for j in range(1500)]
    key = key_for(Area("S", 2, 3, 1501, 3), {"S": [["From", "To", "Rate"], *lanes]})
    assert len(str(key)) < 1000
    assert found_by(key, {"S": [["From", "To", "Rate"], *lanes[::-1]]}) == [
        Area("S", 3002, 3, 4501, 3)
    ]


@dataclass(eq=False)
class Drawn:
    """A table whose cells can be followed: each is known by its row's labels and its header."""

    title: str | None
    corner: list
    rows: list
    columns: list
    figures: dict


class Workbook:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self._names = (f"{a}{b}" for a in ("Ar", "Bel", "Cor", "Dun", "El") for b in "uvwxyz")
        self._kind = self.random.choice(["grid", "lanes", "settings"])
        self._is_titled = self.random.random() < 0.6
        # A table that is deleted and another that is added look like one with new figures. So do
        # settings that become a grid by a new column, and new settings.
        self._adds = self._kind != "settings" and self.random.random() < 0.5
        self.sheets = {"One": [], "Two": []}
        for _ in range(self.random.randint(1, 3)):
            self.add_table()

    def add_table(self):
        plants, stores = ["Leeds", "Turin", "Lyon"], ["York", "Milan", "Graz"]
        corner, rows, columns = {
            "grid": (["Cost"], [(plant,) for plant in plants], stores),
            "lanes": (["From", "To"], [(p, s) for p in plants for s in stores], ["Rate", "Km"]),
            "settings": (["Setting"], [("Vehicle size",), ("Drivers",)], ["Value"]),
        }[self._kind]
        title = f"{next(self._names)} contract" if self._is_titled else None
        tables = self.random.choice(list(self.sheets.values()))
        tables.insert(self.random.randint(0, len(tables)), Drawn(title, corner, rows, columns, {}))

    @property
    def tables(self):
        return [table for own in self.sheets.values() for table in own]

    def edit(self, chosen):
        table, tables = self.random.choice(self.tables), self.random.choice([*self.sheets.values()])
        table = self.random.choice([table, chosen])
        name, names = next(self._names), list(self.sheets)
        match self.random.randrange(10):
            case 0:
                self.random.shuffle(table.rows)
            case 1:
                self.random.shuffle(table.columns)
            case 2:
                table.rows.insert(self.random.randint(0, 2), (name, "Oslo")[: len(table.corner)])
            case 3:
                table.columns.insert(self.random.randint(0, 1), name)
            case 4:
                tables.reverse()
            case 5:
                self.sheets = dict(reversed(self.sheets.items()))
            case 6:
                self.sheets[name] = self.sheets.pop(self.random.choice(names))
            case 7 if table.figures:
                table.figures.popitem()  # it gets a new one
            case 8 if self._adds:
                self.add_table()
            case 9 if not self._adds and len(self.tables) > 1 and table in tables:
                tables.remove(table)

    def written(self):
        """The sheets' rows, and what each cell of figures is."""
        sheets, cells = {}, {}
        for name, tables in self.sheets.items():
            lines = sheets[name] = [[]]
            for table in tables:
                lines += [[table.title], []] * bool(table.title)
                lines.append([*table.corner, *table.columns])
                for row in table.rows:
                    lines.append(list(row))
                    for column in table.columns:
                        figure = self.random.randint(100, 999)
                        lines[-1].append(table.figures.setdefault((row, column), figure))
                        cells[Area.cell(name, len(lines), len(lines[-1]))] = table, row, column
                lines += [[], []]
        return sheets, cells


def follow_a_choice(seed):
    """Whether it was found again."""
    book = Workbook(seed)
    sheets, cells = book.written()
    table = book.random.choice(book.tables)
    own = [cell for cell, (owner, *_) in cells.items() if owner is table]
    first, last = book.random.choice([book.random.choices(own, k=2), (own[0], own[-1])])
    area = first.union(last)
    rows, columns = ({cells[cell][k] for cell in area.cells()} for k in (1, 2))
    key = key_for(area, sheets)
    assert found_by(key, sheets) == [area], seed
    # What was chosen in its whole height or width may grow with the table.
    old_rows, old_columns = set(table.rows) - rows, set(table.columns) - columns
    for _ in range(book.random.randint(1, 3)):
        book.edit(table)
    sheets, cells = book.written()
    found = {cells.get(cell) for piece in found_by(key, sheets) for cell in piece.cells()}
    least = {(table, row, column) for row in rows for column in columns}
    most = {
        (table, row, column)
        for row in (rows if old_rows else table.rows)
        for column in (columns if old_columns else table.columns)
    }
    assert not found or least <= found <= most, seed
    return bool(found)


def test_no_edit_moves_a_choice_to_other_cells():
    found = [follow_a_choice(seed) for seed in seeds(300)]
    assert sum(found) > 0.75 * len(found)
