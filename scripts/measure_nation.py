"""Measure the national figures that anchor data which does not cover the nation.

Usage: python scripts/measure_nation.py FOLDER_OF_NATIONAL_TABLES [FOLDER ...]

Each folder holds one year's complete census tables, for all states or for the United States.
"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from smi_core import Settings, estimate, load_builtin, read_census
from smi_core.geography.levels import NATION_KEY
from smi_core.models.hudson import COEFFICIENTS, HUDSON
from smi_core.models.logit import logit, solve_shift
from smi_core.models.national import NATION_FILE
from smi_core.predictors import PREDICTORS, SEX_AGE
from smi_core.settings import DEFAULT_RATE_PCT

UNANCHORED = Settings(anchor=None)


def measure_year(folder: Path) -> tuple[int | None, dict[str, float]]:
    profiles = read_census([folder])
    result = estimate(profiles, UNANCHORED)
    if not result.index.is_whole(NATION_KEY):
        raise SystemExit(f"{folder} does not cover the nation")
    rows = result.index.rows_of(NATION_KEY)
    target = DEFAULT_RATE_PCT / 100
    shift = solve_shift(
        HUDSON.predict(profiles, UNANCHORED).logit[rows], profiles.numbers("adults")[rows], target
    )
    sex_age = profiles.counts(SEX_AGE)[rows].sum(axis=0)
    figures = {
        "hudson_logit": float(logit(target)) - shift,
        **result.shares([NATION_KEY]).iloc[0],
        **dict(zip(SEX_AGE, sex_age / sex_age.sum(), strict=True)),
    }
    print(
        f"{profiles.source.label}: {result.area(NATION_KEY)['rate_pct']:.2f}% unanchored, shift {shift:.3f}"
    )
    return profiles.source.middle_year, {name: round(float(value), 5) for name, value in figures.items()}


def measure_spread() -> dict[str, dict[str, float]]:
    """How much each predictor moves the logit between states, and between the ZIP areas of a state."""
    result = estimate(load_builtin(), UNANCHORED)
    zips = result.table("zip").query("ranked and state != 'PR'")
    shares, spread = result.shares(zips.index), {}
    for name, predictor in PREDICTORS.items():
        part = shares[predictor.columns] @ COEFFICIENTS["weight"][predictor.columns]
        totals = pd.DataFrame({"part": part * zips["adults"], "adults": zips["adults"]}).groupby(
            zips["state"]
        )
        state_mean = totals["part"].transform("sum") / totals["adults"].transform("sum")
        spread[name] = {
            "between_states": round(float(state_mean.groupby(zips["state"]).first().std()), 3),
            "within_states": round(
                float(np.sqrt(np.average((part - state_mean) ** 2, weights=zips["adults"]))), 3
            ),
        }
    return spread


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    years = dict(measure_year(Path(folder)) for folder in sys.argv[1:])
    NATION_FILE.write_text(json.dumps({"years": years, "spread": measure_spread()}, indent=1) + "\n")
