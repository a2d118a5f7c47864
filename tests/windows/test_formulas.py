"""Plays Excel's part: starts the add-in's command through xlwings' DLL, and calls over COM."""

import ctypes
import shutil
import sys

import pytest
import pythoncom
from pyopenvba import ExcelFile
from win32com.client.dynamic import DumbDispatch

from dtp_xl.excel.addin.vba import xlwings_version
from tests.excel.vba_host import launcher

START, STOP = 1, -1
TABLEAU = (
    (None, "York", "Łódź", "Supply"),
    ("Leeds", 1.0, 9.0, 10.0),
    ("Turin", 9.0, 1.0, 5.0),
    ("Demand", 5.0, 10.0, None),
)

# If the server hangs, it leaves its threads' stacks and ends, so that the waiting call fails.
WATCHDOG = "import faulthandler as f; f.dump_traceback_later(200, file=open({!a}, 'a'), exit=True)"


class Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_uint64), ("value", ctypes.c_void_p), ("rest", ctypes.c_void_p))


class Excel:
    def __init__(self, user):
        with ExcelFile(user.addin) as addin:
            source = addin.get_module("xlwings").replace("\r\n", "\n")
        self.command = launcher(source).run("XLPyCommand").replace("user.exe", str(user.python))
        self._dll = ctypes.WinDLL(user.python.parents[1] / f"xlwings64-{xlwings_version()}.dll")

    def activate(self, mode):
        """The server, or the text of the error."""
        result = Variant()
        if self._dll.XLPyDLLActivateAuto(ctypes.byref(result), self.command.encode("mbcs"), mode):
            return ctypes.wstring_at(result.value)
        if mode == START:
            return DumbDispatch(pythoncom.ObjectFromAddress(result.value, pythoncom.IID_IDispatch))

    def call(self, name, *arguments):
        activated = self.activate(START)
        assert not isinstance(activated, str), activated
        server = activated._oleobj_
        given = "dtp_xl.excel.udfs", name, arguments, None, None
        return server.Invoke(
            server.GetIDsOfNames("CallUDF"), 0, pythoncom.DISPATCH_METHOD, 1, *given
        )


@pytest.fixture
def excel(user):
    stacks = user.temp / "stacks.txt"
    stacks.touch()
    (user.packages / "watchdog.pth").write_text(WATCHDOG.format(str(stacks)))
    pythoncom.CoInitialize()
    yield (excel := Excel(user))
    excel.activate(STOP)
    assert not stacks.read_text(), f"The server hung:\n{stacks.read_text()}"


@pytest.mark.parametrize("is_first_release", [False, True])
def test_all_five_formulas(is_first_release, excel):
    if is_first_release:
        excel.command = excel.command.replace(" /C ", " /K ").replace(" -E -c ", " -E -B -c ")
    assert excel.call("DTP_COST", TABLEAU) == 55
    assert ("Turin", "Łódź", 5, 1, 5) in excel.call("DTP_SOLVE", TABLEAU)
    duals = {row[1]: row[-1] for row in excel.call("DTP_DUALS", TABLEAU)}
    assert duals["Turin"] + duals["York"] == -7
    assert ("Cost", "", 55, 20, -35) in excel.call("DTP_PARADOX", TABLEAU)
    assert {-7, 5, 20} <= set(excel.call("DTP_STEPS", TABLEAU)[2])
    parts = ((1.0, 9.0), (9.0, 1.0)), ((10.0,), (5.0,)), (5.0, 10.0)
    assert excel.call("DTP_COST", *parts, "maximize") == 135
    message = excel.call("DTP_COST", (*TABLEAU[:2], ("Turin", "1O", 1.0, 5.0), TABLEAU[3]))
    assert 'B3 holds "1O"' in message


@pytest.mark.parametrize("fault", ["a library", "its own DLL", "the file"])
def test_a_python_that_cannot_start_is_seen_to_exit(fault, excel, user):
    if fault == "a library":
        (user.packages / "xlwings.py").write_text("raise ImportError")
    elif fault == "its own DLL":
        shutil.copy(sys._base_executable, user.python)  # a venv's launcher loads no such DLL
        (user.python.parent / "python{}{}.dll".format(*sys.version_info)).write_bytes(b"spoilt")
    else:
        user.python.unlink()
    # Unseen, it would be waited for, and the error would be "Could not activate".
    assert excel.activate(START).startswith("Python process exited")
