"""Which area each row of a planner's own table is. A planner's "1" or "Washington" may be no state."""

import re

import pandas as pd

from smi_core.census.names import (
    AREA_COLUMNS,
    MADE_UP,
    counties_named,
    county_area,
    made_up_id,
    match_names,
    on_one_level,
    short_list,
    slug,
    unmatched_notes,
)
from smi_core.errors import InputError
from smi_core.geography import gazetteer
from smi_core.geography.ids import parse_ids
from smi_core.geography.states import STATE_BY_FIPS, STATE_FIPS, STATE_NAMES, find_state

OWN_LEVELS = ("state", "metro", "county", "town", "zip", "tract", "area")
_MOST = 0.8
_ENOUGH_TO_TELL = 5  # fewer bare names could be towns that share their counties' names
_HEADINGS = {
    "zip": "zip|zcta|postal",
    "tract": "tract",
    "metro": "cbsa|metro|msa",
    "town": "town|city|municipal|place|subdivision|cousub",
    "county": "county|counties|parish",
    "area": "region|district|catchment|service",
    "state": "state",
}


def level_in(heading: str) -> str | None:
    return next((level for level, words in _HEADINGS.items() if re.search(words, heading.casefold())), None)


def find_areas(
    text: pd.DataFrame, level: str | None, id_heading: str, where: str
) -> tuple[pd.DataFrame, list[str]]:
    """`text` has name, id, state (a postal code) and county, "" where not given. Also returns notes."""
    areas = _by_id(text, level, id_heading, where)
    notes: list[str] = []
    if (rest := areas["geoid"] == "").any():
        named = text[rest].assign(name=text["name"].mask(text["name"] == "", text["id"]))
        areas.loc[rest], notes = _by_name(named, level)
    areas["state"] = areas["state"].mask((areas["state"] == "") & (areas["level"] != "nation"), text["state"])
    if (clash := (text["state"] != "") & (areas["state"] != text["state"]) & (areas["county"] != "")).any():
        row = clash.idxmax()
        raise InputError(
            f"The ID {text['id'][row]} is in {areas['state'][row]}, but the row says {text['state'][row]}.",
            where=f"{where}, row {row}",
            fix="Correct the ID or the state.",
        )
    unknown = areas["geoid"].str.startswith(MADE_UP) & (areas["level"] == "area") & (text["id"] != "")
    areas["geoid"] = areas["geoid"].mask(unknown, text["id"])
    areas, unmatched = on_one_level(
        areas.assign(name=text["name"].mask((text["name"] == "") & rest, text["id"]))
    )
    return areas, notes + unmatched_notes(areas["name"][unmatched])


def _by_id(text: pd.DataFrame, level: str | None, heading: str, where: str) -> pd.DataFrame:
    none = pd.DataFrame("", index=text.index, columns=AREA_COLUMNS, dtype="str")
    ids, names = text["id"], text["name"]
    if level == "area" or (ids == "").all():
        return none
    if level == "county":  # three digits, within the state
        short = (
            ids.str.fullmatch(r"\d{1,3}") & (text["state"] != "") & (names.map(find_state) != text["state"])
        )
        ids = ids.mask(short, text["state"].map(STATE_FIPS).astype("str") + ids.str.zfill(3))
    if level == "zip":
        ids = ids.str.replace(r"-\d{4}$", "", regex=True)
    hint = {"town": "subdivision"}.get(level or "", level) or heading
    areas = parse_ids(ids, names=names, heading=hint, where=where)
    given = ids != ""
    if ids.str.contains(r"(?i)\dUS").any() or _fits(areas, text, level, heading)[given].mean() >= _MOST:
        return areas
    return none


