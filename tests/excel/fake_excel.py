"""A stand-in for Excel beneath xlwings' own Book, Sheet, Range and converter code.

It models what xlwings' Windows and macOS back ends hand over, and it records every member that is
used, so that a test can look each one up in those back ends' source.
"""

import ast
import datetime
import itertools
import re
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import xlwings as xw
from openpyxl.utils import get_column_letter, quote_sheetname, range_boundaries
from openpyxl.worksheet.formula import ArrayFormula

SOURCE = Path(xw.__file__).parent
USED = set()  # (back-end class, member, whether it was set)
MAC_TERMS = set()


def back_end(name):
    return ast.parse((SOURCE / name).read_text("utf-8"))


def windows_source():
    """xlwings' own code for cleaning the values that COM returns."""
    wanted = ("cell_errors", "_clean_value_data_element")
    body = [
        n
        for n in back_end("_xlwindows.py").body
        if ast.unparse(n).removeprefix("def ").startswith(wanted)
    ]
    scope = {"time_types": (datetime.datetime,), "_com_time_to_datetime": lambda value, _: value}
    exec(compile(ast.Module(body, []), "_xlwindows.py", "exec"), scope)
    return scope["_clean_value_data_element"], {
        text: code for code, text in scope["cell_errors"].items()
    }


CLEAN, ERROR_CODES = windows_source()
ERROR_CODES["#SPILL!"] = -2146826243
ENGINE = SimpleNamespace(
    name="excel",
    type="desktop",
    clean_value_data=lambda data, *options: [[CLEAN(c, *options) for c in row] for row in data],
    prepare_xl_data_element=lambda value, _: "" if value is None else value,
)


class Error(str):
    pass


class Currency(float):
    pass


class Recorded:
    def __getattribute__(self, name):
        if not name.startswith("_"):
            USED.add((type(self).__name__, name, False))
        return object.__getattribute__(self, name)

    def __setattr__(self, name, value):
        if not name.startswith("_") and name != "options":
            USED.add((type(self).__name__, name, True))
        object.__setattr__(self, name, value)

    def _start(self, **values):
        self.__dict__.update(values)


class Term:
    """An AppleScript reference: any term, with get() and set()."""

    def __init__(self, **values):
        self._values, self._terms = values, {}

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        MAC_TERMS.add(name)
        if name not in self._terms:
            value = self._values.get(name)
            self._terms[name] = value if isinstance(value, Term) else Term(value=value)
        return self._terms[name]

    def get(self):
        value = self._values["value"]
        return value() if callable(value) else value

    def set(self, value):
        self._values["value"] = value

    def __call__(self, **arguments):
        return self._values["value"] and self._values["value"](**arguments)


KEYWORDS = Term()


class Setter(Term):
    def __init__(self, take, give):
        super().__init__(value=give)
        self.set = take


def typed(value):
    """What Excel stores when a value is assigned: text is parsed as if it were typed."""
    if not isinstance(value, str):
        return float(value)
    if value.startswith("'"):
        return value[1:]
    if value.startswith(("=", "@", "#")):
        return Error("#NAME?")
    if re.fullmatch(r"\d+-\d+", value):
        return datetime.datetime(2026, 1, 2)
    return float(value) if re.fullmatch(r"[\d.]+", value) else value


class Font(Recorded):
    pass


class Borders(Recorded):
    def __init__(self, sheet):
        self._sheet = sheet

    def set(self, sides, **_):
        self._sheet._lines.update(sides)


class ComRange:
    def __init__(self, cells):
        self.cells = cells
        self.AutoFilter = lambda _: cells.sheet._filters.append(cells.address)
        self.Validation = SimpleNamespace(Add=lambda *_: cells._add_drop_down())
        self.Hyperlinks = SimpleNamespace(Add=lambda Anchor, Address, SubAddress: None)  # noqa: N803

    @property
    def Value2(self):  # noqa: N802
        return self.cells._read(lambda place: self.cells._value(place, exact=True))

    def __getattr__(self, name):
        answers = {
            "HasFormula": self.cells._has_formula,
            "Font": lambda: SimpleNamespace(Strikethrough=self.cells._is_struck()),
            "NumberFormatLocal": self.cells._local_format,
            "FormulaHidden": self.cells._is_formula_hidden,
            "HasArray": lambda: self.cells._is_in(self.cells.sheet._arrays),
            "HasSpill": lambda: self.cells._is_in(self.cells.sheet._spills),
            "CurrentArray": lambda: SimpleNamespace(Address=self.cells._array_address()),
            "SpillParent": lambda: SimpleNamespace(SpillingToRange=self.CurrentArray),
        }
        return answers[name]()

    def __setattr__(self, name, value):
        if name == "NumberFormatLocal":
            self.cells.sheet._formats.add(value)
        self.__dict__[name] = value

    def count_filled(self):
        return self.cells.sheet._count(f"COUNTA({self.cells.address})")


