"""What the commands need of a spreadsheet program with an open workbook."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import NamedTuple, Protocol

from dtp_xl.reading.selection import Selection
from dtp_xl.report.page import Bars, Chart, Page
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book, Sheet


class Contents(Protocol):
    """The workbook as it was when the command began."""

    @property
    def book(self) -> Book:
        """The names and the sheets of data, which may lack their values."""

    @property
    def results(self) -> list[str]:
        """The names of the other sheets."""

    def read(self, selection: Selection) -> Book:
        """With the values of each sheet that could bear on the selected problem."""

    def sheet(self, name: str) -> Sheet:
        """With its values."""

    def unseen(self) -> list[str]:
        """Sentences on what the reading so far has asked for, and the program did not tell."""


class Drawing(NamedTuple):
    """A chart or a shape on a sheet. Only a chart has a title."""

    name: str
    title: str


class Question(NamedTuple):
    """It stands on the Inputs sheet. Each choice has the cell in which "yes" takes it."""

    subject: str
    instruction: str
    remark: str
    choices: Sequence[tuple[str, Area]]

    @property
    def sentence(self) -> str:
        return f"{self.subject} {self.instruction} {self.remark}".strip()


class Host(Protocol):
    protection_menu: str  # where a workbook's protection is turned off

    def selected(self) -> tuple[str, list[Area]]:
        """The active sheet's name, and the selected cells."""

    def contents(self) -> Contents: ...

    def sheet_names(self) -> list[str]: ...

    def is_structure_protected(self) -> bool: ...

    def is_sheet_protected(self, name: str) -> bool: ...

    def drawings(self, sheet: str) -> list[Drawing]:
        """From the back to the front."""

    def writing(self) -> AbstractContextManager[None]:
        """Holds back drawing and calculation while the workbook is changed."""

    def write_page(self, page: Page) -> None:
        """Fill the sheet of that name, or a new one. It is reused so that references to it hold."""

    def write_numbers(self, cells: Mapping[Area, float]) -> None: ...

    def copy_sheet(self, name: str, new_name: str) -> None: ...

    def delete_sheet(self, name: str) -> None: ...

    def draw_chart(self, chart: Chart | Bars, name: str) -> None: ...

    def delete_drawing(self, sheet: str, place: int) -> None:
        """`place` counts among its `drawings`."""

    def go_to(self, sheet: str, address: str | None = None) -> None:
        """Show the sheet if it can be shown, and select these cells."""

    def show_progress(self, verdict: str, activity: str) -> None: ...

    def tell(self, message: str) -> None: ...

    def ask(self, question: Question) -> None: ...
