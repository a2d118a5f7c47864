"""The child process: answers the extension's requests, each a line of JSON, until it goes."""

import json
import os
import threading
from collections.abc import Callable
from functools import partial
from typing import IO, Any

from dtp_xl import __version__
from dtp_xl.calc.extension.child import PROTOCOL, REINSTALL


def serve() -> None:
    requests, replies = _take_pipes()
    sending = threading.Lock()

    def send(number: int, **reply: object) -> None:
        line = json.dumps({"id": number, **reply}, allow_nan=False).encode()
        with sending:
            replies.write(b"\n" + line + b"\n")
            replies.flush()

    from dtp_xl.core.together import Job

    # Each has a thread, so that a formula need not wait for a command, nor the end for either.
    for line in requests:
        request = json.loads(line)
        Job(partial(_answer, request, partial(send, request["id"])))
    os._exit(0)


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Libraries print. And on Windows, they hang in loading while standard input is being read."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    return pipes


def _answer(request: dict[str, Any], send: Callable[..., None]) -> None:
    if request.get("protocol") != PROTOCOL:
        send(error=f"The extension does not fit dtp-xl {__version__}. {REINSTALL}")
        return
    try:
        send(result=_result(request, lambda *progress: send(progress=progress)))
    except Exception as error:
        send(error=f"dtp-xl could not finish ({type(error).__name__}: {error})")


def _result(request: dict[str, Any], report: Callable[[str, str], None]) -> object:
    if "formula" in request:
        from dtp_xl.calc.formulas import formula_result

        return formula_result(request["formula"], request["arguments"])
    from dtp_xl.calc.host import command_result

    return command_result(request["command"], request["switches"], request["document"], report)
