"""Make profiles fit for a model: hold predictors, fill empty universes, and find the rows it cannot use."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from smi_core.errors import InputError
from smi_core.geography.areas import AreaIndex
from smi_core.geography.levels import NATION_KEY
from smi_core.geography.nesting import build_area_index
from smi_core.models.hudson import survey_shares
from smi_core.models.national import nation_in_year
from smi_core.predictors import PREDICTORS
from smi_core.profiles import Profiles
from smi_core.settings import Settings


@dataclass(frozen=True, eq=False)
class ModelInputs:
    profiles: Profiles
    filled: NDArray[np.bool_]  # rows with national shares in place of shares that were not observed
    unobserved: list[str]  # held predictors that the data does not have


def area_index(profiles: Profiles, usable: NDArray[np.bool_]) -> AreaIndex:
    """Only the built-in data, which is public, is cached: a cache would outlive the session of an upload."""
    return (
        _built_in_index(profiles)
        if profiles.source.kind == "built-in"
        else build_area_index(profiles, usable)
    )


@lru_cache(maxsize=1)
def _built_in_index(profiles: Profiles) -> AreaIndex:
    return build_area_index(profiles, np.ones(len(profiles.rows), bool))


def require_predictors(profiles: Profiles, needs: tuple[str, ...], settings: Settings) -> None:
    missing = [name for name in profiles.missing_predictors if name in needs and name not in settings.hold]
    if not missing:
        return
    labels = ", ".join(PREDICTORS[name].label.lower() for name in missing)
    profile_tables = " and ".join(sorted({PREDICTORS[name].profile_table for name in missing}))
    detailed_tables = ", ".join(PREDICTORS[name].detailed_table for name in missing)
    fix = f"Add {profile_tables} (or {detailed_tables}) for the same areas and year"
    if "age" not in missing:
        fix += f", or hold what is missing at national shares (--hold {','.join(missing)})"
    raise InputError(f"The data lacks {labels}.", where=profiles.source.label, fix=fix + ".")


def prepare_inputs(profiles: Profiles, needs: tuple[str, ...], settings: Settings) -> ModelInputs:
    require_predictors(profiles, needs, settings)
    missing = profiles.missing_predictors
    unobserved = [name for name in needs if name in missing]
    filled = np.full(len(profiles.rows), bool(unobserved))
    columns: dict[str, NDArray[np.float64]] = {}
    for name in (name for name in needs if name != "age"):
        categories = PREDICTORS[name].columns
        counts = profiles.counts(categories)
        # A place can have adults but no households, or nobody in work.
        empty = (counts.sum(axis=1) == 0) & (profiles.numbers("adults") > 0)
        if name in settings.hold:
            counts[:] = _national_shares(profiles, name, settings)
        elif empty.any():
            counts[empty] = _national_shares(profiles, name, settings)
            filled |= empty
        else:
            continue
        columns.update(zip(categories, counts.T, strict=True))
    if not columns:
        return ModelInputs(profiles, filled, unobserved)
    margins = profiles.margins
    if margins is not None:
        unreplaced = {name: columns[name] == profiles.numbers(name) for name in columns if name in margins}
        margins = margins.assign(**{name: margins[name].where(kept) for name, kept in unreplaced.items()})
    return ModelInputs(
        replace(profiles, rows=profiles.rows.assign(**columns), margins=margins), filled, unobserved
    )


def _national_shares(profiles: Profiles, name: str, settings: Settings) -> NDArray[np.float64]:
    """The shares of the population that sets the level, so that holding does not move it."""
    categories = PREDICTORS[name].columns
    if settings.anchor is None:
        return survey_shares()[categories].to_numpy()
    index = area_index(profiles, np.isfinite(profiles.numbers("adults")))
    if index.is_whole(NATION_KEY):
        rows = index.rows_of(NATION_KEY)
        shares = profiles.shares(categories)[rows]
        known = ~np.isnan(shares).any(axis=1)
        if known.any():
            return np.average(shares[known], axis=0, weights=profiles.numbers("adults")[rows][known])
    return nation_in_year(profiles.source.middle_year)[categories].to_numpy()


def unusable_rows(
    profiles: Profiles, needs: tuple[str, ...], usable: NDArray[np.bool_]
) -> list[tuple[str, str]]:
    """Each row that gets no estimate, with the reason."""
    positions = np.flatnonzero(~usable)
    if not len(positions):
        return []
    unusable = replace(profiles, rows=profiles.rows.iloc[positions], margins=None)
    lacking = {name: np.isnan(unusable.shares(PREDICTORS[name].columns).sum(axis=1)) for name in needs}
    reasons = []
    for position, area in enumerate(unusable.rows["name"]):
        labels = ", ".join(PREDICTORS[name].label.lower() for name in needs if lacking[name][position])
        reasons.append((area, f"the tables give no {labels or 'figures that this method needs'} for it"))
    return reasons
