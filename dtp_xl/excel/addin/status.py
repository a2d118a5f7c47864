"""Checks each known cause of an add-in that does not work."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from dtp_xl import __version__
from dtp_xl.excel.addin.build import build_addin, versions_in
from dtp_xl.excel.addin.cures import COMMAND_LINE, REINSTALL, X64_PYTHON
from dtp_xl.excel.addin.interpreter import probe
from dtp_xl.excel.addin.machine import Machine
from dtp_xl.excel.addin.vba import xlwings_version
from dtp_xl.spreadsheet.installing import WITH_UV, Check, is_disposable

_CHILD_PROCESS_RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_ASR_RULES = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_OFFICE = r"Microsoft\Office\16.0"


def checks(machine: Machine) -> Iterator[Check]:
    installed = machine.addin.is_file()
    if installed and (private := machine.private_addin):
        cure = f"The Microsoft Store's Python hid it in {private.parent}. {WITH_UV}"
        yield Check(False, "The add-in is where Excel can see it", cure)
    else:
        yield Check(installed, f"The add-in is at {machine.addin}", REINSTALL)
    if installed:
        yield _version_check(machine.addin)
    recorded = machine.read_settings().get(machine.interpreter_key, "")
    interpreter = Path(recorded.replace("$HOME", str(machine.home)))
    exists = bool(recorded) and interpreter.is_file()
    yield Check(exists, f"The interpreter is set and exists: {recorded or 'none'}", REINSTALL)
    if exists:
        yield from _python_checks(machine, interpreter)
    yield from _windows_checks(machine, interpreter) if machine.is_windows else _mac_checks(machine)


def _version_check(addin: Path) -> Check:
    subject = (
        f"The add-in was built from this dtp-xl ({__version__}) and xlwings {xlwings_version()}"
    )
    if addin.read_bytes() == build_addin():
        return Check(True, subject, "")
    built = versions_in(addin)
    if built is None or built.xlwings != xlwings_version():
        return Check(False, subject, REINSTALL)
    theirs, ours = ([int(n) for n in re.findall(r"\d+", v)] for v in (built.dtp_xl, __version__))
    if theirs > ours:
        return Check(False, subject, f"It is from dtp-xl {built.dtp_xl}. {REINSTALL}")
    subject = f"The add-in was built by an older dtp-xl ({built.dtp_xl}), and still works"
    return Check(False, subject, f"To bring it up to date: {REINSTALL}", "OLD")


def _python_checks(machine: Machine, interpreter: Path) -> Iterator[Check]:
    if is_disposable(interpreter):
        yield Check(False, "It is not in a cache, which can be cleared at any time", WITH_UV)
    found, version = probe(interpreter, machine), xlwings_version()
    if machine.is_windows:
        cure = f"Close Excel and delete the folder {found.damaged_cache}. It is made again."
        yield Check(not found.damaged_cache, "pywin32's cache gen_py is sound", cure)
    if found.damaged_cache and found.error:
        return
    yield Check(
        found.xlwings == version,
        f"It starts without being activated, and has dtp-xl and xlwings {version}",
        (f"It said: {found.error.rstrip('.')}. " if found.error else "")
        + f"Install dtp-xl again in the Python that you want to use. Then: {REINSTALL}",
    )
    if found.xlwings == version:
        library = "pywin32" if machine.is_windows else "appscript"
        cure = (
            f'Close Excel, and run "uv tool upgrade --reinstall dtp-xl", or "pip install '
            f'--force-reinstall {library}" in that Python.'
        )
        yield Check(found.reaches_excel, f"It has a working {library}, to talk to Excel", cure)


def _windows_checks(machine: Machine, interpreter: Path) -> Iterator[Check]:
    dll = f"xlwings64-{xlwings_version()}.dll"
    yield Check(
        any((folder / dll).is_file() for folder in list(interpreter.parents)[:2]),
        f"The formulas' library {dll} is beside the interpreter",
        X64_PYTHON
        if machine.is_arm
        else f"Install dtp-xl with uv or in a virtual environment. Then: {REINSTALL}",
    )
    local = Path(machine.environment.get("LOCALAPPDATA") or machine.home / "AppData/Local")
    yield Check(
        not (local / "Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe").exists(),
        "Office is not the Microsoft Store edition, which cannot run the formulas",
        "Use the button, or install Office from office.com instead.",
    )
    rules = (
        registry_value("HKEY_LOCAL_MACHINE", rf"SOFTWARE\{root}{_ASR_RULES}", _CHILD_PROCESS_RULE)
        for root in ("Policies\\", "")
    )
    yield Check(
        "1" not in rules,
        "No Defender rule in the registry stops Excel from starting Python",
        COMMAND_LINE,
    )
    policy = rf"Software\Policies\{_OFFICE}"
    blocks = (
        (rf"{policy}\Common", "VBAOff"),
        (rf"{policy}\Excel\Security", "DisableAllAddins"),
        (rf"Software\{_OFFICE}\Excel\Security", "DisableAllAddins"),
        (rf"{policy}\Excel\Security", "RequireAddinSig"),
        (rf"Software\{_OFFICE}\Excel\Security", "RequireAddinSig"),
        (rf"{policy}\Excel\Security\Trusted Locations", "AllLocationsDisabled"),
        (rf"{policy}\Common\Toolbars\Excel", "NoExtensibilityCustomizationFromDocument"),
    )
    active = [name for key, name in blocks if registry_value("HKEY_CURRENT_USER", key, name) == "1"]
    yield Check(
        not active,
        "No Office setting blocks add-ins or their ribbon",
        f"Set here: {', '.join(active)}. See File > Options > Trust Center. {COMMAND_LINE}",
    )


def _mac_checks(machine: Machine) -> Iterator[Check]:
    yield Check(
        machine.applescript.is_file(), f"The AppleScript is at {machine.applescript}", REINSTALL
    )
    yield Check(
        None,
        "Python may control Excel",
        "If nothing happens, allow it in System Settings > Privacy & Security > Automation.",
    )


def registry_value(hive: str, key: str, name: str) -> str | None:
    if sys.platform == "win32":
        try:
            import winreg

            with winreg.OpenKey(getattr(winreg, hive), key) as opened:
                return str(winreg.QueryValueEx(opened, name)[0])
        except (OSError, ImportError):
            pass
    return None
