"""Made-up profiles, and the formulas written out plainly so that tests do not lean on the product."""

import math

import pandas as pd

from smi_core import Profiles
from smi_core.predictors import PREDICTORS
from smi_core.profiles import Source

EVEN = {column: 1 / len(p.columns) for p in PREDICTORS.values() for column in p.columns}
TYPICAL = EVEN | {"white": 0.6, "black": 0.12, "asian": 0.06, "hispanic": 0.18, "other_race": 0.04}


def logit(rate):
    return math.log(rate / (1 - rate))


def expit(value):
    return 1 / (1 + math.exp(-value))


def tract(number, adults=4000, *, group_quarters=0, **shares):
    counts = {column: share * adults for column, share in (TYPICAL | shares).items()}
    ids = {"geoid": f"25025{number:06}", "name": f"Tract {number}", "level": "tract"}
    sizes = {"adults": adults, "population": adults * 1.25, "group_quarters": group_quarters}
    return ids | {"state": "MA", "county": "25025"} | sizes | counts


def profiles(*rows, margins=None, year=2018):
    return Profiles(pd.DataFrame(rows), Source("upload", "Made-up tables", year), margins)
