"""Finds LibreOffice, tells whether it is running, and runs its installer for extensions."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from dtp_xl.calc.addin.build import IDENTIFIER, OLDEST
from dtp_xl.errors import DtpError

PATIENCE = 180  # seconds
_FROM_ITS_SITE = "from libreoffice.org or from your system's packages"


@dataclass(frozen=True)
class Office:
    programs: Path  # the folder with unopkg

    @classmethod
    def find(cls) -> Self:
        for folder in _likely_folders():
            if shutil.which("unopkg", path=folder):
                return cls(folder)
        raise DtpError(
            f"LibreOffice was not found. Install it {_FROM_ITS_SITE}, or put the folder that has "
            "its soffice on the PATH. As a Snap or a Flatpak it is shut off from other programs, "
            "and is not supported. dtp-xl run book.ods works without LibreOffice."
        )

    @property
    def version(self) -> tuple[int, ...] | None:
        """Read from its settings, since on Windows `soffice --version` can wait for a key."""
        settings = self._files("bootstraprc", "bootstrap.ini")
        texts = " ".join(path.read_text("utf-8", "replace") for path in settings)
        found = re.search(r"ProductKey=\D*(\d+)\.(\d+)", texts)
        return (int(found[1]), int(found[2])) if found else None

    def lack(self) -> str:
        """What keeps it from running the extension, with the cure; or nothing."""
        if (version := self.version) and version < OLDEST:
            return (
                f"LibreOffice {dotted(version)} is too old. Install {dotted(OLDEST)} or later, "
                f"{_FROM_ITS_SITE}."
            )
        if not self._files("libsclo.*", "sclo.dll"):
            return "LibreOffice has no Calc. Add it; on Linux, the package is libreoffice-calc."
        if not self._files("pythonloader.py"):
            return (
                "LibreOffice cannot run Python extensions. Install the package python3-uno on "
                "Debian or Ubuntu, or libreoffice-pyuno on Fedora or openSUSE."
            )
        return ""

    def listed(self) -> str:
        """What it says of our extension; nothing if it does not have it."""
        entries = re.split(r"(?m)^(?=Identifier: )", self.unopkg("list"))
        return next((one for one in entries if one.split()[1:2] == [IDENTIFIER]), "")

    def unopkg(self, *arguments: str) -> str:
        command = [shutil.which("unopkg", path=self.programs) or "unopkg", *arguments]
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
        try:
            done = subprocess.run(
                command, env=environment, input=b"", capture_output=True, timeout=PATIENCE
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise DtpError(f"LibreOffice's installer, {command[0]}, failed: {error}") from None
        # On Windows it can write UTF-16.
        said = (done.stdout + done.stderr).replace(b"\0", b"").decode(errors="replace")
        if done.returncode:
            raise DtpError(f"LibreOffice's installer, unopkg, said: {' '.join(said.split())}")
        return said

    def _files(self, *patterns: str) -> list[Path]:
        """On macOS they are spread over the bundle."""
        folders = self.programs, *(self.programs.parent / n for n in ("Resources", "Frameworks"))
        return [path for folder in folders for own in patterns for path in folder.glob(own)]


def dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


def is_running() -> bool:
    """By this user's processes, since its lock file outlives a crash."""
    if Path("/proc/self/exe").exists():
        return any(_is_own_office(folder) for folder in Path("/proc").glob("[0-9]*"))
    command = ["ps", "-x", "-c", "-o", "comm"]
    if sys.platform == "win32":
        command = ["tasklist", "/FI", f"USERNAME eq {os.environ.get('USERNAME', '')}", "/FO", "CSV"]
    with contextlib.suppress(OSError, subprocess.SubprocessError):
        return b"soffice" in subprocess.check_output(command, timeout=PATIENCE)
    return False


def _is_own_office(process: Path) -> bool:
    with contextlib.suppress(OSError):  # it has ended, or is another user's
        return (process / "exe").readlink().name.startswith("soffice.bin") and (
            process.stat().st_uid == Path("/proc/self").stat().st_uid
        )
    return False


def _likely_folders() -> Iterator[Path]:
    for name in ("soffice", "libreoffice"):
        if found := shutil.which(name):
            yield Path(found).resolve().parent
    if sys.platform == "win32":
        for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)"):
            yield Path(os.environ.get(variable, "C:/Program Files"), "LibreOffice/program")
    elif sys.platform == "darwin":
        for folder in (Path("/Applications"), Path.home() / "Applications"):
            yield folder / "LibreOffice.app/Contents/MacOS"
    else:
        yield from sorted(Path("/opt").glob("libreoffice*/program"), reverse=True)
