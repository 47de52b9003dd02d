import pytest

from tests.browser.harness import CHROMIUM, Dashboard, launch_chromium, serve
from tests.conftest import missing


@pytest.fixture(scope="session")
def address():
    with serve() as running:
        yield running


@pytest.fixture(scope="session")
def chromium():
    if not CHROMIUM:
        missing("Chromium is not on the PATH; install it or set SMI_CHROMIUM")
    with launch_chromium() as browser:
        yield browser


@pytest.fixture
def new_dashboard(chromium, address):
    """Opens browser sessions, and fails the test if any of them tried to reach another host."""
    opened = []

    def open_session(at=None, **options):
        opened.append(Dashboard(chromium, at or address, **options))
        return opened[-1]

    yield open_session
    for session in opened:
        session.context.close()
    assert [url for session in opened for url in session.outside] == []


@pytest.fixture
def dashboard(new_dashboard):
    return new_dashboard()
