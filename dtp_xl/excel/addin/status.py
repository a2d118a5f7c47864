"""Checks each known cause of an add-in that does not work."""

import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from dtp_xl.excel.addin.build import build_addin
from dtp_xl.excel.addin.machine import Machine
from dtp_xl.excel.addin.vba import CONDA_START, PYTHON_FLAGS, xlwings_version

REINSTALL = "Close Excel and run: dtp-xl addin install"
COMMAND_LINE = "Ask your administrator; dtp-xl run works without Excel."
_CHILD_PROCESS_RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_ASR_RULES = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_OFFICE = r"Microsoft\Office\16.0"


@dataclass(frozen=True)
class Check:
    """`passed` is None for what cannot be checked from here."""

    passed: bool | None
    subject: str
    cure: str


def checks(machine: Machine) -> Iterator[Check]:
    version = xlwings_version()
    installed = machine.addin.is_file()
    yield Check(installed, f"The add-in is at {machine.addin}", REINSTALL)
    if installed:
        current = machine.addin.read_bytes() == build_addin()
        yield Check(
            current, f"The add-in was built from this dtp-xl and xlwings {version}", REINSTALL
        )
    recorded = machine.read_settings().get(machine.interpreter_key, "")
    interpreter = Path(recorded.replace("$HOME", str(machine.home)))
    exists = bool(recorded) and interpreter.is_file()
    yield Check(exists, f"The interpreter is set and exists: {recorded or 'none'}", REINSTALL)
    if exists:
        cure = f"Install dtp-xl in the Python that you want to use. Then: {REINSTALL}"
        subject = f"It starts without being activated, and has dtp-xl and xlwings {version}"
        yield Check(_xlwings_in(interpreter, machine) == version, subject, cure)
    yield from _windows_checks(machine, interpreter) if machine.is_windows else _mac_checks(machine)


def _xlwings_in(interpreter: Path, machine: Machine) -> str:
    """Start Python as Excel does: without a conda environment's variables or folders."""
    conda = machine.environment.get("CONDA_PREFIX")
    environment = {k: v for k, v in machine.environment.items() if not k.startswith("CONDA")}
    if conda and "PATH" in environment:
        separator = ";" if machine.is_windows else ":"
        kept = (part for part in environment["PATH"].split(separator) if not part.startswith(conda))
        environment["PATH"] = separator.join(kept)
    code = "import dtp_xl.excel.macros, scipy.optimize, xlwings; print(xlwings.__version__)"
    command = [
        str(interpreter),
        *PYTHON_FLAGS.split(),
        "-c",
        CONDA_START * machine.is_windows + code,
    ]
    try:
        done = subprocess.run(
            command, env=environment, capture_output=True, timeout=120, check=False
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return done.stdout.decode(errors="replace").strip()


def _windows_checks(machine: Machine, interpreter: Path) -> Iterator[Check]:
    dll = f"xlwings64-{xlwings_version()}.dll"
    yield Check(
        any((folder / dll).is_file() for folder in list(interpreter.parents)[:2]),
        f"The formulas' library {dll} is beside the interpreter",
        "Install dtp-xl in a virtual environment, not with pip's --user or the Microsoft Store's "
        f"Python alone. Then: {REINSTALL}",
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
