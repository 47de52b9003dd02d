from dataclasses import replace

import pytest

from smi_core.builtin import load_builtin
from smi_core.files import files_from_paths
from smi_core.models.run import estimate


@pytest.fixture(scope="session")
def nation():
    return estimate(load_builtin())


@pytest.fixture(scope="session")
def ohio():
    """One state of the built-in data, which is far quicker to refit and to match names in."""
    profiles = load_builtin()
    rows = profiles.rows[profiles.rows["state"] == "OH"].reset_index(drop=True)
    return estimate(replace(profiles, rows=rows, margins=None))


@pytest.fixture(scope="session")
def published(shared):
    """A real indicator file, by name."""
    return lambda name: files_from_paths([shared / "data/indicators" / name])[0]
