"""Write the three built-in tables: counties, ZIP areas and their pieces."""

import json
from pathlib import Path

import pandas as pd

from scripts.builtin_data import ages, fill, packages, places
from scripts.builtin_data.regression import ShareModel
from smi_core.builtin import FILL_FILE, PIECES_FILE, YEAR
from smi_core.resources import DATA_DIR

SHARE_UNITS = 10_000  # shares are stored as whole ten-thousandths


def build(folder: Path) -> None:
    all_areas = packages.zip_areas(folder)
    areas = all_areas[all_areas["population"] > 0]
    published, short_names = packages.published_counties(folder), packages.atlas_county_names(folder)
    tracts = packages.tract_ages(folder)

    pieces = places.cut_pieces(areas, packages.address_shares(folder))
    pieces = places.rake(pieces, areas["population"], places.county_targets(published, tracts))
    counties = places.list_counties(pieces, published, short_names, all_areas)
    zips = places.list_zips(pieces, areas, short_names)
    profiles = _profiles(pieces, fill.borrow_nulls(areas, zips["county"]), tracts)

    _write(counties, DATA_DIR / "counties.parquet")
    _write(zips, DATA_DIR / "zips.parquet")
    _write(profiles, PIECES_FILE)


def _profiles(pieces: pd.DataFrame, areas: pd.DataFrame, tracts: pd.DataFrame) -> pd.DataFrame:
    saved = json.loads(FILL_FILE.read_text(encoding="utf-8"))["models"]
    filled = fill.fill(areas, {name: ShareModel(**model) for name, model in saved.items()}, YEAR)
    observed = areas.loc[pieces["zip"]].set_axis(pieces.index)
    shares = ages.age_shares(pieces, observed, tracts).join(filled.loc[pieces["zip"]].set_axis(pieces.index))
    people = pieces.assign(
        adults=pieces["population"] * (1 - observed["pct_under_18"]),
        group_quarters=pieces["population"] * observed["pct_dorm_population"],  # all kinds, despite its name
    )
    whole = people.round().astype(dict.fromkeys(("population", "adults", "group_quarters"), "int32"))
    return whole.join((shares * SHARE_UNITS).round().astype("int16"))


def _write(table: pd.DataFrame, path: Path) -> None:
    if table.isna().any(axis=None):
        raise ValueError(f"{path.name} would have empty cells in {list(table.columns[table.isna().any()])}")
    table.to_parquet(path, compression="zstd", compression_level=19, use_dictionary=False)
