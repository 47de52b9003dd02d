"""Turns a map into plotly's traces and layout, in as few bytes as it can.

Areas that share a colour and a hover wording share a trace, so words are sent once and numbers as arrays.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from smi_core.charts import map_marks, theme
from smi_core.charts.columns import as_shown, texts
from smi_core.charts.drawing import Box, Key, Label, Line, wrap
from smi_core.charts.outlines import Outline, outlines
from smi_core.charts.screen_parts import (
    KEY_WIDTH,
    Json,
    hover_field,
    legend_height,
    legend_trace,
    markup,
    measure,
)
from smi_core.charts.shading import Shading, shade
from smi_core.charts.spec import Column, MapChart, NumberFormat
from smi_core.geography.layer import MapLayer
from smi_core.text import for_plotly

# On public layers with more shapes than this, hatching and names would outweigh the rest of the figure.
_DENSE = 2000
_LEGEND_LABEL = 12  # ems
_LABEL_SCALE = 0.92
_CLEAR = "rgba(0,0,0,0)"


def map_figure(chart: MapChart, em: float, width: float, height: float) -> tuple[list[Json], Json]:
    layer, shading, shapes = chart.layer, shade(chart), outlines(chart.layer)
    dense = layer.static_path is not None and len(layer.geoids) > _DENSE
    keys = [
        replace(key, colour=theme.TEXT, mark="dot", style="circle")
        if dense and key.mark == "hatched"
        else key
        for key in (*shading.class_keys(), *shading.flag_keys())
    ]
    layout, map_width, map_height = _arrange(chart, shading.legend_title, keys, em, width, height)
    label_em = em * _LABEL_SCALE
    box = Box(map_width / label_em, map_height / label_em, measure)

    edge = {"color": theme.AREA_EDGE, "width": round(theme.edge_weight(len(layer.geoids)) * 14, 2)}
    traces = _areas(chart, shading, shapes, dense)
    if shading.empty_shapes:
        hover = f"{for_plotly(chart.no_data_label)}<extra></extra>"
        traces.append(
            _shapes(layer, shapes, shading.empty_shapes, theme.NO_DATA_FILL) | {"hovertemplate": hover}
        )
    if dense:
        traces += _caution_dots(layer, shading)
    else:
        traces += [
            _line(line, em) | {"opacity": 0.75} for line in map_marks.hatching(chart, shading, shapes, box)
        ]
    traces += [_line(line, em) for line in map_marks.highlight(chart, shapes)]
    if layer.borders:
        own = {} if layer.borders.static_path else outlines(layer.borders)
        borders = _shapes(layer.borders, own, sorted(layer.borders.geoids), _CLEAR)
        traces.append(
            borders | {"hoverinfo": "skip", "marker": {"line": {"color": theme.BORDER, "width": 0.8}}}
        )
    traces += _labels(map_marks.place_labels(chart, shading, shapes, box), label_em)
    nowhere = {"type": "scattergeo", "lon": [None], "lat": [None], "showlegend": True}
    traces += [nowhere | legend_trace(key, em, _LEGEND_LABEL) for key in keys]

    x, y = map_marks.frame(chart, box)
    layout["geo"] = {
        "visible": False,
        "fitbounds": False,
        "projection": {"type": "equirectangular"},
        "lonaxis": {"range": [x.low, x.high]},
        "lataxis": {"range": [y.low, y.high]},
    }
    # Selecting an area must not fade the others: their colour is their value.
    steady = {"unselected": {"marker": {"opacity": 1}}, "showlegend": False}
    layout["template"] = {
        "data": {
            "choropleth": [steady | {"showscale": False, "marker": {"line": edge}}],
            "scattergeo": [steady],
        }
    }
    return traces, layout


def _arrange(
    chart: MapChart, title: str, keys: list[Key], em: float, width: float, height: float
) -> tuple[Json, float, float]:
    """Puts the legend beside the map or below it, whichever leaves the larger map."""
    aspect = map_marks.aspect(chart)
    heading = wrap(title, _LEGEND_LABEL + 2, measure)
    lines = [line for key in keys for line in wrap(key.label, _LEGEND_LABEL, measure)]
    beside = max(
        [0, *(measure(line) * em + KEY_WIDTH for line in lines), *(measure(h) * em for h in heading)]
    )
    below = legend_height(keys, em, width, _LEGEND_LABEL) + theme.LINE_HEIGHT * em + 6
    legend: Json = {"xref": "container", "yref": "container", "bgcolor": _CLEAR}
    margin = {"l": 0, "r": 0, "t": 0, "b": 0, "autoexpand": False}
    if min((width - beside) / aspect, height) * 1.1 >= min(width / aspect, height - below):
        map_width, map_height = width - beside, min((width - beside) / aspect, height)
        legend_needs = (len(lines) + len(heading)) * theme.LINE_HEIGHT * em + 3 * len(keys) + 50
        total = map_height = max(map_height, min(legend_needs, height))
        margin["r"] = round(beside)
        legend |= {"x": 1, "xanchor": "right", "y": 0.5, "yanchor": "middle"}
    else:
        map_width, map_height = width, min(width / aspect, height - below)
        total, heading = map_height + below, wrap(title, width / em, measure)
        margin["b"] = round(below)
        legend |= {"orientation": "h", "x": 0, "y": 0, "yanchor": "bottom"}
    legend["title"] = {"text": markup(heading), "side": "top", "font": {"weight": 600, "size": em}}
    # Room for a label to hang over the edge, but no more: spare width would shrink the map in a narrower box.
    map_width = min(map_width, map_height * aspect + 10 * em)
    return (
        {"height": round(total), "margin": margin, "legend": legend, "showlegend": True},
        map_width,
        map_height,
    )


def _shapes(layer: MapLayer, shapes: dict[str, Outline], geoids: Iterable[str], colour: str) -> Json:
    """Inline, each trace carries only its own shapes, so that none is sent twice."""
    locations = list(geoids)
    geojson: str | Json = f"app/static/{layer.static_path}"
    if layer.static_path is None:
        features = [shapes[geoid].feature for geoid in locations if geoid in shapes]
        geojson = {"type": "FeatureCollection", "features": features}
    return {
        "type": "choropleth",
        "geojson": geojson,
        "locations": locations,
        "z": np.zeros(len(locations), dtype="u1"),
        "colorscale": [[0, colour], [1, colour]],
    }


def _areas(chart: MapChart, shading: Shading, shapes: dict[str, Outline], dense: bool) -> list[Json]:
    figures = _figure_lines(chart)
    words = [(detail.label, texts(detail.values)) for detail in chart.details if detail.format is None]
    names = texts(chart.names)
    known = [np.isfinite(columns).all(axis=0) for _, _, columns in figures]
    signature = np.column_stack([shading.fill_of, *known, *(where for _, where in shading.cautions)])
    kinds, kind_of = np.unique(signature, axis=0, return_inverse=True)
    traces = []
    for kind in range(len(kinds)):
        members = np.flatnonzero((kind_of == kind) & shading.drawn)
        if not len(members):
            continue
        first = members[0]
        fill, coloured = shading.fills[shading.fill_of[first]], shading.fill_of[first] < shading.class_count
        trace = _shapes(chart.layer, shapes, shading.geoids[members], fill.colour)
        if dense and all("name" in (shapes[g].feature.get("properties") or ()) for g in trace["locations"]):
            lines = ["<b>%{properties.name}</b>"]
        else:
            trace["text"], lines = [for_plotly(name) for name in names[members]], ["<b>%{text}</b>"]
        if chart.categories is not None or not coloured:
            lines.append(_sentence(fill.label))

        sent: list[np.ndarray] = []
        for (label, format, columns), is_known in zip(figures, known, strict=True):
            if is_known[first] and fill.mark != "stippled":
                fields = [
                    f"customdata[{at - 1}]" if at else "z"
                    for at in range(len(sent), len(sent) + len(columns))
                ]
                lines.append(f"{for_plotly(label)}: " + " to ".join(hover_field(f, format) for f in fields))
                sent += [_compact(column[members], format.decimals) for column in columns]
        if sent:
            trace["z"] = sent[0]
        if sent[1:]:
            trace["customdata"] = np.column_stack(sent[1:])
        if words:
            trace["hovertext"] = [
                "".join(f"<br>{_sentence(f'{label}: {text[at]}')}" for label, text in words if text[at])
                or " "
                for at in members
            ]
            lines[-1] += "%{hovertext}"
        lines += [f"<i>{_sentence(label)}</i>" for label, where in shading.cautions if where[first]]
        traces.append(trace | {"hovertemplate": "<br>".join(lines) + "<extra></extra>"})
    return traces


def _figure_lines(chart: MapChart) -> list[tuple[str, NumberFormat, list[np.ndarray]]]:
    """Each hover line that holds numbers: one column, or the two ends of a range."""
    lines: list[tuple[str, NumberFormat | None, Column | None, Column | None]] = [
        (chart.value_label, chart.format, chart.values, None),
        *((detail.label, detail.format, detail.values, detail.upper) for detail in chart.details),
    ]
    return [
        (label, format, [as_shown(end, format.decimals) for end in (values, upper) if end is not None])
        for label, format, values, upper in lines
        if format is not None and values is not None
    ]


def _compact(values: np.ndarray, decimals: int) -> np.ndarray:
    """Four bytes each, unless that would change a written digit."""
    small = values.astype("f4")
    return small if np.all(np.abs(small - values) < 0.4 * 10.0**-decimals) else values


def _sentence(text: str) -> str:
    return markup(wrap(text, 24, measure))


def _caution_dots(layer: MapLayer, shading: Shading) -> list[Json]:
    """The browser finds the shapes' centres itself."""
    inks = np.array([theme.ink_on(fill.colour) for fill in shading.fills])[shading.fill_of]
    return [
        {
            "type": "scattergeo",
            "geojson": f"app/static/{layer.static_path}",
            "locations": shading.geoids[shading.cautioned & (inks == ink)].tolist(),
            "marker": {"color": ink, "size": 2.6},
            "mode": "markers",
            "hoverinfo": "skip",
        }
        for ink in sorted(set(inks[shading.cautioned].tolist()))
    ]


