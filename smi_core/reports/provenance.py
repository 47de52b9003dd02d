"""What a file must say for its figures to be reproduced."""

from smi_core.version import METHOD_VERSION, __version__

MADE_WITH = f"SMI Planner {__version__}, method version {METHOD_VERSION}"
