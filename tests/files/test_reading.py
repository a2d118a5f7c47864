import datetime
import re
import struct

import openpyxl
import pytest
import xlsxwriter

from dtp_xl.files import source
from dtp_xl.files.read import xlsx
from dtp_xl.files.source import open_source
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import CellType
from tests.books import (
    PARADOX,
    cli,
    convert,
    edit_parts,
    needs_libreoffice,
    run,
    save_book,
    write_parts,
)
from tests.package_check import check_package, parts_of
from tests.sheets import EXPECTED, SAMPLES, rows_of, with_cell


def cells(path):
    found = {}
    for sheet in open_source(path).book.sheets:
        for i, j in zip(*sheet.kinds.nonzero(), strict=True):
            value = sheet.values[i, j]
            shown = value if sheet.kinds[i, j] == CellType.NUMBER else sheet.texts[int(value)]
            found[sheet.name, sheet.rows[i], sheet.columns[j]] = shown
    return found


@pytest.mark.parametrize("chunk", [37, xlsx.CHUNK])
@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.xlsx")), ids=lambda path: path.name)
def test_xlsx_cells_are_those_that_openpyxl_reads(path, chunk, monkeypatch):
    monkeypatch.setattr(xlsx, "CHUNK", chunk)
    book = openpyxl.load_workbook(path, data_only=True)
    every = (cell for sheet in book for row in sheet.iter_rows() for cell in row)
    assert cells(path) == {
        (c.parent.title, c.row, c.column): c.value for c in every if c.value is not None
    }


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("=1+1", "no saved value"),
        ("#REF!", "the error #REF!"),
        (datetime.date(2026, 3, 1), "2026-03-01"),
        (True, "TRUE"),
    ],
)
def test_cells_that_are_not_numbers_are_told_from_blanks(value, message, tmp_path):
    status, _, error = cli(
        "run", save_book(tmp_path / "book.xlsx", with_cell(PARADOX, "C2", value))
    )
    assert status == 2
    assert re.match(f"Data!C2 .*{message}", error)


