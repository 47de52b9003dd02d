"""Save a planner's work to one file and open it again. docs/workspace.md describes the format."""

from smi_core.workspace.contents import Workspace
from smi_core.workspace.file import EXTENSION, Opened, open_workspace, save_workspace
from smi_core.workspace.parts import PARTS

__all__ = ["EXTENSION", "PARTS", "Opened", "Workspace", "open_workspace", "save_workspace"]
