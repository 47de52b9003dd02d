"""The statistics of agreement between two columns of figures."""

import math
from dataclasses import dataclass

import numpy as np

from smi_core.models.logit import Z_95
from smi_core.profiles import Floats

FEWEST_AREAS = 5


@dataclass(frozen=True)
class Correlation:
    """Pearson's r, with a 95% interval from Fisher's z, and the least-squares line of y on x."""

    r: float
    lower: float
    upper: float
    slope: float
    intercept: float

    @property
    def is_clear(self) -> bool:
        return self.lower > 0 or self.upper < 0


@dataclass(frozen=True)
class Gaps:
    """Of one column less another, in their own units."""

    mean: float
    median: float
    mean_size: float  # ignoring the sign
    median_size: float


def correlate(x: Floats, y: Floats, means_removed: int = 1) -> Correlation | None:
    """None for too few areas, or where either column is the same everywhere, as a flat rate is."""
    freedom = len(x) - means_removed - 2
    if len(x) - means_removed + 1 < FEWEST_AREAS or not (_varies(x) and _varies(y)):
        return None
    r = float(np.corrcoef(x, y)[0, 1])
    z, margin = math.atanh(min(max(r, -1 + 1e-15), 1 - 1e-15)), Z_95 / math.sqrt(freedom)
    slope = r * float(y.std() / x.std())
    return Correlation(
        r, math.tanh(z - margin), math.tanh(z + margin), slope, float(y.mean() - slope * x.mean())
    )


def gaps(ours: Floats | float, theirs: Floats) -> Gaps:
    gap = ours - theirs
    return Gaps(
        *(float(average(values)) for values in (gap, np.abs(gap)) for average in (np.mean, np.median))
    )


def _varies(values: Floats) -> bool:
    """Sums leave rounding noise in a flat rate, which must not be correlated with anything."""
    return bool(np.ptp(values) > 1e-9 * max(1, np.abs(values).max()))
