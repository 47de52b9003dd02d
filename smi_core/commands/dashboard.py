"""`smi-planner` with no command: the launcher, and the only place where smi_core reaches the dashboard."""

import argparse
from importlib import import_module


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="the dashboard's port (default: 8501, or the next free one)")
    parser.add_argument("--no-browser", action="store_true", help="start the dashboard without opening it")


def run(arguments: argparse.Namespace) -> None:
    import_module("smi_ui.launch").launch(arguments.port, open_browser=not arguments.no_browser)
