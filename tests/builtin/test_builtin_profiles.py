from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from scripts.builtin_data import accuracy
from smi_core import Anchor, Settings, estimate, load_builtin, read_census
from smi_core.geography import gazetteer
from smi_core.predictors import CATEGORIES, PREDICTORS, SEX_AGE


@pytest.fixture(scope="module")
def rows():
    return load_builtin().rows


@pytest.fixture(scope="module")
def anchored():
    return estimate(load_builtin())


@pytest.fixture(scope="module")
def unanchored():
    return estimate(load_builtin(), Settings(anchor=None))


@pytest.fixture(scope="module")
def full_2018(shared):
    return pd.read_csv(shared / "expected/states-2018-detailed.csv", dtype={"geoid": str}, index_col="geoid")


def test_every_piece_is_a_complete_profile(rows):
    assert rows["geoid"].is_unique
    assert (rows[[*CATEGORIES, *SEX_AGE, "metro"]] >= 0).all(axis=None)
    assert (rows[["adults", "group_quarters"]].max(axis=1) <= rows["population"]).all()
    for columns in (*(predictor.columns for predictor in PREDICTORS.values()), SEX_AGE):
        np.testing.assert_allclose(rows[columns].sum(axis=1), rows["adults"])
    over_64 = rows["male_65_plus"] + rows["female_65_plus"]
    np.testing.assert_allclose(over_64, rows["age_65_plus"], rtol=0.002, atol=10)


def test_pieces_agree_with_the_gazetteer(rows):
    for level, places in (("zip", gazetteer.zips()), ("county", gazetteer.counties())):
        assert rows.groupby(level)["population"].sum().to_dict() == places["population"].to_dict()
        assert (rows["state"] == rows[level].map(places["state"])).all()
    assert (rows["town"] == rows["zip"].map(gazetteer.zips()["town"])).all()
    np.testing.assert_array_equal(rows["metro"], gazetteer.is_metro(rows["county"]))


def test_national_totals_are_those_of_acs_2018_2022(rows):
    nation = rows[rows["state"] != "PR"]
    assert nation["population"].sum() == pytest.approx(331.1e6, rel=0.001)
    assert nation["adults"].sum() == pytest.approx(257.9e6, rel=0.002)
    assert nation["group_quarters"].sum() == pytest.approx(8.1e6, rel=0.01)


def test_adults_by_state_are_close_to_those_of_2018(rows, full_2018):
    ratios = rows.groupby(rows["county"].str[:2])["adults"].sum() / full_2018["adults"]
    assert len(ratios) == 52
    assert ratios.drop("11").between(0.99, 1.07).all()


def test_dc_has_its_smaller_population_since_the_2020_census(rows, shared):
    """The 2018 tables put DC at 702,000, more than the census then counted, so they are no check."""
    table = pd.read_csv(shared / "data/indicators/v062_r2025.csv", index_col=["statecode", "countycode"])
    later = table.at[(11, 0), "v062_denominator"]  # the Census Bureau's estimate for 2023
    assert rows.loc[rows["state"] == "DC", "population"].sum() == pytest.approx(later, rel=0.02)


def test_county_populations_are_within_one_percent_of_the_published_ones(shared):
    profile = shared / "data/census/acs5-2024-ca-counties/ACSDP5Y2024.DP02-Data.csv"
    table = pd.read_csv(profile, skiprows=[1], usecols=["GEO_ID", "DP02_0088E"], index_col="GEO_ID")
    published = table["DP02_0088E"].filter(like="0500000US").rename(lambda geo_id: geo_id[-5:])
    assert len(published) == 58
    errors = (gazetteer.counties()["population"].loc[published.index] / published - 1).abs()
    assert errors.median() < 0.01
    assert errors.max() < 0.10


