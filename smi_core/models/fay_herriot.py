"""The area-level model of Fay and Herriot (1979), fitted by REML, with second-order errors."""

from dataclasses import dataclass

import numpy as np

from smi_core.profiles import Floats

_NO_SPREAD = 1e-8


@dataclass(frozen=True, eq=False)
class FayHerriot:
    """survey = intercept + slope * covariate + an area effect + sampling error."""

    coefficients: Floats  # intercept and slope
    covariance: Floats  # of the coefficients
    area_variance: float
    survey_weight: Floats  # for each area, the survey's share in the blend
    blended: Floats
    own_variance: Floats  # of the blend, apart from what comes from the coefficients

    def line(self, covariate: float) -> float:
        return float(self.coefficients @ (1, covariate))


def fit_fay_herriot(covariate: Floats, survey: Floats, variances: Floats) -> FayHerriot:
    """A negative slope would turn the order of small areas upside down, so the slope stops at zero."""
    design = np.column_stack([np.ones(len(survey)), covariate])
    if np.ptp(covariate) > _NO_SPREAD:
        fitted = _fit(design, survey, variances)
        if fitted.coefficients[1] >= 0:
            return fitted
    level = _fit(design[:, :1], survey, variances)
    return FayHerriot(
        np.append(level.coefficients, 0.0),
        np.pad(level.covariance, (0, 1)),
        level.area_variance,
        level.survey_weight,
        level.blended,
        level.own_variance,
    )


def _fit(design: Floats, survey: Floats, variances: Floats) -> FayHerriot:
    from scipy.optimize import minimize_scalar

    def regress(area_variance: float) -> tuple[Floats, Floats]:
        weighted = design.T / (area_variance + variances)
        covariance = np.linalg.inv(weighted @ design).astype(float)
        return covariance @ weighted @ survey, covariance

    def deviance(area_variance: float) -> float:
        coefficients, covariance = regress(area_variance)
        total, residuals = area_variance + variances, survey - design @ coefficients
        return float(np.log(total).sum() - np.linalg.slogdet(covariance)[1] + (residuals**2 / total).sum())

    most = 4 * float(survey.var()) + _NO_SPREAD
    best = minimize_scalar(deviance, bounds=(0, most), method="bounded", options={"xatol": 1e-10})
    area_variance = 0.0 if deviance(0.0) <= best.fun else float(best.x)
    coefficients, covariance = regress(area_variance)
    total = area_variance + variances
    weight = area_variance / total
    unknown_spread = variances**2 / total**3 * 2 / (total**-2.0).sum()
    return FayHerriot(
        coefficients,
        covariance,
        area_variance,
        survey_weight=weight,
        blended=weight * survey + (1 - weight) * (design @ coefficients),
        own_variance=weight * variances + 2 * unknown_spread,
    )
