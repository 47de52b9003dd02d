"""Service regions: each a name and its area keys. No resident may be in two."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from smi_core import wording
from smi_core.errors import InputError
from smi_core.geography import maps
from smi_core.models.flags import SMALL_POPULATION, has_flag
from smi_core.models.result import Estimate, Keys
from smi_core.planning.matching import listed
from smi_core.text import one_line
from smi_core.view import View

Regions: TypeAlias = Mapping[str, Sequence[str]]
LONGEST_NAME = 80


@dataclass(frozen=True)
class Merge:
    """A too-small area or region, and the neighbor to join it with."""

    key: str
    neighbor: str
    population: float  # of the two together


def region_name(text: str) -> str:
    name = " ".join(one_line(text).split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(
            f"A region needs a name of 1 to {LONGEST_NAME} characters.", fix="Give it another name."
        )
    return name


def usable_regions(estimate: Estimate, regions: Regions) -> dict[str, tuple[str, ...]]:
    """Those whose areas are all in this data."""
    known = estimate.index.areas.index
    return {
        name: tuple(keys)
        for name, keys in regions.items()
        if keys and (known.get_indexer(pd.Index(keys)) >= 0).all()
    }


def check_regions(estimate: Estimate, regions: Regions, where: str = "") -> None:
    """Refuse regions that would count someone twice. Regions made for other data are passed over."""
    pairs = sorted({(key, name) for name, keys in usable_regions(estimate, regions).items() for key in keys})
    if not pairs:
        return
    index = estimate.index
    keys, names = (np.array(column) for column in zip(*pairs, strict=True))
    areas, cells = index.areas.loc[keys], index.members[index.positions(keys.tolist())].tocoo()
    uses = pd.DataFrame({"row": cells.col, "region": names[cells.row], "area": cells.row})
    clashes = uses[uses.groupby("row")["region"].transform("nunique") > 1]
    if len(clashes):
        groups = {tuple(sorted(group)) for _, group in clashes.groupby("row")["area"]}
        twice = [
            _clash(areas["name"].iloc[list(group)].tolist(), names[list(group)].tolist())
            for group in sorted(groups)
        ]
        raise InputError(f"Assigned twice: {listed(twice)}.", where=where, fix="Put each area in one region.")
    if areas["level"].nunique() > 1 and estimate.profiles.rows["level"].iloc[cells.col].nunique() > 1:
        first, second = (estimate.level_name(level, plural=True) for level in areas["level"].unique()[:2])
        raise InputError(
            f"The regions mix {first} and {second}, and this data does not say where they overlap.",
            where=where,
            fix="Build all the regions from one kind of area.",
        )


def _clash(areas: list[str], regions: list[str]) -> str:
    if len(set(areas)) == 1:
        return f"{areas[0]} (in {' and '.join(regions)})"
    return " overlaps ".join(f"{area} (in {region})" for area, region in zip(areas, regions, strict=True))


def assign(
    estimate: Estimate, regions: Regions, name: str, keys: Sequence[str]
) -> dict[str, tuple[str, ...]]:
    """The regions, with `name` made of just these areas. They leave any other region."""
    taken = set(keys)
    changed = {other: tuple(key for key in old if key not in taken) for other, old in regions.items()}
    changed[name] = tuple(sorted(taken))
    check_regions(estimate, changed)
    return changed


def region_of(estimate: Estimate, keys: Keys) -> pd.DataFrame:
    """For each area: `region`, the one that holds all its adults or "", and `outside`, its adults in none."""
    index, adults = estimate.index, estimate.row_totals["adults"].to_numpy()
    regions = index.keys("region")
    members, wholes = index.members[index.positions(keys)], index.members[index.positions(regions)]
    shared = (members @ wholes.T).tocoo()
    inside = shared.data == members.sum(axis=1)[shared.row]
    names = np.full(len(keys), "", dtype=object)
    names[shared.row[inside]] = index.areas.loc[regions, "name"].to_numpy()[shared.col[inside]]
    outside = members @ (adults * (wholes.sum(axis=0) == 0))
    return pd.DataFrame({"region": pd.array(names, dtype="str"), "outside": outside}, index=keys)


def unassigned_note(estimate: Estimate, keys: pd.Index, most: int = 8) -> str:
    """Names those of some areas, all of one level, that are wholly or partly in no region."""
    outside = region_of(estimate, keys)["outside"]
    areas = estimate.areas(keys[outside > 0]).sort_values("adults", ascending=False)
    if areas.empty:
        return ""
    names = areas["name"].mask(outside[areas.index] < areas["adults"] - 1e-6, "part of " + areas["name"])
    level = areas["level"].iloc[0]
    return (
        f"In no region: {len(areas):,} {estimate.level_name(level, plural=len(areas) > 1)} with about "
        f"{wording.people(outside.sum())} adults ({listed(names, most)})."
    )


def suggest_merges(view: View) -> list[Merge]:
    """For each too-small area in view that is in no region, or too-small region, a neighbor that it touches.

    Best is the smallest that brings the two up to size, since it blurs least; failing that, the largest.
    An area that touches nothing gets the nearest. Neighbors across a state line come last.
    """
    table = view.table
    small = table[has_flag(table["flags"], "small")]
    if view.level != "region":
        small = small[region_of(view.estimate, small.index)["region"] == ""]
    if small.empty or view.layer is None:
        return []
    drawn = table[table["geoid"].isin(list(view.layer.geoids))]
    key_of, population, state = (
        dict(zip(drawn["geoid"], drawn.index, strict=True)),
        drawn["population"].to_dict(),
        drawn["state"].to_dict(),
    )
    touching, merges = maps.neighbours(view.layer), []
    for key, geoid in small["geoid"][small.index.isin(drawn.index)].items():
        options = [key_of[other] for other in touching.get(geoid, ()) if other in key_of]
        options = options or _nearest(view, geoid, key_of)
        ranked = [
            (
                state[other] != state[key],
                total < SMALL_POPULATION,
                total if total >= SMALL_POPULATION else -total,
                other,
            )
            for other in options
            for total in [population[key] + population[other]]
        ]
        if ranked:
            merges.append(Merge(str(key), min(ranked)[3], abs(min(ranked)[2])))
    return merges


def _nearest(view: View, geoid: str, key_of: Mapping[str, str]) -> list[str]:
    from smi_core.geography.polygons import layer_shapes

    assert view.layer is not None
    shapes = layer_shapes(view.layer)
    distances = [
        (shapes[geoid].distance(shapes[other]), key) for other, key in key_of.items() if other != geoid
    ]
    return [min(distances)[1]] if distances else []
