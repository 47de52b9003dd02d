"""Multinomial logistic regression of shares, whose predictions are valid shares whatever the inputs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import log_softmax, softmax

RIDGE = 0.002  # on standardised inputs; steadies the weights of inputs that move together
LEVELLING_ROUNDS = 15


@dataclass(frozen=True)
class ShareModel:
    """Inputs outside the range seen in fitting are held at its ends, so odd areas get no wild shares."""

    ranges: dict[str, list[float]]  # input -> lowest and highest
    weights: dict[str, dict[str, float]]  # category -> "intercept" or input -> weight

    def predict(self, inputs: pd.DataFrame) -> pd.DataFrame:
        held = pd.DataFrame({name: inputs[name].clip(*ends) for name, ends in self.ranges.items()})
        weights = pd.DataFrame(self.weights)
        scores = held.assign(intercept=1.0)[weights.index].to_numpy() @ weights.to_numpy()
        return pd.DataFrame(softmax(scores, axis=1), index=inputs.index, columns=weights.columns)

    def levelled(self, inputs: pd.DataFrame, people: pd.Series, target: pd.Series) -> "ShareModel":
        """The same slopes, with intercepts that give these people the target's mix of categories."""
        weights, wanted = pd.DataFrame(self.weights), target.astype(float) / target.sum()
        for _ in range(LEVELLING_ROUNDS):
            mix = people @ ShareModel(self.ranges, weights.to_dict()).predict(inputs) / people.sum()
            weights.loc["intercept"] += np.log(wanted / mix)
        return ShareModel(self.ranges, weights.round(5).to_dict())


def fit_shares(inputs: pd.DataFrame, counts: pd.DataFrame) -> ShareModel:
    """Fit by maximum likelihood, so each area weighs as much as its counts."""
    centre, spread = inputs.mean(), inputs.std()
    design = ((inputs - centre) / spread).assign(intercept=1.0).to_numpy()
    mass = counts.to_numpy(dtype=float) / counts.to_numpy().sum()
    penalty = np.append(np.full(inputs.shape[1], RIDGE), 0.0)[:, None]
    shape = (design.shape[1], mass.shape[1])

    def loss(flat: np.ndarray) -> tuple[float, np.ndarray]:
        weights = flat.reshape(shape)
        logs = log_softmax(design @ weights, axis=1)
        slope = design.T @ (np.exp(logs) * mass.sum(axis=1, keepdims=True) - mass) + penalty * weights
        return -(mass * logs).sum() + (penalty * weights**2).sum() / 2, slope.ravel()

    result = minimize(loss, np.zeros(shape).ravel(), jac=True, method="L-BFGS-B", tol=1e-11)
    if not result.success:
        raise RuntimeError(f"The fit did not converge: {result.message}")
    fitted = result.x.reshape(shape)
    weights = pd.DataFrame(fitted[:-1], index=inputs.columns, columns=counts.columns).div(spread, axis=0)
    weights.loc["intercept"] = fitted[-1] - centre @ weights
    ranges = inputs.agg(["min", "max"]).round(5).to_dict("list")
    return ShareModel(ranges, weights.round(5).to_dict())
