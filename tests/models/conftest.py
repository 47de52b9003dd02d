import pytest

from smi_core import read_census


@pytest.fixture(scope="session")
def states_2018(shared):
    return read_census(shared / "data/census/acs1-2018-states-detailed")


@pytest.fixture(scope="session")
def bexar(shared):
    return read_census(shared / "data/census/acs5-2021-bexar-tracts")
