"""An open Excel workbook, as the commands use it."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any

from dtp_xl.excel import native, writer
from dtp_xl.excel.live.book import Outline
from dtp_xl.excel.live.values import areas_of
from dtp_xl.report.page import Bars, Chart, Page
from dtp_xl.sheets.areas import Area
from dtp_xl.spreadsheet.host import Drawing, Question


class ExcelHost:
    protection_menu = "Review > Protect Workbook"

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook

    def selected(self) -> tuple[str, list[Area]]:
        active, areas = native.active_sheet_name(self._workbook), []
        with contextlib.suppress(Exception):  # a chart or a shape is selected
            areas = areas_of(self._workbook.app.selection)
        return active, areas

    def contents(self) -> Outline:
        return Outline.of(self._workbook)

    def sheet_names(self) -> list[str]:
        return [sheet.name for sheet in self._workbook.sheets]

    def is_structure_protected(self) -> bool:
        return native.is_structure_protected(self._workbook)

    def is_sheet_protected(self, name: str) -> bool:
        return native.is_sheet_protected(self._workbook.sheets[name])

    def drawings(self, sheet: str) -> list[Drawing]:
        return [Drawing(one.name, _title_of(one)) for one in self._workbook.sheets[sheet].charts]

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        app = self._workbook.app
        with contextlib.ExitStack() as restore:
            for setting, value in (("screen_updating", False), ("calculation", "manual")):
                restore.callback(setattr, app, setting, getattr(app, setting))
                setattr(app, setting, value)
            yield

    def write_page(self, page: Page) -> None:
        writer.write_page(self._workbook, page)

    def write_numbers(self, cells: Mapping[Area, float]) -> None:
        for cell, amount in cells.items():
            native.cells_of(self._workbook.sheets[cell.sheet], cell).value = [[amount]]

    def copy_sheet(self, name: str, new_name: str) -> None:
        sheet = self._workbook.sheets[name]
        sheet.copy(after=sheet, name=new_name)

    def delete_sheet(self, name: str) -> None:
        self._workbook.sheets[name].delete()

    def draw_chart(self, chart: Chart | Bars, name: str) -> None:
        writer.draw_chart(self._workbook, chart, name)

    def delete_drawing(self, sheet: str, place: int) -> None:
        list(self._workbook.sheets[sheet].charts)[place].delete()

    def go_to(self, sheet: str, address: str | None = None) -> None:
        with contextlib.suppress(Exception):  # a hidden sheet or a chart sheet cannot be shown
            native.show_sheet(self._workbook.sheets[sheet])
            if address:
                self._workbook.sheets[sheet].range(address).select()

    def show_progress(self, verdict: str, activity: str) -> None:
        text = f"{verdict[:180]} {activity}".strip()  # the status bar takes 255 characters
        with contextlib.suppress(Exception):  # Excel may be busy, and progress can wait
            self._workbook.app.status_bar = f"dtp-xl: {text}..."

    def tell(self, message: str) -> None:
        native.alert(self._workbook.app, message)

    def ask(self, question: Question) -> None:
        self.tell(question.sentence)


def _title_of(chart: Any) -> str:
    with contextlib.suppress(Exception):  # a chart too many is better than one lost
        return chart.title or ""
    return ""
