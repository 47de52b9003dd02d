"""The brief's methods, limits and sources, and what is needed to make it again."""

from collections.abc import Iterator

import pandas as pd

from smi_core import method_text, wording
from smi_core.models.flags import FLAG_EXPLANATIONS, FLAG_LABELS, has_flag
from smi_core.planning.matching import listed
from smi_core.planning.results import PlanResults
from smi_core.reports.brief.subject import Subject
from smi_core.reports.document import Block, Bullets, Heading, Paragraph, Table
from smi_core.reports.provenance import MADE_WITH
from smi_core.settings import Settings
from smi_core.view import View

_HUDSON = (
    "Hudson, C. G. (2009). Validation of a model for estimating state and local prevalence of serious mental "
    "illness. International Journal of Methods in Psychiatric Research, 18(4), 251-264. doi:10.1002/mpr.294"
)
_FEDERAL = (
    "Center for Mental Health Services (1999). Estimation methodology for adults with serious mental illness "
    "(SMI). Federal Register, 64(121), 33890-33897."
)
_NSDUH = (
    "Substance Abuse and Mental Health Services Administration. National Survey on Drug Use and Health "
    "(NSDUH), state and substate estimates."
)
_BUILT_IN = (
    "U.S. Census Bureau, American Community Survey ({}) and cartographic boundary files; HUD-USPS ZIP code "
    "crosswalk; postal town names and points from GeoNames (CC BY 4.0)."
)


def methods_and_limits(subject: Subject) -> Iterator[Block]:
    estimate = subject.estimate
    shown = estimate.areas([subject.key])
    shown = shown if subject.parts is None else pd.concat([shown, subject.parts.table])
    yield Heading("Methods")
    yield from map(Paragraph, method_text.how_it_is_calculated(estimate))
    left_out = [f"{area} ({reason})" for area, reason in estimate.left_out]
    missing = [f"Left out of the data: {listed(left_out, most=3)}."] if left_out else []
    yield Paragraph(" ".join([f"The data is {estimate.profiles.source.label}.", *estimate.notes, *missing]))
    yield Heading("Limits")
    said = "modelled-inputs" if estimate.profiles.source.kind == "built-in" else ""  # in the notes above
    flagged = [
        f"{FLAG_LABELS[flag]}. {text}"
        for flag, text in FLAG_EXPLANATIONS.items()
        if subject.modelled and has_flag(shown["flags"], flag).any() and flag != said
    ]
    yield Bullets((*method_text.limits(estimate), *wording.area_notes(estimate, shown), *flagged))


def sources(subject: Subject) -> Iterator[Block]:
    settings, source = subject.estimate.settings, subject.estimate.profiles.source
    hudson = settings.method == "hudson"
    works = [
        _BUILT_IN.format(source.label) if source.kind == "built-in" else f"Data: {source.label}.",
        _HUDSON if hudson else "",
        _FEDERAL,
        _NSDUH if hudson else "",
        f"Survey rates: {settings.calibration.label}." if settings.calibration else "",
    ]
    yield Heading("Sources")
    yield Bullets(tuple(filter(None, works)))


def reproduction(view: View, plan: PlanResults | None, *, own_grant_entries: bool) -> Iterator[Block]:
    estimate = view.estimate
    rows = {"Made with": MADE_WITH, "Data and method": estimate.source_line, "Command": command(view)}
    entered = [
        *(["people served"] if plan and plan.unmet else []),
        *(["the budget and its rules"] if plan and plan.allocation else []),
        *(["block grant entries"] if own_grant_entries else []),
    ]
    if entered:
        rows["Also needed"] = (
            f"The planner's own figures ({', '.join(entered)}), which a saved workspace holds."
        )
    yield Table(
        "To reproduce this brief",
        pd.DataFrame({"Item": list(rows), "Value": list(rows.values())}),
        "The same data, settings and method version give the same figures."
        + (" Names in capitals stand for the planner's own files." if "_" in rows["Command"] else ""),
    )


def command(view: View) -> str:
    """The command that gives this brief's figures."""
    settings, source, default = view.estimate.settings, view.estimate.profiles.source, Settings()
    own, state_anchor = source.kind != "built-in", settings.state_anchor
    options = {
        "--year": own and source.year and str(source.year),
        "--state": view.state or (state_anchor and state_anchor.state),
        "--level": view.level,
        "--area": view.area and _quoted(view.area),
        "--method": settings.method,
        "--anchor": settings.anchor.as_text() if settings.anchor else "none",
        "--state-anchor": state_anchor and state_anchor.as_text(),
        "--calibrate": settings.calibration and "SURVEY_FILE",
        "--hold": ",".join(settings.hold),
        "--marital-reading": settings.marital_reading != default.marital_reading and settings.marital_reading,
        "--regions": view.level == "region" and "REGIONS_FILE",
        "--boundaries": view.boundaries and "BOUNDARY_FILE",
    }
    words = [f"{name} {value}" for name, value in options.items() if isinstance(value, str) and value]
    return " ".join(["smi-planner report", *(["CENSUS_FILES"] if own else []), *words, "-o brief.pdf"])


def _quoted(word: str) -> str:
    """In double quotes, which Windows reads too."""
    if all(letter.isalnum() or letter in ":-." for letter in word):
        return word
    return '"' + "".join("\\" * (letter in '"$`\\') + letter for letter in word) + '"'
