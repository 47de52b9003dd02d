"""Survey statistics written out from their formulas (Lohr, Sampling, chapters 9 and 11), without `svy`."""

import numpy as np
import pandas as pd


def variance_of_total(contributions, stratum, psu):
    """With-replacement variance between units. A lone unit is compared with the overall mean, which is 0."""
    totals = pd.DataFrame(contributions).groupby([np.asarray(stratum), np.asarray(psu)]).sum()
    variance = 0
    for _, units in totals.groupby(level=0):
        count, values = len(units), units.to_numpy()
        spread = values - values.mean(axis=0) if count > 1 else values
        variance = variance + spread.T @ spread * (count / (count - 1) if count > 1 else 1)
    return variance


def domain_mean(y, weight, inside):
    """The mean, and each row's linearized contribution to it."""
    weight, y = np.where(inside, weight, 0), np.where(inside, y, 0)
    mean = (weight * y).sum() / weight.sum()
    return mean, weight * (y - mean) / weight.sum()


def logistic(y, columns, weight):
    """Newton's method. Gives the coefficients, and each row's linearized contribution to them."""
    x = np.column_stack([np.ones(len(y)), *columns])
    beta = np.zeros(x.shape[1])
    for _ in range(25):
        p = 1 / (1 + np.exp(-x @ beta))
        inverse = np.linalg.inv(x.T @ (x * (weight * p * (1 - p))[:, None]))
        scores = x * (weight * (y - p))[:, None]
        beta = beta + inverse @ scores.sum(axis=0)
    return beta, scores @ inverse


def k2da(table):
    logit = (
        -2.7108537
        + 0.1093374 * np.maximum(table["k6_month"] - 7, 0)
        + 1.5438971 * table["depression"]
        + 0.7763546 * table["anxiety"]
    )
    return (1 / (1 + np.exp(-logit))).to_numpy(dtype=float)
