"""Show a table, and offer a view's table as files."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from smi_core.reports.csv_file import csv_bytes, public_table
from smi_core.text import file_name
from smi_core.view import View

_MOST_ROWS_IN_SIGHT = 12


def show_table(
    table: pd.DataFrame,
    key: str,
    *,
    formats: Mapping[str, str] | None = None,
) -> None:
    """A sortable table. Whole numbers get separators, and others one decimal unless `formats` says otherwise."""
    config = {}
    for name, column in table.items():
        if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column):
            default = "%,d" if pd.api.types.is_integer_dtype(column) else "%,.1f"
            config[str(name)] = st.column_config.NumberColumn(format=(formats or {}).get(str(name), default))
    st.dataframe(
        table.reset_index(drop=True),
        hide_index=True,
        column_config=config,
        height="content" if len(table) <= _MOST_ROWS_IN_SIGHT else "auto",
        placeholder="–",
        key=key,
        lazy=True,
    )


def view_downloads(view: View) -> None:
    name = f"SMI by {view.area_name} in {view.total['name']}"
    st.download_button(
        "CSV",
        lambda: csv_bytes(public_table(view.table)),
        file_name(name, "csv"),
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
        type="tertiary",
    )