class Range(Recorded):
    def __init__(self, sheet, top, left, bottom, right, address=None):
        self._box = top, left, bottom, right
        sheet._book.app._ranges += 1
        corners = f"${get_column_letter(left)}${top}", f"${get_column_letter(right)}${bottom}"
        self._start(
            sheet=sheet,
            row=top,
            column=left,
            shape=(bottom - top + 1, right - left + 1),
            address=address or ":".join(dict.fromkeys(corners)),
            left=60 * left,
            top=15 * top,
            font=Font(),
            borders=Borders(sheet),
            max_cells_per_read=None,
            max_cells_per_write=None,
        )

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def __call__(self, row, column):
        place = self._box[0] + row - 1, self._box[1] + column - 1
        return Range(self.sheet, *place, *place)

    def _read(self, convert):
        top, left, bottom, right = self._box
        self.sheet._book.app._cells_read += len(self)
        self.sheet._cells_read += len(self)
        assert len(self) < 1_000_000
        rows = [[convert((r, c)) for c in range(left, right + 1)] for r in range(top, bottom + 1)]
        if len(self) == 1:
            return rows[0][0]
        if self.sheet._book.app._mac:
            return rows[0] if len(rows) == 1 else rows
        return tuple(map(tuple, rows))

    def _value(self, place, exact=False):
        value, mac = self.sheet._cells.get(place), self.sheet._book.app._mac
        if isinstance(value, Error):
            return None if mac else ERROR_CODES[value]
        if isinstance(value, Currency):
            return (
                float(value)
                if exact
                else round(float(value), 4)
                if mac
                else round(Decimal(value), 4)
            )
        return value

    @property
    def api(self):
        if self.sheet._book.app._mac:
            return Term(
                value2=lambda: self._read(lambda place: self._value(place, exact=True)),
                string_value=lambda: self._read(
                    lambda place: str(self.sheet._cells.get(place, ""))
                ),
                autofilter_range=lambda: self.sheet._filters.append(self.address),
                has_formula=self._has_formula,
                formula_hidden=self._is_formula_hidden,
                has_array=lambda: self._is_in(self.sheet._arrays),
                current_array=Term(get_address=self._array_address),
                number_format_local=Setter(self.sheet._formats.add, self._local_format),
                font_object=Term(strikethrough=self._is_struck),
                validation=Term(add_data_validation=lambda **_: self._add_drop_down()),
            )
        return ComRange(self)

    def _look(self, looks, plain):
        top, left, bottom, right = self._box
        own = [look for (r, c), look in looks.items() if top <= r <= bottom and left <= c <= right]
        found = {*own, *[plain] * (len(own) < self.shape[0] * self.shape[1])}
        return found.pop() if len(found) == 1 else None

    def _is_struck(self):
        return self._look(self.sheet._struck, False)

    @property
    def number_format(self):
        """Excel writes "$" for the system's own currency."""
        code, own = self._local_format(), re.escape(self.sheet._book.app._currency)
        return code and re.sub(rf"(\[.*?\])|{own}", lambda match: match[1] or "$", code)

    def _local_format(self):
        return self._look(self.sheet._number_formats, "General")

    @property
    def raw_value(self):
        if (
            self.sheet._book.app._mac
            and self.__dict__["options"].get("err_to_str")
            and self.shape[0] > 1
        ):
            raise TypeError("as in xlwings 0.37.8, whose ensure_2d returns None for nested lists")
        return self._read(self._value)

    @raw_value.setter
    def raw_value(self, rows):
        assert not self.sheet._protected
        assert (len(rows), len(rows[0])) == self.shape
        self.sheet._writes += 1
        for r, row in enumerate(rows, self._box[0]):
            self.sheet._cells.update(
                {(r, c): typed(v) for c, v in enumerate(row, self._box[1]) if v != ""}
            )

    @property
    def formula(self):
        sheet = self.sheet
        if sheet._protected and any(map(self._holds, sheet._hidden_formulas)):
            raise OSError("Unable to get the Formula property of the Range class")
        sheet._formulas_read += len(self)
        return self._read(lambda at: sheet._formulas.get(at, str(sheet._cells.get(at, ""))))

    def _holds(self, place):
        top, left, bottom, right = self._box
        return top <= place[0] <= bottom and left <= place[1] <= right

    def _all_or_none(self, count):
        """As Excel answers for several cells: None if they differ."""
        return True if count == len(self) else None if count else False

    def _has_formula(self):
        return self._all_or_none(sum(map(self._holds, self.sheet._formulas)))

    def _is_formula_hidden(self):
        return self._all_or_none(sum(map(self._holds, self.sheet._hidden_formulas)))

    def _overlap(self, box):
        top, left = map(max, box[:2], self._box[:2])
        bottom, right = map(min, box[2:], self._box[2:])
        return max(0, bottom - top + 1) * max(0, right - left + 1)

    def _is_in(self, boxes):
        return self._all_or_none(sum(map(self._overlap, boxes)))

    def _array_address(self):
        boxes = filter(self._overlap, (*self.sheet._arrays, *self.sheet._spills))
        return Range(self.sheet, *next(boxes)).address

    @property
    def merge_cells(self):
        return self._is_in(self.sheet._merged)

    @property
    def merge_area(self):
        assert len(self) == 1
        return Range(self.sheet, *next(filter(self._overlap, self.sheet._merged), self._box))

    def _sizes(self, across):
        sizes = self.sheet._widths if across else self.sheet._heights
        lines = range(self._box[across], self._box[2 + across] + 1)
        return {line: sizes.get(line, 60 if across else 15) for line in lines}

    @property
    def height(self):
        return sum(self._sizes(False).values())

    @property
    def width(self):
        return sum(self._sizes(True).values())

    def get_special_cells(self, cell_type, value_type):
        assert cell_type == "visible"
        if self.sheet._protected:
            raise OSError("You cannot use this command on a protected sheet")
        rows, columns = (
            [
                list(run)
                for shown, run in itertools.groupby(sizes, lambda line, s=sizes: s[line] > 0)
                if shown
            ]
            for sizes in map(self._sizes, (False, True))
        )
        return [Range(self.sheet, r[0], c[0], r[-1], c[-1]) for r in rows for c in columns]

    def _add_drop_down(self):
        self.sheet._drop_downs += 1

    def select(self):
        assert self.sheet._book._active is self.sheet
        self.sheet._book.app._start(selection=self)

    def merge(self, across):
        self.sheet._merged.append(self._box)

    def unmerge(self):
        self.sheet._merged.clear()


