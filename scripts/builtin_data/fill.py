"""Complete the observed figures of an area into the shares of six predictors (age has its own module).

An observed share is never changed: regression only divides it, or fills a predictor with nothing observed.
Areas have the ZIP data's column names.
"""

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from scripts.builtin_data.regression import ShareModel, fit_shares
from smi_core.census.income import CUTS_1999, price_ratio
from smi_core.predictors import PREDICTORS

LOW_INCOME, HIGH_INCOME = 25_000, 200_000  # the observed tails, in the data's own dollars

_AGE = ["children", "young", "old"]
_STANDING = ["degrees", "participation", "low_income", "median_income"]

# Name -> the categories that one regression divides, and its inputs.
SPLITS = {
    "marital": (PREDICTORS["marital"].columns, [*_AGE, *_STANDING, "household_size", "black", "hispanic"]),
    "labor_force": (["employed", "unemployed"], [*_AGE, *_STANDING, "black"]),
    "no_degree": (["no_diploma", "high_school", "some_college"], [*_AGE, *_STANDING, "black", "hispanic"]),
    "degree": (["bachelor", "graduate"], [*_AGE, *_STANDING]),
    "occupation": (PREDICTORS["occupation"].columns, [*_AGE, *_STANDING]),
}

# Null where an area has no households, nobody aged 25 or over, or too few answers for a median.
_SOMETIMES_NULL = ["pct_under_25k", "pct_over_200k", "pct_bachelors_or_higher", "avg_household_size"]


def borrow_nulls(areas: pd.DataFrame, county: pd.Series) -> pd.DataFrame:
    """Give an area its county's average for each figure it lacks. A null median is left to `fill`."""
    figures = areas[_SOMETIMES_NULL]
    weights = figures.notna().mul(areas["population"], axis=0)
    for group in (county, areas["state"]):
        totals = (figures * weights).groupby(group).transform("sum")
        figures = figures.fillna(totals / weights.groupby(group).transform("sum"))
    return areas.assign(**figures)


def fit(areas: pd.DataFrame, counts: pd.DataFrame, year: int) -> dict[str, ShareModel]:
    """Fit on areas whose full category counts are known. `year` is that of their dollars."""
    inputs = _inputs(areas, year)
    return {name: fit_shares(inputs[used], counts[columns]) for name, (columns, used) in SPLITS.items()}


def fill(areas: pd.DataFrame, models: dict[str, ShareModel], year: int) -> pd.DataFrame:
    inputs = _inputs(areas, year)
    split = {name: model.predict(inputs) for name, model in models.items()}
    participation, degrees = areas["pct_employed"], areas["pct_bachelors_or_higher"]
    return pd.concat(
        [
            _race(areas),
            split["marital"],
            split["labor_force"].mul(participation, axis=0).assign(not_in_labor_force=1 - participation),
            _income(areas, year),
            split["no_degree"].mul(1 - degrees, axis=0),
            split["degree"].mul(degrees, axis=0),
            split["occupation"],
        ],
        axis=1,
    )


def _race(areas: pd.DataFrame) -> pd.DataFrame:
    """The source's White, Black and Asian shares already leave out Hispanic people (table B03002)."""
    named = pd.DataFrame({race: areas[f"pct_{race}"] for race in ("white", "black", "asian", "hispanic")})
    return named.assign(other_race=(1 - named.sum(axis=1)).clip(lower=0))


def _income_curve(areas: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Three observed points of each area's income distribution: log dollars, and logit of the share below.

    Incomes are close to log-logistic, which makes the curve nearly straight between such points.
    """
    half_household = 0.5 / (areas["households"].clip(lower=100) + 1)  # keeps an empty tail finite
    low = logit(areas["pct_under_25k"].clip(half_household, 1 - 2 * half_household)).to_numpy()
    high = logit((1 - areas["pct_over_200k"]).clip(2 * half_household, 1 - half_household)).to_numpy()
    high = np.maximum(high, low + 0.01)
    median = areas["median_household_income"].to_numpy()
    usable = (median > LOW_INCOME) & (median < HIGH_INCOME) & (low < 0) & (high > 0)
    middle = np.where(usable, median, np.sqrt(LOW_INCOME * HIGH_INCOME))
    dollars = np.column_stack([np.full(len(areas), LOW_INCOME), middle, np.full(len(areas), HIGH_INCOME)])
    return np.log(dollars), np.column_stack([low, np.where(usable, 0, (low + high) / 2), high])


def _income(areas: pd.DataFrame, year: int) -> pd.DataFrame:
    cuts = np.log(np.array(CUTS_1999) * price_ratio(year))
    below = expit([np.interp(cuts, *curve) for curve in zip(*_income_curve(areas), strict=True)])
    shares = np.diff(below, prepend=0, append=1, axis=1)
    return pd.DataFrame(shares, index=areas.index, columns=PREDICTORS["income"].columns)


def _inputs(areas: pd.DataFrame, year: int) -> pd.DataFrame:
    adults = (1 - areas["pct_under_18"]).clip(lower=0.01)
    implied = [np.interp(0, logits, dollars) for dollars, logits in zip(*_income_curve(areas), strict=True)]
    median = np.log(areas["median_household_income"]).fillna(pd.Series(implied, index=areas.index))
    return pd.DataFrame(
        {
            "children": areas["pct_under_18"],
            "young": areas["pct_age_18_to_24"] / adults,
            "old": areas["pct_65_plus"] / adults,
            "degrees": areas["pct_bachelors_or_higher"],
            "participation": areas["pct_employed"],
            "low_income": _income(areas, year)["income_under_15k"],
            "median_income": median - np.log(price_ratio(year)),
            "household_size": areas["avg_household_size"],
            "black": areas["pct_black"],
            "hispanic": areas["pct_hispanic"],
        }
    )
