"""Bexar County's tracts (ACS 2017-2021), for which both the observed and the filled shares are known."""

from pathlib import Path

import pandas as pd

from smi_core.predictors import PREDICTORS
from smi_core.profiles import Profiles

FOLDER = Path("data/census/acs5-2021-bexar-tracts")
NATION = Path("data/census/acs1-2022-us-displayed")
SMALLEST_TRACT = 1000
MOST_GROUP_QUARTERS = 0.2  # the model's rate is not used beyond this


def observed_figures(folder: Path, tracts: Profiles) -> pd.DataFrame:
    """For each tract fit to learn from, only what the ZIP data would say of it, on the profiles' index."""
    cells = pd.concat([_estimates(path) for path in sorted(folder.glob("*-Data.csv"))], axis=1)
    cells = cells.loc[tracts.rows["geoid"]].set_axis(tracts.rows.index)

    def share(table: str, lines: list[int], total: int) -> pd.Series:
        return sum(cells[f"{table}_{line:04}E"] for line in lines) / cells[f"{table}_{total:04}E"]

    figures = pd.DataFrame(
        {
            "region": "Bexar",
            "population": cells["DP05_0001E"],
            "households": cells["DP03_0051E"],
            "avg_household_size": cells["DP02_0016E"],
            "median_household_income": cells["DP03_0062E"],
            "pct_under_18": share("DP05", [19], 1),
            "pct_age_18_to_24": share("DP05", [21], 1) - share("DP05", list(range(10, 18)), 1),
            "pct_65_plus": share("DP05", [24], 1),
            "pct_white": share("DP05", [77], 70),
            "pct_black": share("DP05", [78], 70),
            "pct_asian": share("DP05", [80], 70),
            "pct_hispanic": share("DP05", [71], 70),
            "pct_employed": share("DP03", [2], 1),
            "pct_under_25k": share("DP03", [52, 53, 54], 51),
            "pct_over_200k": share("DP03", [61], 51),
            "pct_bachelors_or_higher": share("DP02", [68], 59),
        }
    )
    group_quarters = 1 - cells["DP02_0018E"] / figures["population"]
    return figures[(figures["population"] >= SMALLEST_TRACT) & (group_quarters < MOST_GROUP_QUARTERS)]


def _estimates(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, skiprows=[1], dtype=str, index_col="GEO_ID").filter(regex=r"_\d{4}E$")
    return table.apply(pd.to_numeric, errors="coerce").rename(index=lambda geo_id: geo_id.partition("US")[2])


def margin_scales(tracts: Profiles, rows: pd.Index) -> dict[str, float]:
    """For each category, the k in: 90% margin of error = k x sqrt(count), with counts scaled to adults."""
    assert tracts.margins is not None
    scales: dict[str, float] = {}
    for predictor in PREDICTORS.values():
        counts, margins = (table.loc[rows, predictor.columns] for table in (tracts.rows, tracts.margins))
        to_adults = tracts.rows.loc[rows, "adults"] / counts.sum(axis=1)
        squared = (margins.mul(to_adults, axis=0) ** 2).sum() / (counts.mul(to_adults, axis=0) + 1).sum()
        scales.update(zip(predictor.columns, (squared**0.5).round(2), strict=True))
    return scales