def _fits(areas: pd.DataFrame, text: pd.DataFrame, level: str | None, heading: str) -> pd.Series:
    """Whether more than its digits suggests that an id is the Census Bureau's."""
    geoid, found, names = areas["geoid"], areas["level"], text["name"].map(slug).astype("str")
    said = (found == level) | bool(re.search(r"(?i)geo|fips", heading))
    official = (
        areas["state"]
        .map(STATE_NAMES)
        .where(found == "state")
        .mask(found == "county", geoid.map(gazetteer.counties()["name"]))
        .mask(found == "zip", geoid.map(gazetteer.zips()["town_name"]))
        .fillna("")
    )
    same_name = pd.Series(
        [
            bool(known)
            and (slug(known)[:4] == name[:4] or name == state.lower() or "zip" in name or "zcta" in name)
            for known, name, state in zip(official, names, areas["state"], strict=True)
        ],
        index=areas.index,
    )
    is_long = (geoid.str.len() >= 10) & areas["county"].isin(gazetteer.counties().index)
    has_other_name = found.isin(["state", "county"]) & (names != "") & (official != "")
    unnamed = (names == "") & (official != "") & (text["id"].str.len() == 5)
    return (geoid != "") & (same_name | is_long | unnamed | said & ~has_other_name)


def _by_name(text: pd.DataFrame, level: str | None) -> tuple[pd.DataFrame, list[str]]:
    parts = [_without_state(name, state) for name, state in zip(text["name"], text["state"], strict=True)]
    names, states = [name for name, _ in parts], [state for _, state in parts]
    as_state = [None if name.isdigit() else find_state(name) for name in names]
    as_county = [counties_named(name, state, loosely=True) for name, state in parts]
    others = [found for found, state in zip(as_county, as_state, strict=True) if found or not state]
    notes = []
    if (
        level is None
        and _share([found and own in ("", found) for found, own in zip(as_state, states, strict=True)])
        >= _MOST
    ):
        level = "state"
    elif level is None and _share([counties_named(name, state) for name, state in parts]) >= 0.5:
        level = "county"
    elif level is None and len(others) >= _ENOUGH_TO_TELL and _share(others) >= _MOST:
        level = "county"
        notes.append("The names in your table were taken to be counties.")
    if level == "county" and not any(states):
        homes = [{STATE_BY_FIPS[geoid[:2]] for geoid in found} for found in as_county if found]
        if homes and len(shared := set.intersection(*homes)) == 1:
            states = [shared.pop()] * len(names)

    counties = [
        counties_named(name, state, loosely=True) if name else []
        for name, state in zip(text["county"], states, strict=True)
    ]
    full = [
        ", ".join(filter(None, (name, county, STATE_NAMES.get(state))))
        for name, county, state in zip(names, text["county"], states, strict=True)
    ]
    styled = match_names(pd.Series(full, dtype="str")).itertuples(index=False, name=None)
    rows, unsure = [], []
    for name, state, whole, inside, long_name, matched in zip(
        names, states, as_state, counties, full, styled, strict=True
    ):
        found = counties_named(name, state, loosely=True) if level == "county" else []
        if len(found) == 1:
            rows.append(county_area(found[0]))
        elif whole and (level == "state" or (level == "county" and state in ("", whole) and not found)):
            rows.append((STATE_FIPS[whole], "state", "040", whole, ""))
        elif level != "area" and (matched[1] not in ("area", "state", "county") or matched[2] == "150"):
            rows.append(matched)
        else:
            own_level = level if level in ("county", "town", "metro") else "area"
            county = inside[0] if len(inside) == 1 and own_level != "county" else ""
            rows.append(
                (made_up_id(long_name), own_level, "", state or STATE_BY_FIPS.get(county[:2], ""), county)
            )
            if level in ("county", "state"):
                unsure.append(name)
    if unsure:
        notes.append(
            f"No one {level} has the name {short_list(unsure, 5)}, so it is not on the map. "
            "Check the spelling, or add a column with the state or the FIPS code."
        )
    return pd.DataFrame(rows, index=text.index, columns=AREA_COLUMNS, dtype="str"), notes


def _without_state(name: str, state: str) -> tuple[str, str]:
    first, comma, last = name.replace(";", ",").rpartition(",")
    found = find_state(last) if comma and not last.strip().isdigit() else None
    return (first.strip(), found) if found else (name, state)


def _share(matches: list) -> float:
    return sum(map(bool, matches)) / len(matches)
