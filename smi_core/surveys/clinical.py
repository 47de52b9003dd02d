"""Fits the report's candidate models to a file's clinical results, and ranks them (sections 4.3 to 4.5)."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy.special import stdtr

from smi_core.errors import InputError
from smi_core.surveys.cut_points import at_or_above, balanced_cut
from smi_core.surveys.design import Design, read_weights
from smi_core.surveys.models import Model, inputs_of, term_values
from smi_core.surveys.rates import rate_table
from smi_core.surveys.survey import Survey

_K2DA = ("k6_month", "depression", "anxiety")
_AGE_FORMS = ("18", "20", "25", "30", "1830", "1845", "1850", "2545", "3040", "3045", "3050")
CANDIDATES = {
    "K2": ("k6_month",),
    "K2D": ("k6_month", "depression"),
    "K2A": ("k6_month", "anxiety"),
    "K2DA": _K2DA,
} | {f"K2A{form}": (*_K2DA, f"age{form}") for form in _AGE_FORMS}
_FEWEST_OF_EACH = 10
# With the clinical rate, any of these would give away a suppressed rate.
_REVEALING = ["false_positive_pct", "false_negative_pct", "bias_pct", "sensitivity", "specificity", "auc"]


@dataclass(frozen=True, eq=False)
class ClinicalStudy:
    survey: Survey
    design: Design  # with the clinical weights, where there are any
    outcome: pd.Series = field(repr=False)  # NaN outside the people that every candidate is fitted to
    rate: pd.Series  # of SMI by the interviews
    models: dict[str, Model]
    ranking: pd.DataFrame  # by model, best first
    notes: tuple[str, ...]
    _coefficients: dict[str, pd.DataFrame | None] = field(default_factory=dict)

    def model(self, name: str) -> Model:
        if name.upper() not in self.models:
            raise InputError(f'No model "{name}" was fitted.', fix=f"Choose from {', '.join(self.models)}.")
        return self.models[name.upper()]

    def coefficients(self, name: str) -> pd.DataFrame | None:
        """With design-based standard errors, as in the report's Table 7."""
        if name not in self._coefficients:
            self._coefficients[name] = self.design.logistic(self.outcome, _terms(name, self.survey.scores))
        return self._coefficients[name]

    def bias(self, name: str, groups: pd.Series) -> pd.DataFrame:
        """The model's rate less the clinical rate in each group, as in the report's Table 9."""
        predicted = _predicted(self.models[name], self.survey, self.outcome)
        clinical, modelled = (rate_table(self.design.means(y, groups)) for y in (self.outcome, predicted))
        gap = self.design.means(predicted - self.outcome, groups).table
        reasons = clinical["suppressed"].where(clinical["suppressed"] != "", modelled["suppressed"])
        figures = pd.DataFrame(
            {
                "clinical_pct": clinical["rate_pct"],
                "model_pct": modelled["rate_pct"],
                "bias_pct": 100 * gap["mean"],
                "se_pct": 100 * gap["se"],
                "p_value": 2 * stdtr(gap["df"], -(gap["mean"] / gap["se"]).abs()),
            }
        )
        return gap[["respondents"]].join(figures.where(reasons == "", axis=0)).assign(suppressed=reasons)


def clinical_design(survey: Survey) -> Design:
    if column := survey.layout.design.get("clinical_weight"):
        return survey.design.reweighted(
            read_weights(survey.source, column, survey.scores["clinical_smi"].notna())
        )
    return survey.design


