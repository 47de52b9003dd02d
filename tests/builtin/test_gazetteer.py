import numpy as np
import pandas as pd
import pytest

from smi_core.geography import gazetteer
from smi_core.geography.states import STATE_FIPS


def test_every_county_is_there_with_people_in_it():
    counties = gazetteer.counties()
    assert counties.index.is_unique
    assert set(counties["state"]) == set(STATE_FIPS)
    assert (counties["state"] != "PR").sum() == 3144
    assert (counties["state"] == "PR").sum() == 78
    assert (counties["population"] > 0).all()


def test_connecticut_has_its_nine_planning_regions():
    regions = gazetteer.counties().query("state == 'CT'")
    assert list(regions.index) == [f"091{number}0" for number in range(1, 10)]
    assert set(regions.query("metro == 0")["name"]) == {
        "Northeastern Connecticut Planning Region",
        "Northwest Hills Planning Region",
    }


def test_virginia_has_its_cities_apart_from_its_counties():
    virginia = gazetteer.counties().query("state == 'VA'").set_index("name")
    assert virginia.index.str.endswith(" city").sum() == 38
    assert len(virginia) == 133
    # The 2020 census counts of cities whose ZIP codes all reach into the counties around them.
    for name, counted in {"Fairfax city": 24146, "Lexington city": 7320, "Petersburg city": 33458}.items():
        assert virginia.at[name, "population"] == pytest.approx(counted, rel=0.03)


def test_metro_counts_are_those_of_the_2023_delineation():
    counties = gazetteer.counties()
    assert counties.groupby(counties["state"] == "PR")["metro"].sum().tolist() == [1186, 66]


@pytest.mark.parametrize(
    ("county", "expected"),
    [
        ("25025", 1),  # Boston
        ("25007", 0),  # Martha's Vineyard is micropolitan
        ("51600", 1),  # Fairfax city
        ("51590", 0),  # Danville city is micropolitan
        ("72127", 1),  # San Juan
        ("72147", 0),  # Vieques
        ("09003", 1),  # the former Hartford County
        ("09005", 0),  # the former Litchfield County
        ("51515", 1),
        ("46113", 0),
        ("02261", 0),
        ("02270", 0),
        ("25999", np.nan),
        ("", np.nan),
    ],
)
def test_metro_status_of_current_retired_and_unknown_counties(county, expected):
    np.testing.assert_array_equal(gazetteer.is_metro(pd.Series([county])), [expected])


def test_zip_areas_lie_in_their_own_state():
    zips = gazetteer.zips()
    fips = zips["state"].map(STATE_FIPS)
    assert zips.index.is_unique
    assert zips.index.str.fullmatch(r"\d{5}").all()
    assert (zips["county"].str[:2] == fips).all()
    assert (zips["town"].str[:2] == fips).all()
    assert zips["town"].str.fullmatch(r"\d\d(-[a-z0-9]+)+").all()
    assert (zips.groupby("town")["town_name"].nunique() == 1).all()


@pytest.mark.parametrize(
    ("zip_code", "county", "town", "name"),
    [
        ("02150", "25025", "25-chelsea", "Chelsea"),
        ("06103", "09110", "09-hartford", "Hartford"),
        ("22101", "51059", "51-mclean", "McLean"),
        ("63366", "29183", "29-ofallon", "O'Fallon"),
        ("00680", "72097", "72-mayaguez", "Mayagüez"),
        ("82930", "56041", "56-evanston", "Evanston"),  # most of its land is in Utah
        ("85147", "04021", "04-sacaton", "Sacaton"),  # its post office boxes are listed in Maricopa County
    ],
)
def test_known_zip_areas(zip_code, county, town, name):
    assert gazetteer.zips().loc[zip_code, ["county", "town", "town_name"]].tolist() == [county, town, name]
