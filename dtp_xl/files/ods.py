"""Reads OpenDocument spreadsheets: values, formulas and names."""

import re
from xml.etree import ElementTree

from dtp_xl.errors import InputError
from dtp_xl.files.package import Package
from dtp_xl.limits import MAX_ROUTES
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book, Kind, Name, SheetBuilder, Special

_NAMESPACE = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
TABLE, OFFICE, TEXT = (_NAMESPACE % name for name in ("table", "office", "text"))
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_REFERENCE = re.compile(r"\$?((?:'(?:[^']|'')*'|[^.']*))\.([^:]+)(?::.*\.(.+))?")


def read_ods(package: Package) -> Book:
    sheets, names = [], []
    builder: SheetBuilder | None = None
    row = 1
    for event, element in ElementTree.iterparse(package.open("content.xml"), ("start", "end")):
        if element.tag == f"{TABLE}table":
            if event == "start":
                builder, row = SheetBuilder(element.get(f"{TABLE}name", "Sheet")), 1
            elif builder is not None:
                sheets.append(builder.build())
                builder = None
        elif event == "end" and element.tag == f"{TABLE}table-row" and builder is not None:
            row += _read_row(builder, element, row)
            element.clear()
        elif event == "end" and element.tag in (f"{TABLE}named-range", f"{TABLE}named-expression"):
            address = element.get(f"{TABLE}cell-range-address")
            text = f"[{address}]" if address else element.get(f"{TABLE}expression", "")
            scope = builder.name if builder else None
            names.append(Name(element.get(f"{TABLE}name", ""), scope, _as_excel(text)))
    return Book(sheets, names)


def _read_row(builder: SheetBuilder, element: ElementTree.Element, top: int) -> int:
    height, left = int(element.get(f"{TABLE}number-rows-repeated", "1")), 1
    for cell in element:
        width = int(cell.get(f"{TABLE}number-columns-repeated", "1"))
        value, formula = _value(cell), cell.get(f"{TABLE}formula")
        if value is not None and height * width > MAX_ROUTES // 10:
            raise InputError(
                f'A value on "{builder.name}" fills {height * width:,} cells. Delete them.'
            )
        area = Area(builder.name, top, left, top + height - 1, left + width - 1)
        for one in area.cells() if value is not None else ():
            builder.add(one.top, one.left, value)
            if formula:
                builder.formulas[one.top, one.left] = _as_excel(formula)
            if element.get(f"{TABLE}visibility", "visible") != "visible":
                builder.hidden_rows.add(one.top)
        down, across = (
            int(cell.get(f"{TABLE}number-{side}-spanned", "1")) for side in ("rows", "columns")
        )
        if down * across > 1:
            builder.merged.append(Area(builder.name, top, left, top + down - 1, left + across - 1))
        left += width
    return height


def _value(cell: ElementTree.Element) -> object:
    kind = cell.get(f"{OFFICE}value-type")
    if kind in ("float", "percentage", "currency") and cell.get(_CALC_TYPE) != "error":
        return float(cell.get(f"{OFFICE}value", ""))
    text = " ".join(_text(line) for line in cell if line.tag == f"{TEXT}p")
    has_formula = f"{TABLE}formula" in cell.attrib
    if cell.get(_CALC_TYPE) == "error" or (has_formula and re.fullmatch(r"#\S+|Err:\d+", text)):
        return Special(Kind.ERROR, text)
    if kind in ("date", "time"):
        return Special(Kind.DATE, text)
    if kind == "boolean":
        return cell.get(f"{OFFICE}boolean-value") == "true"
    if has_formula and kind is None and not len(cell):
        return Special(Kind.UNSAVED, "")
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
