"""The four cautions that an area can carry."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from smi_core.profiles import Floats

SMALL_POPULATION = 2335  # below this, Hudson (2009) found no validity
GROUP_QUARTERS_SHARE = 0.20
SOME_GROUP_QUARTERS_SHARE = 0.10  # no flag, but such counties crowd the top of rankings
OTHER_RACE_SHARE = 0.25
UNSAMPLED_STATES = ("AK", "HI", "DC", "PR")
MODELLED_SHARE = 0.01  # one tiny tract with no households should not put a caution on its whole state

# In the order that they are written.
FLAG_LABELS = {
    "small": "Too small to rank",
    "group-quarters": "Many in group quarters",
    "outside-sample": "Outside the model's sample",
    "modelled-inputs": "Some inputs filled in",
}
FLAG_EXPLANATIONS = {
    "small": f"Fewer than {SMALL_POPULATION:,} people live here, and the model has no proven validity at "
    "that size. The area is not ranked, but it counts in totals. Merge it into a region for a usable figure.",
    "group-quarters": "At least one in five residents lives in a dormitory, prison, barracks or nursing "
    "home. The model is for households, so the parts where they live are held at the anchor rate, and the "
    "area is not ranked.",
    "outside-sample": "The survey behind the model left out Alaska, Hawaii, DC and Puerto Rico, and reached "
    "few people of other or several races, who are a quarter or more of some areas. On tribal lands the "
    "rate is probably much too high.",
    "modelled-inputs": "Some of the model's inputs were filled in rather than observed. "
    "The interval allows for that.",
}
UNRANKED_FLAGS = ("small", "group-quarters")
PARTLY_INSTITUTIONAL_LABEL = "Some in group quarters"
PARTLY_INSTITUTIONAL = (
    "At least one in ten residents lives in a prison, dormitory or the like, which can push the rate up."
)

_COMBINATIONS = pd.array(
    [";".join(flag for bit, flag in enumerate(FLAG_LABELS) if code >> bit & 1) for code in range(16)],
    dtype="str",
)


def in_group_quarters(group_quarters: Floats, population: Floats) -> NDArray[np.bool_]:
    return (population > 0) & (group_quarters >= GROUP_QUARTERS_SHARE * population)


def flag_columns(totals: pd.DataFrame, states: pd.Series) -> dict[str, object]:
    """`flags` and `ranked` for areas, from their own totals."""
    population, adults = totals["population"].to_numpy(), totals["adults"].to_numpy()
    small = population < SMALL_POPULATION
    institutional = in_group_quarters(totals["group_quarters"].to_numpy(), population)
    unsampled = states.isin(UNSAMPLED_STATES).to_numpy() | (
        (population > 0) & (totals["other_race"].to_numpy() >= OTHER_RACE_SHARE * population)
    )
    modelled = (adults > 0) & (totals["modelled_adults"].to_numpy() >= MODELLED_SHARE * adults)
    codes = small + 2 * institutional + 4 * unsampled + 8 * modelled
    return {"flags": _COMBINATIONS.take(codes), "ranked": ~small & ~institutional & (adults > 0)}


def has_flag(flags: pd.Series, flag: str) -> pd.Series:
    return flags.str.contains(flag, regex=False)


def describe_flags(flags: pd.Series, *, omit: tuple[str, ...] = ()) -> pd.Series:
    """The `flags` column in plain words."""
    words = {
        joined: "; ".join(FLAG_LABELS[flag] for flag in joined.split(";") if flag and flag not in omit)
        for joined in flags.unique()
    }
    return flags.map(words)


def spell_out(cautions: str) -> str:
    """For a footnote, which has room to say why some group quarters matter."""
    return cautions.replace(PARTLY_INSTITUTIONAL_LABEL, PARTLY_INSTITUTIONAL.removesuffix("."))
