from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smi_core.errors import InputError
from smi_core.surveys.analysis import Analysis
from smi_core.surveys.cut_points import at_or_above, balanced_cut, hybrid_cut
from smi_core.surveys.models import MODELS
from tests.surveys.made_up import survey_of

DERIVED = ["K6SCMON", "K6SCYR", "K6SCMAX", "MHSUTK_U", "WSPDSC2", "WHODASC2", "WHODASC3"]
DERIVED += ["SMIPP_U", "SMIYR_U", "AMIYR_U", "AMDEY2_U"]


@pytest.fixture
def nsduh(shared):
    return pd.read_csv(shared / "data/surveys/nsduh-2018-sample.csv")


def test_raw_nsduh_items_give_samhsas_own_scores_and_flags(nsduh):
    analysis = Analysis(survey_of(nsduh.drop(columns=DERIVED)), MODELS["nsduh"])
    scores = analysis.survey.scores
    for ours, theirs in [
        (scores["k6_month"], "K6SCMON"),
        (scores["k6_year"], "K6SCMAX"),
        (scores["whodas_total"], "WHODASC2"),
        (scores["whodas"], "WHODASC3"),
        (analysis.flags["smi"], "SMIYR_U"),
        (analysis.flags["ami"], "AMIYR_U"),
    ]:
        np.testing.assert_array_equal(ours, nsduh[theirs])
    assert analysis.flags["smi"].count() == 448
    exact_age = ~nsduh["AGE2"].isin([11, 12, 13]).to_numpy()
    np.testing.assert_allclose(analysis.probability[exact_age], nsduh["SMIPP_U"][exact_age], atol=1e-6)
    assert analysis.overall("smi")["rate_pct"] == pytest.approx(4.589, abs=5e-4)


def test_samhsas_recodes_alone_give_the_same_flags_in_either_years_names(nsduh):
    older = nsduh[["WSPDSC2", "WHODASC3", "MHSUTK_U", "AMDEY2_U", "AGE2"]]
    newer = older.set_axis(["AKSSLR6WRST", "WHODASDASC", "IRSUICTHNK", "IRAMDEYR", "AGE3"], axis=1)
    newer["AGE3"] = nsduh["AGE2"].map({11: 5, 12: 6, 13: 7, 14: 8, 15: 9, 16: 10, 17: 11, 8: 4, 1: 1})
    for table in (older, newer.dropna(subset="AGE3")):
        flags = Analysis(survey_of(table), MODELS["nsduh"]).flags
        np.testing.assert_array_equal(flags["smi"], nsduh["SMIYR_U"][table.index])


@pytest.mark.parametrize(
    ("cut", "measure", "k6", "depression", "anxiety"),
    [
        ("published", "smi", 20, 0, 1),
        ("published", "ami", 14, 0, 0),
        ("clinical", "smi", 8, 1, 0),
        ("parole-probation", "smi", 23, 0, 0),
        ("justice", "smi", 16, 0, 1),
        ("parole", "smi", 22, 0, 0),
        ("0.27659", "smi", 23, 0, 0),
    ],
)
def test_the_pattern_at_a_prisoner_cut_point_counts_and_one_point_less_does_not(
    cut, measure, k6, depression, anxiety
):
    survey = survey_of({"k6_month": [k6, k6 - 1], "depression": depression, "anxiety": anxiety})
    assert Analysis(survey, MODELS["prisoner"], cut).flags[measure].tolist() == [1, 0]


def test_the_pattern_at_the_household_cut_point_counts():
    answers = {"k6_year": [11, 10], "whodas": 4, "suicidal_thoughts": 1, "major_depression": 0, "age": 45}
    analysis = Analysis(survey_of(answers), MODELS["nsduh"])
    assert analysis.probability.iloc[0] == pytest.approx(0.2605734835, abs=1e-10)
    assert analysis.flags["smi"].tolist() == [1, 0]


@pytest.mark.parametrize("name", ["nsduh", "prisoner"])
def test_the_allowance_for_rounding_takes_in_only_the_cut_points_own_pattern(name):
    model = MODELS[name]
    ranges = {"k6_month": range(7, 25), "k6_year": range(7, 25), "whodas": range(9), "age": range(18, 31)}
    patterns = pd.DataFrame(product(*(ranges.get(x, (0, 1)) for x in model.inputs)), columns=model.inputs)
    probability = model.probability(patterns)
    for cut in (*model.smi_cuts.values(), model.ami_cut):
        assert ((probability - cut.value).abs() <= 5e-6).sum() == 1


def test_the_model_with_age_follows_table_7_and_has_no_ami():
    survey = survey_of({"k6_month": 12, "depression": 1, "anxiety": 0, "age": [25, 50]})
    analysis = Analysis(survey, MODELS["prisoner-age"])
    logits = np.log(analysis.probability / (1 - analysis.probability))
    assert logits.tolist() == pytest.approx([-0.884, -0.384])
    assert analysis.cuts["smi"].value == 0.29126
    assert "ami" not in analysis.measures
    assert "approximate" in analysis.source_line


@pytest.mark.parametrize(
    ("model", "answers", "lacking"),
    [
        ("prisoner", ["k6_year", "depression", "anxiety"], "k6_month"),
        ("prisoner", ["k6_month", "major_depression", "anxiety"], "Ever diagnosed with depression"),
        ("nsduh", ["k6_month", "whodas", "suicidal_thoughts", "major_depression"], "k6_year"),
        ("nsduh", ["k6_year", "whodas", "suicidal_thoughts", "depression"], "major_depression"),
    ],
)
def test_one_models_inputs_never_stand_in_for_the_others(model, answers, lacking):
    survey = survey_of({name: [1, 0] for name in answers} | {"age": 40})
    with pytest.raises(InputError, match=lacking):
        Analysis(survey, MODELS[model])


def test_everyone_with_smi_has_ami_however_low_the_cut_point():
    survey = survey_of({"k6_month": [0, 10], "depression": 0, "anxiety": 0})
    flags = Analysis(survey, MODELS["prisoner"], 0.08).flags
    assert flags["smi"].tolist() == flags["ami"].tolist() == [0, 1]


@given(
    st.lists(
        st.tuples(st.sampled_from([0.06, 0.1, 0.26, 0.37, 0.8]), st.integers(1, 9), st.booleans()), min_size=1
    )
)
def test_no_other_cut_point_beats_the_hybrid_or_the_balanced_one(people):
    p, weight, ill = (pd.Series(column, dtype=float) for column in zip(*people, strict=True))

    def off_the_mean(flags):
        return abs((weight * flags).sum() - (weight * p).sum())

    def imbalance(flags):
        return abs(weight[(flags == 1) & (ill == 0)].sum() - weight[(flags == 0) & (ill == 1)].sum())

    for cut, error in ((hybrid_cut(p, weight), off_the_mean), (balanced_cut(p, ill, weight), imbalance)):
        assert error(at_or_above(p, cut)) == pytest.approx(min(error(p >= other) for other in p))
