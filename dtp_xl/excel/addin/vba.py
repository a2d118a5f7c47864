"""The add-in's VBA modules: ours, and the installed xlwings' own, made safe for any workbook."""

import importlib.metadata
import importlib.resources
import importlib.util
import re
from pathlib import Path

from dtp_xl import __version__
from dtp_xl.errors import DtpError
from dtp_xl.spreadsheet.catalog import CATEGORY, DESCRIPTIONS, MORE_HELP, PROBLEM_HELP
from dtp_xl.spreadsheet.installing import CONDA_START, PYTHON_FLAGS

PROJECT = "dtp_xl"
CLASSES = ("Dictionary",)


NOT_STARTED = "Python did not start. Run this in a terminal: dtp-xl addin status"
# After a failure, the other cells of a recalculation do not each try again.
_ACTIVATE = f"""Function XLPy()
    Static retryAt As Date
    If Now >= retryAt Then
        XLPyLoadDLL
        If 0 = XLPyDLLActivateAuto(XLPy, XLPyCommand, 1) Then Exit Function
        retryAt = Now + TimeSerial(0, 0, 10)
    End If
    Err.Raise 1000, Description:="{NOT_STARTED}"
End Function"""

# (pattern, replacement, times that it must match)
_CHANGES = (
    (r"^(#Const App = .*)$", r"Option Private Module\n\1", 1),
    (r'PROJECT_NAME As String = "myaddin"', f'PROJECT_NAME As String = "{PROJECT}"', 1),
    (
        r"^(Public Const XLWINGS_VERSION.*)$",
        rf'\1\nConst DTP_XL_VERSION As String = "{__version__}"',
        1,
    ),
    # Settings come from the user's own file, never from a sheet or a file beside the workbook.
    (r'Optional source As String = ""', 'Optional source As String = "user"', 1),
    (r'"ADD_WORKBOOK_TO_PYTHONPATH", "true"', '"ADD_WORKBOOK_TO_PYTHONPATH", "false"', 2),
    # This text would put the workbook's path into Python source, and "" onto sys.path.
    (r"^(\s*PYTHONPATH = )AddExcelDir & .*$", r'\1"false"', 3),
    (r"^(\s*(?:Active|This)FullName = ).*$", r'\1""', 6),
    # A sheet named like a Python file is just a sheet.
    (r"^(\s*uses_embedded_code = )True$", r"\1False", 1),
    # Without -B, code that an upgrade has changed is compiled once, and not at every press.
    (r'" -B -c ""', f'" {PYTHON_FLAGS} -c ""{CONDA_START}', 2),
    # With /K, cmd.exe outlives a Python that cannot start, and the DLL waits two minutes for it.
    (r'" /K "', '" /C "', 2),
    (r"^Function XLPy\(\)\n(?:.*\n){2}End Function$", _ACTIVATE, 1),
    (
        r"PythonInterpreter = ToPosixPath\(PYTHON_MAC\)",
        f'PythonInterpreter = "\'" & ToPosixPath(PYTHON_MAC) & "\' {PYTHON_FLAGS}"',
        1,
    ),
    (r"'xlwings runpython install'", "'dtp-xl addin install'", 1),
    (
        r'"Could not load " \+ XLPyDLLName .*\n.*\n.*$',
        '"The formulas\' library was not found. Run this in a terminal: dtp-xl addin status"',
        1,
    ),
    (r"Could not find Interpreter!", "Python was not found. Run: dtp-xl addin install", 1),
    (
        r"^(Private Sub XLPyLoadDLL\(\))$",
        r"\1\n    #If Mac Then\n"
        '        Err.Raise 1000, Description:="DTP formulas need Windows. Use the DTP tab."\n'
        "    #End If",
        1,
    ),
)

# As xlwings' "Import Functions" writes it, but for Set, without which a range becomes its values.
# ThisWorkbook, because xlwings loads Python code from the sheets of whichever workbook it is given.
_WRAPPER = """
Function {name}(problem, ParamArray more())
    Dim argsArray() As Variant
    Dim k As Long
    argsArray = Array(problem)
    ReDim Preserve argsArray(0 to UBound(more) - LBound(more) + 1)
    For k = LBound(more) To UBound(more)
        If IsObject(more(k)) Then
            Set argsArray(1 + k - LBound(more)) = more(k)
        Else
            argsArray(1 + k - LBound(more)) = more(k)
        End If
    Next k
    If TypeOf Application.Caller Is Range Then On Error GoTo failed
    {name} = XLPy.CallUDF("dtp_xl.excel.udfs", "{name}", argsArray, \
ThisWorkbook, Application.Caller)
    Exit Function
failed:
    {name} = Err.Description
End Function
"""


def xlwings_version() -> str:
    return importlib.metadata.version("xlwings")


def xlwings_file(name: str) -> Path:
    spec = importlib.util.find_spec("xlwings")
    if spec is None or spec.origin is None:
        raise DtpError("xlwings is not installed in this Python. Install dtp-xl again.")
    return Path(spec.origin).parent / name


def own_source(name: str) -> str:
    return (importlib.resources.files("dtp_xl.excel") / "sources" / name).read_text("utf-8")


def secured(source: str) -> str:
    for pattern, replacement, times in _CHANGES:
        source, found = re.subn(pattern, replacement, source, flags=re.MULTILINE)
        if found != times:
            raise DtpError(
                f"The add-in cannot be built safely from xlwings {xlwings_version()}, whose VBA "
                'has changed. Run: pip install "xlwings==0.37.8"'
            )
    return source


def _formulas_module() -> str:
    wrappers = (_WRAPPER.format(name=name) for name in DESCRIPTIONS)
    return 'Attribute VB_Name = "DtpFormulas"\nOption Explicit\n' + "".join(wrappers)


def _help_module() -> str:
    calls = "".join(f'    Describe "{name}", "{text}"\n' for name, text in DESCRIPTIONS.items())
    return f"""Attribute VB_Name = "DtpHelp"
Option Explicit
Option Private Module

' Excel refuses this while no workbook is visible, as on its start screen. Then try again later.
Public Sub DtpDescribeFunctions()
    On Error Resume Next
{calls}    If Err.Number <> 0 And ActiveWorkbook Is Nothing Then
        Application.OnTime Now + TimeSerial(0, 0, 5), "DtpDescribeFunctions"
    End If
    ThisWorkbook.Saved = True
End Sub

Private Sub Describe(ByVal functionName As String, ByVal summary As String)
    #If Mac Then
    #Else
        Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & functionName, _
            Description:=summary, Category:="{CATEGORY}", ArgumentDescriptions:=Array( _
            "{PROBLEM_HELP}", _
            "{MORE_HELP}")
    #End If
End Sub
"""


def modules() -> dict[str, str]:
    """Each module's source by its name."""
    return {
        "xlwings": secured(xlwings_file("xlwings_custom_addin.bas").read_text("utf-8")),
        "Dictionary": xlwings_file("addin/Dictionary.cls").read_text("utf-8"),
        "DtpRibbon": own_source("DtpRibbon.bas"),
        "DtpFormulas": _formulas_module(),
        "DtpHelp": _help_module(),
    }
