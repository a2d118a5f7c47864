"""`dtp-xl addin`."""

from pathlib import Path

from dtp_xl.errors import DtpError, InputError
from dtp_xl.excel.addin.build import build_addin
from dtp_xl.excel.addin.install import install, remove
from dtp_xl.excel.addin.machine import Machine
from dtp_xl.excel.addin.status import checks
from dtp_xl.files.write.atomic import replacing


def addin_command(action: str, output: Path | None) -> tuple[int, list[str]]:
    """The exit status, and the lines to show."""
    if output is not None:
        if output.suffix.lower() != ".xlam":
            raise InputError(f"Excel opens an add-in only by its ending: end {output} in .xlam.")
        with replacing(output) as stream:
            stream.write(build_addin())
        return 0, [f"Wrote {output}. It needs the settings that dtp-xl addin install writes."]
    machine = Machine.current()
    if not (machine.is_windows or machine.is_mac):
        raise DtpError(
            "The add-in needs Excel on Windows or macOS. On this system, dtp-xl run book.xlsx "
            "writes the same results without Excel."
        )
    if action != "status":
        return 0, (install if action == "install" else remove)(machine)
    found, lines = list(checks(machine)), []
    for check in found:
        word = {True: "ok", False: "FAILED", None: "unknown"}[check.passed]
        lines += [f"{word:8}{check.subject}"] + [f"{'':8}{check.cure}"] * (not check.passed)
    return int(any(check.passed is False for check in found)), lines
