"""Installs and removes the add-in."""

import contextlib
import re
import shlex
import sys
from pathlib import Path

from dtp_xl.errors import DtpError
from dtp_xl.excel.addin.build import build_addin
from dtp_xl.excel.addin.cures import CLOSE_EXCEL, X64_PYTHON
from dtp_xl.excel.addin.interpreter import compile_code
from dtp_xl.excel.addin.machine import Machine
from dtp_xl.excel.addin.vba import xlwings_file
from dtp_xl.files.write.atomic import replacing
from dtp_xl.spreadsheet.installing import WITH_UV, check_lasting

OWN_SCRIPT = "DTP_XL_APPLESCRIPT"  # the name of the AppleScript, if we were the ones to add it


def install(machine: Machine) -> list[str]:
    check_lasting(machine.interpreter)
    interpreter = _windows_interpreter(machine) if machine.is_windows else str(machine.interpreter)
    settings = machine.read_settings()
    _put(machine.addin, build_addin())
    if private := machine.private_addin:
        private.unlink()
        raise DtpError(
            "This Python is from the Microsoft Store, whose files Excel cannot see, so the add-in "
            f"was not installed. {WITH_UV}"
        )
    if machine.is_mac:
        if not re.fullmatch(r"[\w /.@+-]+", interpreter, re.ASCII):
            # VBA would garble this path, but it can expand $HOME.
            _put(machine.launcher, f'#!/bin/sh\nexec {shlex.quote(interpreter)} "$@"\n'.encode())
            machine.launcher.chmod(0o755)
            interpreter = f"$HOME/{machine.launcher.relative_to(machine.home).as_posix()}"
        if not machine.applescript.exists():
            _remove_own_script(machine, settings)
            settings[OWN_SCRIPT] = machine.applescript.name
        _put(machine.applescript, xlwings_file(machine.applescript.name).read_bytes())
    settings |= {machine.interpreter_key: interpreter, "ADD_WORKBOOK_TO_PYTHONPATH": "false"}
    _put(machine.settings, machine.settings_bytes(settings))
    compile_code(machine)
    lines = [
        f"Installed {machine.addin}",
        f"It will run {machine.interpreter}",
        "Restart Excel, and look for the DTP tab.",
    ]
    if machine.is_mac:
        lines.append(
            "When macOS asks whether Excel may be controlled, allow it. The formulas need Windows."
        )
    return lines + ([X64_PYTHON] if machine.is_arm else [])


def remove(machine: Machine) -> list[str]:
    found = [path for path in (machine.addin, machine.launcher, machine.settings) if path.exists()]
    settings = machine.read_settings()
    for path in found:
        try:
            path.unlink()
        except OSError as error:
            raise DtpError(
                f"{path} could not be removed ({error.strerror}). {CLOSE_EXCEL}"
            ) from None
    _remove_own_script(machine, settings)
    with contextlib.suppress(OSError):
        machine.own_folder.rmdir()
    return [f"Removed {path}" for path in found] or ["The add-in is not installed."]


def _remove_own_script(machine: Machine, settings: dict[str, str]) -> None:
    if re.fullmatch(r"xlwings-[\w.]+\.applescript", name := settings.get(OWN_SCRIPT, "")):
        machine.applescript.with_name(name).unlink(missing_ok=True)


def _put(path: Path, content: bytes) -> None:
    """Write a file unless it is right already, so that Excel need not be closed for nothing."""
    try:
        with contextlib.suppress(OSError):
            if path.read_bytes() == content:
                return
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as stream:
            stream.write(content)
    except OSError as error:
        raise DtpError(f"The folder {path.parent} could not be made ({error.strerror}).") from None
    except DtpError as error:
        raise DtpError(f"{error} {CLOSE_EXCEL}") from None


def _windows_interpreter(machine: Machine) -> str:
    """The path in a form that fits the code page, which is all that VBA and the DLL can pass on."""
    for path in (str(machine.interpreter), _short_path(machine.interpreter)):
        with contextlib.suppress(UnicodeEncodeError):
            path.encode(machine.code_page)
            return path
    raise DtpError(
        f"Excel cannot start {machine.interpreter}, because the path has letters outside this "
        "system's code page. Install dtp-xl in a folder such as C:\\dtp-xl, and try again."
    )


def _short_path(path: Path) -> str:
    if sys.platform == "win32":
        import ctypes

        buffer = ctypes.create_unicode_buffer(1024)
        if hasattr(ctypes, "windll") and ctypes.windll.kernel32.GetShortPathNameW(
            str(path), buffer, len(buffer)
        ):
            return buffer.value
    return str(path)
