"""These tests drive a real LibreOffice. `.ci/calc` gives them a Python with `uno`, and a user."""

import os
import subprocess
from importlib.util import find_spec

import pytest

collect_ignore_glob = [] if find_spec("uno") and os.environ.get("DTP_CALC") else ["*.py"]


@pytest.fixture(scope="session")
def display():
    """Without a screen, LibreOffice shows no dialog."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as screen:
        yield f":{int(screen.stdout.readline())}"
        screen.terminate()


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    from benchmarks.office import addin

    home = tmp_path_factory.mktemp("A new user's hôme")
    done = addin(home, "install")
    assert done.returncode == 0, done.stderr
    return home


@pytest.fixture(scope="module")
def offices():
    """The one that is running. After a test that left a dialog open, there is none."""
    running = []
    yield running
    for office in running:
        office.close()


@pytest.fixture
def office(offices, home, display):
    from benchmarks.office import Office
    from tests.calc.live.user import open_dialogs

    if not offices:
        offices.append(Office(home, display))
    yield offices[0]
    if offices[0].process.poll() is not None or open_dialogs(offices[0]):
        offices.pop().kill()


@pytest.fixture
def opened(office):
    """Opens a file, or a new document."""
    from tests.calc.live.user import Document, open_dialogs

    documents = []

    def open_one(path=None, **how):
        documents.append(Document(office, path, **how))
        return documents[-1]

    yield open_one
    for document in [] if open_dialogs(office) else documents:
        document.model.close(True)


@pytest.fixture
def data(opened):
    """A document that was never saved."""
    from tests.books import PARADOX

    return opened().add("Data", PARADOX)
