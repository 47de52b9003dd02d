"""The logit scale."""

import numpy as np
from numpy.typing import ArrayLike

from smi_core.profiles import Floats

Z_95 = 1.959964


def logit(rate: ArrayLike) -> Floats:
    rate = np.asarray(rate, dtype=float)
    return np.log(rate / (1 - rate))


def expit(value: ArrayLike) -> Floats:
    return 1 / (1 + np.exp(-np.asarray(value, dtype=float)))


def solve_shift(logits: Floats, weights: Floats, target: float) -> float:
    """The one shift that makes the weighted mean rate equal `target`."""
    goal = float(logit(target))
    shift = goal - float(np.average(logits, weights=weights))
    # Newton's method on the logit of the mean, which is close to linear in the shift.
    for _ in range(50):
        rates = expit(logits + shift)
        mean = np.average(rates, weights=weights)
        slope = np.average(rates * (1 - rates), weights=weights) / (mean * (1 - mean))
        step = float((goal - logit(mean)) / slope)
        shift += step
        if abs(step) < 1e-12:
            break
    return shift
