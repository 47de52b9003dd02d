"""SMI Planner's dashboard. Start it with `smi-planner`."""

from smi_ui.shell import run

run()
