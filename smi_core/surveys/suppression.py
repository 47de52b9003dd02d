"""When a figure is too imprecise to show: the NSDUH rules, from Table A.1 of the report."""

import math

FEWEST_PEOPLE = 100
_FEWEST_EFFECTIVE = 68
_NEAR_NONE = 0.00005
_MOST_LOG_RSE = 0.175
_FEWEST_FOR_MEAN, _MOST_RSE = 10, 0.5

# The reasons say nothing of the hidden value.
_IMPRECISE = "too imprecise"
SUPPRESSION_NOTE = (
    "By the NSDUH rules, a rate is suppressed if it rests on fewer than 100 people or is too imprecise."
)


def rate_suppressed(rate: float, se: float, people: int) -> str:
    """Why a proportion must be hidden, or "" if it may be shown."""
    if people < FEWEST_PEOPLE:
        return f"fewer than {FEWEST_PEOPLE} people"
    rarer = min(rate, 1 - rate)
    if not (rarer >= _NEAR_NONE and se > 0):  # also where either is NaN
        return _IMPRECISE
    if se / rarer / -math.log(rarer) > _MOST_LOG_RSE or rate * (1 - rate) / se**2 < _FEWEST_EFFECTIVE:
        return _IMPRECISE
    return ""


def mean_suppressed(mean: float, se: float, people: int) -> str:
    if people < _FEWEST_FOR_MEAN:
        return f"fewer than {_FEWEST_FOR_MEAN} people"
    return "" if 0 < se <= _MOST_RSE * abs(mean) else _IMPRECISE
