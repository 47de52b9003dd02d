"""Weighted sums of census lines, and their margins of error."""

from collections.abc import Mapping
from typing import TypeVar

import numpy as np

from smi_core.profiles import Floats

Line = TypeVar("Line")


def weighted_sum(terms: Mapping[Line, float], estimates: Mapping[Line, Floats]) -> Floats:
    return np.asarray(sum(weight * estimates[line] for line, weight in terms.items()))


def margin_of_sum(
    terms: Mapping[Line, float], estimates: Mapping[Line, Floats], margins: Mapping[Line, Floats]
) -> Floats:
    """The Bureau's rule: the root of summed squares, in which zero cells count once, by their largest margin.

    NaN where a margin is missing.
    """
    size = len(next(iter(estimates.values())))
    squares, largest_zero = np.zeros(size), np.zeros(size)
    for line, weight in terms.items():
        square = (weight * margins.get(line, np.nan)) ** 2
        is_zero = estimates.get(line, np.nan) == 0
        squares += square * np.logical_not(is_zero)
        largest_zero = np.maximum(largest_zero, square * is_zero)
    return np.sqrt(squares + largest_zero)
