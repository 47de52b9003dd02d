"""Rates, means and differences that are fit to show. A suppressed figure never leaves this module."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import expit, logit, stdtr, stdtrit

from smi_core.surveys.design import Means
from smi_core.surveys.suppression import mean_suppressed, rate_suppressed

DIFFERENCE_COLUMNS = [
    "group",
    "other_group",
    "difference_pct",
    "se_pct",
    "lower_pct",
    "upper_pct",
    "p_value",
    "adjusted_p_value",
]


def rate_table(means: Means) -> pd.DataFrame:
    """By group. Intervals are symmetric on the logit scale, with the design's degrees of freedom."""
    table = means.table
    reasons = pd.Series(map(rate_suppressed, table["mean"], table["se"], table["respondents"]), table.index)
    rate, se = table["mean"].where(reasons == ""), table["se"].where(reasons == "")
    margin = stdtrit(table["df"], 0.975) * se / (rate * (1 - rate))
    lower, upper = expit(logit(rate) - margin), expit(logit(rate) + margin)
    return table[["respondents", "population"]].assign(
        rate_pct=100 * rate,
        se_pct=100 * se,
        lower_pct=100 * lower,
        upper_pct=100 * upper,
        count=rate * table["population"],
        count_lower=lower * table["population"],
        count_upper=upper * table["population"],
        suppressed=reasons,
    )


def mean_table(means: Means) -> pd.DataFrame:
    table = means.table
    reasons = pd.Series(map(mean_suppressed, table["mean"], table["se"], table["respondents"]), table.index)
    mean = table["mean"].where(reasons == "")
    margin = stdtrit(table["df"], 0.975) * table["se"]
    return table[["respondents"]].assign(
        mean=mean, lower=(mean - margin).clip(lower=0), upper=mean + margin, suppressed=reasons
    )


def difference_table(means: Means) -> pd.DataFrame:
    """A t test for each pair of groups that can be shown, allowing for the sampling units they share."""
    shown = means.table[rate_table(means)["suppressed"] == ""]
    covariance = means.covariance
    rows = []
    for one, other in combinations(shown.index, 2):
        gap = shown.at[one, "mean"] - shown.at[other, "mean"]
        variance = covariance.at[one, one] + covariance.at[other, other] - 2 * covariance.at[one, other]
        se = np.sqrt(variance) if variance > 0 else np.nan
        df = min(shown.at[one, "df"], shown.at[other, "df"])
        margin = stdtrit(df, 0.975) * se
        figures = 100 * np.array([gap, se, gap - margin, gap + margin])
        rows.append((one, other, *figures, 2 * stdtr(df, -abs(gap / se)), np.nan))
    table = pd.DataFrame(rows, columns=DIFFERENCE_COLUMNS)
    return table.assign(adjusted_p_value=holm(table["p_value"].astype(float)))


def holm(p_values: pd.Series) -> pd.Series:
    """Among many pairs, some differ by chance. Holm's adjustment allows for that."""
    ordered = p_values.sort_values()
    return (ordered * np.arange(len(ordered), 0, -1)).cummax().clip(upper=1).reindex(p_values.index)