class ChartPart(Recorded):
    def set(self, **settings):
        self._settings = settings


class ChartAxis(ChartPart):
    pass


class ChartSeries(ChartPart):
    pass


class Chart(Recorded):
    def __init__(self, owner):
        self._owner = owner
        self._start(name="Chart 1", title=None, category_axis=ChartAxis(), value_axis=ChartAxis())

    def set_source_data(self, cells, plot_by):
        self._source = cells
        self._start(series=[ChartSeries() for _ in range(cells.shape[1])])

    def set_x_axis_values(self, cells):
        self._x = cells

    @property
    def chart_type(self):
        return self._type

    @chart_type.setter
    def chart_type(self, kind):
        assert self.series, "as xlwings says, this type needs data first"
        self._type = kind

    def delete(self):
        self._owner.remove(self)


class Charts(Recorded, list):
    def add(self, *place, **_):
        list.append(self, Chart(self))
        return self[-1]

    def remove(self, chart):
        USED.discard(("Charts", "remove", False))
        list.remove(self, chart)


class Sheet(Recorded):
    _drop_downs = _cells_read = _formulas_read = 0
    _is_chart = False

    def __init__(self, book, name):
        self._number_formats, self._struck, self._comments = {}, {}, {}
        self._book, self._cells, self._formulas = book, {}, {}
        self._merged, self._filters, self._writes, self._protected = [], [], 0, False
        self._arrays, self._spills, self._hidden_formulas = [], [], set()
        self._heights, self._widths, self._formats, self._lines = {}, {}, set(), set()
        self._start(book=book, name=name, charts=Charts(), tables=[], visible=True)

    @property
    def api(self):
        if self._book.app._mac:
            return Term(protect_contents=self._protected)
        return SimpleNamespace(
            ProtectContents=self._protected,
            Select=lambda: setattr(self._book, "_grouped", False),
            PageSetup=SimpleNamespace(),
            Comments=SimpleNamespace(Count=len(self._comments), Item=self._comment),
        )

    def _comment(self, place):
        (row, column), text = list(self._comments.items())[place - 1]
        return SimpleNamespace(Parent=SimpleNamespace(Row=row, Column=column), Text=lambda: text)

    def _count(self, formula):
        left, top, right, bottom = range_boundaries(
            re.fullmatch(r"COUNTA\((?:.*!)?(.*)\)", formula)[1]
        )
        return float(sum(top <= r <= bottom and left <= c <= right for r, c in self._cells))

    def range(self, first, last=None):
        if isinstance(first, str):
            left, top, right, bottom = range_boundaries(first.split(",")[0])
            return Range(
                self, top or 1, left, bottom or 1_048_576, right, first if "," in first else None
            )
        if isinstance(first, tuple) and len(first) == 4:
            return Range(self, *first[:2], first[0] + first[2] - 1, first[1] + first[3] - 1)
        first, last = (
            one._box if isinstance(one, Range) else one for one in (first, last or first)
        )
        return Range(self, *first[:2], *last[-2:])

    @property
    def used_range(self):
        rows, columns = zip(*(self._cells or [(1, 1)]), strict=True)
        return Range(self, min(rows), min(columns), max(rows), max(columns))

    def activate(self):
        self._book._active = self
        self._book.app._start(selection=self.range((1, 1)))

    def clear(self):
        self._cells.clear()
        self._drop_downs = 0

    def delete(self):
        self._book._sheets.remove(self)

    def move(self, before, after):
        self._book._sheets.remove(self)
        self._book._sheets.insert(self._book._sheets.index(after) + 1, self)

    def copy(self, before, after):
        twin = Sheet(self._book, f"{self.name} (2)")
        twin._cells, twin._formulas = dict(self._cells), dict(self._formulas)
        self._book._sheets.insert(self._book._sheets.index(after) + 1, twin)

    def _load(self, sheet):
        """Formulas and geometry, from openpyxl's sheet."""
        for cell in (c for row in sheet.iter_rows() for c in row if c.data_type == "f"):
            if isinstance(cell.value, ArrayFormula):
                self._arrays.append(self.range(cell.value.ref)._box)
                places = ((c.row, c.column) for row in sheet[cell.value.ref] for c in row)
                self._formulas |= dict.fromkeys(places, cell.value.text)
            else:
                self._formulas[cell.row, cell.column] = cell.value
        self._merged = [self.range(area.coord)._box for area in sheet.merged_cells.ranges]
        for row, line in sheet.row_dimensions.items():
            self._heights[row] = 0 if line.hidden else line.height or 15
        for line in sheet.column_dimensions.values():
            width = 0 if line.hidden else 6 * line.width
            self._widths |= dict.fromkeys(range(line.min or 1, (line.max or 0) + 1), width)

    def _rows(self):
        _, _, bottom, right = self.used_range._box
        return [
            [self._cells.get((r, c)) for c in range(1, right + 1)] for r in range(1, bottom + 1)
        ]


