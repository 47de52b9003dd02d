"""Any table with a column of areas and columns of figures, such as hospitalizations by town."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from smi_core.errors import InputError
from smi_core.geography.search import fold
from smi_core.geography.states import STATE_FIPS, find_state
from smi_core.validation.cells import are_fractions, figures, is_blank, read_measure
from smi_core.validation.indicator import AreaCells, Indicator, Kind, Measure

EXPECTED_HEADINGS = ("area", "geoid", "fips", "state", "county", "town", "zip", "region", "rate")
LAYOUT = "Give one row for each area: its name or census id, then its figure, then any 95% limits."

_MOST = 0.8
_CENSUS_ID = re.compile(r"\b(?:geo ?id\d*|fips|zips?|zipcode|zcta\d*|tract|cbsa|location id|postal code)\b")
_PLACE = re.compile(
    r"\b(?:area|name|county|parish|town|city|municipality|place|region|district|location|geography|state)\b"
)
_STATE = re.compile(r"(?:state|st)(?: ?(?:name|abbr\w*|code|postal|fips|desc))?")
_NOT_A_FIGURE = re.compile(
    r"(?:\w+ )?(?:id|code|year|rank|order|row)|no|fy|se|.*\b(?:moe|margin|standard error|std err\w*|flag)\b.*"
    r"|latitude|longitude|map group|column \d+ ?"
)
_SIZE = re.compile(r"\b(?:pop\w*|adults|residents|denominator|sample|n)\b")
_SIDES = (
    {"low", "lower", "lcl", "lci", "lb", "ll", "cilow"},
    {"high", "upper", "ucl", "uci", "ub", "ul", "cihigh"},
)
_INTERVAL_WORDS = {"ci", "cl", "confidence", "limit", "bound", "interval"}
_UNIT_WORDS = {"rate", "pct", "percent", "percentage", "prevalence", "estimate", "value"}
_SMI_WORDS = {
    *_UNIT_WORDS,
    *("smi", "serious", "mental", "illness", "adult", "adults", "of", "with", "in", "the", "past", "year"),
}
_NATION = r"(?:total )?(?:us|usa|united states)(?: total)?|nation(?:al)?|0100000us"


def read_plain_table(table: pd.DataFrame, file_name: str) -> Indicator:
    where = table.attrs["source"]
    if len(table.columns) > 1 and re.fullmatch(
        r"(?!(?:19|20)\d\d$)[\d.,]+ ?%?(?: \(\d\))?", table.columns[-1]
    ):
        raise InputError("The table has no headings.", where=where, fix="Add a first row, such as area,rate.")
    numeric = [heading for heading in table.columns if _holds_figures(table[heading])]
    naming = _naming_columns(table, numeric)
    columns = _with_limits([h for h in numeric if h not in naming and not _NOT_A_FIGURE.fullmatch(_plain(h))])
    if not columns:
        raise InputError("The table has no column of figures.", where=where, fix=LAYOUT)
    cells = _area_cells(table, naming)
    table = table.loc[list(cells.rows)]
    measures = sorted((_measure(table, headings) for headings in columns), key=_likely_first)
    return Indicator(PurePosixPath(file_name).name, cells, tuple(measures))


def _plain(heading: str) -> str:
    """Lower-case words, also from snake_case and camelCase."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower()))


def _words(heading: str) -> set[str]:
    return set(re.findall(r"[a-z]+", _plain(heading)))


def _holds_figures(column: pd.Series) -> bool:
    given = column[~is_blank(column)]
    return len(given) > 0 and given.str.fullmatch(r"""[-+−$'="( ]*[\d.,][\d.,\s'’eE+-]*[%)"]*""").mean() > 0.5


def _naming_columns(table: pd.DataFrame, numeric: list[str]) -> list[str]:
    """The columns that could name the areas: census ids, then names, then states."""
    headings = list(table.columns)

    def is_figure(heading: str) -> bool:  # such as "County rate" or "ZIP admissions per 1,000"
        return heading in numeric and (bool(_words(heading) & {*_UNIT_WORDS, "per"}) or "%" in heading)

    ids = [h for h in headings if _CENSUS_ID.search(_plain(h)) and not is_figure(h)]
    places = [h for h in headings if _PLACE.search(_plain(h)) and h not in numeric]
    numbered = [h for h in numeric if _PLACE.fullmatch(_plain(h).removesuffix(" code").removesuffix(" id"))]
    text = [h for h in headings if h not in numeric and (table[h] != "").mean() > 0.5]
    found = [h for h in dict.fromkeys([*ids, *places, *numbered]) if not _are_census_regions(table[h]).all()]
    found.sort(key=lambda heading: bool(_STATE.fullmatch(_plain(heading))))
    if all(_STATE.fullmatch(_plain(heading)) for heading in found):
        found += [heading for heading in text[:2] if heading not in found]
    return found or headings[:1]


