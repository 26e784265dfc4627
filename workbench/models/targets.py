"""What trees, which know no family, are trained on, and the way from their answers to η."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.models.arrays import Floats, Indices

_LEAST_CHANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Target:
    """A mean that is its own linear predictor."""

    values: Floats
    # What each row's rate or share is out of.
    sizes: Floats | float = 1.0

    def forest(self, **settings: Any) -> Any:
        from sklearn.ensemble import RandomForestRegressor

        return RandomForestRegressor(**settings)

    def boosting(self, **settings: Any) -> Any:
        from sklearn.ensemble import HistGradientBoostingRegressor

        return HistGradientBoostingRegressor(**settings)

    def predictor(self, trees: Any, features: Floats, taught: Indices, offset: Floats) -> Floats:
        """`taught` has the rows that the trees were trained on."""
        return np.asarray(trees.predict(features) + offset)


class Event(Target):
    """Its chance stands for the linear predictor, since the score only ranks the rows."""

    def boosting(self, **settings: Any) -> Any:
        return Outcomes(self.values).boosting(**settings)

    def predictor(self, trees: Any, features: Floats, taught: Indices, offset: Floats) -> Floats:
        if hasattr(trees, "predict_proba"):
            return np.asarray(trees.predict_proba(features)[:, -1])
        return super().predictor(trees, features, taught, offset)


class _Linked(Target):
    def _softened(self, means: Floats, taught: Indices) -> Floats:
        """A leaf of zeros, or of ones, must not mean "never"."""
        return np.asarray(0.99 * means + 0.01 * self.values[taught].mean())


class Rate(_Linked):
    def boosting(self, **settings: Any) -> Any:
        return super().boosting(loss="poisson", **settings)

    def predictor(self, trees: Any, features: Floats, taught: Indices, offset: Floats) -> Floats:
        return np.asarray(np.log(self._softened(trees.predict(features), taught)) + offset)


class Share(_Linked):
    def predictor(self, trees: Any, features: Floats, taught: Indices, offset: Floats) -> Floats:
        from scipy.special import logit

        shares = self._softened(trees.predict(features), taught)
        return np.asarray(logit(shares.clip(_LEAST_CHANCE, 1 - _LEAST_CHANCE)) + offset)


@dataclass(frozen=True, eq=False)
class Outcomes(Target):
    """Codes, of which each but the first has its log odds against the first."""

    count: int = 2

    def forest(self, **settings: Any) -> Any:
        from sklearn.ensemble import RandomForestClassifier

        return RandomForestClassifier(**settings)

    def boosting(self, **settings: Any) -> Any:
        from sklearn.ensemble import HistGradientBoostingClassifier

        return HistGradientBoostingClassifier(**settings)

    def predictor(self, trees: Any, features: Floats, taught: Indices, offset: Floats) -> Floats:
        chances = np.full((len(features), self.count), _LEAST_CHANCE)
        chances[:, trees.classes_] += trees.predict_proba(features)
        return np.asarray(np.log(chances[:, 1:] / chances[:, :1]))
