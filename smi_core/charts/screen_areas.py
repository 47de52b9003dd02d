"""A map's coloured shapes and their hover labels, in as few bytes as they can go.

Areas that share a colour and a hover wording share a trace, so words are sent once and numbers as arrays.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from smi_core.charts.columns import as_shown, texts
from smi_core.charts.drawing import wrap
from smi_core.charts.outlines import Outline, outlines
from smi_core.charts.screen_parts import Json, hover_field, markup, measure
from smi_core.charts.shading import Shading
from smi_core.charts.spec import Column, MapChart, NumberFormat
from smi_core.geography.layer import MapLayer
from smi_core.text import for_plotly

_DENSE = 2000
_TWO_BYTES = np.iinfo("u2").max

_Figures = tuple[str, NumberFormat, list[np.ndarray]]  # a hover line: one column, or the ends of a range


@dataclass(frozen=True, eq=False)
class Shapes:
    """How traces refer to a layer's shapes."""

    layer: MapLayer

    @cached_property
    def outlines(self) -> dict[str, Outline]:
        return outlines(self.layer)

    @property
    def dense(self) -> bool:
        """A public layer so large that anything sent for each shape outweighs the rest of the figure."""
        return self.layer.static_path is not None and len(self.layer.geoids) > _DENSE

    def carry(self, name: str) -> bool:
        """Whether a dense layer's file has this property, which then need not be sent."""
        return self.dense and name in (next(iter(self.outlines.values())).feature.get("properties") or ())

    def has_names(self, geoids: np.ndarray, names: np.ndarray) -> bool:
        """Whether the layer's file already gives these areas exactly these names."""
        return self.carry("name") and all(
            self.outlines[geoid].feature["properties"]["name"] == name
            for geoid, name in zip(geoids, names, strict=True)
        )

    def geoid(self, location: str | int) -> str:
        if isinstance(location, str):
            return location
        return next(g for g, shape in self.outlines.items() if shape.feature["properties"]["n"] == location)

    def locate(self, geoids: Iterable[str]) -> Json:
        """Inline, each trace carries only its own shapes, so that none is sent twice."""
        locations = list(geoids)
        if self.layer.static_path is None:
            features = [self.outlines[geoid].feature for geoid in locations if geoid in self.outlines]
            return {"geojson": {"type": "FeatureCollection", "features": features}, "locations": locations}
        url = f"app/static/{self.layer.static_path}"
        if not self.carry("n"):
            return {"geojson": url, "locations": locations}
        serials = np.array([self.outlines[geoid].feature["properties"]["n"] for geoid in locations], "u2")
        return {"geojson": url, "locations": serials, "featureidkey": "properties.n"}

    def fill(self, geoids: Iterable[str], colour: str) -> Json:
        trace = self.locate(geoids)
        blank = np.zeros(len(trace["locations"]), dtype="u1")
        return trace | {"type": "choropleth", "z": blank, "colorscale": [[0, colour], [1, colour]]}


def area_traces(chart: MapChart, shading: Shading, shapes: Shapes) -> list[Json]:
    figures, names = _figures(chart), texts(chart.names)
    words = [(detail.label, texts(detail.values)) for detail in chart.details if detail.format is None]
    known = [np.isfinite(columns).all(axis=0) for _, _, columns in figures]
    traits = [shading.fill_of, *known, *(where for _, where in shading.cautions)]
    if shapes.dense and figures:  # a few large counts must not widen every area's numbers
        traits.append(np.any([end > _TWO_BYTES for _, _, columns in figures for end in columns], axis=0))
    kind_of = np.unique(np.column_stack(traits), axis=0, return_inverse=True)[1]

    traces = []
    for kind in np.unique(kind_of[shading.drawn]):
        members = np.flatnonzero((kind_of == kind) & shading.drawn)
        first = members[0]
        fill = shading.fills[shading.fill_of[first]]
        trace = shapes.fill(shading.geoids[members], fill.colour)
        if shapes.has_names(shading.geoids[members], names[members]):
            lines = ["<b>%{properties.name}</b>"]
        else:
            trace["text"], lines = [for_plotly(name) for name in names[members]], ["<b>%{text}</b>"]
        if chart.categories is not None or shading.fill_of[first] >= shading.class_count:
            lines.append(_sentence(fill.label))
        shown = [
            (label, format, [column[members] for column in columns])
            for (label, format, columns), is_known in zip(figures, known, strict=True)
            if is_known[first] and fill.mark != "stippled"
        ]
        if shown:
            arrays, figure_lines = _pack(shown, tightly=shapes.dense)
            trace |= arrays
            lines += figure_lines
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


def _figures(chart: MapChart) -> list[_Figures]:
    lines: list[tuple[str, NumberFormat | None, Column | None, Column | None]] = [
        (chart.value_label, chart.format, chart.values, None),
        *((detail.label, detail.format, detail.values, detail.upper) for detail in chart.details),
    ]
    return [
        (label, format, [as_shown(end, format.decimals) for end in (values, upper) if end is not None])
        for label, format, values, upper in lines
        if format is not None and values is not None
    ]


def _pack(figures: list[_Figures], *, tightly: bool) -> tuple[Json, list[str]]:
    """A trace's arrays, and the template lines that read them. The colour is fixed, so `z` is free to use.

    Tightly packed, 5.4 goes as the whole numbers 5 and 4: two bytes in place of four.
    """
    whole = tightly and all(format.decimals <= 1 and np.min(ends) >= 0 for _, format, ends in figures)
    largest = max((end for _, _, ends in figures for end in ends), key=np.max) if whole else figures[0][2][0]
    z: list[np.ndarray] = []
    custom: list[np.ndarray] = []

    def send(values: np.ndarray, decimals: int, *, as_z: bool) -> str:
        kind = np.min_scalar_type(int(values.max())) if whole and values.max() < 2**32 else "f4"
        small = values.astype(kind)
        (z if as_z else custom).append(small if np.all(abs(small - values) < 0.4 / 10**decimals) else values)
        return "z" if as_z else f"customdata[{len(custom) - 1}]"

    def field(values: np.ndarray, format: NumberFormat) -> str:
        if not (whole and format.decimals):
            return hover_field(send(values, format.decimals, as_z=values is largest), format)
        units, tenths = np.divmod(np.rint(values * 10), 10)
        head = NumberFormat(0, format.prefix, signed=format.signed)
        before = hover_field(send(units, 0, as_z=values is largest), head)
        return f"{before}.%{{{send(tenths, 0, as_z=False)}}}{for_plotly(format.suffix)}"

    lines = [
        f"{for_plotly(label)}: " + " to ".join(field(end, format) for end in ends)
        for label, format, ends in figures
    ]
    return {"z": z[0]} | ({"customdata": np.column_stack(custom)} if custom else {}), lines


def _sentence(text: str) -> str:
    return markup(wrap(text, 24, measure))
