import pytest

from tests.page.client import Client


@pytest.fixture
def client(tmp_path):
    (folder := tmp_path / "downloads").mkdir()
    return Client(folder)
