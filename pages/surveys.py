"""Surveys and prisons: how many in custody, and what do our screening or survey answers imply?"""

import streamlit as st

from smi_ui import shell
from smi_ui.surveys_page import custody_panel, matching_panel, results_panel, upload
from smi_ui.surveys_page.parts import bound
from smi_ui.surveys_page.state import FILE, HEAD_COUNTS, page_state
from smi_ui.widgets import controls


def render() -> None:
    state = page_state()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("Surveys and prisons", width="stretch")
        controls("survey-start", width="content").segmented_control(
            "What you have",
            [HEAD_COUNTS, FILE],
            required=True,
            label_visibility="collapsed",
            **bound(state, "start"),
        )
    if state.start == HEAD_COUNTS:
        custody_panel.render()
    elif state.records is None:
        upload.render()
    else:
        upload.file_line(state.records)
        matching_panel.render(state.records)
        results_panel.render(state.records)


if __name__ == "__main__":
    shell.run()