class Sheets(Recorded):
    def __init__(self, book):
        self._book = book

    def __iter__(self):
        return iter([sheet for sheet in self._book._sheets if not sheet._is_chart])

    def __len__(self):
        return sum(1 for _ in self)

    def __call__(self, key):
        return list(self)[key - 1] if isinstance(key, int) else self._book._sheet(key)

    @property
    def active(self):
        if self._book._active._is_chart and self._book.app._mac:
            raise LookupError("Can't get worksheet: xlwings looks a chart sheet up among those")
        return self._book._active

    def add(self, before, after, name):
        assert not self._book._protected
        assert self._book.app._mac or not self._book._grouped
        tabs, sheet = self._book._sheets, Sheet(self._book, name)
        if before or self._book.app._mac:
            tabs.insert(tabs.index(before or after) + (not before), sheet)
        elif tabs.index(after) + 2 > len(self):  # xlwings mixes Sheets.Index and Worksheets.Count
            tabs.insert(tabs.index(after), sheet)
            *_, second, last = self
            tabs.remove(last)
            tabs.insert(tabs.index(second), last)
        else:
            tabs.insert(tabs.index(self(tabs.index(after) + 2)), sheet)
        return sheet


class Name(Recorded):
    def __init__(self, owner, name, refers_to):
        self._owner = owner
        self._start(name=name, refers_to=refers_to, api=SimpleNamespace(), xl=Term())

    def delete(self):
        self._owner.remove(self)


