"""Keeps rows about people out of workspaces."""

from dataclasses import replace

from smi_core.errors import InputError
from smi_core.validation.indicator import Indicator, ValidationChoice
from smi_core.validation.placing import place
from smi_core.validation.statistics import FEWEST_AREAS
from smi_core.workspace.contents import Workspace

LEFT_OUT = (
    "The file on the Validation page is left out, because it is not one row for each area of this data."
)


def shareable(workspace: Workspace) -> Workspace:
    """The Validation page holds any table that it could read, even a list of clients added in error."""
    choice = workspace.part("validation")
    assert isinstance(choice, ValidationChoice)
    if choice.indicator is None or _is_by_area(choice.indicator, workspace):
        return workspace
    return replace(workspace, parts={**workspace.parts, "validation": ValidationChoice()})


def _is_by_area(indicator: Indicator, workspace: Workspace) -> bool:
    try:
        placed = place(indicator, workspace.estimate(), workspace.settings.state)
    except InputError:
        return False
    return bool((placed.table["key"] != "").sum() >= FEWEST_AREAS)
