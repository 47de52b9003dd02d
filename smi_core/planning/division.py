"""Divide whole cents in proportion, within limits. Whole-number arithmetic keeps every total exact."""

from collections.abc import Mapping

import numpy as np

from smi_core.profiles import Floats


def divide(
    cents: int, weights: Mapping[str, int], base: Mapping[str, int], limits: Mapping[str, tuple[int, int]]
) -> dict[str, int]:
    """Each gets its base plus the same multiple of its weight, or else the limit that this would break.

    The limits must allow the total. Leftover cents go to the largest remainders, and ties to the first key
    in alphabetical order, so the order of the areas never matters.

    >>> divide(100, dict(c=1, b=1, a=1), dict(a=0, b=0, c=0), dict(a=(0, 100), b=(0, 100), c=(0, 25)))
    {'c': 25, 'b': 37, 'a': 38}
    """
    amounts = {key: max(base[key], limits[key][0]) for key in weights if not weights[key]}
    while free := [key for key in weights if key not in amounts]:
        pool = cents - sum(amounts.values()) - sum(base[key] for key in free)
        total = sum(weights[key] for key in free)
        exact = {key: base[key] * total + pool * weights[key] for key in free}  # in cents times `total`
        over = {key: gap for key in free if (gap := exact[key] - limits[key][1] * total) > 0}
        under = {key: gap for key in free if (gap := limits[key][0] * total - exact[key]) > 0}
        # Whichever side breaks its limits by more is sure to stay at them (Bitran and Hax's rule).
        if sum(over.values()) > sum(under.values()):
            amounts |= {key: limits[key][1] for key in over}
        elif under:
            amounts |= {key: limits[key][0] for key in under}
        else:
            amounts |= {key: exact[key] // total for key in free}
            by_remainder = sorted(free, key=lambda key: (-(exact[key] % total), key))
            for key in by_remainder[: cents - sum(amounts.values())]:
                amounts[key] += 1
    return {key: amounts[key] for key in weights}


def amounts_if_moved(
    cents: int, shares: Floats, moved: Floats, base: Floats, low: Floats, high: Floats
) -> Floats:
    """What each area would get if its share alone were `moved`, the others keeping their proportions."""
    weighted = shares > 0
    # The total paid out is piecewise linear in the multiple, with a corner wherever a limit starts to bind.
    corners = np.concatenate([((limit - base)[weighted] / shares[weighted]) for limit in (low, high)])
    order = np.argsort(corners)
    slopes = np.concatenate([shares[weighted], -shares[weighted]])[order].cumsum()
    corners = corners[order]
    paid = low.sum() + np.append(0, (slopes[:-1] * np.diff(corners)).cumsum())

    least, most = low.astype(float), high.astype(float)
    for _ in range(60):
        amount = (least + most) / 2
        own_multiple = (amount - base) / np.maximum(moved, 1e-15)
        multiple = own_multiple * (1 - moved) / np.maximum(1 - shares, 1e-15)
        to_others = np.interp(multiple, corners, paid) - (base + multiple * shares).clip(low, high)
        too_much = amount + to_others > cents
        least, most = np.where(too_much, least, amount), np.where(too_much, amount, most)
    return least
