"""The two ways to estimate demand: plain rates by kind, and the network of Pourmohammad-Zia and van Koningsveld (2024).

Each is fitted to a table of answers and gives a function, which lives only as long as the run.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GroupKFold, GroupShuffleSplit
from sklearn.neural_network import MLPRegressor

from iwlt_gis.model.distances import Floats

ModelName = Literal["rates", "network"]
Predictor = Callable[[pd.DataFrame], Floats]

HELD_OUT_SHARE = 0.3

_LABELS = ["kind", "day_type", "season"]
_HIDDEN_LAYERS = (16, 8)  # the paper gives no sizes
_PENALTIES = (1.0, 10.0, 100.0)  # on the weights; with none, the network learns each business by its address
_FOLDS = 3
_MOST_STEPS = 300


@dataclass(frozen=True)
class Trial:
    """Both models, fitted to 70% of the businesses and judged on the rest."""

    held_out: pd.DataFrame  # those answers, with a column for each model's estimate
    penalty: float

    def rmse(self, model: ModelName) -> float:
        return _rmse(self.held_out[model].to_numpy(), self.held_out)

    def mae(self, model: ModelName) -> float:
        return float((self.held_out[model] - self.held_out["demand"]).abs().mean())

    @property
    def better(self) -> ModelName:
        """By squared error, which the right mean makes least: a fleet is sized for the sum."""
        return "network" if self.rmse("network") < self.rmse("rates") else "rates"


def tried(answers: pd.DataFrame, seed: int) -> Trial:
    # A business's answers stay together. Otherwise the network would be judged on addresses that it has seen.
    split = GroupShuffleSplit(1, test_size=HELD_OUT_SHARE, random_state=seed)
    training, held_out = (answers.iloc[rows] for rows in next(split.split(answers, groups=answers["business"])))
    penalty = min(_PENALTIES, key=lambda each: _cross_validated(training, each, seed))
    network = fit_network(training, penalty, seed)
    return Trial(held_out.assign(rates=fit_rates(training)(held_out), network=network(held_out)), penalty)


def _cross_validated(training: pd.DataFrame, penalty: float, seed: int) -> float:
    errors = []
    for fitted, judged in GroupKFold(_FOLDS).split(training, groups=training["business"]):
        network = fit_network(training.iloc[fitted], penalty, seed)
        errors.append(_rmse(network(training.iloc[judged]), training.iloc[judged]))
    return float(np.mean(errors))


def _rmse(estimates: Floats, answers: pd.DataFrame) -> float:
    return float(np.sqrt(np.mean((estimates - answers["demand"].to_numpy()) ** 2)))


def fit_rates(answers: pd.DataFrame) -> Predictor:
    """A kind that nobody answered for takes the mean of all."""
    rates = answers.groupby("kind")["demand"].mean()
    return lambda asked: asked["kind"].map(rates).fillna(answers["demand"].mean()).to_numpy(float)


def fit_network(answers: pd.DataFrame, penalty: float, seed: int) -> Predictor:
    shares = {label: answers[label].value_counts(normalize=True).sort_index() for label in _LABELS}
    places = answers[["x", "y"]]
    spread_m = float(np.nan_to_num(places.std().max())) or 1.0
    mean = answers["demand"].mean()
    scale = answers["demand"].std(ddof=0) or 1.0

    def inputs(rows: pd.DataFrame) -> Floats:
        one_hot = [rows[label].to_numpy()[:, None] == shares[label].index.to_numpy() for label in _LABELS]
        # A ReLU network runs off in a straight line beyond the area that it has seen.
        within = rows[["x", "y"]].clip(places.min(), places.max(), axis=1)
        return np.hstack([*one_hot, ((within - places.mean()) / spread_m).fillna(0).to_numpy()]).astype(float)

    network = MLPRegressor(
        hidden_layer_sizes=_HIDDEN_LAYERS,
        activation="relu",
        solver="lbfgs",
        alpha=penalty,
        max_iter=_MOST_STEPS,
        random_state=seed,
    )
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # the held-out error is its judge
        network.fit(inputs(answers), (answers["demand"] - mean) / scale)

    def predict(asked: pd.DataFrame) -> Floats:
        cases = _with_known_labels(asked.reset_index(drop=True), shares)
        estimates = np.clip(network.predict(inputs(cases)) * scale + mean, 0, answers["demand"].max())
        return np.bincount(cases.index, estimates * cases["weight"]).astype(float)

    return predict


def _with_known_labels(asked: pd.DataFrame, shares: dict[str, pd.Series]) -> pd.DataFrame:
    """A kind, day or season that the survey lacks stands for those that it has, each weighted by its share."""
    cases = asked.assign(weight=1.0)
    for label, share in shares.items():
        is_known = cases[label].isin(share.index)
        unknown = cases[~is_known]
        stand_ins = [
            unknown.assign(**{label: str(value)}, weight=unknown["weight"] * part) for value, part in share.items()
        ]
        cases = pd.concat([cases[is_known], *stand_ins]) if len(unknown) else cases
    return cases
