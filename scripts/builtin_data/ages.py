"""Split each piece's adults by age and sex. Only 18-24, 25-64 and 65+ are observed for ZIP areas."""

import numpy as np
import pandas as pd

from scripts.builtin_data.regression import ShareModel, fit_shares
from smi_core.geography.former_counties import FORMERLY
from smi_core.predictors import AGE_BANDS

# Table B01001's lines for men. Women's are 24 further on.
LINES = {
    "under_18": [3, 4, 5, 6],
    "18_24": [7, 8, 9, 10],
    "25_29": [11],
    "30_34": [12],
    "35_44": [13, 14],
    "45_49": [15],
    "50_54": [16],
    "55_64": [17, 18, 19],
    "65_plus": [20, 21, 22, 23, 24, 25],
}
LINE_EDGES = [0, 5, 10, 15, 18, 20, 21, 22, 25, 30, 35, 40, 45, 50, 55, 60, 62, 65, 67, 70, 75, 80, 85, 95]
WORKING_AGES = ["25_29", "30_34", "35_44", "45_49", "50_54", "55_64"]
HUDSON_BANDS = {
    "age_18_29": ["18_24", "25_29"],
    "age_30_49": ["30_34", "35_44", "45_49"],
    "age_50_64": ["50_54", "55_64"],
    "age_65_plus": ["65_plus"],
}
FEDERAL_BANDS = {band: [band] for band in AGE_BANDS} | {
    "25_34": ["25_29", "30_34"],
    "45_54": ["45_49", "50_54"],
}
PRIOR_PEOPLE = 200  # added to each county at its state's mix, so that a tiny county has no empty cell
SMALLEST_TRACT = 1000
RAKING_ROUNDS = 20


def age_shares(pieces: pd.DataFrame, areas: pd.DataFrame, tracts: pd.DataFrame) -> pd.DataFrame:
    """Each piece's shares of adults in Hudson's four age bands, and in the federal sex and age cells.

    `areas` has the observed ages of each piece's ZIP area, on the same index as `pieces`.
    """
    men, women = _bands(tracts, 0), _bands(tracts, 24)
    older_county = _older_county(pieces, areas)
    county_men, county_all = _by_county(men, men + women), _by_county(men + women, men + women)

    working = (1 - areas[["pct_under_18", "pct_age_18_to_24", "pct_65_plus"]].sum(axis=1)).clip(lower=0)
    split = _fit_working_ages(tracts, men + women).predict(_inputs(areas))
    target = _shares(county_all.loc[older_county, WORKING_AGES].set_axis(pieces.index))
    weight = working * pieces["population"] + 1e-9
    for _ in range(RAKING_ROUNDS):
        now = _shares(split.mul(weight, axis=0).groupby(older_county).transform("sum"))
        split = _shares(split * target / now)

    observed = {"18_24": areas["pct_age_18_to_24"], "65_plus": areas["pct_65_plus"]}
    people = _shares(split.mul(working + 1e-9, axis=0).assign(**observed))
    male = (county_men / county_all).loc[older_county, people.columns].set_axis(pieces.index)
    columns = {band: people[parts].sum(axis=1) for band, parts in HUDSON_BANDS.items()}
    for sex, cells in (("male", people * male), ("female", people * (1 - male))):
        columns |= {f"{sex}_{band}": cells[parts].sum(axis=1) for band, parts in FEDERAL_BANDS.items()}
    return pd.DataFrame(columns)


def _shares(counts: pd.DataFrame) -> pd.DataFrame:
    return counts.div(counts.sum(axis=1), axis=0)


def _bands(tracts: pd.DataFrame, offset: int) -> pd.DataFrame:
    return pd.DataFrame({band: tracts[np.add(lines, offset)].sum(axis=1) for band, lines in LINES.items()})


def _by_county(counts: pd.DataFrame, everyone: pd.DataFrame) -> pd.DataFrame:
    counties = counts.groupby(counts.index.str[:5]).sum()
    states = counties.index.str[:2]
    state_people = everyone.sum(axis=1).groupby(everyone.index.str[:2]).sum().loc[states].to_numpy()
    return counties + PRIOR_PEOPLE * counties.groupby(states).transform("sum").div(state_people, axis=0)


def _older_county(pieces: pd.DataFrame, areas: pd.DataFrame) -> pd.Series:
    """The county as the 2015-2019 table knew it. The ZIP data still names Connecticut's old counties."""
    split_since = {county: former for county, former in FORMERLY.items() if former == "02261"}
    return pieces["county"].replace(split_since).mask(areas["state"] == "CT", areas["county_fips"])


def _inputs(areas: pd.DataFrame) -> pd.DataFrame:
    children, young, old = areas["pct_under_18"], areas["pct_age_18_to_24"], areas["pct_65_plus"]
    working = (1 - children - young - old).clip(lower=0.01)
    # How many more of those aged 25-64 lie below the median age than an even spread would put there.
    below_median = ((0.5 - children - young) / working).clip(0, 1)
    tilt = below_median - ((areas["median_age"] - 25) / 40).clip(0, 1)
    return pd.DataFrame(
        {
            "children": np.log((children + 0.02) / (working + 0.02)),
            "young": np.log((young + 0.02) / (working + 0.02)),
            "old": np.log((old + 0.02) / (working + 0.02)),
            "tilt": tilt.fillna(0),
        }
    )


def _fit_working_ages(tracts: pd.DataFrame, bands: pd.DataFrame) -> ShareModel:
    large = tracts[1] >= SMALLEST_TRACT
    tracts, bands = tracts[large], bands[large]
    by_line = tracts.loc[:, 3:25].to_numpy() + tracts.loc[:, 27:49].to_numpy()
    below = np.pad(by_line.cumsum(axis=1), ((0, 0), (1, 0)))
    shares = _shares(bands)
    observed = pd.DataFrame(
        {
            "pct_under_18": shares["under_18"],
            "pct_age_18_to_24": shares["18_24"],
            "pct_65_plus": shares["65_plus"],
            "median_age": [np.interp(row[-1] / 2, row, LINE_EDGES) for row in below],
        }
    )
    return fit_shares(_inputs(observed), bands[WORKING_AGES])