def _area_cells(table: pd.DataFrame, naming: list[str]) -> AreaCells:
    state = next((heading for heading in table.columns if _STATE.fullmatch(_plain(heading))), None)
    states = table[state].map(find_state).fillna("").astype("str") if state else ""

    def distinct(heading: str) -> int:
        return (table[heading] + "|" + states).nunique()

    # The column that tells the rows apart. A name need be unique only in its own state.
    best = max(naming, key=distinct)
    areas = table[best]
    is_nation = fold(areas).str.fullmatch(_NATION)
    fips = _as_states(areas)
    kept = (areas != "") & ~_are_census_regions(areas)
    if fips[kept & ~is_nation].notna().mean() >= _MOST:
        ids = fips.fillna(areas).mask(is_nation, "US")[kept]
        return AreaCells.of(ids, levels=pd.Series("state", ids.index).mask(is_nation, "nation"))
    others = [
        heading
        for heading in naming
        if heading not in (best, state) and not _CENSUS_ID.search(_plain(heading))
    ]
    return AreaCells.of(
        areas.mask(is_nation, "US"),
        names=table[max(others, key=distinct)] if others else "",
        states=states,
        levels=pd.Series("", table.index).mask(is_nation, "nation"),
    )


def _are_census_regions(column: pd.Series) -> pd.Series:
    return column.str.lower().isin(["northeast", "midwest", "south", "west"])


def _as_states(areas: pd.Series) -> pd.Series:
    """FIPS codes. Bare numbers count only under a heading that says so: regions are numbered 1, 2, 3 too."""
    heading = _plain(str(areas.name))
    if re.search("county|town|city|region|district|zip|tract", heading):
        return pd.Series(np.nan, areas.index, dtype="str")
    text = areas.str.replace(r"^04000(?:00)?US|(?<=\d)\.0$", "", regex=True)
    if not re.search("state|fips|geo", heading):
        text = text.mask(areas.str.fullmatch(r"[\d.]+"), "?")
    return text.map(lambda cell: STATE_FIPS.get(find_state(cell) or "")).astype("str")


def _with_limits(headings: list[str]) -> list[tuple[str, str | None, str | None]]:
    """Each column of figures with its lower and upper limits, which name it or follow it."""
    limits: dict[str, list[str | None]] = {}
    last: list[str | None] = [None, None]
    for heading in headings:
        words = _words(heading)
        side = next((at for at, marks in enumerate(_SIDES) if words & marks), None)
        owners = [h for h in limits if side is not None and words - _SIDES[side] - _UNIT_WORDS <= _words(h)]
        if side is not None and (owners or words & _INTERVAL_WORDS or words - _UNIT_WORDS <= _SIDES[side]):
            named = [h for h in limits if _words(h) - _UNIT_WORDS and _words(h) <= words]
            (limits[named[-1]] if named else last)[side] = heading
        else:
            last = limits[heading] = [None, None] if limits else last
    return [(heading, lower, upper) for heading, (lower, upper) in limits.items()]


def _measure(table: pd.DataFrame, headings: tuple[str, str | None, str | None]) -> Measure:
    heading = headings[0]
    kind = _likely_kind(table[heading])
    measure = read_measure(table, headings, heading, kind)
    # 0.18 could be 18% or 0.18%, so it is not set against our percentages unless the user says so.
    if kind == "percent" and are_fractions(measure) and not table[heading].str.contains("%").any():
        return replace(measure, kind="rate")
    return measure


def _likely_kind(column: pd.Series) -> Kind:
    heading, words = str(column.name), _words(str(column.name))
    is_percent = (
        column.str.contains("%").any()
        or "%" in heading
        or bool(words & {"pct", "percent", "percentage", "prevalence"})
    )
    is_rate = is_percent or bool(
        words & {*_UNIT_WORDS, "per", "score", "index", "ratio", "median", "mean", "average"}
    )
    if (
        not is_rate
        and column[~is_blank(column)].str.fullmatch(r"\d+(?:\.0+)?|\d{1,3}(?:[,\s.'’]\d{3})+").all()
    ):
        whole = figures(column, strict=False, whole=not column.str.contains(".", regex=False).all())
        if (np.nan_to_num(whole) % 1 == 0).all():
            return "count"
    if words & {"smi", "serious"} and words <= _SMI_WORDS:
        return "smi"
    return "percent" if is_percent else "rate"


def _likely_first(measure: Measure) -> tuple[bool, ...]:
    is_size = measure.kind == "count" and bool(_SIZE.search(_plain(measure.name)))
    has_limits = any(limit is not None for limit in measure.lower)
    mental = bool(re.search("mental|psych", measure.name, re.IGNORECASE))
    return measure.kind != "smi", is_size, not mental, not has_limits, measure.kind == "count"
