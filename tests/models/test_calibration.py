import json

import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.stats import multivariate_normal

from smi_core import Calibration, InputError, Settings, SurveyRate, estimate, load_builtin
from smi_core.cli import main
from smi_core.models.fay_herriot import fit_fay_herriot
from tests.models.made_up import expit, logit


@pytest.fixture(scope="module")
def model():
    return estimate(load_builtin(), Settings(anchor=None))


def made_up_survey(areas, slope, *, spread=0.1, se=0.05):
    """Rates that follow the model by `slope`, with an effect of each area's own and sampling error."""
    noise = np.random.default_rng(1).normal(0, np.hypot(spread, se), len(areas))
    logits = (areas["rate_pct"] / 100).map(logit)
    surveyed = logit(0.06) + slope * (logits - logits.mean()) + noise
    rates = [
        SurveyRate(key, *(100 * expit(value + z * se) for z in (0, -1.96, 1.96)))
        for key, value in surveyed.items()
    ]
    return Calibration("a made-up survey", tuple(rates))


def calibrated(calibration, data=None):
    return estimate(data or load_builtin(), Settings(calibration=calibration))


def test_the_fit_agrees_with_a_search_over_the_likelihood_of_error_contrasts():
    random = np.random.default_rng(7)
    x, variances = random.normal(size=30), random.uniform(0.01, 0.06, 30)
    y = 1 + 0.5 * x + random.normal(0, np.sqrt(0.04 + variances))
    contrasts = null_space(np.column_stack([np.ones(30), x]).T)

    def likelihood(area_variance):
        covariance = contrasts.T @ np.diag(area_variance + variances) @ contrasts
        return multivariate_normal(cov=covariance).logpdf(contrasts.T @ y)

    best = max(np.arange(0, 0.15, 0.0005), key=likelihood)
    slope, intercept = np.polyfit(x, y, 1, w=(best + variances) ** -0.5)
    weight = best / (best + variances)
    fit = fit_fay_herriot(x, y, variances)
    assert best > 0 and fit.area_variance == pytest.approx(best, abs=0.0005)
    assert fit.blended == pytest.approx(weight * y + (1 - weight) * (intercept + slope * x), abs=0.002)


def test_intervals_of_the_blend_cover_simulated_truths():
    random, covered = np.random.default_rng(3), []
    for _ in range(60):
        x, variances = random.normal(size=40), random.uniform(0.01, 0.06, 40)
        truth = 0.5 * x + random.normal(0, 0.2, 40)
        fit = fit_fay_herriot(x, truth + random.normal(0, np.sqrt(variances)), variances)
        design = np.column_stack([np.ones(40), x]) * (1 - fit.survey_weight)[:, None]
        se = np.sqrt(fit.own_variance + ((design @ fit.covariance) * design).sum(axis=1))
        covered += list(abs(fit.blended - truth) < 1.96 * se)
    assert 0.93 < np.mean(covered) < 0.97


def test_a_precise_survey_sets_its_states_and_smaller_areas_still_sum(model):
    survey = made_up_survey(model.table("state"), 0.5, se=0.002)
    result = calibrated(survey)
    states = result.table("state")
    assert states["rate_pct"].tolist() == pytest.approx([rate.rate_pct for rate in survey.rates], abs=0.01)
    for level in ("county", "town", "zip"):
        assert result.table(level, "MA")["count"].sum() == pytest.approx(states.at["state:25", "count"])


def test_the_fitted_slope_is_carried_down_to_counties(model):
    result = calibrated(made_up_survey(model.table("state"), 0.5, spread=0.01, se=0.01))
    before, after = ((e.table("county", "NJ")["rate_pct"] / 100).map(logit) for e in (model, result))
    assert np.polyfit(before, after, 1)[0] == pytest.approx(0.5, abs=0.07)


def test_a_survey_that_runs_against_the_model_never_reverses_small_areas(model):
    result = calibrated(made_up_survey(model.table("state"), -1))
    counties = result.table("county", "MA")["rate_pct"]
    assert counties.max() - counties.min() < 1e-6
    assert any("does not rise with the model" in note for note in result.notes)


def test_county_rates_calibrate_their_state_and_leave_the_others(model):
    counties = model.table("county", "OH")
    survey = made_up_survey(counties.iloc[:60], 0.6, se=0.002)
    result = calibrated(survey)
    ours = result.table("county", "OH")
    assert ours["rate_pct"][:60].tolist() == pytest.approx([r.rate_pct for r in survey.rates], abs=0.01)
    widths = ours["upper_pct"] - ours["lower_pct"]
    assert widths[:60].max() < 0.2 < 1.5 < widths[60:].min()
    assert ours["count"].sum() == pytest.approx(result.area("state:39")["count"])
    assert result.area("state:25")["rate_pct"] == pytest.approx(
        estimate(load_builtin()).area("state:25")["rate_pct"]
    )


def test_tracts_of_one_county_take_their_states_level(model, bexar):
    low, high = (made_up_survey(model.table("state"), 0.5, se=0.002) for _ in range(2))
    raised = [SurveyRate(r.area, 9, 8.98, 9.02) if r.area == "state:48" else r for r in high.rates]
    rates = [calibrated(c, bexar).area("county:48029")["rate_pct"] for c in (low, Calibration("x", raised))]
    texas = next(rate.rate_pct for rate in low.rates if rate.area == "state:48")
    assert rates[1] / rates[0] == pytest.approx(9 / texas, rel=0.03)
    assert "approximately calibrated" in calibrated(low, bexar).source_line


def test_too_few_or_overlapping_areas_are_refused(model):
    with pytest.raises(InputError, match="at least 8"):
        calibrated(made_up_survey(model.table("state").iloc[:7], 1))
    with pytest.raises(InputError, match="overlaps"):
        calibrated(made_up_survey(model.areas([*model.table("county", "MA").index, "state:25"]), 1))


def test_settings_survive_json(model):
    settings = Settings(calibration=made_up_survey(model.table("state"), 1), hold=("race",), state="MA")
    assert Settings.from_dict(json.loads(json.dumps(settings.to_dict()))) == settings


def test_the_command_reads_a_states_anchor_and_a_calibration_from_a_file(model, tmp_path, capsys):
    states = model.table("state")
    rows = [
        f"{states.at[r.area, 'name']},{r.rate_pct:.2f},{r.lower_pct:.2f},{r.upper_pct:.2f}"
        for r in made_up_survey(states, 0.5).rates
    ]
    (path := tmp_path / "survey.csv").write_text("\n".join(["area,rate,lower,upper", *rows]))
    assert main(["estimate", "--state", "AL", "--state-anchor", str(path)]) == 0
    written = capsys.readouterr().out.splitlines()[1].split(",")[5:8]
    assert list(map(float, written)) == list(map(float, rows[0].split(",")[1:]))
    assert main(["estimate", "--calibrate", str(path)]) == 0
    assert "calibrated to" in capsys.readouterr().err