class Names(Recorded):
    def __init__(self):
        self._names = []

    def __len__(self):
        return len(self._names)

    def snapshot(self):
        return [(name.name, name) for name in self._names]

    def add(self, name, refers_to):
        self._names.append(Name(self._names, name, refers_to))
        return self._names[-1]


class App(Recorded):
    def __init__(self, book, mac):
        self._mac, self._alerts, self._statuses, self._cells_read = mac, [], [], 0
        self._ranges, self._separators = 0, ".,"
        self._currency, self._is_volatile = "$", False
        evaluate = lambda name: book._sheet(name[7:].rpartition("!")[0].strip("'"))._count(name)  # noqa: E731
        functions = SimpleNamespace(CountA=ComRange.count_filled)
        com = SimpleNamespace(ActiveWindow=SimpleNamespace(), WorksheetFunction=functions)
        com.International = lambda index: {3: self._separators[0], 4: self._separators[1]}.get(
            index, self._currency
        )
        com.Volatile = lambda is_on: setattr(self, "_is_volatile", is_on)
        api = Term(evaluate=evaluate, get_international=self._separator) if mac else com
        self._start(
            pid=1,
            engine=ENGINE,
            api=api,
            screen_updating=True,
            calculation="automatic",
            display_alerts=True,
        )

    @property
    def status_bar(self):
        return self._statuses[-1]

    @status_bar.setter
    def status_bar(self, text):
        self._statuses.append(text)

    def _separator(self, data_type):
        if data_type is KEYWORDS.currency_code:
            return self._currency
        return self._separators[data_type is KEYWORDS.thousands_separator]

    def alert(self, prompt, *_):
        assert not self._mac, "there it times out after a minute"
        self._alerts.append(prompt)

    def _display_alert(self, title, message, buttons, as_, timeout=60):
        assert timeout <= 0, "appscript's sign for no time limit"
        self._alerts.append(message)


class Book(Recorded):
    """It has no `fullname`: for a workbook on OneDrive, asking for one fails."""

    def __init__(self, mac=False):
        self._sheets, self._protected, self._grouped = [], False, False
        self._start(name="Book1", app=App(self, mac), sheets=Sheets(self), names=Names())

    @property
    def api(self):
        mac = self.app._mac
        return (
            Term(protect_structure=self._protected)
            if mac
            else SimpleNamespace(ProtectStructure=self._protected)
        )

    def activate(self):
        pass

    def _sheet(self, name):
        return next(sheet for sheet in self._sheets if sheet.name == name)

    def _add(self, name, rows):
        self._sheets.append(sheet := Sheet(self, name))
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                if isinstance(value, tuple):
                    sheet._formulas[r, c], value = value
                if value is not None:
                    sheet._cells[r, c] = float(value) if type(value) is int else value
        self._sheets[0].activate()
        return sheet

    def _load(self, path):
        saved, written = (openpyxl.load_workbook(path, data_only=flag) for flag in (True, False))
        for sheet in saved:
            rows = [
                [Error(c.value) if c.data_type == "e" else c.value for c in row]
                for row in sheet.iter_rows()
            ]
            self._add(sheet.title, rows)._load(written[sheet.title])
            for name, defined in sheet.defined_names.items():
                self.names.add(f"{quote_sheetname(sheet.title)}!{name}", f"={defined.attr_text}")
        for name, defined in saved.defined_names.items():
            self.names.add(name, f"={defined.attr_text}")
        if saved.calculation.calcMode == "manual":
            self.app.calculation = "manual"
