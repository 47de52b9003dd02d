"""How wide a chart's box is. Labels and legends are laid out on the server, which cannot see the window."""

import streamlit as st

FULL_WIDTH = 1036  # beside the sidebar, on a laptop 1366 pixels wide
_WIDTH_RANGE = (280, 4000)

# It stays silent while the guess is close, so that most charts are drawn once.
_SCRIPT = """
export default function ({ data, parentElement, setStateValue }) {
    let timer;
    const report = () => {
        const width = Math.round(parentElement.getBoundingClientRect().width);
        if (width >= data.least && Math.abs(width - data.width) > 0.04 * width) setStateValue("width", width);
    };
    const observer = new ResizeObserver(() => { clearTimeout(timer); timer = setTimeout(report, 120); });
    observer.observe(parentElement);
    return () => { clearTimeout(timer); observer.disconnect(); };
}
"""


def measured_width(key: str, guess: int) -> int:
    """The width in pixels of the container that this is called in; `guess` until the browser has said."""
    least, most = _WIDTH_RANGE
    widths, widget_key = st.session_state.setdefault("chart-widths", {}), f"ruler-{key}"

    def remember() -> None:
        widths[key] = min(max(int(st.session_state[widget_key]["width"]), least), most)

    width = widths.get(key, guess)
    ruler = st.components.v2.component("smi_ruler", js=_SCRIPT, isolate_styles=False)
    ruler(key=widget_key, data={"width": width, "least": least}, on_width_change=remember)
    return width
