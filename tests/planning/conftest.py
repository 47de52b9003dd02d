import pytest

from smi_core import Settings, estimate, load_builtin


@pytest.fixture(scope="package")
def nation():
    return estimate(load_builtin(), Settings())
