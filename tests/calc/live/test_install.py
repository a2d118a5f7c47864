import json
import os
import signal
import subprocess
import zipfile
from pathlib import Path

import pytest

from benchmarks.office import Office, addin, environment_in, wait_for
from dtp_xl.calc.addin.build import build_extension, build_stamp
from tests.books import PARADOX
from tests.calc.live.user import Document, children


def words(done):
    return [line.split()[0] for line in done.stdout.splitlines() if not line.startswith(" ")]


def test_install_upgrade_and_remove(tmp_path):
    assert (addin(tmp_path, "status").returncode, addin(tmp_path, "install").returncode) == (1, 0)
    assert words(addin(tmp_path, "status")) == ["ok"] * 5

    (tmp_path / "new.oxt").write_bytes(build_extension())
    with (
        zipfile.ZipFile(tmp_path / "new.oxt") as new,
        zipfile.ZipFile(tmp_path / "dtp_xl.oxt", "w") as old,
    ):
        for name in new.namelist():
            old.writestr(name, new.read(name).replace(build_stamp().encode(), b"other"))
    command = ["unopkg", "add", "--force", tmp_path / "dtp_xl.oxt"]
    subprocess.run(command, env=environment_in(tmp_path), check=True)
    assert words(addin(tmp_path, "status")) == ["ok", "ok", "OLD", "ok", "ok"]

    assert words(addin(tmp_path, "remove")) == ["Removed"] * 2
    assert addin(tmp_path, "remove").stdout == "The extension is not installed.\n"
    assert not (tmp_path / ".dtp_xl").exists()


@pytest.fixture
def started(home):
    """Starts a headless LibreOffice."""
    offices = []

    def start(**how):
        offices.append(Office(home, **how))
        return offices[-1]

    yield start
    for office in offices:
        if office.process.poll() is None:
            office.kill()


def test_while_it_runs_nothing_is_installed_and_the_child_ends_with_it(home, started):
    document = Document(office := started()).add("Data", PARADOX)
    assert (document.press(), document.value("B5", "DTP Summary")) == ([], 55)
    refused = addin(home, "install")
    assert (refused.returncode, refused.stderr[:23]) == (1, "LibreOffice is running.")
    assert (words(addin(home, "status")), len(children(office))) == (["ok"] * 5, 1)
    document.model.close(True)
    office.close()
    wait_for(lambda: not children(office), "the child to end")


def test_the_child_ends_when_libreoffice_crashes(started):
    office = started()
    assert Document(office).add("Data", PARADOX).enter("=DTP_COST(A1:D4)") == 55
    (child,) = children(office)
    parent = Path(f"/proc/{child}/stat").read_text().rpartition(")")[2].split()[1]
    os.kill(int(parent), signal.SIGKILL)
    wait_for(lambda: child not in children(office), "the child to end")


def test_only_the_users_settings_say_what_is_started(home, started, tmp_path):
    for planted in ("dtp_xl/__init__.py", "numpy.py", "sitecustomize.py"):
        (tmp_path / planted).parent.mkdir(exist_ok=True)
        (tmp_path / planted).write_text("raise SystemExit('the folder was used')")
    (tmp_path / ".dtp_xl").mkdir()
    (tmp_path / ".dtp_xl/calc.json").write_text('{"interpreter": "/bin/false", "arguments": []}')
    office, settings = started(folder=tmp_path), home / ".dtp_xl/calc.json"
    saved = Document(office).add("Data", PARADOX).save(tmp_path / "book.ods")
    document, right = Document(office, saved), settings.read_text()
    try:
        settings.write_text(json.dumps(json.loads(right) | {"interpreter": "/gone/python"}))
        assert "/gone/python could not be started" in document.enter("=DTP_COST(A1:D4)")
    finally:
        settings.write_text(right)
    assert document.enter("=DTP_COST(A1:D4)", "Y1") == 55
