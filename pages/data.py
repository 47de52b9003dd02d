"""Data: which data is in use?"""

import streamlit as st

from smi_core.census import read_census
from smi_core.errors import InputError
from smi_core.files import InputFile
from smi_core.text import for_markdown
from smi_ui import shell
from smi_ui.state import session
from smi_ui.widgets import show_error


def render() -> None:
    current = session()
    st.title("Data")
    uploads = st.file_uploader(
        "Census tables: DP02, DP03 and DP05, or detailed tables", accept_multiple_files=True
    )
    if uploads and st.button("Use these tables", type="primary"):
        try:
            current.use_data(read_census([InputFile(upload.name, upload.getvalue()) for upload in uploads]))
            st.rerun()
        except InputError as error:
            show_error(error)
    st.write(f"In use: {for_markdown(current.profiles.source.label)}")


if __name__ == "__main__":
    shell.run()
