"""Installs each release from the checkout's history, and keeps it running in a process."""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.releases.released import RELEASES

CHECKOUT = Path(__file__).parents[2]


@contextlib.contextmanager
def running(commit, folder):
    """Gives a function from the command's arguments to the JSON that the release prints."""
    source = f"git+{CHECKOUT.as_uri()}@{commit}"
    # With no dependencies of its own, it uses this environment's.
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "-q",
        "--no-deps",
        "--target",
        folder,
        source,
    ]
    done = subprocess.run(install, capture_output=True, text=True)
    assert done.returncode == 0, f"Cannot install {commit}. Is the clone shallow?\n{done.stderr}"
    with subprocess.Popen(
        [sys.executable, "-P", Path(__file__).with_name("serve.py")],
        env=os.environ | {"PYTHONPATH": str(folder), "DTP_XL_DEBUG": ""},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:

        def reply():
            line = process.stdout.readline()
            assert line, f"The process of {commit} has ended."
            return json.loads(line)

        def ask(arguments):
            print(json.dumps(arguments), file=process.stdin, flush=True)
            return reply()

        # Else the checkout would be compared with itself.
        assert Path(reply()).is_relative_to(folder)
        yield ask


@pytest.fixture(scope="session")
def releases(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        yield {
            commit: stack.enter_context(running(commit, tmp_path_factory.mktemp(commit[:7])))
            for commit in RELEASES
        }
