import pytest

from smi_core import Settings, estimate, load_builtin, read_census


@pytest.fixture(scope="session")
def notice(shared):
    return (shared / "papers" / "federal-register-1999.txt").read_text(encoding="utf-8")


@pytest.fixture(scope="session")
def states_2018(shared):
    folder = shared / "data" / "census" / "acs1-2018-states-detailed"
    tables = ("B01001", "B03002", "B12002", "B15001", "B19001", "C24010")
    return read_census([next(folder.glob(f"*{table}_DATA.csv")) for table in tables])


@pytest.fixture(scope="session")
def flat():
    return estimate(load_builtin(), Settings(method="federal-flat"))