def fit_candidates(survey: Survey) -> ClinicalStudy:
    scores = survey.scores
    if not {"clinical_smi", "k6_month"} <= set(scores):
        raise InputError(
            "Fitting needs a clinical result for SMI and the past-30-day K6.",
            where=survey.source.name,
            fix="Match clinical_smi and k6_month.",
        )
    names = [name for name, terms in CANDIDATES.items() if set(inputs_of(terms)) <= set(scores)]
    inputs = list({column for name in names for column in inputs_of(CANDIDATES[name])})
    design = clinical_design(survey)
    # The same people for every candidate, or their error rates could not be compared.
    outcome = scores["clinical_smi"].where(scores[inputs].notna().all(axis=1) & (design.weight > 0))
    rate = rate_table(design.means(outcome)).iloc[0]
    if rate["suppressed"] or min((outcome == 0).sum(), (outcome == 1).sum()) < _FEWEST_OF_EACH:
        raise InputError(
            f"The {outcome.count():,} complete clinical results are too few to fit a model.",
            where=survey.source.name,
            fix=f"Use a published model. Fitting needs at least 100 results, {_FEWEST_OF_EACH} with SMI and "
            f"{_FEWEST_OF_EACH} without, and a clinical rate precise enough to show.",
        )
    models = {name: model for name in names if (model := _fit(name, scores, outcome, design.weight))}
    if not models:
        raise InputError(
            "No model could be fitted: the K6 scores do not vary, or they predict the result perfectly.",
            where=survey.source.name,
            fix="Check that the clinical result comes from an interview, not from the same answers.",
        )
    rows = {name: _assess(model, survey, outcome, design) for name, model in models.items()}
    ranking = pd.DataFrame.from_dict(rows, orient="index").rename_axis("model")
    order = np.lexsort((ranking["bias_pct"].abs().round(9), ranking["total_error_pct"].round(9)))
    ranking.loc[ranking["suppressed"] != "", _REVEALING] = np.nan
    notes = [
        "Errors are measured on the people the models were fitted to, so they flatter the larger models."
    ]
    if failed := [name for name in names if name not in models]:
        notes.append(f"These could not be fitted: {', '.join(failed)}.")
    if "clinical_weight" not in survey.layout.design and outcome.count() < 0.9 * survey.answers.adult.sum():
        notes.append(
            "The interviews have no weight of their own, so they are taken to be a random part of the "
            "sample. If people with high scores were more often interviewed, the rates will be too high."
        )
    return ClinicalStudy(survey, design, outcome, rate, models, ranking.iloc[order], tuple(notes))


def roc_statistics(predicted: pd.Series, clinical: pd.Series, weight: pd.Series) -> dict[str, float]:
    """As section 4.1.4 defines them: errors are shares of everyone, and AUC is at the one cut point."""

    def share(said: int, had: int) -> float:
        return weight[(predicted == said) & (clinical == had)].sum() / weight[clinical.notna()].sum()

    false_positive, false_negative = share(1, 0), share(0, 1)
    sensitivity = share(1, 1) / (share(1, 1) + false_negative)
    specificity = share(0, 0) / (share(0, 0) + false_positive)
    return {
        "false_positive_pct": 100 * false_positive,
        "false_negative_pct": 100 * false_negative,
        "bias_pct": 100 * (false_positive - false_negative),
        "total_error_pct": 100 * (false_positive + false_negative),
        "sensitivity": sensitivity,
        "specificity": specificity,
        "auc": (sensitivity + specificity) / 2,
    }


def _terms(name: str, scores: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({term: term_values(term, scores) for term in CANDIDATES[name]})


def _fit(name: str, scores: pd.DataFrame, outcome: pd.Series, weight: pd.Series) -> Model | None:
    # Coefficients depend on the weights alone, so ranking does without the slow refit on every replicate.
    rows = outcome.dropna().index
    fit = Design(weight[rows], pd.DataFrame(index=rows)).logistic(
        outcome[rows], _terms(name, scores.loc[rows])
    )
    if fit is None:
        return None
    values = fit["coefficient"].to_dict()
    note = f"The model was fitted to {len(rows):,} interviews, and its level is no surer than their own rate."
    model = Model(f"fitted model {name}", values.pop("intercept"), values, {}, None, note)
    probability = model.probability(scores)
    model = replace(model, smi_cuts={"balanced": balanced_cut(probability, outcome, weight)})
    if "clinical_ami" in scores and scores["clinical_ami"][rows].any():
        return replace(
            model, ami_cut=balanced_cut(probability[rows], scores["clinical_ami"][rows], weight[rows])
        )
    return model


def _predicted(model: Model, survey: Survey, outcome: pd.Series) -> pd.Series:
    return at_or_above(model.probability(survey.scores), model.smi_cuts["balanced"]).where(outcome.notna())


def _assess(model: Model, survey: Survey, outcome: pd.Series, design: Design) -> dict[str, object]:
    predicted = _predicted(model, survey, outcome)
    rate = rate_table(design.means(predicted)).iloc[0]
    return {
        "respondents": rate["respondents"],
        "cut_point": model.smi_cuts["balanced"].value,
        "rate_pct": rate["rate_pct"],
        "se_pct": rate["se_pct"],
        **roc_statistics(predicted, outcome, design.weight),
        "suppressed": rate["suppressed"],
    }