def test_zeros_saved_for_formulas_that_were_never_calculated(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(with_cell(PARADOX, "C2", "=3*3")):
            sheet.write_row(r, 0, row)
    assert "C2 holds a formula with no saved value" in cli("run", tmp_path / "book.xlsx")[2]


def test_cells_without_addresses(tmp_path):
    path = save_book(tmp_path / "book.xlsx", with_cell(PARADOX, "A1", "Plant"))
    before = cells(path)
    assert (
        cells(edit_parts(path, sheet1_xml=lambda text: re.sub(r' r="[B-D]?\d"', "", text)))
        == before
    )


@pytest.mark.parametrize(("word", "rows"), [("1", [2]), ("true", [2]), ("0", []), ("false", [])])
def test_a_row_of_plain_cells_can_be_hidden(word, rows, tmp_path):
    path = edit_parts(
        save_book(tmp_path / "book.xlsx", PARADOX),
        sheet1_xml=lambda text: text.replace('<row r="2"', f'<row r="2" ht="9" hidden="{word}"'),
    )
    (sheet,) = open_source(path).book.sheets
    assert list(sheet.geometry.hidden_rows(Area(sheet.name, 1, 1, 9, 9))) == rows


def test_shared_and_array_formulas_reach_every_cell(tmp_path):
    formulas = {
        "B2": '<f t="shared" si="0" ref="B2:B3">SUM(F2:$G2)</f>',
        "B3": '<f t="shared" si="0"/>',
        "C2": '<f t="array" ref="C2:C3">MMULT(a,b)</f>',
    }

    def edit(text):
        return re.sub(r'(<c r="(\w+)"[^>]*>)', lambda m: m[1] + formulas.get(m[2], ""), text)

    sheet = open_source(edit_parts(save_book(tmp_path / "b.xlsx"), sheet1_xml=edit)).book.sheets[0]
    assert (sheet.formulas[3, 2], sheet.formulas[3, 3]) == ("SUM(F3:$G3)", "INDEX(MMULT(a,b),2,1)")


def test_tables_with_totals_and_a_solver_model_that_refers_to_their_columns(tmp_path):
    routes = [["A", "X", 1, 0], ["A", "Y", 9, 0], ["B", "X", 9, 0], ["B", "Y", 1, 0]]
    for name, with_model in (("plain.xlsx", False), ("model.xlsx", True)):
        with xlsxwriter.Workbook(tmp_path / name) as book:
            sheet = book.add_worksheet("S")
            columns = [{"header": text} for text in ("From", "To", "Unit cost", "Flow")]
            columns[0]["total_string"] = "Total"
            sheet.add_table(
                "A1:D6", {"name": "Lanes", "data": routes, "columns": columns, "total_row": True}
            )
            sheet.write_formula("C6", "=SUM(C2:C5)", None, 20)
            for r, (label, amount) in enumerate(zip("ABXY", (10, 5, 5, 10), strict=True), 1):
                sheet.write_row(r, 6, [label, amount])
                if with_model:
                    sheet.write_formula(
                        r, 8, f"=SUMIF(Lanes[{'From' if r < 3 else 'To'}],G{r + 1},Lanes[Flow])"
                    )
            names = {
                "adj": "Lanes[Flow]",
                "opt": "S!$K$1",
                "num": 1,
                "lhs1": "S!$I$2:$I$5",
                "rel1": 2,
                "rhs1": "S!$H$2:$H$5",
            }
            for part, text in names.items() if with_model else ():
                sheet.write_formula("K1", "=SUMPRODUCT(Lanes[Unit cost],Lanes[Flow])")
                book.define_name(f"S!solver_{part}", f"={text}")
        status, text, _ = cli("run", tmp_path / name, "--verbose")
        assert (status, "from 55 to" in text, "Solver" in text) == (0, True, with_model)


def test_a_stray_cell_in_the_last_corner(tmp_path):
    book = openpyxl.load_workbook(save_book(tmp_path / "book.xlsx"))
    book.active["XFD1048576"] = 1
    book.save(tmp_path / "book.xlsx")
    assert open_source(tmp_path / "book.xlsx").book.sheets[0].kinds.size < 500
    assert run(tmp_path / "book.xlsx")["cost"] == 55


def test_a_strict_workbook_gets_its_results_in_a_new_one(tmp_path):
    usual, strict = (
        "schemas.openxmlformats.org/spreadsheetml/2006",
        "purl.oclc.org/ooxml/spreadsheetml",
    )
    edits = dict.fromkeys(["workbook_xml", "sheet1_xml"], lambda text: text.replace(usual, strict))
    assert run(edit_parts(save_book(tmp_path / "book.xlsx"), **edits))["cost"] == 55
    assert check_package(tmp_path / "book.dtp.xlsx")[0] == "DTP Summary"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
def test_csv_in_any_usual_form(encoding, separator, ending, tmp_path):
    text = PARADOX.replace("York", '"Malmö, Süd"').replace("|1|9", "|1.5|9").replace("|", separator)
    text = text.replace("1.5", "1,5") if separator == ";" else text
    (tmp_path / "book.csv").write_bytes(text.replace("\n", ending).encode(encoding))
    result = run(tmp_path / "book.csv", "--no-paradox")
    assert (result["cost"], result["shipments"][0]["route"]) == (57.5, ["Leeds", "Malmö, Süd"])


def test_csv_with_a_declared_separator_and_a_given_encoding(tmp_path):
    text = "sep=:\n" + PARADOX.replace("York", "Москва").replace("|", ":")
    (tmp_path / "book.csv").write_bytes(text.encode("cp1251"))
    assert "Москва" in run(tmp_path / "book.csv", "--encoding", "cp1251")["duals"]["Destination"]
    assert "--in-place" in cli("run", tmp_path / "book.csv", "--in-place")[2]


@needs_libreoffice
@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_the_samples_in_other_formats(suffix, tmp_path):
    dated = save_book(tmp_path / "dated.xlsx", with_cell(PARADOX, "C2", datetime.date(2026, 3, 1)))
    expected = EXPECTED | {"dated.xlsx": {"refused_naming": "C2"}}
    for path in convert([dated, *SAMPLES.glob("*.xlsx")], suffix, tmp_path):
        wanted = expected[f"{path.stem}.xlsx"]
        if "cost" in wanted:
            assert run(path)["cost"] == wanted["cost"], path.name
            check_package(path.with_suffix(".dtp.xlsx"))
        else:
            assert f"!{wanted['refused_naming']} " in cli("run", path)[2]
    assert "Excel Solver model" in cli("run", tmp_path / f"solver-model.{suffix}", "-v")[1]


def record(kind, data=b""):
    return (
        (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7]))
        + bytes([len(data)])
        + data
    )


