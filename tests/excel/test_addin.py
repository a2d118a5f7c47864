"""The built add-in: read back by olevba, analysed, and run in a VBA interpreter."""

import re
import shlex
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from oletools.olevba import VBA_Parser
from pyvbaanalysis import ModuleInput, ModuleSymbolKind, analyze_project

from dtp_xl import DtpError
from dtp_xl.excel.addin import vba
from dtp_xl.excel.addin.build import build_addin
from dtp_xl.spreadsheet.catalog import DESCRIPTIONS
from tests.books import cli, convert, needs_libreoffice, save_book
from tests.excel.vba_host import interpreter, launcher, procedure
from tests.package_check import parts_of, relationships
from tests.sheets import SAMPLES, rows_of


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "dtp_xl.xlam"
    assert cli("addin", "build", "-o", path)[0] == 0
    return path


@pytest.fixture(scope="module")
def modules(addin):
    extracted = VBA_Parser(str(addin)).extract_macros()
    return {name.partition(".")[0]: code.replace("\r\n", "\n") for _, _, name, code in extracted}


@pytest.fixture(scope="module")
def controls(addin):
    parts = parts_of(addin)
    (ribbon,) = (part for part in relationships(parts, "").values() if "customUI" in part)
    assert b"office/2007/relationships/ui/extensibility" in parts["_rels/.rels"]
    return list(ElementTree.fromstring(parts[ribbon]).iter())


def test_the_build_is_repeatable_and_holds_our_sources(addin, modules):
    assert build_addin() == addin.read_bytes()
    assert set(modules) == {"ThisWorkbook", "Sheet1", *vba.modules()}
    assert modules["DtpRibbon"] == vba.modules()["DtpRibbon"]
    assert f"xlwings64-{vba.xlwings_version()}.dll" in modules["xlwings"]


@needs_libreoffice
def test_libreoffice_loads_it(addin, tmp_path):
    (converted,) = convert([addin], "ods", tmp_path, "--infilter=Calc MS Excel 2007 VBA XML")
    assert any("DtpRibbon" in name for name in parts_of(converted))


def test_every_control_has_its_callbacks_an_icon_and_tips(controls, modules):
    buttons = [control for control in controls if control.get("onAction")]
    assert {b.get("label") for b in buttons} == {
        "Find Paradox",
        "Fill Plan",
        "Solve",
        "New Problem",
        "Whole units",
        "Hold capacity",
        "What-ifs",
        "By Hand: North-West Corner",
        "By Hand: Least Cost",
        "By Hand: Vogel's Method",
        "By Hand: From Your Plan",
    }
    assert all(b.get("imageMso") and b.get("screentip") and b.get("supertip") for b in buttons)
    for control in controls:
        counts = {"onLoad": 1, "getPressed": 2, "onAction": 1 + ("toggle" in control.tag)}
        for attribute in counts.keys() & control.attrib.keys():
            (arguments,) = re.findall(
                rf"Public Sub {control.get(attribute)}\((.*)\)", modules["DtpRibbon"]
            )
            assert arguments.count(",") + 1 == counts[attribute]


def problems_in(modules):
    kinds = dict.fromkeys(vba.CLASSES, ModuleSymbolKind.CLASS)
    inputs = [
        ModuleInput(n, kinds.get(n, ModuleSymbolKind.STANDARD), modules[n]) for n in vba.modules()
    ]
    return {name: [one.message for one in found] for name, found in analyze_project(inputs).items()}


def test_static_analysis_finds_nothing_that_we_added(modules):
    stock = vba.xlwings_file("xlwings_custom_addin.bas").read_text()
    found, inherited = problems_in(modules), problems_in(modules | {"xlwings": stock})
    assert [found[name] for name in found if name.startswith("Dtp")] == [[]] * 3
    assert [
        one for one in found["xlwings"] if one not in inherited["xlwings"] and "never" not in one
    ] == []
    misspelt = modules["DtpRibbon"].replace("wholeUnits = pressed", "wholeUnit = pressed")
    assert problems_in(modules | {"DtpRibbon": misspelt})["DtpRibbon"]


