"""Which column of a plain table names its areas."""

import re

import numpy as np
import pandas as pd

from smi_core.geography.search import fold
from smi_core.geography.states import STATE_FIPS, find_state
from smi_core.validation.cells import UNIT_WORDS, heading_words, plain_heading
from smi_core.validation.indicator import AreaCells

_MOST = 0.8
_CENSUS_ID = re.compile(r"\b(?:geo ?id\d*|fips|zips?|zipcode|zcta\d*|tract|cbsa|location id|postal code)\b")
_PLACE = re.compile(
    r"\b(?:area|name|county|parish|town|city|municipality|place|region|district|location|geography|state)\b"
)
_STATE = re.compile(r"(?:state|st)(?: ?(?:name|abbr\w*|code|postal|fips|desc))?")
_NATION = r"(?:total )?(?:us|usa|united states)(?: total)?|nation(?:al)?|0100000us"


def naming_columns(table: pd.DataFrame, numeric: list[str]) -> list[str]:
    """The columns that could name the areas: census ids, then names, then states."""
    headings = list(table.columns)

    def is_figure(heading: str) -> bool:  # such as "County rate" or "ZIP admissions per 1,000"
        return heading in numeric and (bool(heading_words(heading) & {*UNIT_WORDS, "per"}) or "%" in heading)

    ids = [h for h in headings if _CENSUS_ID.search(plain_heading(h)) and not is_figure(h)]
    places = [h for h in headings if _PLACE.search(plain_heading(h)) and h not in numeric]
    numbered = [
        h for h in numeric if _PLACE.fullmatch(plain_heading(h).removesuffix(" code").removesuffix(" id"))
    ]
    text = [h for h in headings if h not in numeric and (table[h] != "").mean() > 0.5]
    found = [h for h in dict.fromkeys([*ids, *places, *numbered]) if not are_census_regions(table[h]).all()]
    found.sort(key=lambda heading: bool(_STATE.fullmatch(plain_heading(heading))))
    if all(_STATE.fullmatch(plain_heading(heading)) for heading in found):
        found += [heading for heading in text[:2] if heading not in found]
    return found or headings[:1]


def area_cells(table: pd.DataFrame, naming: list[str]) -> AreaCells:
    state = next((heading for heading in table.columns if _STATE.fullmatch(plain_heading(heading))), None)
    states = table[state].map(find_state).fillna("").astype("str") if state else ""

    def distinct(heading: str) -> int:
        return (table[heading] + "|" + states).nunique()

    # The column that tells the rows apart. A name need be unique only in its own state.
    best = max(naming, key=distinct)
    areas = table[best]
    is_nation = fold(areas).str.fullmatch(_NATION)
    fips = _as_states(areas)
    kept = (areas != "") & ~are_census_regions(areas)
    if fips[kept & ~is_nation].notna().mean() >= _MOST:
        ids = fips.fillna(areas).mask(is_nation, "US")[kept]
        return AreaCells.of(ids, levels=pd.Series("state", ids.index).mask(is_nation, "nation"))
    others = [
        heading
        for heading in naming
        if heading not in (best, state) and not _CENSUS_ID.search(plain_heading(heading))
    ]
    return AreaCells.of(
        areas.mask(is_nation, "US"),
        names=table[max(others, key=distinct)] if others else "",
        states=states,
        levels=pd.Series("", table.index).mask(is_nation, "nation"),
    )


def are_census_regions(column: pd.Series) -> pd.Series:
    return column.str.lower().isin(["northeast", "midwest", "south", "west"])


def _as_states(areas: pd.Series) -> pd.Series:
    """FIPS codes. Bare numbers count only under a heading that says so: regions are numbered 1, 2, 3 too."""
    heading = plain_heading(str(areas.name))
    if re.search("county|town|city|region|district|zip|tract", heading):
        return pd.Series(np.nan, areas.index, dtype="str")
    text = areas.str.replace(r"^04000(?:00)?US|(?<=\d)\.0$", "", regex=True)
    if not re.search("state|fips|geo", heading):
        text = text.mask(areas.str.fullmatch(r"[\d.]+"), "?")
    return text.map(lambda cell: STATE_FIPS.get(find_state(cell) or "")).astype("str")
