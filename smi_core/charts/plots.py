"""Picks the layout for each kind of chart that has axes."""

from smi_core.charts import cdf, rows, scatter
from smi_core.charts.drawing import Box, Key, Plot
from smi_core.charts.spec import CdfChart, Chart, RowChart, ScatterChart


def lay_out(chart: Chart, box: Box) -> Plot:
    match chart:
        case CdfChart():
            return cdf.lay_out(chart, box)
        case RowChart():
            return rows.lay_out(chart, box)
        case ScatterChart():
            return scatter.lay_out(chart, box)
    raise TypeError(f"No layout for {type(chart).__name__}")


def legend_keys(chart: Chart) -> list[Key]:
    match chart:
        case CdfChart():
            return cdf.keys(chart)
        case RowChart():
            return rows.keys(chart)
        case ScatterChart():
            return scatter.keys(chart)
    raise TypeError(f"No layout for {type(chart).__name__}")
