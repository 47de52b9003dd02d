"""Small made-up profiles."""

import pandas as pd

from smi_core import Settings, estimate
from smi_core.predictors import CATEGORIES, SEX_AGE
from smi_core.profiles import Profiles, Source

RACES = ("white", "black", "asian", "hispanic", "other_race")
STATUSES = ("married", "formerly_married", "never_married")


def only(group, **counts):
    return dict.fromkeys(group, 0.0) | counts


def area(geoid="25025000100", *, people=None, **columns):
    """A tract. `people` gives adults by sex and age; by default there are 500 of each."""
    people = only(SEX_AGE, **people) if people else dict.fromkeys(SEX_AGE, 500.0)
    ids = {"geoid": geoid, "name": f"Area {geoid}", "level": "tract", "state": "MA", "county": geoid[:5]}
    totals = {"adults": sum(people.values()), "population": sum(people.values()), "group_quarters": 0.0}
    return ids | totals | dict.fromkeys(CATEGORIES, 100.0) | people | columns


def profiles(*areas, year=2022, without=(), margins=None):
    rows = pd.DataFrame(areas).drop(columns=list(without))
    return Profiles(rows, Source("upload", f"Made-up {year}", year), margins)


def unanchored(method, *areas, without=(), **settings):
    result = estimate(profiles(*areas, without=without), Settings(method=method, anchor=None, **settings))
    return (result.table()["rate_pct"] / 100).tolist()


def chance(odds):
    return odds / (1 + odds)