def test_observed_shares_are_hawaiis_published_ones(rows, shared):
    published = read_census([shared / accuracy.HAWAII]).rows.set_index("geoid").loc["15"]
    hawaii = rows.loc[rows["state"] == "HI", [*CATEGORIES, "adults"]].sum()
    assert hawaii["adults"] == pytest.approx(published["adults"], rel=0.001)
    for predictor, columns in (
        ("age", ["age_65_plus"]),
        ("race", ["asian", "black"]),
        ("employment", ["not_in_labor_force"]),
        ("education", ["bachelor", "graduate"]),
    ):
        share = published[columns].sum() / published[PREDICTORS[predictor].columns].sum()
        assert hawaii[columns].sum() / hawaii["adults"] == pytest.approx(share, abs=0.01)


def test_the_nation_is_anchored_at_5_4_percent(anchored):
    states = anchored.table("state").query("state != 'PR'")
    assert states["count"].sum() / states["adults"].sum() == pytest.approx(0.054)
    assert anchored.area("nation:US")["rate_pct"] == pytest.approx(5.4)


@pytest.mark.parametrize("level", ["county", "town", "zip"])
def test_every_level_sums_to_its_states(anchored, level):
    states = anchored.table("state").set_index("state")[["adults", "count"]]
    sums = anchored.table(level).groupby("state")[["adults", "count"]].sum()
    np.testing.assert_allclose(sums.loc[states.index], states)
    assert len(sums) == 52


def test_state_rates_follow_the_full_2018_tables(unanchored, full_2018):
    rates = unanchored.table("state").set_index("geoid")["rate_pct"].loc[full_2018.index]
    assert rates.corr(full_2018["rate_pct"]) >= 0.95
    assert (rates - full_2018["rate_pct"]).abs().mean() < 0.15


def test_the_stated_fill_error_covers_hawaiis_counties(shared):
    measured = accuracy.against_full_tables(shared / accuracy.HAWAII, "county")
    assert measured["areas"] == 4
    assert measured["logit_rms"] < load_builtin().source.fill_error < 0.1


def test_hudsons_highest_massachusetts_towns_stand_well_above_his_lowest(unanchored):
    rates = unanchored.table("town", "MA").set_index("geoid")["rate_pct"].rename(lambda geoid: geoid[3:])
    highest = rates[["fall-river", "indian-orchard", "new-bedford", "lawrence", "chelsea"]]
    lowest = rates[["waban", "lexington", "lincoln", "newton-highlands", "weston"]]
    assert highest.min() > 2 * lowest.max()


def test_campuses_prisons_and_bases_are_flagged(unanchored):
    flags = unanchored.areas(["zip:01003", "zip:94964", "zip:28547", "zip:02150"])["flags"]
    assert flags.str.contains("group-quarters").tolist() == [True, True, True, False]


@pytest.mark.parametrize("level", ["county", "town", "zip"])
def test_no_ranked_area_has_an_extreme_rate_without_a_caution(anchored, level):
    ranked = anchored.table(level).query("ranked")
    assert ranked["rate_pct"].between(1.3, 22.5).all()
    assert ranked.loc[ranked["rate_pct"] > 15, "flags"].str.contains("outside-sample").all()


def test_a_hamlet_has_a_far_wider_interval_than_a_city(unanchored):
    zips = unanchored.table("zip", "IA").query("adults > 0 and not flags.str.contains('group-quarters')")
    widths = np.log(zips["upper_pct"] / zips["lower_pct"])
    assert widths[zips["population"] < 150].median() > 1.5 * widths[zips["population"] > 20_000].median()


def test_a_kept_run_gives_what_a_copy_of_the_data_does_whatever_ran_before():
    copy = replace(load_builtin())  # only the shared profiles have their runs kept
    for settings in (
        Settings(hold=("race",)),
        Settings(hold=("race",), anchor=Anchor(7.0)),
        Settings(hold=("race",), anchor=None),
        Settings(hold=("race",), state_anchor=Anchor(4.0, state="MA")),
    ):
        kept, fresh = (estimate(data, settings).table("county", "MA") for data in (load_builtin(), copy))
        pd.testing.assert_frame_equal(kept, fresh)
