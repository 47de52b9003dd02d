import numpy as np
import pytest

from smi_core.errors import InputError
from smi_core.surveys.analysis import Analysis
from smi_core.surveys.clinical import fit_candidates
from tests.surveys import textbook
from tests.surveys.made_up import clustered, survey_of

TABLE = clustered()
SEEN = TABLE["clinical_smi"].notna().to_numpy()
TABLE["clinical_weight"] = (TABLE["weight"] * np.where(TABLE["k6_month"] > 10, 2, 4)).where(SEEN)
WEIGHT = TABLE["clinical_weight"].fillna(0).to_numpy()
ILL = TABLE["clinical_smi"].fillna(0).to_numpy(dtype=float)
K2DA = [np.maximum(TABLE["k6_month"] - 7, 0), TABLE["depression"], TABLE["anxiety"]]


@pytest.fixture(scope="module")
def study():
    return fit_candidates(survey_of(TABLE))


def textbook_flags(outcome):
    """Everyone's flag under K2DA, at the cut point that leaves the least bias."""
    beta, _ = textbook.logistic(ILL, K2DA, WEIGHT)
    logit = (beta[0] + np.column_stack(K2DA) @ beta[1:]).round(9)
    return logit >= min(logit[SEEN], key=lambda cut: abs((WEIGHT * ((logit >= cut) - outcome)).sum()))


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("K2", K2DA[:1]),
        ("K2A", K2DA[::2]),
        ("K2DA", K2DA),
        ("K2A30", [*K2DA, np.maximum(TABLE["age"] - 30, 0)]),
        ("K2A2545", [*K2DA, np.minimum(np.maximum(TABLE["age"] - 25, 0), 20)]),
    ],
)
def test_coefficients_and_their_errors_match_the_textbook(study, name, columns):
    beta, contributions = textbook.logistic(ILL, columns, WEIGHT)
    model = study.models[name]
    assert [model.intercept, *model.coefficients.values()] == pytest.approx(beta, abs=1e-6)
    variance = textbook.variance_of_total(contributions, TABLE["stratum"], TABLE["psu"])
    assert study.coefficients(name)["se"].tolist() == pytest.approx(np.sqrt(np.diag(variance)), rel=1e-4)


def test_the_ranking_has_every_candidate_with_the_reports_statistics(study):
    assert len(study.ranking) == 15
    assert study.ranking["total_error_pct"].round(8).is_monotonic_increasing
    said, share = textbook_flags(ILL), WEIGHT / WEIGHT.sum()
    false_positive, false_negative = share[said & (ILL == 0)].sum(), share[~said & (ILL == 1)].sum()
    sensitivity = 1 - false_negative / share[ILL == 1].sum()
    specificity = 1 - false_positive / share[ILL == 0].sum()
    row = study.ranking.loc["K2DA"]
    assert row[["false_positive_pct", "false_negative_pct", "auc"]].tolist() == pytest.approx(
        [100 * false_positive, 100 * false_negative, (sensitivity + specificity) / 2]
    )
    assert row["rate_pct"] - study.rate["rate_pct"] == pytest.approx(row["bias_pct"])


def test_a_fitted_model_is_applied_to_everyone_with_the_survey_weights(study):
    analysis = Analysis(study.survey, study.model("k2da"))
    for measure in ("smi", "ami"):
        said = textbook_flags(TABLE[f"clinical_{measure}"].fillna(0).to_numpy(dtype=float))
        rate = analysis.overall(measure)
        assert rate["respondents"] == len(TABLE)
        assert rate["rate_pct"] == pytest.approx(100 * np.average(said, weights=TABLE["weight"]))


def test_bias_by_group_matches_the_textbook_and_is_suppressed_in_small_groups(study):
    bias, contributions = textbook.domain_mean(textbook_flags(ILL) - ILL, WEIGHT, TABLE["wing"] == "B")
    se = textbook.variance_of_total(contributions, TABLE["stratum"], TABLE["psu"]).item() ** 0.5
    row = study.bias("K2DA", study.survey.groups("wing")).loc["B"]
    assert [row["bias_pct"], row["se_pct"]] == pytest.approx([100 * bias, 100 * se])
    small = study.bias("K2DA", study.survey.groups("stratum"))
    assert small.drop(columns=["respondents", "suppressed"]).isna().all(axis=None)


def test_models_that_cannot_be_fitted_are_named():
    study = fit_candidates(survey_of(TABLE.drop(columns="age").assign(anxiety=0)))
    assert set(study.models) == {"K2", "K2D"}
    assert "could not be fitted: K2A, K2DA" in " ".join(study.notes)


def test_too_few_results_or_a_circular_one_are_refused():
    with pytest.raises(InputError, match="too few"):
        fit_candidates(survey_of(TABLE.head(200)))
    circular = TABLE[["k6_month"]].assign(clinical_smi=(TABLE["k6_month"] >= 13).astype(int))
    with pytest.raises(InputError, match="perfectly"):
        fit_candidates(survey_of(circular))
