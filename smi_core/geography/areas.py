"""Which rows make up each area. An area is a set of rows, so it has one figure in every view."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from smi_core.errors import InputError
from smi_core.geography.levels import LEVELS, NATION_KEY
from smi_core.geography.search import fold


@dataclass(frozen=True, eq=False)
class AreaIndex:
    """`areas` is indexed by area key, with geoid, name, state, level, county, partial and summed.

    `partial` marks a sum that the data covers only in part; its name says so too.
    `members` has a row per area and a column per profile row, 1 where the row belongs to the area.
    """

    areas: pd.DataFrame
    members: sparse.csr_array
    regions: Mapping[str, Sequence[str]] = field(default_factory=dict)  # each one's name and area keys

    def levels(self, state: str | None = None) -> list[str]:
        """The levels that a state, or all the data, can be divided into. Largest first."""
        areas = self.areas if state is None else self.areas[self.areas["state"] == state]
        present = set(areas["level"].unique())
        return [level for level in LEVELS if level in present]

    @cached_property
    def folded_names(self) -> pd.Series:
        return fold(self.areas["name"])

    @cached_property
    def states(self) -> list[str]:
        return sorted(set(self.areas["state"].unique()) - {""})

    def keys(self, level: str, state: str | None = None) -> pd.Index:
        chosen = self.areas["level"] == level
        if state is not None:
            chosen &= self.areas["state"] == state
        return self.areas.index[chosen]

    def positions(self, keys: Sequence[str] | pd.Index) -> NDArray[np.intp]:
        positions = self.areas.index.get_indexer(pd.Index(keys, dtype="str"))
        if (positions < 0).any():
            unknown = list(keys)[int(np.argmin(positions))]
            raise InputError(f'The data in use has no area "{unknown}".', fix="Choose one of its areas.")
        return positions

    def rows_of(self, key: str) -> NDArray[np.int32]:
        return self.members[self.positions([key])].indices

    def is_whole(self, key: str) -> bool:
        return key in self.areas.index and not self.areas.at[key, "partial"]

    def state_key(self, state: str | None) -> str | None:
        keys = self.keys("state", state) if state else []
        return keys[0] if len(keys) else None

    def total_key(self, state: str | None = None) -> str:
        """The area that stands for a whole view: the state, else the nation, else all the data."""
        if key := self.state_key(state):
            return key
        return NATION_KEY if NATION_KEY in self.areas.index else self.areas.index[0]

    def parts_of(self, keys: pd.Index) -> tuple[str, dict[str, list[str]]] | None:
        """The largest level whose areas make up each of these exactly, and each one's ids at that level."""
        wholes = self.members[self.positions(keys)]
        for level in (level for level in self.levels() if level not in ("nation", "region")):
            candidates = self.keys(level)
            parts = self.members[self.positions(candidates)]
            shared = (wholes @ parts.T).tocoo()
            inside = shared.data == parts.sum(axis=1)[shared.col]
            if shared.data[inside].sum() == wholes.sum():
                geoids = self.areas.loc[candidates, "geoid"].to_numpy()
                return level, {
                    name: geoids[shared.col[inside & (shared.row == position)]].tolist()
                    for position, name in enumerate(self.areas.loc[keys, "geoid"])
                }
        return None

    def with_regions(self, regions: Mapping[str, Sequence[str]]) -> "AreaIndex":
        """Add service regions, each a name and its area keys, in place of any earlier ones."""
        kept = (self.areas["level"] != "region").to_numpy()
        frames, blocks = [self.areas[kept]], [self.members[np.flatnonzero(kept)]]
        for name, keys in regions.items():
            positions = self.positions(keys)
            parts = self.areas.iloc[positions]
            states = parts["state"].unique()
            state = states[0] if len(states) == 1 else ""
            frames.append(describe_areas("region", [name], [name], [state], summed=True))
            blocks.append(sparse.csr_array((self.members[positions].sum(axis=0) > 0)[None, :] * 1.0))
        return AreaIndex(pd.concat(frames), sparse.vstack(blocks, format="csr"), dict(regions))


Column: TypeAlias = Sequence[str] | pd.Series | pd.Index


def describe_areas(
    level: str, geoids: Column, names: Column, states: Column, counties: Column | None = None, *, summed: bool
) -> pd.DataFrame:
    """Rows for `AreaIndex.areas`."""
    text = {"geoid": geoids, "name": names, "state": states, "county": counties}
    frame = pd.DataFrame(
        {name: "" if values is None else pd.array(values, dtype="str") for name, values in text.items()}
    )
    frame = frame.assign(level=level, partial=False, summed=summed)
    return frame.set_axis(pd.Index(level + ":" + frame["geoid"], name="key"))
