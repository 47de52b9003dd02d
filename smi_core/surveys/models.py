"""The published logistic models, with their cut points. A model's inputs are never swapped for another's."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import pandas as pd
from scipy.special import expit

from smi_core.errors import InputError
from smi_core.surveys.questions import QUESTIONS

_AGE_TERM = re.compile(r"age(\d\d)(\d\d)?")


@dataclass(frozen=True)
class CutPoint:
    value: float
    label: str
    rounded: bool = True  # printed or typed, rather than a probability that we computed


@dataclass(frozen=True)
class Model:
    label: str
    intercept: float
    coefficients: Mapping[str, float]  # by a term that `term_values` knows
    smi_cuts: Mapping[str, CutPoint]  # the first is the default
    ami_cut: CutPoint | None
    note: str

    @property
    def inputs(self) -> list[str]:
        return inputs_of(self.coefficients)

    def lacks(self, available: Collection[str]) -> list[str]:
        return [name for name in self.inputs if name not in available]

    def require(self, available: Collection[str]) -> None:
        if lacking := self.lacks(available):
            names = "; ".join(f"{QUESTIONS[name].label} ({name})" for name in lacking)
            raise InputError(
                f"The {self.label} needs answers that no column is matched to: {names}.",
                fix="Match them, or choose another model. Past-year, past-30-day and lifetime answers "
                "cannot stand in for each other.",
            )

    def probability(self, scores: pd.DataFrame) -> pd.Series:
        """NaN for anyone with an input missing."""
        self.require(list(scores))
        terms = (weight * term_values(term, scores) for term, weight in self.coefficients.items())
        return pd.Series(expit(self.intercept + sum(terms)), scores.index)


def inputs_of(terms: Iterable[str]) -> list[str]:
    return ["age" if _AGE_TERM.fullmatch(term) else term for term in terms]


def term_values(term: str, scores: pd.DataFrame) -> pd.Series:
    """A K6 total counts from 8 up. "age30" is the years past 30, and "age1830" the years from 18 to 30."""
    if age := _AGE_TERM.fullmatch(term):
        start = int(age[1])
        return (scores["age"] - start).clip(0, int(age[2]) - start if age[2] else None)
    return (scores[term] - 7).clip(lower=0) if term.startswith("k6") else scores[term]


def term_label(term: str) -> str:
    if age := _AGE_TERM.fullmatch(term):
        return f"Years of age from {age[1]} to {age[2]}" if age[2] else f"Years of age past {age[1]}"
    return QUESTIONS[term].label + (": points above 7" if term.startswith("k6") else "")


_SMALL_STUDY = (
    "was fitted to 316 adults on parole or probation or recently arrested, not to people in custody"
)
# Aldworth et al. (2021): section 2.7; sections 4.9 and 5.5, with Tables 8, 11 and 12; Tables 7, 8 and 11.
MODELS = {
    "nsduh": Model(
        "household model (NSDUH 2012)",
        -5.9726644,
        {
            "k6_year": 0.0873416,
            "whodas": 0.3385193,
            "suicidal_thoughts": 1.9552664,
            "major_depression": 1.1267330,
            "age1830": 0.1059137,
        },
        {"published": CutPoint(0.2605735292, "Published")},
        CutPoint(0.0192519810, "Published"),
        "The model was fitted to adults living in households in 2008 to 2012.",
    ),
    "prisoner": Model(
        "prisoner model (K2DA)",
        -2.7108537,
        {"k6_month": 0.1093374, "depression": 1.5438971, "anxiety": 0.7763546},
        {
            "published": CutPoint(0.3744640883, "Published, for prisoners"),
            "justice": CutPoint(0.27879, "Published, for parole, probation or arrest"),
            "parole-probation": CutPoint(0.27659, "Published, for parole or probation"),
            "clinical": CutPoint(0.257765, "Published, from clinical interviews"),
            "parole": CutPoint(0.25525, "Published, for parole"),
        },
        CutPoint(0.125045755, "Published"),
        f"The model {_SMALL_STUDY}, and is not meant for the general public.",
    ),
    "prisoner-age": Model(
        "prisoner model with age (K2A30, approximate)",
        -2.941,
        {"k6_month": 0.112, "depression": 1.497, "anxiety": 0.836, "age30": 0.025},
        {
            "published": CutPoint(0.29126, "Published hybrid, for parole, probation or arrest"),
            "clinical": CutPoint(0.245894, "Published, from clinical interviews"),
        },
        None,
        f"The model {_SMALL_STUDY}. It was published to three decimals only, and with no cut point for "
        "any mental illness.",
    ),
}
