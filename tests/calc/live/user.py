"""What a user does in a real Calc: types, presses a command, reads a dialog and answers it."""

import contextlib
from pathlib import Path

import unohelper
from com.sun.star.accessibility.AccessibleRole import PUSH_BUTTON, RADIO_BUTTON
from com.sun.star.frame import XStatusListener

from benchmarks.office import wait_for
from dtp_xl.calc.extension import URL_SCHEME
from dtp_xl.calc.extension.office import items_of, named_values, struct
from tests.sheets import rows_of

WORKING = "dtp-xl is working"
FILTERS = {".xlsx": "Calc MS Excel 2007 XML", ".ods": "calc8", ".pdf": "calc_pdf_Export"}


class Control(unohelper.Base, XStatusListener):
    """A command, as the menu and the toolbar see it."""

    def __init__(self, office, frame, name):
        _, self._url = office.service("util.URLTransformer").parseStrict(
            struct("util.URL", Complete=URL_SCHEME + name)
        )
        self._target = frame.queryDispatch(self._url, "", 0)
        self.is_enabled = self.state = None

    def __enter__(self):
        self._target.addStatusListener(self, self._url)
        return self

    def __exit__(self, *_):
        self._target.removeStatusListener(self, self._url)

    def use(self):
        self._target.dispatch(self._url, ())

    def statusChanged(self, event):
        self.is_enabled, self.state = event.IsEnabled, event.State

    def disposing(self, _):
        pass


class Dialog:
    def __init__(self, window):
        self.window = window
        self.title = window.AccessibleContext.AccessibleName

    def _parts(self, context=None):
        context = context or self.window.AccessibleContext
        for place in range(context.AccessibleChildCount):
            part = context.getAccessibleChild(place).AccessibleContext
            yield part
            yield from self._parts(part)

    @property
    def text(self):
        own = (
            one for one in self._parts() if one.AccessibleRole not in (PUSH_BUTTON, RADIO_BUTTON)
        )
        return "\n".join(dict.fromkeys(filter(None, (getattr(one, "Text", "") for one in own))))

    @property
    def choices(self):
        return [one.AccessibleName for one in self._parts() if one.AccessibleRole == RADIO_BUTTON]

    def click(self, words):
        controls = (
            one for one in self._parts() if one.AccessibleRole in (PUSH_BUTTON, RADIO_BUTTON)
        )
        next(one for one in controls if words in one.AccessibleName).doAccessibleAction(0)


def open_dialogs(office):
    toolkit, found = office.service("awt.Toolkit"), []
    for place in range(toolkit.TopWindowCount):
        with contextlib.suppress(Exception):  # it has closed meanwhile
            window = toolkit.getTopWindow(place)
            if window.isVisible():
                found.append(Dialog(window))
    return [dialog for dialog in found if dialog.title.startswith("dtp-xl")]


class Document:
    def __init__(self, office, path=None, **how):
        self.office, self.model = office, office.open(path, **how)
        self.view = self.model.CurrentController

    def __getitem__(self, name):
        return self.model.Sheets.getByName(name)

    @property
    def names(self):
        return list(self.model.Sheets.ElementNames)

    def cells(self, address, sheet="Data"):
        return self[sheet].getCellRangeByName(address)

    def add(self, name, rows):
        rows = rows_of(rows) if isinstance(rows, str) else rows
        if self.names == ["Sheet1"]:
            self["Sheet1"].Name = name
        else:
            self.model.Sheets.insertNewByName(name, len(self.names))
        width = max(map(len, rows))
        filled = [["" if v is None else v for v in row] + [""] * (width - len(row)) for row in rows]
        self[name].getCellRangeByPosition(0, 0, width - 1, len(rows) - 1).setDataArray(filled)
        return self

    def enter(self, formula, address="Z1", sheet="Data"):
        self.cells(address, sheet).Formula = formula
        return self.value(address, sheet)

    def value(self, address, sheet="Data"):
        cell = self.cells(address, sheet)
        value = cell.DataArray[0][0]
        return cell.String if value is None else value

    def table(self, formula, address="AA1:AJ80"):
        """Without the spare cells, which show #N/A."""
        self.cells(address).ArrayFormula = formula
        rows = (
            [value for value in row if value is not None] for row in self.cells(address).DataArray
        )
        return list(filter(None, rows))

    def filled(self, sheet):
        used = self[sheet].createCursor()
        used.gotoEndOfUsedArea(True)
        rows = enumerate(used.DataArray, 1)
        return {(r, c): v for r, row in rows for c, v in enumerate(row, 1) if v != ""}

    def set_format(self, address, code, language="en", country="US"):
        locale, formats = (
            struct("lang.Locale", Language=language, Country=country),
            self.model.NumberFormats,
        )
        key = formats.queryKey(code, locale, False)
        self.cells(address).NumberFormat = key if key >= 0 else formats.addNew(code, locale)

    def drawings(self, sheet="DTP Summary"):
        return [shape.Name for shape in items_of(self[sheet].DrawPage)]

    @property
    def place(self):
        return self.view.Selection.AbsoluteName.replace("$", "")

    def control(self, name):
        return Control(self.office, self.view.Frame, name)

    def press(self, name="find_paradox", answer=None, meanwhile=lambda _: None):
        """Returns what the dialogs said. `answer` gets a question, `meanwhile` the progress."""
        said, seen = [], []

        def is_over():
            for dialog in open_dialogs(self.office):
                if dialog.window in seen:
                    continue
                seen.append(dialog.window)
                if dialog.title == WORKING:
                    meanwhile(dialog)
                    continue
                said.append(dialog.text)
                if dialog.choices:
                    answer(dialog)
                else:
                    dialog.click("OK")
            return control.is_enabled

        with self.control(name) as control:
            control.use()
            wait_for(is_over, f"{name} to end")
        return said

    def calcs_own(self, name, **arguments):
        helper = self.office.service("frame.DispatchHelper")
        helper.executeDispatch(self.view.Frame, f".uno:{name}", "", 0, named_values(**arguments))

    def save(self, path, **how):
        self.model.storeToURL(path.as_uri(), named_values(FilterName=FILTERS[path.suffix], **how))
        return path


def children(office):
    """The ids of the processes that work for this LibreOffice."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            session = int((process / "stat").read_text().rpartition(")")[2].split()[3])
            if (
                session == office.process.pid
                and b"calc.server" in (process / "cmdline").read_bytes()
            ):
                found.append(int(process.name))
    return found
