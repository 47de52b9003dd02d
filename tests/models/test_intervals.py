"""Each variance is worked out again here, term by term, with loops in place of the product's matrices."""

import math

import pandas as pd
import pytest

from smi_core import Settings, estimate
from smi_core.models.hudson import COEFFICIENTS
from smi_core.predictors import PREDICTORS
from tests.models.made_up import TYPICAL, expit, logit, profiles, tract

UNANCHORED = Settings(anchor=None)
POOR = {"no_diploma": 0.38, "graduate": 0.02, "employed": 0.2, "not_in_labor_force": 1 - 0.2 - 1 / 3}
Z = 1.959964


def weights_variance(first, second):
    total = 0
    for predictor in PREDICTORS.values():
        table = COEFFICIENTS.loc[predictor.columns]
        q = {
            name: 1 / (5493 * row.survey_pct / 100 * row.smi_pct / 100 * (1 - row.smi_pct / 100))
            for name, row in table.iterrows()
        }
        reference = q[table.index[table["se"] == 0][0]]
        for j in predictor.columns:
            for k in predictor.columns:
                shared = 1 if j == k else reference / math.sqrt((reference + q[j]) * (reference + q[k]))
                covariance = table.at[j, "se"] * table.at[k, "se"] * shared
                total += (first[j] - second[j]) * (first[k] - second[k]) * covariance
    return total


def variance_of(area):
    return ((logit(area["upper_pct"] / 100) - logit(area["lower_pct"] / 100)) / (2 * Z)) ** 2


def test_a_tracts_interval_adds_level_weights_state_and_local_variances():
    area = estimate(profiles(tract(1, **POOR)), UNANCHORED).table("tract").iloc[0]
    survey = COEFFICIENTS["survey_pct"] / 100
    massachusetts_share = 0.021
    expected = 0.056**2 + weights_variance(TYPICAL | POOR, survey)
    expected += 0.13**2 * (1 - massachusetts_share) + 0.15**2
    assert variance_of(area) == pytest.approx(expected, rel=0.003)
    shares = TYPICAL | POOR
    by_hand = 0.090 + sum(shares[name] * weight for name, weight in COEFFICIENTS["weight"].items())
    assert area["rate_pct"] == pytest.approx(100 * expit(by_hand))


def test_margins_of_error_widen_it_by_the_delta_method():
    row = tract(1)

    def logit_with(change):
        moved = estimate(profiles(row | {"age_65_plus": row["age_65_plus"] + change}), UNANCHORED)
        return logit(moved.table("tract")["rate_pct"].iloc[0] / 100)

    slope = (logit_with(1) - logit_with(-1)) / 2
    plain = estimate(profiles(row), UNANCHORED).table("tract").iloc[0]
    margins = pd.DataFrame({"age_65_plus": [329.0]})
    sampled = estimate(profiles(row, margins=margins), UNANCHORED).table("tract").iloc[0]
    assert variance_of(sampled) - variance_of(plain) == pytest.approx((slope * 329 / 1.645) ** 2, rel=1e-4)


def test_between_two_tracts_the_level_and_the_state_effect_cancel():
    result = estimate(profiles(tract(1, **POOR), tract(2)))
    first, second = result.table("tract").index
    logits = [logit(result.area(key)["rate_pct"] / 100) for key in (first, second)]
    se = math.sqrt(weights_variance(TYPICAL | POOR, TYPICAL) + 2 * 0.15**2)
    middle, lowest = sum(logits) / 2, logits[0] - logits[1] - Z * se
    difference = result.differences([first], second).iloc[0]
    expected = 100 * (expit(middle + lowest / 2) - expit(middle - lowest / 2))
    assert difference["lower"] == pytest.approx(expected, abs=0.003)
    assert difference["lower"] < 0 < difference["difference"] and difference["verdict"] == "unclear"


def test_a_large_gap_is_called_real_in_both_directions():
    old = {"age_18_29": 0.05, "age_30_49": 0.05, "age_65_plus": 0.65}
    result = estimate(profiles(tract(1, **POOR), tract(2, **old)))
    keys = list(result.table("tract").index)
    assert result.differences(keys, keys[::-1])["verdict"].tolist() == ["higher", "lower"]


def test_an_area_does_not_differ_from_itself(states_2018):
    same = estimate(states_2018).differences(["state:25"], "state:25").iloc[0]
    assert same.tolist() == [0, 0, 0, "unclear"]


def test_a_sums_interval_is_narrower_than_its_parts_limits_added(bexar):
    result = estimate(bexar)
    tracts, county = result.table("tract"), result.area("county:48029")
    assert tracts["count_lower"].sum() < county["count_lower"] < county["count"]
    assert county["count"] < county["count_upper"] < tracts["count_upper"].sum()


def test_the_flat_rate_has_its_official_limits_whatever_the_anchor():
    campus = profiles(tract(1, 10_000, group_quarters=9000))
    area = estimate(campus, Settings(method="federal-flat", anchor=None)).table("tract").iloc[0]
    assert area[["count", "count_lower", "count_upper"]].tolist() == pytest.approx([540, 370, 710])
