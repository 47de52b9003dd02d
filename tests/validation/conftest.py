import pytest

from smi_core.builtin import load_builtin
from smi_core.files import files_from_paths
from smi_core.models.run import estimate


@pytest.fixture(scope="session")
def nation():
    return estimate(load_builtin())


@pytest.fixture(scope="session")
def published(shared):
    """A real indicator file, by name."""
    return lambda name: files_from_paths([shared / "data/indicators" / name])[0]
