"""Plan: what do our service regions need, whom do we miss, and how would a budget divide?"""

from dataclasses import dataclass

import streamlit as st

from smi_ui import shell
from smi_ui.plan_page import allocation_tab, regions_tab, unmet_tab
from smi_ui.state import session
from smi_ui.widgets import synced

_STEPS = {"Service regions": regions_tab, "Unmet need": unmet_tab, "Allocation": allocation_tab}


@dataclass(frozen=True)
class _Open:
    step: str = "Service regions"


def render() -> None:
    current = session()
    view = current.view()
    tabs = st.tabs(
        list(_STEPS), **synced("step", current.part(_Open).step, lambda step: current.set_part(_Open(step)))
    )
    for tab, step in zip(tabs, _STEPS.values(), strict=True):
        if tab.open:
            with tab:
                step.render(view)


# A link to this page on a fresh server runs this file without app.py.
if __name__ == "__main__":
    shell.run()
