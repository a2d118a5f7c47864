"""Tests of the real thing on Windows, short of Excel itself. `.ci/windows` runs them under Wine."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

import dtp_xl

collect_ignore_glob = [] if sys.platform == "win32" else ["test_*.py"]

# Compiling takes most of an install's time, and this code is compiled already.
QUICK_INSTALL = """
from dtp_xl.excel.addin import install
install.compile_code = lambda machine: None
install.install(install.Machine.current())
"""


class User:
    """Has a home folder, and a virtual environment that can be spoilt."""

    def __init__(self, folder):
        self.home, self.temp = folder / "José & Co", folder / "Temp"
        self.python = folder / "my env/Scripts/python.exe"
        self.packages = folder / "my env/Lib/site-packages"
        self.home.mkdir()
        self.temp.mkdir()
        venv.create(folder / "my env")
        for file in Path(sys.prefix).glob("xlwings*.dll"):
            shutil.copy(file, folder / "my env")
        (self.packages / "base.pth").write_text(
            f"import site; site.addsitedir({sysconfig.get_path('purelib')!r})\n"
            f"{Path(dtp_xl.__file__).parents[1]}\n"
        )
        self.addin = self.home / "AppData/Roaming/Microsoft/Excel/XLSTART/dtp_xl.xlam"
        self.environment = os.environ | {
            "USERPROFILE": str(self.home),
            "APPDATA": str(self.home / "AppData/Roaming"),
            **dict.fromkeys(["TEMP", "TMP"], str(self.temp)),
        }

    def run(self, *arguments):
        done = subprocess.run(
            [self.python, *arguments], env=self.environment, input=b"", capture_output=True
        )
        return done.returncode, (done.stdout + done.stderr).decode(errors="replace")

    def addin_command(self, action):
        return self.run("-m", "dtp_xl", "addin", action)


@pytest.fixture
def user(tmp_path):
    user = User(tmp_path)
    status, text = user.run("-c", QUICK_INSTALL)
    assert status == 0, text
    return user
