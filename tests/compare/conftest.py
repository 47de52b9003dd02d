import pytest

from smi_core import Settings, estimate
from smi_core.builtin import load_builtin


@pytest.fixture(scope="session")
def built_in():
    return estimate(load_builtin(), Settings())
