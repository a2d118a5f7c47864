"""`dtp-xl addin`: installs or checks the Excel add-in."""

import argparse
import sys

from dtp_xl.cli.terminal import show
from dtp_xl.excel.addin.commands import addin_command


def command(given: argparse.Namespace) -> int:
    status, lines = addin_command(given.action, getattr(given, "output", None))
    show("\n".join(lines), sys.stdout)
    return status
