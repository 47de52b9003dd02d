"""What a model must provide. A new model is one file and one line in `registry`."""

from collections.abc import Callable
from dataclasses import dataclass

from smi_core.profiles import Floats, Profiles
from smi_core.settings import Settings


@dataclass(frozen=True, eq=False)
class Prediction:
    """A model's result for each profile row, before anchoring."""

    logit: Floats  # NaN where the row lacks something the model needs
    design: Floats  # rows x terms: how much the row's logit moves with each weight
    sampling_variance: Floats  # of the logit, from census margins of error; 0 where none are given


@dataclass(frozen=True, eq=False)
class Terms:
    """A model's published weights."""

    weights: Floats
    covariance: Floats
    factors: tuple[str, ...]  # for each weight, the name under which readers see it, such as "Age"


@dataclass(frozen=True, eq=False)
class Regression:
    """A model that gives each area its own rate, and so can be anchored."""

    label: str
    citation: str
    needs: tuple[str, ...]  # keys of `PREDICTORS`
    level_se: float  # of the national level, on the logit scale
    predict: Callable[[Profiles, Settings], Prediction]
    terms: Callable[[Settings], Terms]
    # The design that the level was published for; differences are measured from it when there is no anchor.
    published_design: Callable[[Settings], Floats]
    # The nation's unanchored logit and design in a year, for data that does not cover the nation.
    nation_in_year: Callable[[int | None, Settings], tuple[float, Floats]]
    # Plain sentences that must go with this model's figures on this data.
    notes: Callable[[Profiles, Settings], list[str]] = lambda profiles, settings: []


@dataclass(frozen=True)
class FlatRate:
    """One official rate for every area. Anchors and flags never change it."""

    label: str
    citation: str
    rate: float
    lower: float
    upper: float
    needs: tuple[str, ...] = ()


Model = Regression | FlatRate
