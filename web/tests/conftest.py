import os

import pytest
from browser import User, chromium


@pytest.fixture(scope="session")
def built():
    path = os.path.abspath(os.environ.get("DTP_PAGE", "dtp-xl.html"))
    assert os.path.isfile(path), f"{path} is missing: run web/build, or set DTP_PAGE."
    return path


@pytest.fixture(scope="session")
def browser():
    with chromium() as own:
        yield own


@pytest.fixture(scope="session")
def regular(browser, built):
    user = User(browser)
    user.open(built)
    return user


@pytest.fixture
def user(regular):
    """The tests share a page, since it takes seconds to start. Each names its files differently."""
    regular.errors.clear()
    yield regular
    assert regular.errors == []


@pytest.fixture
def newcomer(browser):
    user = User(browser)
    yield user
    user.page.context.close()
