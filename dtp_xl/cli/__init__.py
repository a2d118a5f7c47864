"""The `dtp-xl` command. Each subcommand is a module that is imported on use, for speed."""

import atexit
import gc
import json
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from dtp_xl.cli.arguments import parsed
from dtp_xl.cli.terminal import exit_if_busy, redirect_as_utf8, show
from dtp_xl.errors import DtpError, InfeasibleError, InputError

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 answered, 2 the input is at fault, 3 no feasible plan, 1 anything else."""
    if arguments is not None:
        return _status(list(arguments))
    # The process is short and makes few cycles; looking for them takes a tenth of its time.
    gc.disable()
    atexit.register(gc.freeze)
    redirect_as_utf8()
    status = _status(sys.argv[1:])
    exit_if_busy(status)
    return status


def _status(arguments: list[str]) -> int:
    details: dict[str, object] = {}
    try:
        options = parsed(arguments or ["--help"])
        return int(import_module(f"{__name__}.{options.command}").command(options))
    except KeyboardInterrupt:
        status, message = INTERRUPTED, "Stopped. No file was left half written."
    except DtpError as error:
        status = (
            2 if isinstance(error, InputError) else 3 if isinstance(error, InfeasibleError) else 1
        )
        message, details = str(error), error.details()
    except MemoryError:
        status, message = (
            1,
            "There is not enough memory. Close other programs, or list only the open routes.",
        )
    except Exception as error:
        if os.environ.get("DTP_XL_DEBUG"):
            raise
        status = 1
        message = (
            f"dtp-xl has a fault of its own ({type(error).__name__}: {error}). Your files are "
            "unchanged. Please report it; setting DTP_XL_DEBUG=1 shows the details."
        )
    show(message, sys.stderr)
    if "--json" in arguments:
        show(json.dumps({"error": message, **details}), sys.stdout)
    return status
