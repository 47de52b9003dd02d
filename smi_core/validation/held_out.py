"""A calibrated estimate for each surveyed area, from a fit that has not seen that area's own survey rate."""

from dataclasses import replace

import pandas as pd

from smi_core.errors import InputError
from smi_core.models.calibration import FEWEST_AREAS
from smi_core.models.result import Estimate
from smi_core.models.run import estimate

FIGURES = ["rate_pct", "lower_pct", "upper_pct"]


def held_out(calibrated: Estimate, keys: pd.Index, groups: int) -> pd.DataFrame:
    """`FIGURES` for some surveyed areas. They are dealt into `groups`, and each group is left out in turn."""
    calibration, index = calibrated.settings.calibration, calibrated.index
    assert calibration is not None
    spare = sum(all(map(index.is_whole, rate.keys)) for rate in calibration.rates) - FEWEST_AREAS
    if spare < 1:
        raise InputError(
            "The estimate is calibrated to these same figures, which are too few to leave any out as a test.",
            where=calibration.label,
            fix="Choose another anchor to test the model itself.",
        )
    groups = min(max(groups, -(-len(keys) // spare)), len(keys))
    parts = {rate.area: rate.parts for rate in calibration.rates}
    tables = []
    for left_out in (keys[start::groups] for start in range(groups)):
        rest = replace(calibration, rates=tuple(r for r in calibration.rates if r.area not in left_out))
        refit = estimate(calibrated.profiles, replace(calibrated.settings, calibration=rest))
        if regions := {key.partition(":")[2]: parts[key] for key in left_out if parts[key]}:
            refit = refit.with_regions(regions)
        tables.append(refit.areas(left_out)[FIGURES])
    return pd.concat(tables).loc[keys]