RECORDER = """
Public asked As String
Public Function RunPython(command As String)
    asked = command
End Function
Public Function LastAsked()
    LastAsked = asked
End Function
Public Sub Press(name)
    Application.Run name, Nothing
End Sub
Public Sub Toggle()
    DtpSetWholeUnits Nothing, True
End Sub
Public Function Held()
    Dim state As Variant
    DtpSetHoldCapacity Nothing, True
    DtpGetHoldCapacity Nothing, state
    Held = state
End Function
Public Function Pressed()
    Dim state As Variant
    DtpGetWholeUnits Nothing, state
    Pressed = state
End Function
"""


def test_each_callback_runs_and_what_it_asks_of_python_gives_the_papers_figures(modules, book):
    quiet = re.sub(
        r"Application\.MacroOptions.*?\)\n",
        "asked = asked & functionName\n",
        modules["DtpHelp"],
        flags=re.DOTALL,
    )
    app = interpreter(
        DtpRibbon=modules["DtpRibbon"],
        DtpHelp=quiet,
        Recorder=RECORDER,
    )
    book._load(SAMPLES / "slices-4d.xlsx")

    def press(callback):
        app.run("Press", callback)
        exec(app.run("LastAsked"), {})
        assert book.app._alerts == []
        return book._active._rows()

    app.run("Press", "DtpRibbonLoaded")
    assert app.run("LastAsked") == "".join(DESCRIPTIONS)
    assert [row[1:3] for row in press("DtpFindParadox")[4:6]] == [[150, 129], [49, 56]]
    assert press("DtpSolve")[0][0] == "The cheapest plan costs 150 at a flow of 49."
    assert app.run("Pressed") is False
    app.run("Toggle")
    assert app.run("Pressed") is True
    press("DtpFindParadox")
    assert book._sheet("DTP Allocations")._rows()[0][0].endswith("in whole units")
    assert app.run("Held") is True
    assert "Hold capacity (was off, now on)" in str(press("DtpFindParadox"))
    assert press("DtpWhatIfs")[0][0].startswith("Type a what-if")
    assert "freight" in press("DtpNewProblem")[0][0]


@pytest.mark.parametrize(
    ("callback", "start"), [("Northwest", "1,015"), ("LeastCost", "814"), ("Vogel", "779")]
)
def test_each_start_by_hand_has_its_callback(modules, book, tmp_path, callback, start):
    known = "|A|B|C|D|Supply\nP|19|30|50|10|7\nQ|70|30|40|60|9\nR|40|8|70|20|18\nDemand|5|8|7|14"
    book._load(save_book(tmp_path / "lesson.xlsx", Data=rows_of(known)))
    app = interpreter(DtpRibbon=modules["DtpRibbon"], DtpHelp="", Recorder=RECORDER)
    app.run("Press", f"DtpByHand{callback}")
    exec(app.run("LastAsked"), {})
    assert f"the plan costs {start}. The optimum of 743" in str(book._active._rows()[:4])


SERVER = """
Public Function CallUDF(module, name, arguments, book, caller)
    Dim k As Long
    CallUDF = module & "|" & name
    For k = LBound(arguments) To UBound(arguments)
        CallUDF = CallUDF & "|" & arguments(k)
    Next k
    If arguments(0) = "fail" Then Err.Raise 1000, , "Python did not start"
End Function
"""


@pytest.mark.parametrize(
    ("name", "figure"),
    [
        ("DTP_SOLVE", 150),
        ("DTP_COST", 150),
        ("DTP_DUALS", -3),
        ("DTP_PARADOX", 129),
        ("DTP_STEPS", 129),
    ],
)
def test_each_wrapper_runs_and_its_call_gives_the_papers_figures(
    name, figure, modules, server, open_book
):
    app = interpreter(
        DtpFormulas=modules["DtpFormulas"].replace("Application.Caller", 'Range("A1")'),
        ServerClass=SERVER,
        Stub="Public Function XLPy()\nSet XLPy = New ServerClass\nEnd Function\n",
    )
    book = open_book()
    book._load(SAMPLES / "slices-4d.xlsx")
    for options in ([], ["integer"]):
        module, function, address, *more = app.run(name, "A1:N22", *options).split("|")
        table = server.call_udf(module, function, (book._sheets[0].range(address), *more))
        assert (more, any(figure in row for row in table)) == (options, True)
    assert app.run(name, "fail") == "Python did not start"


