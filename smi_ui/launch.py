"""Start the dashboard's server."""

import gc
from importlib import import_module
from threading import Thread

from streamlit.web import cli

from smi_core.resources import APP_ROOT


def _load_first_view() -> None:
    """Runs while the browser is still opening and fetching its scripts."""
    import_module("smi_ui.shell")
    import_module("smi_ui.explore_page.map_panel")
    import_module("smi_ui.state").Session().view()
    # Streamlit collects garbage after every redraw. This spares it the libraries' objects.
    gc.freeze()


def launch(port: int | None, *, open_browser: bool) -> None:
    options = [] if port is None else [f"--server.port={port}"]
    if not open_browser:
        options.append("--server.headless=true")
    Thread(target=_load_first_view, daemon=True).start()
    cli.main(["run", str(APP_ROOT / "app.py"), *options], prog_name="streamlit")
