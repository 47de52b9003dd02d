"""Every method, by the name that the command line, links and workspaces use."""

from smi_core.errors import InputError
from smi_core.models.federal_flat import FEDERAL_FLAT
from smi_core.models.hudson import HUDSON
from smi_core.models.model import Model

MODELS: dict[str, Model] = {
    "hudson": HUDSON,
    "federal-flat": FEDERAL_FLAT,
}


def find_model(method: str) -> Model:
    if method not in MODELS:
        raise InputError(f'"{method}" is not a method.', fix=f"Choose from {', '.join(MODELS)}.")
    return MODELS[method]
