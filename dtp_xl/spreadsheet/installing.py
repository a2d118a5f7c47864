"""What both installers need: how our Python is started, and the lines of `addin status`."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from dtp_xl.errors import DtpError

# -P keeps the working folder, often the workbook's, off sys.path. -E ignores PYTHONPATH.
PYTHON_FLAGS = "-P -E"
# On Windows, a conda environment that is not activated cannot find its own DLLs.
CONDA_START = (
    "import os,sys;p=os.path.join(sys.prefix,'Library','bin');os.path.isdir(p) and "
    "(os.add_dll_directory(p),os.environ.update(PATH=p+os.pathsep+os.environ['PATH']));"
)
WITH_UV = 'Install dtp-xl with "uv tool install --managed-python" instead, as its Excel page shows.'


@dataclass(frozen=True)
class Check:
    """`passed` is None for what cannot be checked from here."""

    passed: bool | None
    subject: str
    cure: str
    failure: str = "FAILED"

    @property
    def word(self) -> str:
        return {True: "ok", False: self.failure, None: "unknown"}[self.passed]


def status_of(checks: Iterable[Check]) -> tuple[int, list[str]]:
    """The exit status, and the lines to show."""
    found, lines = list(checks), []
    for check in found:
        lines += [f"{check.word:8}{check.subject}"] + (
            [f"{'':8}{check.cure}"] if not check.passed else []
        )
    return 1 if any(check.passed is False for check in found) else 0, lines


def is_disposable(interpreter: Path) -> bool:
    """Whether it lies in a cache, as under uvx. An environment's own tag does not count."""
    folders = (folder for folder in interpreter.parents if not (folder / "pyvenv.cfg").exists())
    return any((folder / "CACHEDIR.TAG").exists() for folder in folders)


def check_lasting(interpreter: Path) -> None:
    if is_disposable(interpreter):
        raise DtpError(
            f"This dtp-xl runs from a cache ({interpreter}), as under uvx. The add-in "
            f"would stop working when that is cleared, so it was not installed. {WITH_UV}"
        )
