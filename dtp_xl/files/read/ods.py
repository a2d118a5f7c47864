"""Reads OpenDocument spreadsheets: values, formulas and names."""

import re
from xml.etree import ElementTree

from dtp_xl.files.package import Package
from dtp_xl.limits import check_cells
from dtp_xl.sheets.areas import LAST_COLUMN, LAST_ROW, Area
from dtp_xl.sheets.cells import Book, CellType, Name, Sheet, SheetBuilder, Special
from dtp_xl.sheets.geometry import comment_text

FEW_CELLS = 16
_NAMESPACE = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
TABLE, OFFICE, TEXT, STYLE = (_NAMESPACE % name for name in ("table", "office", "text", "style"))
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_REFERENCE = re.compile(r"\$?((?:'(?:[^']|'')*'|[^.']*))\.([^:]+)(?::.*\.(.+))?")


def read_ods(package: Package) -> Book:
    sheets, names = list[_Runs](), []
    runs: _Runs | None = None
    row, struck = 1, set[str]()
    for event, element in ElementTree.iterparse(package.open("content.xml"), ("start", "end")):
        if element.tag == f"{TABLE}table":
            runs, row = None, 1
            if event == "start":
                runs = _Runs(
                    element.get(f"{TABLE}name", "Sheet"), sheets[-1].count if sheets else 0, struck
                )
                sheets.append(runs)
        elif event == "end" and element.tag == f"{TABLE}table-row" and runs is not None:
            row += runs.read_row(element, row)
            element.clear()
        elif event == "end" and element.tag == f"{STYLE}style":
            if any(one.get(f"{STYLE}text-line-through-style", "none") != "none" for one in element):
                struck.add(element.get(f"{STYLE}name", ""))
        elif event == "end" and element.tag in (f"{TABLE}named-range", f"{TABLE}named-expression"):
            address = element.get(f"{TABLE}cell-range-address")
            text = f"[{address}]" if address else element.get(f"{TABLE}expression", "")
            scope = runs.builder.name if runs else None
            names.append(Name(element.get(f"{TABLE}name", ""), scope, _as_excel(text)))
    return Book([one.sheet() for one in sheets], names)


class _Runs:
    """A sheet's cells, with repeated ones kept as rectangles until it is known that they fit."""

    def __init__(self, name: str, before: int, struck: set[str]) -> None:
        self.builder, self.count, self._struck = SheetBuilder(name), before, struck
        self._repeated: list[tuple[Area, object]] = []

    def read_row(self, element: ElementTree.Element, top: int) -> int:
        builder = self.builder
        height, left = int(element.get(f"{TABLE}number-rows-repeated", "1")), 1
        for cell in element:
            width = int(cell.get(f"{TABLE}number-columns-repeated", "1"))
            if (value := _value(cell)) is not None:
                area = Area(builder.name, top, left, top + height - 1, left + width - 1)
                self._add(area, value, cell.get(f"{TABLE}formula"))
                self._note_looks(cell, area)
                if element.get(f"{TABLE}visibility", "visible") != "visible":
                    builder.hidden_rows.update(range(top, top + height))
            down, across = (
                int(cell.get(f"{TABLE}number-{side}-spanned", "1")) for side in ("rows", "columns")
            )
            if down * across > 1:
                merged = Area(builder.name, top, left, top + down - 1, left + across - 1)
                builder.merged.append(merged)
            left += width
        return height

    def _note_looks(self, cell: ElementTree.Element, area: Area) -> None:
        if currency := cell.get(f"{OFFICE}currency"):
            self.builder.formats.append((f'0 "{currency}"', area))
        elif cell.get(f"{OFFICE}value-type") == "percentage":
            self.builder.formats.append(("0%", area))
        if cell.get(f"{TABLE}style-name") in self._struck:
            self.builder.struck.append(area)
        for comment in cell.findall(f"{OFFICE}annotation"):
            text = " ".join(map(_text, comment.findall(f"{TEXT}p")))
            self.builder.comments.append((comment_text(text), area))

    def _add(self, area: Area, value: object, formula: str | None) -> None:
        self.count += area.size
        check_cells(self.count, "The file")
        if area.bottom > LAST_ROW or area.right > LAST_COLUMN:
            raise ValueError("a cell lies outside the sheet")
        if area.size > FEW_CELLS:
            self._repeated.append((area, value))
            return
        for one in area.cells():
            self.builder.add(one.top, one.left, value)
            if formula:
                self.builder.formulas[one.top, one.left] = _as_excel(formula)

    def sheet(self) -> Sheet:
        for area, value in self._repeated:
            self.builder.fill(area, value)
        return self.builder.build()


def _value(cell: ElementTree.Element) -> object:
    kind = cell.get(f"{OFFICE}value-type")
    if kind in ("float", "percentage", "currency") and cell.get(_CALC_TYPE) != "error":
        return float(cell.get(f"{OFFICE}value", ""))
    text = " ".join(_text(line) for line in cell if line.tag == f"{TEXT}p")
    has_formula = f"{TABLE}formula" in cell.attrib
    if cell.get(_CALC_TYPE) == "error" or (has_formula and re.fullmatch(r"#\S+|Err:\d+", text)):
        return Special(CellType.ERROR, text)
    if moment := cell.get(f"{OFFICE}date-value"):  # the same date, whatever its format
        return Special(CellType.DATE, moment.replace("T", " ").removesuffix(" 00:00:00"))
    if kind == "time":
        return Special(CellType.DATE, text)
    if kind == "boolean":
        return cell.get(f"{OFFICE}boolean-value") == "true"
    if has_formula and kind is None and not len(cell):
        return Special(CellType.UNSAVED, "")
    return text or None


def _text(element: ElementTree.Element) -> str:
    spaces = (f"{TEXT}s", f"{TEXT}tab", f"{TEXT}line-break")
    inner = (
        (" " if child.tag in spaces else _text(child)) + (child.tail or "") for child in element
    )
    return (element.text or "") + "".join(inner)


def _as_excel(formula: str) -> str:
    """`of:=SUM([$Rates.B2:.E2];1)` becomes `SUM(Rates!B2:E2,1)`."""

    def convert(match: re.Match[str]) -> str:
        if match[0] in ";~":
            return ","
        parts = _REFERENCE.fullmatch(match[1] or "")
        if parts is None:
            return match[0]
        return (f"{parts[1]}!" if parts[1] else "") + ":".join(filter(None, parts.groups()[1:]))

    return re.sub(r'"[^"]*"|\[([^\]]*)\]|[;~]', convert, re.sub(r"^\w*:?=", "", formula))