def xlsb_book(path, rows):
    """The blank .xlsb that Excel saved for pyopenvba, with our cells as its sheet's data."""
    from pyopenvba import ExcelFile

    ExcelFile.create_new(path).close()
    parts, data = parts_of(path), b""
    for r, row in enumerate(rows):
        data += record(0, struct.pack("<II", r, 0) + bytes(9))
        for c, value in enumerate(row):
            head = struct.pack("<II", c, 0)
            if value == "#N/A":
                data += record(3, head + b"\x2a")
            elif isinstance(value, str):
                data += record(6, head + struct.pack("<I", len(value)) + value.encode("utf-16-le"))
            elif value is not None:
                forms = (
                    (5, struct.pack("<d", value)),
                    (2, struct.pack("<i", int(value * 100) << 2 | 3)),
                )
                data += record(forms[c % 2][0], head + forms[c % 2][1])
    sheet, begin = parts["xl/worksheets/sheet1.bin"], record(145)
    parts["xl/worksheets/sheet1.bin"] = sheet.replace(begin, begin + data)
    return write_parts(path, parts)


def test_another_reader_agrees_with_our_xlsb_file(tmp_path):
    calamine = pytest.importorskip("python_calamine")  # it does not load under Wine
    rows = with_cell(PARADOX, "B2", 1.5)
    book = calamine.CalamineWorkbook.from_path(xlsb_book(tmp_path / "book.xlsb", rows))
    assert book.get_sheet_by_index(0).to_python()[1] == rows[1]


def test_xlsb(tmp_path):
    rows = with_cell(PARADOX, "B2", 1.5)
    path = xlsb_book(tmp_path / "book.xlsb", rows)
    assert run(path)["cost"] == 57.5
    bad = xlsb_book(tmp_path / "bad.xlsb", with_cell(PARADOX, "C2", "#N/A"))
    assert "C2 holds the error #N/A" in cli("run", bad)[2]


ENCRYPTED = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600) + "EncryptedPackage".encode("utf-16-le")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: None, "does not exist"),
        (lambda path: path.mkdir(), "is a folder"),
        (lambda path: path.touch(), "is empty"),
        (lambda path: path.write_bytes(b"%PDF-1.7"), "is not a workbook"),
        (lambda path: path.write_bytes(ENCRYPTED), "protected by a password"),
        (lambda path: path.write_bytes(ENCRYPTED[:600]), "is damaged"),
        (lambda path: path.write_bytes(save_book(path).read_bytes()[:2000]), "is damaged"),
        (lambda path: write_parts(path, {"word/document.xml": "<a/>"}), "is not a workbook"),
        (
            lambda path: edit_parts(save_book(path), sheet1_xml=lambda text: text[:-90]),
            "is damaged",
        ),
    ],
)
def test_a_file_that_cannot_be_read_gets_one_sentence(make, message, tmp_path):
    make(tmp_path / "book.xlsx")
    status, out, error = cli("run", tmp_path / "book.xlsx")
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert message in error


def test_a_locked_file(tmp_path, monkeypatch):
    def locked(_):
        raise PermissionError

    path = save_book(tmp_path / "book.xlsx", rows_of(PARADOX))
    monkeypatch.setattr(type(path), "read_bytes", locked)
    assert "is locked" in cli("run", path)[2]


def test_a_file_that_unpacks_past_the_limit_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MAX_UNPACKED_BYTES", 1 << 20)
    path = edit_parts(save_book(tmp_path / "book.xlsx"), sheet1_xml=lambda text: " " * (3 << 20))
    assert "unpacks to 3 MB, and the limit is 1 MB" in cli("run", path)[2]
