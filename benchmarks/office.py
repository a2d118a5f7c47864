"""A LibreOffice in a home of its own, driven from outside. It needs a Python that has `uno`."""

import contextlib
import os
import signal
import subprocess
import sys
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import uno

from dtp_xl.calc.extension.office import named_values

T = TypeVar("T")

PATIENCE = 90  # seconds


def wait_for(condition: Callable[[], T | None], what: str) -> T:
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited in vain for {what}.")
        time.sleep(0.05)
    return result


def environment_in(home: Path) -> dict[str, str]:
    own = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    return own | {"HOME": str(home)}


def addin(home: Path, action: str, **variables: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "dtp_xl", "addin", action, "--calc"]
    environment = environment_in(home) | variables
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)


class Office:
    """Without a `display` it is headless."""

    def __init__(self, home: Path, display: str = "", folder: Path | None = None) -> None:
        address = f"pipe,name=dtp-{uuid.uuid4().hex};urp;"
        flags = ["--norestore", "--nologo", "--nodefault", f"--accept={address}"]
        self.process = subprocess.Popen(
            ["soffice", *flags, *["--headless"] * (not display)],
            env=environment_in(home) | {"DISPLAY": display},
            cwd=folder or home,
            start_new_session=True,
        )
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")

        def connect() -> Any:
            with contextlib.suppress(Exception):  # it is not listening yet
                return resolver.resolve(f"uno:{address}StarOffice.ComponentContext")

        try:
            self.context = wait_for(connect, "LibreOffice to start")
        except TimeoutError:
            self.kill()
            raise
        self.desktop = self.service("frame.Desktop")

    def service(self, name: str) -> Any:
        manager = self.context.ServiceManager
        return manager.createInstanceWithContext(f"com.sun.star.{name}", self.context)

    def open(self, path: Path | None = None, **how: object) -> Any:
        url = path.as_uri() if path else "private:factory/scalc"
        return self.desktop.loadComponentFromURL(url, "_blank", 0, named_values(**how))

    def close(self) -> None:
        with contextlib.suppress(Exception):  # it can go before it answers
            self.desktop.terminate()
        try:
            self.process.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            self.kill()
            raise

    def kill(self) -> None:
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