def _line(line: Line, em: float) -> Json:
    return {
        "type": "scattergeo",
        "lon": np.asarray(line.x, dtype="f4"),
        "lat": np.asarray(line.y, dtype="f4"),
        "mode": "lines",
        "line": {"color": line.colour, "width": line.width * em},
        "hoverinfo": "skip",
    }


def _labels(labels: list[Label], em: float) -> list[Json]:
    if not labels:
        return []
    halo = ", ".join(f"{x}px {y}px 1.5px #FFF" for x in (-1, 0, 1) for y in (-1, 0, 1))
    heights, sides = ("bottom", "middle", "top"), {"left": "right", "center": "center", "right": "left"}
    return [
        {
            "type": "scattergeo",
            "lon": [round(label.x, 3) for label in labels],
            "lat": [round(label.y, 3) for label in labels],
            "text": [f"<b>{markup(la.lines)}</b>" if la.bold else markup(la.lines) for la in labels],
            "textposition": [f"{heights[int(np.sign(la.dy)) + 1]} {sides[la.align]}" for la in labels],
            "textfont": {"size": em, "color": theme.TEXT, "shadow": halo},
            "mode": "markers+text",
            "marker": {
                "size": [5 if label.dx or label.dy else 0 for label in labels],
                "color": theme.TEXT,
                "opacity": 1,
                "line": {"color": theme.WHITE, "width": 1},
            },
            "hoverinfo": "skip",
        }
    ]
