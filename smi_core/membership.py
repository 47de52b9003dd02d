"""`isin` for long lists of ids."""

from collections.abc import Set

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def among(values: pd.Series | pd.Index, others: pd.Series | pd.Index | Set[str]) -> NDArray[np.bool_]:
    """On text, pandas' own `isin` converts `others` one by one, which takes a second for 60,000 of them."""
    known = pd.Index(list(others) if isinstance(others, Set) else others, dtype="str")
    return (known if known.is_unique else known.unique()).get_indexer(values) >= 0
