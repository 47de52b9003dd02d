"""Turns a laid-out plot into plotly's traces and layout."""

from collections.abc import Sequence

import numpy as np

from smi_core.charts import plots, rows, theme
from smi_core.charts.drawing import Axis, Bars, Box, Dots, Label, Line, wrap
from smi_core.charts.screen_parts import Json, hover_field, legend_height, legend_trace, markup, measure
from smi_core.charts.spec import Chart, RowChart
from smi_core.text import for_plotly

_HOVER_WIDTH = 26


def plot_figure(chart: Chart, em: float, width: float, height: float) -> tuple[list[Json], Json]:
    keys = plots.legend_keys(chart)
    if isinstance(chart, RowChart):
        height = em * (rows.least_height(chart, width / em, measure) + 0.55 * len(chart.rows))
    plot = plots.lay_out(chart, Box(width / em, height / em, measure))
    left, right, top, bottom = (round(margin * em) for margin in plot.margins)
    inner_width = width - left - right  # plotly wraps a legend at this, not at the figure's width
    label_width = max(inner_width / em - 4, 8)
    legend = legend_height(keys, em, inner_width, label_width)

    traces = [_trace(mark, em) | {"showlegend": False} for mark in plot.marks]
    traces += [
        {"type": "scatter", "x": [None], "y": [None]} | legend_trace(key, em, label_width) for key in keys
    ]
    annotations = [part for label in plot.labels for part in _annotations(label, em)]
    if plot.y.title:
        corner = {"xref": "paper", "yref": "paper", "x": 0, "y": 1, "xshift": -left, "yshift": 0.5 * em}
        text = {"text": markup(plot.y.title), "align": "left", "showarrow": False}
        annotations.append(corner | text | {"xanchor": "left", "yanchor": "bottom"})
    return traces, {
        "height": round(height + legend),
        "margin": {"l": left, "r": right, "t": round(top + legend), "b": bottom, "autoexpand": False},
        "xaxis": _axis(plot.x)
        | {"title": {"text": markup(plot.x.title), "font": {"size": em}, "standoff": 8}},
        "yaxis": _axis(plot.y),
        "annotations": annotations,
        "showlegend": bool(keys),
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "xref": "container",
            "yref": "container",
            "yanchor": "top",
        },
        "barmode": "overlay",
        "dragmode": False,
    }


def _axis(axis: Axis) -> Json:
    return {
        "type": "linear",
        "range": [axis.low, axis.high],
        "tickvals": [at for at, _ in axis.ticks],
        "ticktext": [markup(lines) for _, lines in axis.ticks],
        "tickfont": {"color": theme.SOFT_TEXT if axis.grid else theme.TEXT},
        "ticklabelstandoff": 6,
        "ticklabeloverflow": "allow",
        "showgrid": axis.grid,
        "gridcolor": theme.GRID,
        "zeroline": False,
        "fixedrange": True,
    }


def _trace(mark: Line | Dots | Bars, em: float) -> Json:
    trace: Json = {"x": np.asarray(mark.x, dtype=float), "y": np.asarray(mark.y, dtype=float)}
    if isinstance(mark, Line):
        if len(mark.x) > 100:
            trace = {axis: values.astype("f4") for axis, values in trace.items()}
        line = {"color": mark.colour, "width": mark.width * em, "dash": mark.dash}
        line["shape"] = "hv" if mark.stepped else "linear"
        trace |= {"type": "scatter", "mode": "lines", "line": line}
        if not mark.hover:
            return trace | {"hoverinfo": "skip"}
        parts = (for_plotly(part) if isinstance(part, str) else hover_field(*part) for part in mark.hover)
        return trace | {"hovertemplate": "".join(parts) + "<extra></extra>"}

    trace |= {"hoverinfo": "text" if mark.hover else "skip", "hovertext": [_hover(h) for h in mark.hover]}
    if isinstance(mark, Bars):
        return trace | {
            "type": "bar",
            "orientation": "h",
            "width": mark.thickness,
            "marker": {"color": mark.colour},
        }
    marker = {"color": mark.colour, "size": mark.size * em, "symbol": mark.symbol, "opacity": mark.opacity}
    marker["line"] = {"color": theme.WHITE, "width": 0.06 * em}
    return trace | {"type": "scatter", "mode": "markers", "marker": marker, "cliponaxis": False}


def _hover(lines: Sequence[str]) -> str:
    heading, *rest = (markup(wrap(line, _HOVER_WIDTH, measure)) for line in lines)
    return "<br>".join([f"<b>{heading}</b>", *rest])


def _annotations(label: Label, em: float) -> list[Json]:
    point = {"x": label.x, "y": label.y}
    text = point | {
        "text": markup(label.lines),
        "showarrow": False,
        "xshift": label.dx * em,
        "yshift": label.dy * em,
        "xanchor": label.align,
        "yanchor": "middle",
        "align": label.align,
        "font": {"color": label.colour, "weight": 700 if label.bold else 400},
        "bgcolor": "rgba(255,255,255,0.85)",
        "borderpad": 0,
        "borderwidth": 0,
    }
    if not label.leader:
        return [text]
    leader = {"text": "", "ax": label.dx * em, "ay": -label.dy * em, "arrowwidth": 1, "arrowhead": 0}
    return [point | leader | {"arrowcolor": theme.CONTEXT, "standoff": 0.4 * em}, text]
