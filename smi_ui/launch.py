"""Start the dashboard's server."""

import ctypes
import gc
import platform
from importlib import import_module
from threading import Thread

import pyarrow
from streamlit.web import cli

from smi_core.resources import APP_ROOT

_M_ARENA_MAX = -8  # from glibc's malloc.h


def _share_one_heap() -> None:
    """Each redraw runs in a new thread. By default each thread's heap keeps the most that it ever held."""
    pyarrow.set_memory_pool(pyarrow.system_memory_pool())
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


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
    _share_one_heap()
    Thread(target=_load_first_view, daemon=True).start()
    cli.main(["run", str(APP_ROOT / "app.py"), *options], prog_name="streamlit")
