"""`dtp-xl addin`: installs or checks the Excel add-in, or the Calc extension."""

import argparse
import sys

from dtp_xl.cli.terminal import show


def command(given: argparse.Namespace) -> int:
    output = getattr(given, "output", None)
    if output.suffix.lower() == ".oxt" if output else given.calc:
        from dtp_xl.calc.addin.commands import addin_command
    else:
        from dtp_xl.excel.addin.commands import addin_command
    status, lines = addin_command(given.action, output)
    show("\n".join(lines), sys.stdout)
    return status
