"""Choosing and applying cut points (sections 4.1.3 to 4.1.5 of the report)."""

import numpy as np
import pandas as pd

from smi_core.errors import InputError
from smi_core.surveys.models import CutPoint, Model

HYBRID = "hybrid"
# A published cut point is the probability of one pattern of answers, which it is meant to include.
# With the rounded coefficients that pattern can fall just short.
_ROUNDING = 5e-6
_TIED = 12  # decimals


def at_or_above(probability: pd.Series, cut: CutPoint) -> pd.Series:
    """1 or 0, and NaN where there is no probability."""
    slack = _ROUNDING if cut.rounded else 10.0**-_TIED
    return (probability >= cut.value - slack).astype(float).where(probability.notna())


def _closest_to(target: pd.Series, probability: pd.Series, weight: pd.Series) -> float:
    """The probability at which the weighted share at or above it is nearest the mean of `target`."""
    known = probability.notna() & target.notna() & (weight > 0)
    at_each = weight[known].groupby(probability[known].round(_TIED)).sum().sort_index(ascending=False)
    gap = (at_each.cumsum() / at_each.sum() - np.average(target[known], weights=weight[known])).abs()
    return float(gap.round(_TIED).idxmin())


def hybrid_cut(probability: pd.Series, weight: pd.Series) -> CutPoint:
    """Makes the rate as close as it can be to the mean probability."""
    return CutPoint(_closest_to(probability, probability, weight), "Hybrid, set on this file", rounded=False)


def balanced_cut(probability: pd.Series, clinical: pd.Series, weight: pd.Series) -> CutPoint:
    """Makes weighted false positives and false negatives as equal as they can be."""
    value = _closest_to(clinical, probability, weight)
    return CutPoint(value, "Balanced on this file's clinical results", rounded=False)


def choose_cut(
    model: Model, choice: str | float | None, probability: pd.Series, weight: pd.Series
) -> CutPoint:
    """`choice` is one of the model's cut points, "hybrid", a probability, or None for the default."""
    if choice is None:
        return next(iter(model.smi_cuts.values()))
    if choice == HYBRID:
        return hybrid_cut(probability, weight)
    if isinstance(choice, str) and choice in model.smi_cuts:
        return model.smi_cuts[choice]
    try:
        if 0 < float(choice) < 1:
            return CutPoint(float(choice), "Your own")
    except ValueError:
        pass
    raise InputError(
        f'"{choice}" is not a cut point of the {model.label}.',
        fix=f"Use {', '.join([*model.smi_cuts, HYBRID])}, or a probability between 0 and 1.",
    )
