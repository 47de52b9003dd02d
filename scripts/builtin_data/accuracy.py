"""Measure the fill against full census tables that it was not fitted on."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import logit

from scripts.builtin_data import fill
from smi_core import Profiles, Settings, estimate, load_builtin, read_census
from smi_core.models.flags import SMALL_POPULATION

FOLDS = 10
STATES = Path("data/census/acs1-2018-states-detailed")
HAWAII = Path("data/census/acs5-2022-hawaii-xlsx")

Errors = dict[str, float]


def tracts_left_out(tracts: Profiles, observed: pd.DataFrame) -> Errors:
    """Fill each tenth of the tracts from a fit on the rest. Near ids, often neighbours, go together.

    Ages stay as published, since data profiles do not have the bands that the fill estimates.
    """
    year = tracts.source.year
    assert year is not None
    in_order = tracts.rows.loc[observed.index, "geoid"].sort_values().index
    parts = []
    for fold in np.array_split(in_order.to_numpy(), FOLDS):
        models = fill.fit(observed, tracts.rows.loc[observed.index.drop(fold)], year)
        parts.append(fill.fill(observed, models, year).loc[fold])
    full = tracts.rows.loc[in_order]

    def rates(rows: pd.DataFrame) -> pd.Series:
        return _rates(replace(tracts, rows=rows.reset_index(drop=True), margins=None), "tract")

    return _compare(rates(full.assign(**pd.concat(parts))), rates(full))


def against_full_tables(folder: Path, level: str) -> Errors:
    """The finished built-in data against the same areas' own tables."""
    return _compare(_rates(load_builtin(), level), _rates(read_census([folder]), level))


def _rates(profiles: Profiles, level: str) -> pd.Series:
    table = estimate(profiles, Settings(anchor=None)).table(level)
    return table[table["population"] >= SMALL_POPULATION].set_index("geoid")["rate_pct"]


def _compare(filled: pd.Series, full: pd.Series) -> Errors:
    filled = filled.loc[full.index]
    points, logits = filled - full, logit(filled / 100) - logit(full / 100)
    return {
        "areas": len(full),
        "correlation": round(float(filled.corr(full)), 3),
        "mean_error_points": round(float(points.abs().mean()), 3),
        "bias_points": round(float(points.mean()), 3),
        "logit_rms": round(float(np.sqrt((logits**2).mean())), 4),
    }
