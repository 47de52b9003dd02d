"""The charts of an agreement."""

from smi_core import wording
from smi_core.charts.spec import FitLine, IntervalChart, Row, ScatterChart
from smi_core.validation import tables, text
from smi_core.validation.agreement import TOO_SMALL, Agreement


def scatter_chart(agreement: Agreement) -> ScatterChart:
    areas, fit = agreement.areas, agreement.correlation
    result = f"; correlation {text.TWO_PLACES(fit.r)} ({text.correlation_range(fit)})" if fit else ""
    against = agreement.label if agreement.is_smi else f"“{agreement.measure.name}”"
    return ScatterChart(
        title=f"Estimated SMI rates against {against}",
        subtitle=f"{len(areas):,} {text.areas_name(agreement)}{result}",
        names=text.area_names(agreement, areas),
        name_label=wording.capital(agreement.estimate.level_name(agreement.level)),
        x=areas["rate_pct"],
        y=areas["value"],
        x_label="Our estimated SMI rate",
        y_label=text.indicator_name(agreement),
        y_format=text.indicator_format(agreement),
        fit=FitLine(fit.slope, fit.intercept) if fit else None,
        equality="Exact agreement" if agreement.is_smi else "",
        label_priority=(areas["value"] - agreement.expected).abs(),
        max_labels=6,
        source=text.source_line(agreement),
        notes=tuple(text.notes(agreement)),
    )


def size_chart(agreement: Agreement) -> IntervalChart | None:
    """None with too few areas, or nothing to correlate."""
    table, overall = tables.size_table(agreement), agreement.correlation
    if "Correlation" not in table or overall is None:
        return None
    columns = table[["Areas by size", "Population", "Correlation", "Low", "High"]].itertuples(index=False)
    rows = tuple(
        Row(f"{name}: {people}", r, low, high, emphasis="muted" if name == TOO_SMALL else "normal")
        for name, people, r, low, high in columns
    )
    return IntervalChart(
        title="Does agreement depend on an area's size?",
        subtitle=f"Correlation with “{agreement.measure.name}”, by population; "
        f"{text.TWO_PLACES(overall.r)} overall",
        rows=rows,
        value_label="Correlation",
        row_label="Population",
        format=text.TWO_PLACES,
        source=text.source_line(agreement),
        notes=tuple(text.notes(agreement)),
    )
