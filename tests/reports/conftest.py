import pytest

from smi_core.builtin import load_builtin
from smi_core.models.run import estimate


@pytest.fixture(scope="package")
def nation():
    return estimate(load_builtin())
