"""Lays out scatter plots."""

import numpy as np

from smi_core.charts import theme
from smi_core.charts.columns import numbers, texts
from smi_core.charts.drawing import Axis, Box, Dots, Key, Label, Line, Plot, axis_margins, number_axis, wrap
from smi_core.charts.placing import Placer, near_then_far
from smi_core.charts.spec import ScatterChart


def keys(chart: ScatterChart) -> list[Key]:
    fit = [Key(chart.fit.label, theme.ACCENT, "line", "solid")] if chart.fit else []
    return fit + ([Key(chart.equality, theme.SOFT_TEXT, "line", "dash")] if chart.equality else [])


def lay_out(chart: ScatterChart, box: Box) -> Plot:
    across, up = numbers(chart.x), numbers(chart.y)
    known = np.isfinite(across) & np.isfinite(up)
    priority = _priority(chart, across, up)[known]
    across, up, names = across[known], up[known], texts(chart.names)[known]

    # Beside a line of equality, both axes cover the same range.
    both = np.concatenate([across, up])
    x = number_axis(
        both if chart.equality else across, chart.x_format, chart.x_label, box.width - 8, box.measure
    )
    y = number_axis(both if chart.equality else up, chart.y_format, "", box.height * 1.3, box.measure)
    y = Axis(y.low, y.high, y.ticks, wrap(chart.y_label, box.width, box.measure))
    plot = Plot(x, y, axis_margins(x, y, box.measure))
    placer = Placer(x, y, plot.inner_size(box), box.measure)

    if chart.equality:
        plot.marks.append(Line(*_across_plot(1, 0, x, y), theme.SOFT_TEXT, dash="dash"))
    hover = [
        [name, f"{chart.x_label}: {chart.x_format(a)}", f"{chart.y_label}: {chart.y_format(b)}"]
        for name, a, b in zip(names, across, up, strict=True)
    ]
    size, opacity = (0.75, 0.8) if len(names) < 300 else (0.45, 0.45)
    plot.marks.append(Dots(across, up, theme.PRIMARY, size, opacity=opacity, hover=hover))
    if chart.fit:
        plot.marks.append(Line(*_across_plot(chart.fit.slope, chart.fit.intercept, x, y), theme.ACCENT, 0.16))

    placer.avoid(across, up)
    for mark in plot.marks:
        if isinstance(mark, Line) and len(mark.x):
            placer.avoid_line(*mark.corners())
    chosen = [index for index in np.argsort(-priority)[: chart.max_labels] if np.isfinite(priority[index])]
    if chosen:
        plot.marks.append(Dots(across[chosen], up[chosen], theme.TEXT, max(size, 0.6)))
    for index in chosen:
        placer.reserve(across[index], up[index])
    for index in chosen:
        label = Label(wrap(names[index], 14, box.measure), across[index], up[index])
        plot.labels.extend(placer.place(near_then_far(label, 0.6)))
    return plot


def _priority(chart: ScatterChart, across: np.ndarray, up: np.ndarray) -> np.ndarray:
    if chart.label_priority is not None:
        return numbers(chart.label_priority)
    if chart.fit:
        return np.abs(up - chart.fit.intercept - chart.fit.slope * across)
    if chart.equality:
        return np.abs(up - across)
    known = np.isfinite(across) & np.isfinite(up)
    if not known.any():
        return across
    return np.hypot(
        *((values - values[known].mean()) / (values[known].std() or 1) for values in (across, up))
    )


def _across_plot(slope: float, intercept: float, x: Axis, y: Axis) -> tuple[np.ndarray, np.ndarray]:
    """The ends of the part of a line that lies inside the plot."""
    ends = np.array([x.low, x.high])
    if slope:
        first, last = sorted((edge - intercept) / slope for edge in (y.low, y.high))
        ends = np.clip(ends, first, last)
    heights = intercept + slope * ends
    visible = ends[0] < ends[1] and y.low <= heights.mean() <= y.high
    return (ends, heights) if visible else (np.array([]), np.array([]))
