"""The columns that say how the sample was drawn."""

from dataclasses import replace
from functools import partial

import streamlit as st

from smi_core.surveys.layout import DESIGN_COLUMNS, REPLICATE_METHODS, column_range
from smi_ui.surveys_page.state import Records
from smi_ui.widgets import synced

_HELP = {
    "weight": "How many people each row stands for.",
    "stratum": "The groups within which the sample was drawn.",
    "psu": "The clusters that were sampled, such as facilities. Leave it empty if all of them took part.",
    "clinical_weight": "Needed if some people were more likely than others to be interviewed.",
}


def render(records: Records) -> None:
    st.caption("Leave these empty if you screened everyone, or drew a simple random sample.")
    layout = records.layout

    def set_column(role: str, column: str | None) -> None:
        records.layout = records.layout.with_design(role, column)

    for place, (role, label) in zip(st.columns(len(DESIGN_COLUMNS)), DESIGN_COLUMNS.items(), strict=True):
        place.selectbox(
            label,
            records.source.columns,
            index=None,
            placeholder="None",
            help=_HELP[role],
            disabled=bool(layout.replicates) and role in ("stratum", "psu"),
            **synced(f"survey-design-{role}", layout.design.get(role), partial(set_column, role)),
        )
    _replicates(records)


def _replicates(records: Records) -> None:
    replicates = records.layout.replicates
    ends = (replicates[0], replicates[-1]) if replicates else (None, None)

    def set_end(end: int, column: str | None) -> None:
        columns = column_range(records.source, column, ends[1 - end] or column) if column else ()
        records.layout = replace(records.layout, replicates=columns)

    def set_multipliers(text: str | None) -> None:
        records.layout = replace(records.layout, multipliers=text or "")

    *places, last = st.columns([1, 1, 2])
    for end, (place, label) in enumerate(zip(places, ("First", "Last"), strict=True)):
        place.selectbox(
            f"{label} replicate weight",
            records.source.columns,
            index=None,
            placeholder="None",
            **synced(f"survey-replicate-{end}", ends[end], partial(set_end, end)),
        )
    if replicates:
        current = records.layout.multipliers
        last.selectbox(
            "Replicate method or multipliers",
            list(dict.fromkeys([*REPLICATE_METHODS, *filter(None, [current])])),
            index=None,
            format_func=lambda key: REPLICATE_METHODS[key][0] if key in REPLICATE_METHODS else key,
            accept_new_options=True,
            placeholder="Choose, or paste the multipliers",
            help="From the survey's user guide. Paste one number for all the replicates, or one for each.",
            **synced("survey-multipliers", current or None, set_multipliers),
        )
