"""Lays out cumulative distributions."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from smi_core.charts import theme
from smi_core.charts.columns import numbers
from smi_core.charts.drawing import Axis, Box, Dots, Key, Label, Line, Plot, axis_margins, number_axis, wrap
from smi_core.charts.placing import Placer, near_then_far
from smi_core.charts.spec import PERCENT, CdfChart, CdfSeries

# Steps closer than this share of both axes merge: a third of the curve's own width.
_RESOLUTION = 1 / 800
_LABEL_WIDTHS = (17, 8.5, 4)


def steps(series: CdfSeries) -> tuple[np.ndarray, np.ndarray]:
    """Each distinct value, and the percentage of the weight at or below it."""
    values = numbers(series.values)
    weights = np.ones(len(values)) if series.weights is None else numbers(series.weights)
    counted = np.isfinite(values) & (weights > 0)
    distinct, position = np.unique(values[counted], return_inverse=True)
    running = np.cumsum(np.bincount(position, weights[counted]))
    return distinct, 100 * running / running[-1] if len(running) else np.array([])


def share_at(series: CdfSeries, value: float) -> float:
    """The height of the curve at a value, from 0 to 100."""
    values, shares = steps(series)
    return float(np.concatenate([[0], shares])[np.searchsorted(values, value, side="right")])


def thin(values: np.ndarray, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Keeps the first and last step in each cell of a fine grid."""
    if len(values) < 3:
        return values, shares
    column = (values - values[0]) / (values[-1] - values[0]) // _RESOLUTION
    moves = (np.diff(column) != 0) | (np.diff(shares / 100 // _RESOLUTION) != 0)
    keep = np.concatenate([[True], moves[:-1] | moves[1:], [True]])
    return values[keep], shares[keep]


def keys(chart: CdfChart) -> list[Key]:
    if len(chart.series) < 2:
        return []
    return [
        Key(series.name, theme.series_colour(index), "line", theme.series_dash(index))
        for index, series in enumerate(chart.series)
    ]


def lay_out(chart: CdfChart, box: Box) -> Plot:
    curves = [thin(*steps(series)) for series in chart.series]
    vertical = [line for line in chart.vertical if np.isfinite(line.value)]
    horizontal = [line for line in chart.horizontal if 0 <= line.value <= 100]
    marks = [mark for mark in chart.marks if np.isfinite(mark.value)]
    marked = [line.value for line in vertical] + [mark.value for mark in marks]
    extent = np.concatenate([marked, *(values for values, _ in curves)])
    x = number_axis(extent, chart.format, chart.x_label, box.width - 6, box.measure)
    ticks = tuple((float(share), (f"{share}%",)) for share in range(0, 101, 25))
    y = Axis(-1.5, 102, ticks, wrap(chart.y_label, box.width, box.measure))
    plot = Plot(x, y, axis_margins(x, y, box.measure))
    placer = Placer(x, y, plot.inner_size(box), box.measure)

    for line in vertical:
        plot.marks.append(Line([line.value] * 2, [0, y.high], theme.SOFT_TEXT, dash="dash"))
    for line in horizontal:
        plot.marks.append(Line([x.low, x.high], [line.value] * 2, theme.SOFT_TEXT, dash="dot"))
    for index, (series, (values, shares)) in enumerate(zip(chart.series, curves, strict=True)):
        if len(values):
            hover = (f"{series.name}: ", ("y", PERCENT), " at or below ", ("x", chart.format))
            across, up = np.concatenate([[x.low], values, [x.high]]), np.concatenate([[0], shares, [100]])
            pen = theme.series_colour(index), 0.18, theme.series_dash(index)
            plot.marks.append(Line(across, up, *pen, hover, stepped=True))
    for mark in plot.marks:
        if isinstance(mark, Line):
            placer.avoid_line(*mark.corners())

    def forms(text: str, across: float, up: float, *, marked: bool = False) -> list[Label]:
        """A label on long lines, and on shorter ones for a tight corner."""
        longest_word = max(map(box.measure, text.split()), default=0)
        widths = (min(max(width, longest_word), _LABEL_WIDTHS[0]) for width in _LABEL_WIDTHS)
        wrapped = dict.fromkeys(wrap(text, width, box.measure) for width in widths)
        colour = theme.ACCENT if marked else theme.SOFT_TEXT
        return [Label(lines, across, up, colour=colour, bold=marked) for lines in wrapped]

    def place(candidates: Iterable[Label]) -> None:
        plot.labels.extend(placer.place(candidates, required=True))

    heights = [share_at(chart.series[mark.series], mark.value) for mark in marks]
    for point, height in zip(marks, heights, strict=True):
        hover_lines = [point.label, f"{PERCENT(height)} at or below {chart.format(point.value)}"]
        plot.marks.append(Dots([point.value], [height], theme.ACCENT, 1.0, hover=[hover_lines]))
        placer.reserve(point.value, height, 0.4)
    for point, height in zip(marks, heights, strict=True):
        marked_forms = forms(point.label, point.value, height, marked=True)
        place(at for form in marked_forms for at in near_then_far(form, 0.9))
    for line in vertical:
        place(at for form in forms(line.label, line.value, 0) for at in _beside(form))
    for line in horizontal:
        place(at for form in forms(line.label, 0, line.value) for at in _along(form, x))
    return plot


def _beside(label: Label) -> Iterator[Label]:
    """Places on either side of an upright line, from its ends inwards."""
    half_height = len(label.lines) * theme.LINE_HEIGHT / 2 + 0.1
    for inset in range(0, 50, 3):
        for up, dy in ((100 - inset, -half_height), (inset, half_height)):
            yield replace(label, y=up, dy=dy, dx=-0.45, align="right")
            yield replace(label, y=up, dy=dy, dx=0.45, align="left")


def _along(label: Label, x: Axis) -> Iterator[Label]:
    """Places above and below a level line, from its ends inwards."""
    half_height = len(label.lines) * theme.LINE_HEIGHT / 2 + 0.15
    for inset in np.linspace(0, 0.6, 13) * (x.high - x.low):
        for dy in (-half_height, half_height):
            yield replace(label, x=x.high - inset, dy=dy, dx=-0.3, align="right")
            yield replace(label, x=x.low + inset, dy=dy, dx=0.3, align="left")
