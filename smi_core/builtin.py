"""The built-in profiles: every ZIP area of the 50 states, DC and Puerto Rico, cut at county lines.

data/README.md says which shares are observed and which are filled in.
"""

import json
from functools import cache

import pandas as pd

from smi_core.geography import gazetteer
from smi_core.predictors import PREDICTORS, SEX_AGE
from smi_core.profiles import Profiles, Source
from smi_core.resources import DATA_DIR

YEAR, SPAN = 2022, 5
PIECES_FILE = DATA_DIR / "pieces.parquet"
FILL_FILE = DATA_DIR / "fill.json"

_NOTES = (
    "Marital status, occupation, unemployment and the finer bands of age, income and education "
    "are filled in from each ZIP area's observed figures.",
)


@cache
def load_builtin() -> Profiles:
    """One row per piece of a ZIP area in a county. The result is shared: copy its rows to change them."""
    stored = pd.read_parquet(PIECES_FILE)
    zips, counties = gazetteer.zips(), gazetteer.counties()
    areas = zips[["state", "town", "town_name"]].loc[stored["zip"]].reset_index()
    ids = {
        "geoid": stored["zip"] + "-" + stored["county"],
        "name": stored["zip"],
        "level": "piece",
        "county": stored["county"],
        **areas,
    }
    numbers = {
        column: stored[column].to_numpy(float) for column in ("population", "adults", "group_quarters")
    }
    numbers["metro"] = counties["metro"].loc[stored["county"]].to_numpy(float)
    # The file holds shares, which pack far smaller than counts.
    for columns in (*(predictor.columns for predictor in PREDICTORS.values()), SEX_AGE):
        shares = stored[columns].to_numpy(float).T
        numbers.update(zip(columns, shares * (numbers["adults"] / shares.sum(axis=0)), strict=True))
    source = Source(
        kind="built-in",
        label=f"ACS {YEAR - SPAN + 1}-{YEAR}",
        year=YEAR,
        span=SPAN,
        town_kind="postal",
        fill_error=json.loads(FILL_FILE.read_text(encoding="utf-8"))["fill_error"],
        notes=_NOTES,
    )
    return Profiles(pd.DataFrame(ids | numbers), source)
