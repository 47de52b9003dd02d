"""Neighbors to merge too-small areas with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from smi_core.geography import maps
from smi_core.models.flags import SMALL_POPULATION, has_flag
from smi_core.models.result import Estimate
from smi_core.planning.regions import Regions, check_regions, free_name, region_of
from smi_core.view import View


@dataclass(frozen=True)
class Merge:
    key: str
    neighbor: str
    population: float  # of the two together


def too_small(view: View) -> pd.DataFrame:
    """The regions in view that are too small, or the areas that are too small and in no region."""
    small = view.table[has_flag(view.table["flags"], "small")]
    return small if view.level == "region" else small[region_of(view.estimate, small.index)["region"] == ""]


def suggest_merges(view: View) -> list[Merge]:
    """A neighbor for each too-small area that has an outline.

    Best is the smallest that brings the two up to size, since it blurs least; failing that, the largest.
    Those across a state line, or with many in group quarters, come last. An island gets the nearest area.
    """
    small = too_small(view)
    if small.empty or view.layer is None:
        return []
    drawn = view.table[view.table["geoid"].isin(list(view.layer.geoids))]
    key_of = dict(zip(drawn["geoid"], drawn.index, strict=True))
    population, state = drawn["population"].to_dict(), drawn["state"].to_dict()
    institutional = has_flag(drawn["flags"], "group-quarters").to_dict()
    touching = maps.neighbours(view.layer)

    def order(key: str, other: str) -> tuple[object, ...]:
        together = population[key] + population[other]
        short = together < SMALL_POPULATION
        return (
            state[other] != state[key],
            institutional[other],
            short,
            -together if short else together,
            other,
        )

    merges = []
    for key in small.index.intersection(drawn.index):
        geoid = str(small.at[key, "geoid"])
        others = [key_of[other] for other in touching.get(geoid, ()) if other in key_of]
        if others := others or _nearest(view, geoid, key_of):
            best = str(min(order(key, other) for other in others)[-1])
            merges.append(Merge(key, best, population[key] + population[best]))
    return merges


def _nearest(view: View, geoid: str, key_of: Mapping[str, str]) -> list[str]:
    from smi_core.geography.polygons import layer_shapes

    assert view.layer is not None
    shapes = layer_shapes(view.layer)
    distances = [
        (shapes[geoid].distance(shapes[other]), key) for other, key in key_of.items() if other != geoid
    ]
    return [min(distances)[1]] if distances else []


def apply_merges(estimate: Estimate, regions: Regions, merges: Sequence[Merge]) -> dict[str, tuple[str, ...]]:
    """Each area joins its neighbor's region, or starts a new one with it."""
    names = estimate.index.areas["name"]
    members = {name: set(keys) for name, keys in regions.items()}
    keys = sorted({key for merge in merges for key in (merge.key, merge.neighbor)})
    home = region_of(estimate, keys)["region"].to_dict()
    for merge in merges:
        if not home[merge.neighbor]:
            home[merge.neighbor] = free_name(members, f"{names[merge.neighbor]} and nearby")
            members[home[merge.neighbor]] = {merge.neighbor}
        target, source = home[merge.neighbor], home[merge.key]
        if not source:
            members[target].add(merge.key)
            home[merge.key] = target
        elif source != target:
            members[target] |= members.pop(source)
            home = {key: target if name == source else name for key, name in home.items()}
    merged = {name: tuple(sorted(keys)) for name, keys in members.items()}
    check_regions(estimate, merged)
    return merged
