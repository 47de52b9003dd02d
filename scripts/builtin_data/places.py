"""Cut ZIP areas into county pieces, rake them to county populations, and list the places they make."""

import pandas as pd

from scripts.builtin_data.town_names import slug, tidy
from smi_core.geography.states import STATE_BY_FIPS, STATE_FIPS

RAKING_ROUNDS = 25

# The ZIP data has no metro status for Connecticut's planning regions or for 18 Virginia cities.
# These are the metropolitan ones in the 2023 delineation, which it follows everywhere else.
METRO_PLANNING_REGIONS = {"09110", "09120", "09130", "09140", "09170", "09180", "09190"}
METRO_VIRGINIA_CITIES = {"51570", "51600", "51670", "51685", "51730", "51775", "51790", "51820", "51830"}

# Places without home delivery, whose few listed addresses lie in another county than their people:
# the North Slope's oil camps, Sacaton, San Carlos and Laguna.
TRUE_COUNTY = {"99519": "02185", "85147": "04021", "85550": "04007", "87026": "35006"}


def county_targets(published: pd.DataFrame, tract_ages: pd.DataFrame) -> pd.Series:
    """Populations whose shares within a state the pieces are raked to."""
    older = tract_ages[1].groupby(tract_ages.index.str[:5]).sum()
    return pd.concat([published["population"], older[older.index.str[:2] == STATE_FIPS["PR"]]]).astype(float)


def cut_pieces(areas: pd.DataFrame, address_shares: pd.DataFrame) -> pd.DataFrame:
    """Each peopled ZIP area's counties and its share in each. An area stays whole in its postal state."""
    fips = areas["state"].map(STATE_FIPS)
    in_state = address_shares["county"].str[:2] == address_shares["zip"].map(fips)
    listed = address_shares[in_state & (address_shares["share"] > 0)]
    listed = listed[~listed["zip"].isin(TRUE_COUNTY)]
    unlisted = areas.index.difference(listed["zip"])
    county = pd.Series(TRUE_COUNTY).reindex(unlisted).fillna(areas["county_fips"])
    whole = pd.DataFrame({"zip": unlisted, "county": county.array, "share": 1.0})
    return pd.concat([listed, whole]).sort_values(["zip", "county"], ignore_index=True)


def rake(pieces: pd.DataFrame, zip_populations: pd.Series, targets: pd.Series) -> pd.DataFrame:
    """Whole people in each piece, matching the counties and staying close to each ZIP area's own total.

    Alternating the two totals first moves people across county lines within a ZIP area, where address
    counts mislead (a prison has one address). Only what is left changes the ZIP areas' populations.
    """
    unknown = set(pieces["county"]) ^ set(targets.index)
    if unknown:
        raise ValueError(f"Counties that only one source has: {sorted(unknown)}")
    state = pieces["county"].str[:2]
    zip_total = pieces["zip"].map(zip_populations)
    people = pieces["share"] / pieces["share"].groupby(pieces["zip"]).transform("sum") * zip_total
    county_share = targets / targets.groupby(targets.index.str[:2]).transform("sum")
    county_total = pieces["county"].map(county_share) * people.groupby(state).transform("sum")
    for _ in range(RAKING_ROUNDS):
        people *= zip_total / people.groupby(pieces["zip"]).transform("sum")
        people *= county_total / people.groupby(pieces["county"]).transform("sum")
    is_largest = people == people.groupby(pieces["zip"]).transform("max")
    raked = pieces[["zip", "county"]].assign(population=people.round().clip(lower=is_largest * 1).astype(int))
    return raked[raked["population"] > 0].reset_index(drop=True)


def list_counties(
    pieces: pd.DataFrame, published: pd.DataFrame, short_names: pd.Series, all_areas: pd.DataFrame
) -> pd.DataFrame:
    metro = set(all_areas.loc[all_areas["cbsa_type"] == "Metro", "county_fips"])
    geoids = short_names.index
    counties = pd.DataFrame(
        {
            "name": published["name"].reindex(geoids).fillna(short_names + " Municipio"),
            "state": geoids.str[:2].map(STATE_BY_FIPS),
            "population": pieces.groupby("county")["population"].sum(),
            "metro": geoids.isin(metro | METRO_PLANNING_REGIONS | METRO_VIRGINIA_CITIES).astype(int),
        },
        index=geoids,
    )
    return counties.rename_axis("geoid")


def list_zips(pieces: pd.DataFrame, areas: pd.DataFrame, short_names: pd.Series) -> pd.DataFrame:
    fips = areas["state"].map(STATE_FIPS)
    names = areas["primary_city"].map(tidy)
    town = fips + "-" + names.map(slug)
    # Puerto Rico's towns take their accents from the municipios of the same name.
    accented = {f"72-{slug(name)}": name for geoid, name in short_names.items() if geoid.startswith("72")}
    largest = pieces.sort_values("population", kind="stable").groupby("zip")["county"].last()
    return pd.DataFrame(
        {
            "state": areas["state"],
            "county": largest,
            "town": town,
            "town_name": town.map(accented).fillna(names.groupby(town).transform("first")),
            "population": pieces.groupby("zip")["population"].sum(),
            "longitude": areas["lon"].round(4),
            "latitude": areas["lat"].round(4),
        }
    ).rename_axis("zip")
