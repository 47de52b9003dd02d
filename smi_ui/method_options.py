"""The sidebar's options that belong to one method."""

import streamlit as st

from smi_core.settings import MARITAL_READINGS
from smi_ui.state import Session
from smi_ui.widgets import synced

_READINGS = {"printed": "As printed", "exchanged": "Exchanged"}
_HELP = (
    "The 1999 notice seems to have mixed up two rows. As printed, it multiplies the odds of SMI by 3.90 for "
    "the never married, and by 1.88 for the separated, widowed or divorced. Their limits suggest the reverse."
)


def render(current: Session) -> None:
    if current.settings.method != "federal-tract":
        return
    st.selectbox(
        "Marital status weights",
        MARITAL_READINGS,
        format_func=_READINGS.__getitem__,
        help=_HELP,
        **synced(
            "marital-reading",
            current.settings.marital_reading,
            lambda reading: current.change(marital_reading=reading),
        ),
    )
