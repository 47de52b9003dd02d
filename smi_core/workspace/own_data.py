"""A user's own profiles as plain data, and back. Stored profiles are trusted no more than an upload is."""

import re
from dataclasses import asdict
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from msgspec import Meta, Struct

from smi_core.geography.levels import LEVELS
from smi_core.geography.states import STATE_NAMES
from smi_core.predictors import CATEGORIES
from smi_core.profiles import ID_COLUMNS, Profiles, Source

Numbers = dict[str, list[float | None]]

_SIGNED_COLUMNS = ("f2", "f4")
_LARGEST = 1e12
_OWN_PREFIX = "Your data: "


class StoredSource(Struct, forbid_unknown_fields=True):
    """`Source`, less whatever only the built-in data may be."""

    kind: Literal["upload", "download"]
    label: str
    year: Annotated[int, Meta(ge=1900, le=2200)] | None
    span: Annotated[int, Meta(ge=1, le=10)]
    town_kind: Literal["subdivision", "place"] | None
    fill_error: Annotated[float, Meta(ge=0, le=1)]
    notes: tuple[str, ...]


class StoredProfiles(Struct, forbid_unknown_fields=True):
    source: StoredSource
    areas: dict[str, list[str]]
    numbers: Numbers
    margins: Numbers | None
    left_out: tuple[tuple[str, str], ...]


def store_profiles(profiles: Profiles) -> dict[str, object]:
    """Of the text columns, only the areas' ids and names are kept."""
    rows, margins = profiles.rows, profiles.margins
    return {
        "source": asdict(profiles.source),
        "areas": {column: rows[column].astype("str").tolist() for column in ID_COLUMNS},
        "numbers": _lists(rows.select_dtypes(["number", "bool"])),
        "margins": None if margins is None else _lists(margins.filter(CATEGORIES)),
        "left_out": profiles.left_out,
    }


def _lists(table: pd.DataFrame) -> dict[str, list[float]]:
    return {
        str(name): column.to_numpy(dtype=float, na_value=np.nan).tolist() for name, column in table.items()
    }


def restore_profiles(stored: StoredProfiles) -> Profiles:
    """Raises ValueError, saying what is wrong."""
    if (
        set(stored.areas) != set(ID_COLUMNS)
        or "adults" not in stored.numbers
        or stored.numbers.keys() & ID_COLUMNS
    ):
        raise ValueError("its data does not have the right columns")
    tables = (stored.areas, stored.numbers, stored.margins or {})
    if {len(column) for table in tables for column in table.values()} != {len(stored.areas["geoid"]) or 1}:
        raise ValueError("its data has columns that are empty or differ in length")
    areas = pd.DataFrame(stored.areas, dtype="str")[ID_COLUMNS]
    if not areas["level"].isin(list(LEVELS.keys() - {"region"})).all():
        raise ValueError("its data has an unknown kind of area")
    if not areas["state"].isin(["", *STATE_NAMES]).all():
        raise ValueError("its data has an unknown state")
    if areas.duplicated(["level", "geoid"]).any():
        raise ValueError("its data has the same area twice")
    margins = None if stored.margins is None else _numbers(stored.margins, areas.index)
    rows = pd.concat([areas, _numbers(stored.numbers, areas.index)], axis=1)
    return Profiles(rows, _source(stored.source), margins, stored.left_out)


def _numbers(columns: Numbers, index: pd.Index) -> pd.DataFrame:
    table = pd.DataFrame({name: np.array(values, dtype=float) for name, values in columns.items()}, index)
    for name, column in table.items():
        if (column.abs() > _LARGEST).any() or (name not in _SIGNED_COLUMNS and (column < 0).any()):
            raise ValueError("its data has an impossible count")
    return table


def _source(stored: StoredSource) -> Source:
    label = stored.label
    # The label heads every source line, where it must not read as the built-in data's does.
    if re.search(r"built\W*in", label, re.IGNORECASE) and not label.startswith(_OWN_PREFIX):
        label = _OWN_PREFIX + label
    return Source(
        stored.kind, label, stored.year, stored.span, stored.town_kind, stored.fill_error, stored.notes
    )