def test_a_wrapper_hands_over_every_range_as_a_range(modules):
    kinds = """
Public Function CallUDF(module, name, arguments, book, caller)
    CallUDF = TypeName(arguments(0)) & TypeName(arguments(1)) & TypeName(arguments(2))
End Function
"""
    app = interpreter(
        DtpFormulas=modules["DtpFormulas"].replace("Application.Caller", 'Range("A1")'),
        ServerClass=kinds,
        Stub="Public Function XLPy()\nSet XLPy = New ServerClass\nEnd Function\n"
        'Function Use()\nUse = DTP_COST(Range("A1:B2"), Range("C1:C2"), True)\nEnd Function\n',
    )
    assert app.run("Use") == "RangeRangeBoolean"


@pytest.mark.parametrize(("has_sheet", "offered"), [(True, "sheet.exe"), (False, "beside.exe")])
def test_a_workbook_cannot_choose_the_interpreter(has_sheet, offered, modules):
    stock = launcher(vba.xlwings_file("xlwings_custom_addin.bas").read_text(), has_sheet)
    ours = launcher(modules["xlwings"], has_sheet)
    for entry in (["XLPyCommand"], ["RunPython", "pass"]):
        assert offered in stock.run(*entry)
        assert "user.exe" in ours.run(*entry)


def test_a_sheet_named_like_a_python_file_is_not_run(modules):
    app = launcher(modules["xlwings"])
    app.run("AddSheet", "dtp_xl.py")
    assert app.run("RunPython", "pass") == "user.exe|false|pass"


def test_python_files_beside_the_workbook_are_not_imported(modules, tmp_path):
    for name in ("xlwings", "dtp_xl", "numpy"):
        (tmp_path / f"{name}.py").write_text("print('planted'); raise SystemExit")

    def start(source):
        command = launcher(source).run("XLPyCommand").partition('.exe" ')[2].removesuffix('"')
        *flags, code = shlex.split(command)
        code = code.replace("xlwings.serve('$(CLSID)')", "import dtp_xl.excel.udfs; print('ours')")
        return subprocess.check_output(
            [sys.executable, *flags, code], cwd=tmp_path, text=True
        ).strip()

    assert start(vba.xlwings_file("xlwings_custom_addin.bas").read_text()) == "planted"
    assert start(modules["xlwings"]) == "ours"
    for name in ("ExecuteWindows", "ExecuteMac"):
        assert vba.PYTHON_FLAGS in procedure(modules["xlwings"], name)


@pytest.mark.parametrize(
    ("name", "safe"), [("Q3 (final) & more.xlsx", True), ("a=b.xlsx", False), ("$(x).xlsx", False)]
)
def test_a_name_that_a_shell_would_act_on_is_not_passed_to_it(name, safe, modules):
    source = modules["DtpRibbon"].replace("#If Mac Then", "#If True Then")
    app = interpreter(
        Names=procedure(source, "UnsafeCharacters")
        + procedure(source, "IsSafeName").replace("Private", "Public")
    )
    assert app.run("IsSafeName", name) is safe


def test_a_changed_xlwings_is_refused_rather_than_built_unsafely():
    stock = vba.xlwings_file("xlwings_custom_addin.bas").read_text()
    with pytest.raises(DtpError, match="cannot be built safely"):
        vba.secured(stock.replace("Optional source As String", "Optional origin As String"))


DLL = """
Public tries As Long
Sub XLPyLoadDLL()
End Sub
Function XLPyCommand()
End Function
Function XLPyDLLActivateAuto(ByRef result As Variant, command, mode) As Long
    tries = tries + 1
    result = "server"
    XLPyDLLActivateAuto = {status}
End Function
Function Cell()
    On Error GoTo failed
    Cell = XLPy() & tries
    Exit Function
failed:
    Cell = Err.Description & tries
End Function
"""


@pytest.mark.parametrize(
    ("status", "shown"), [(0, ["server1", "server2"]), (-1, [f"{vba.NOT_STARTED}1"] * 2)]
)
def test_a_python_that_cannot_start_is_tried_once_for_all_cells(status, shown, modules):
    app = interpreter(xlwings=DLL.format(status=status) + procedure(modules["xlwings"], "XLPy"))
    assert [app.run("Cell"), app.run("Cell")] == shown


def test_the_shell_ends_with_python_and_code_can_be_compiled(modules):
    command = launcher(modules["xlwings"]).run("XLPyCommand")
    assert command.split()[:2] == ["cmd.exe", "/C"]
    assert " -B " not in command + procedure(modules["xlwings"], "ExecuteWindows")
