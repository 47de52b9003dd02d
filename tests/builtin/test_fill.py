"""The steps that build the data, on made-up areas."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import expit

from scripts.builtin_data import fill, places
from scripts.builtin_data.regression import fit_shares
from scripts.builtin_data.town_names import slug, tidy
from smi_core.predictors import PREDICTORS

MODELS = fill.saved_models()
AREA = {
    "region": "a",
    "population": 5000,
    "households": 2000,
    "avg_household_size": 2.5,
    "median_household_income": 70_000,
    "pct_under_18": 0.2,
    "pct_age_18_to_24": 0.1,
    "pct_65_plus": 0.15,
    "pct_white": 0.6,
    "pct_black": 0.1,
    "pct_asian": 0.05,
    "pct_hispanic": 0.2,
    "pct_employed": 0.6,
    "pct_under_25k": 0.15,
    "pct_over_200k": 0.1,
    "pct_bachelors_or_higher": 0.3,
}
SHARE = st.sampled_from([0.0, 1.0]) | st.floats(0, 1)


def filled(**changes):
    return fill.fill(pd.DataFrame([AREA | changes]), MODELS, 2022).iloc[0]


@given(SHARE, SHARE, SHARE, SHARE, SHARE, st.sampled_from([np.nan, 2499, 25_000, 60_000, 250_001]))
def test_extreme_areas_get_valid_shares_and_keep_the_observed_ones(
    work, degrees, poor, rich, children, median
):
    shares = filled(
        pct_employed=work,
        pct_bachelors_or_higher=degrees,
        pct_under_25k=poor,
        pct_over_200k=rich * (1 - poor),
        pct_under_18=children,
        median_household_income=median,
    )
    assert shares.between(0, 1).all()
    for name in PREDICTORS.keys() - {"age"}:
        assert shares[PREDICTORS[name].columns].sum() == pytest.approx(1)
    assert shares["employed"] + shares["unemployed"] == pytest.approx(work)
    assert shares["bachelor"] + shares["graduate"] == pytest.approx(degrees)
    # In 2022 dollars the lowest category reaches past $25,000 and the highest starts below $200,000.
    assert shares["income_under_15k"] >= poor - 0.001
    assert shares["income_100k_plus"] >= rich * (1 - poor) - 0.001


@pytest.mark.parametrize("median", [70_000, np.nan])
def test_income_bands_recover_a_known_distribution(median):
    def below(dollars):
        return 1 / (1 + (dollars / 70_000) ** -1.8)

    shares = filled(
        pct_under_25k=below(25_000), pct_over_200k=1 - below(200_000), median_household_income=median
    )
    cuts = np.array([15_000, 35_000, 60_000, 100_000]) * 431.5 / 244.2
    np.testing.assert_allclose(shares[PREDICTORS["income"].columns].cumsum(), [*below(cuts), 1])


def test_an_area_without_households_borrows_its_countys_figures():
    areas = pd.DataFrame([AREA, AREA | {"population": 15_000, "pct_under_25k": 0.35}, AREA, AREA]).assign(
        state="MA", cbsa_code="14460"
    )
    areas.loc[2:, "pct_under_25k"] = [np.nan, 0.9]
    borrowed = fill.prepare(areas, pd.Series(["a", "a", "a", "b"]))
    assert borrowed["pct_under_25k"].tolist() == pytest.approx([0.15, 0.35, 0.30, 0.9])


def test_regression_recovers_a_known_curve_and_does_not_extrapolate():
    inputs = pd.DataFrame({"x": np.linspace(10, 20, 50)})
    yes = expit(0.3 * inputs["x"] - 5)
    model = fit_shares(inputs, pd.DataFrame({"yes": 100 * yes, "no": 100 * (1 - yes)}))
    np.testing.assert_allclose(model.predict(inputs)["yes"], yes, atol=0.005)
    assert model.predict(pd.DataFrame({"x": [900]}))["yes"].item() == pytest.approx(yes.iloc[-1], abs=0.005)


def test_levelling_reaches_the_target_mix_and_keeps_the_slopes():
    inputs, people = pd.DataFrame({"x": [0.0, 1.0]}), pd.Series([100, 300])
    model = fit_shares(inputs, pd.DataFrame({"yes": [20, 60], "no": [80, 40]}))
    levelled = model.levelled(inputs, people, pd.Series({"yes": 3, "no": 7}))
    assert people @ levelled.predict(inputs)["yes"] == pytest.approx(120, abs=0.01)
    assert levelled.weights["yes"]["x"] == model.weights["yes"]["x"]


def test_raking_moves_people_across_a_county_line_before_it_changes_a_zip_area():
    pieces = pd.DataFrame(
        {
            "zip": ["1", "2", "2", "3"],
            "county": ["25001", "25001", "25003", "25003"],
            "share": [1, 0.5, 0.5, 1],
        }
    )
    raked = places.rake(pieces, pd.Series(1000, list("123")), pd.Series({"25001": 18.0, "25003": 12.0}))
    np.testing.assert_allclose(raked["population"], [1000, 800, 200, 1000], atol=2)


@pytest.mark.parametrize(
    ("postal", "name", "geoid"),
    [
        ("Mckinney", "McKinney", "mckinney"),
        ("East Mc Keesport", "East McKeesport", "east-mckeesport"),
        ("Port O Connor", "Port O'Connor", "port-oconnor"),
        ("Round O", "Round O", "round-o"),
        ("King Of Prussia", "King of Prussia", "king-of-prussia"),
        ("The Villages", "The Villages", "the-villages"),
        ("Mcchord Afb", "McChord AFB", "mcchord-afb"),
        ("La Canada Flintridge", "La Cañada Flintridge", "la-canada-flintridge"),
    ],
)
def test_town_names(postal, name, geoid):
    assert (tidy(postal), slug(tidy(postal))) == (name, geoid)
