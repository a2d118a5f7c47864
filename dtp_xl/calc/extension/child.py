"""The one long-lived process in dtp-xl's own Python. Each message is a line of JSON."""

from __future__ import annotations

import contextlib
import itertools
import json
import os
import queue
import subprocess
import sys
import threading
from collections import deque
from pathlib import Path
from typing import Any, Callable

PROTOCOL = 1
REINSTALL = "Close LibreOffice and run this in a terminal: dtp-xl addin install --calc"
_NO_WINDOW = 0x08000000


class ChildError(Exception):
    """Its message is for the user."""

    def __init__(self, cause: str, cure: str = "") -> None:
        super().__init__(f"{cause} {cure}".strip())
        self.cause = cause


class _EndedError(Exception):
    """The process ended before it answered."""


def settings_path() -> Path:
    return Path.home() / ".dtp_xl" / "calc.json"


def recorded_command() -> list[str]:
    """Only the user's own settings say what is started."""
    try:
        settings = json.loads(settings_path().read_text("utf-8"))
        command = [settings["interpreter"], *settings["arguments"]]
    except (OSError, ValueError, LookupError, TypeError):
        command = [""]
    if not all(isinstance(part, str) for part in command) or not os.path.isabs(command[0]):
        raise ChildError("dtp-xl's settings do not say which Python to start.", REINSTALL)
    return command


class _Process:
    def __init__(self) -> None:
        command = recorded_command()
        # These variables are set for LibreOffice's own Python.
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
        try:
            self._popen = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                cwd=settings_path().parent,
                env=environment,
                creationflags=_NO_WINDOW if sys.platform == "win32" else 0,
            )
        except OSError as error:
            raise ChildError(
                f"{command[0]} could not be started ({error.strerror}).", REINSTALL
            ) from None
        self.has_ended = self.was_stopped = False
        self._numbers = itertools.count()
        self._waiting: dict[int, queue.Queue[Any]] = {}
        self._sending = threading.Lock()
        self._last_words: deque[bytes] = deque([b""], maxlen=1)
        self._listener = threading.Thread(target=self._read_errors, daemon=True)
        self._listener.start()
        threading.Thread(target=self._read_replies, daemon=True).start()

    def ask(self, request: dict[str, Any], on_progress: Callable[[Any], None]) -> Any:
        number = next(self._numbers)
        replies = self._waiting[number] = queue.Queue()
        try:
            self._send({**request, "id": number, "protocol": PROTOCOL})
            while (reply := replies.get()) is not None:
                if "progress" in reply:
                    on_progress(reply["progress"])
                elif "error" in reply:
                    raise ChildError(reply["error"])
                else:
                    return reply["result"]
            raise _EndedError
        finally:
            del self._waiting[number]

    def stop(self) -> None:
        self.was_stopped = self.has_ended = True
        self._popen.kill()

    def last_words(self) -> str:
        self._listener.join(1)
        return self._last_words[0].decode(errors="replace").strip()[:120]

    def _send(self, request: dict[str, Any]) -> None:
        assert self._popen.stdin is not None
        with self._sending:
            if self.has_ended:
                raise _EndedError
            try:
                self._popen.stdin.write(json.dumps(request).encode() + b"\n")
                self._popen.stdin.flush()
            except OSError:
                raise _EndedError from None

    def _read_errors(self) -> None:
        assert self._popen.stderr is not None
        with self._popen.stderr as lines:
            for line in filter(bytes.strip, lines):
                self._last_words.append(line)

    def _read_replies(self) -> None:
        assert self._popen.stdin is not None and self._popen.stdout is not None
        with self._popen.stdout as lines:
            for line in lines:
                # A site's start-up code can print a line of its own.
                with contextlib.suppress(ValueError, LookupError, TypeError):
                    reply = json.loads(line)
                    self._waiting[reply["id"]].put(reply)
        self.has_ended = True
        for replies in list(self._waiting.values()):
            replies.put(None)
        with self._sending, contextlib.suppress(OSError):
            self._popen.stdin.close()
        self._popen.wait()


class Child:
    """Starts on first use, and again after a crash. It leaves when its input closes, so with us."""

    def __init__(self) -> None:
        self._process: _Process | None = None
        self._starting = threading.Lock()

    def ask(
        self, request: dict[str, Any], on_progress: Callable[[Any], None] = lambda _: None
    ) -> Any:
        for _ in range(2):
            with self._starting:
                if self._process is None or self._process.has_ended:
                    self._process = _Process()
                process = self._process
            try:
                return process.ask(request, on_progress)
            except _EndedError:
                process.has_ended = True
                if process.was_stopped:
                    raise ChildError("dtp-xl was stopped.") from None
        words = process.last_words()
        raise ChildError(
            f"dtp-xl's Python ended before it answered{f' ({words})' if words else ''}.",
            "Run this in a terminal: dtp-xl addin status --calc",
        )

    def stop(self) -> None:
        """Ends all work at once, even inside the solver."""
        with self._starting:
            if self._process is not None:
                self._process.stop()
