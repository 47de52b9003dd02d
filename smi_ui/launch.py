"""Start the dashboard's server."""

from streamlit.web import cli

from smi_core.resources import APP_ROOT


def launch(port: int | None, *, open_browser: bool) -> None:
    options = [] if port is None else [f"--server.port={port}"]
    if not open_browser:
        options.append("--server.headless=true")
    cli.main(["run", str(APP_ROOT / "app.py"), *options], prog_name="streamlit")
