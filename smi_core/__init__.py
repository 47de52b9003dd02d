"""SMI Planner's Python API. Only the names listed here are public; see docs/api.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from smi_core.errors import InputError
from smi_core.version import METHOD_VERSION, __version__

if TYPE_CHECKING:
    from smi_core.builtin import load_builtin
    from smi_core.census import read_census
    from smi_core.models.result import Estimate
    from smi_core.models.run import estimate
    from smi_core.profiles import Profiles
    from smi_core.settings import Anchor, Calibration, Settings, SurveyRate

__all__ = [
    "METHOD_VERSION",
    "Anchor",
    "Calibration",
    "Estimate",
    "InputError",
    "Profiles",
    "Settings",
    "SurveyRate",
    "__version__",
    "estimate",
    "load_builtin",
    "read_census",
]

# Loaded on first use, so that the dashboard's server can start while pandas is still loading.
_HOMES = {
    "Anchor": "settings",
    "Calibration": "settings",
    "Estimate": "models.result",
    "Profiles": "profiles",
    "Settings": "settings",
    "SurveyRate": "settings",
    "estimate": "models.run",
    "load_builtin": "builtin",
    "read_census": "census",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'smi_core' has no attribute '{name}'")
    return getattr(import_module(f"smi_core.{_HOMES[name]}"), name)
