"""`dtp-xl addin` with `--calc`."""

import contextlib
import json
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from dtp_xl import __version__
from dtp_xl.calc.addin.build import FILE_NAME, IDENTIFIER, build_extension, build_stamp
from dtp_xl.calc.addin.office import Office, dotted, is_running
from dtp_xl.calc.extension.child import (
    REINSTALL,
    Child,
    ChildError,
    recorded_command,
    settings_path,
)
from dtp_xl.errors import DtpError
from dtp_xl.files.write.atomic import replacing
from dtp_xl.spreadsheet.installing import (
    CONDA_START,
    PYTHON_FLAGS,
    WITH_UV,
    Check,
    check_lasting,
    is_disposable,
    status_of,
)

# An installed extension starts every later dtp-xl by this name.
_SERVE = "from dtp_xl.calc.server import serve; serve()"
_TRIAL = {"formula": "DTP_COST", "arguments": [[[1, 9], [9, 1]], [[10], [5]], [[5, 10]]]}


def addin_command(action: str, output: Path | None) -> tuple[int, list[str]]:
    """The exit status, and the lines to show."""
    if output is not None:
        with replacing(output) as stream:
            stream.write(build_extension())
        return 0, [
            f"Wrote {output}. It needs the settings that dtp-xl addin install --calc writes."
        ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        raise DtpError(
            "LibreOffice keeps extensions for each user, and takes none for root. Run this as the "
            "user who works in Calc, without sudo."
        )
    if action == "status":
        return status_of(_checks())
    return 0, _install() if action == "install" else _remove()


def _install() -> list[str]:
    # Not resolved: a virtual environment's interpreter is a link out of it.
    interpreter = Path(os.path.abspath(sys.executable))
    check_lasting(interpreter)
    office = Office.find()
    if lack := office.lack():
        raise DtpError(lack)
    _check_closed()
    _write_settings(interpreter)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, FILE_NAME)).write_bytes(build_extension())
        office.unopkg("add", "--force", str(path))
    if fault := _fault_in_starting():  # this also compiles the code
        raise DtpError(f"The extension is installed, but does not work yet. {fault}")
    return [
        f"Installed the extension for the LibreOffice in {office.programs}",
        f"It will run {interpreter}",
        "Start Calc, and look for the DTP menu.",
    ]


def _remove() -> list[str]:
    lines, office = [], None
    with contextlib.suppress(DtpError):  # then only the settings are left
        office = Office.find()
    if office is not None:
        _check_closed()
        if office.listed():
            office.unopkg("remove", IDENTIFIER)
            lines.append("Removed the extension from LibreOffice")
    if (settings := settings_path()).exists():
        settings.unlink()
        lines.append(f"Removed {settings}")
        with contextlib.suppress(OSError):  # it has Excel's settings too
            settings.parent.rmdir()
    return lines or ["The extension is not installed."]


def _check_closed() -> None:
    if is_running():
        raise DtpError(
            "LibreOffice is running. Close all its windows, and its Quickstarter if you use one. "
            "Then run the command again."
        )


def _write_settings(interpreter: Path) -> None:
    arguments = [*PYTHON_FLAGS.split(), "-c", CONDA_START * (sys.platform == "win32") + _SERVE]
    settings, path = {"interpreter": str(interpreter), "arguments": arguments}, settings_path()
    try:
        path.parent.mkdir(exist_ok=True)
    except OSError as error:
        raise DtpError(f"The folder {path.parent} could not be made ({error.strerror}).") from None
    with replacing(path) as stream:
        stream.write(json.dumps(settings, indent=2).encode() + b"\n")


def _checks() -> Iterator[Check]:
    try:
        office = Office.find()
    except DtpError as error:
        yield Check(False, "LibreOffice is installed", str(error))
        return
    version, lack = dotted(office.version or ()), office.lack()
    yield Check(not lack, f"LibreOffice {version} in {office.programs} can run the extension", lack)
    yield from _extension_checks(office)
    interpreter = ""
    with contextlib.suppress(ChildError):
        interpreter = recorded_command()[0]
    exists = os.path.isfile(interpreter)
    yield Check(exists, f"The interpreter is set and exists: {interpreter or 'none'}", REINSTALL)
    if exists:
        if is_disposable(Path(interpreter)):
            yield Check(False, "It is not in a cache, which can be cleared at any time", WITH_UV)
        fault = _fault_in_starting()
        yield Check(not fault, "It starts as Calc would start it, and solves a problem", fault)


def _extension_checks(office: Office) -> Iterator[Check]:
    subject = "The extension is installed and enabled"
    try:
        listed = office.listed()
    except DtpError as error:
        yield Check(None, subject, f"Close LibreOffice, and ask again. {error}")
        return
    yield Check("is registered: yes" in listed.partition("bundled")[0], subject, REINSTALL)
    if built := re.search(r"Version: (\S+)", listed):
        subject = f"It was built from this dtp-xl ({__version__})"
        cure = f"It is from another build, of {built[1]}. {REINSTALL}"
        yield Check(build_stamp() in listed, subject, cure, "OLD")


def _fault_in_starting() -> str:
    child = Child()
    try:
        ((cost,),) = child.ask(_TRIAL)
    except ChildError as error:
        return f"{error.cause} Install dtp-xl again in the Python that you want. Then: {REINSTALL}"
    finally:
        child.stop()
    return f"It said: {cost}" if isinstance(cost, str) else ""
