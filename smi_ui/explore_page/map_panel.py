"""The map and its controls."""

from functools import partial

import streamlit as st

from smi_core.charts.classes import map_breaks
from smi_core.charts.spec import BREAK_METHODS, BreakMethod
from smi_core.charts.view_charts import Measure, highest_chart, map_chart
from smi_core.geography.levels import area_key
from smi_core.text import for_markdown
from smi_core.view import View
from smi_ui.charts import show_chart
from smi_ui.data_page.parts import BOUNDARIES
from smi_ui.explore_page import profile_panel
from smi_ui.state import session

_MEASURES: dict[Measure, str] = {"rate": "Rate", "count": "Number", "difference": "Above or below"}
_WIDTH = 686
_HELD = "held-breaks"  # in session state: each measure's held class breaks


@st.fragment
def render(view: View) -> None:
    measure: Measure = st.session_state.get("map") or "rate"
    break_method, breaks = chosen_breaks(measure)
    chart = map_chart(view, measure, break_method=break_method, breaks=breaks)
    if chart is None:
        _without_shapes(view)
        return
    in_use = () if measure == "difference" else tuple(map_breaks(chart))
    show_chart(
        chart,
        "map",
        on_click=partial(_clicked, view),
        options=partial(_options, measure, in_use),
        expected_width=_WIDTH,
        said_elsewhere=profile_panel.data_notes(view),
    )


def chosen_breaks(measure: Measure) -> tuple[BreakMethod, tuple[float, ...] | None]:
    """The way to class a map, and any breaks that the user holds fixed."""
    return st.session_state.get("breaks") or "quantile", st.session_state.get(_HELD, {}).get(measure)


def _options(measure: Measure, in_use: tuple[float, ...]) -> None:
    st.segmented_control(
        "Map shows",
        list(_MEASURES),
        default="rate",
        required=True,
        format_func=_MEASURES.__getitem__,
        label_visibility="collapsed",
        key="map",
        bind="query-params",
    )
    held = st.session_state.setdefault(_HELD, {})
    with st.popover("Colors", type="tertiary", icon=":material/palette:", disabled=measure == "difference"):
        st.radio(
            "Class breaks",
            list(BREAK_METHODS),
            format_func=BREAK_METHODS.__getitem__,
            key="breaks",
            bind="query-params",
            disabled=measure in held,
        )
        st.toggle(
            "Keep these breaks on other maps",
            measure in held,
            help="So that a color means the same in every state, level and method.",
            key=f"hold-breaks-{measure}",
            on_change=lambda: held.pop(measure) if measure in held else held.update({measure: in_use}),
        )


def _clicked(view: View, geoid: str) -> None:
    key = area_key(view.level, geoid)
    if key in view.table.index:
        session().go_to(key)


def _without_shapes(view: View) -> None:
    if view.level != "nation":
        choose_state = view.state is None and len(view.estimate.index.states) > 1
        advice = "Choose one state in the sidebar, or add" if choose_state else "Add"
        lack = f"There are no outlines to map these {view.areas_name} with."
        st.info(for_markdown(f"{lack} {advice} boundaries on the Data page."), icon=":material/map:")
        profile_panel.data_page_button("Get boundaries", BOUNDARIES)
    if chart := highest_chart(view):
        show_chart(chart, "highest-instead", expected_width=_WIDTH)
