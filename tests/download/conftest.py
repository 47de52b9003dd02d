import pytest

from smi_core.census.download import transport
from tests.download.stand_in import stand_in


@pytest.fixture(autouse=True)
def bureau(monkeypatch, tmp_path):
    """Used by every test here, so that none can reach the real servers or the user's cache."""
    with stand_in() as server:
        for name, value in (server.environment | {"SMI_PLANNER_CACHE": str(tmp_path / "cache")}).items():
            monkeypatch.setenv(name, value)
        monkeypatch.setattr(transport, "PAUSES", (0, 0))
        yield server
