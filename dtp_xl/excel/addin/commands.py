"""`dtp-xl addin`."""

from pathlib import Path

from dtp_xl.errors import DtpError, InputError
from dtp_xl.excel.addin.build import build_addin
from dtp_xl.excel.addin.cures import MAC_ACCESS
from dtp_xl.excel.addin.install import install, remove
from dtp_xl.excel.addin.machine import Machine
from dtp_xl.excel.addin.status import checks
from dtp_xl.files.write.atomic import replacing
from dtp_xl.spreadsheet.installing import status_of


def addin_command(action: str, output: Path | None) -> tuple[int, list[str]]:
    """The exit status, and the lines to show."""
    if output is not None:
        if output.suffix.lower() != ".xlam":
            raise InputError(
                f"Excel opens an add-in only by its ending: end {output} in .xlam, or in .oxt for "
                "LibreOffice Calc."
            )
        with replacing(output) as stream:
            stream.write(build_addin())
        return 0, [f"Wrote {output}. It needs the settings that dtp-xl addin install writes."]
    machine = Machine.current()
    if not (machine.is_windows or machine.is_mac):
        raise DtpError(
            "The add-in needs Excel on Windows or macOS. On this system, dtp-xl run book.xlsx "
            "writes the same results without Excel. For LibreOffice Calc, add --calc."
        )
    try:
        if action == "status":
            return status_of(checks(machine))
        return 0, (install if action == "install" else remove)(machine)
    except (DtpError, PermissionError) as error:
        if machine.is_mac and _is_refusal(error):
            raise DtpError(f"macOS did not let dtp-xl into Excel's folders. {MAC_ACCESS}") from None
        raise


def _is_refusal(error: BaseException | None) -> bool:
    return isinstance(error, PermissionError) or bool(error and _is_refusal(error.__context__))
