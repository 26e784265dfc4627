"""The Picasso loss as a quadratic form: L = x'Ax + y'Ay in the cells' coordinates.

Two features are joined by a spring: their interaction, plus SEQUENCE_WEIGHT if their ranks are
consecutive, times the lesser importance. A is the springs' Laplacian, plus each feature's pull
to the centre on the diagonal. It is never stored, as it would be a second p x p matrix.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from workbench.errors import WorkbenchError
from workbench.layouts.inputs import Floats, Integers, as_pair_matrix, as_vector

CENTRE_WEIGHT = 0.05
SEQUENCE_WEIGHT = 0.02
CACHED_NUMBERS = 40_000


@dataclass(frozen=True)
class GridLoss:
    importance: Floats
    interaction: Floats
    ranking: Integers  # features, the most important first
    rank: Integers  # each feature's place in the ranking

    @classmethod
    def of(cls, importance: ArrayLike, interaction: ArrayLike) -> Self:
        scores = as_vector(importance, "The importance")
        matrix = as_pair_matrix(interaction, "The interaction matrix")
        if len(matrix) != len(scores):
            raise WorkbenchError(
                f"There are {len(scores)} importances, but the interaction matrix has "
                f"{len(matrix)} rows. Both need one entry for each feature."
            )
        ranking = np.argsort(-scores, kind="stable")
        return cls(np.maximum(scores, 0), matrix, ranking, np.argsort(ranking))

    def springs(self, first: Integers, second: Integers) -> Floats:
        """The springs between different features, pair by pair: minus their entries of A."""
        consecutive = np.abs(self.rank[first] - self.rank[second]) == 1
        lesser = np.minimum(self.importance[first], self.importance[second])
        springs: Floats = lesser * (self.interaction[first, second] + SEQUENCE_WEIGHT * consecutive)
        return springs

    @cached_property
    def diagonal(self) -> Floats:
        count = len(self.rank)
        pulls = self._pulls(np.arange(count), np.ones((count, 1)))
        return pulls[:, 0] + CENTRE_WEIGHT * self.importance

    def times(self, features: Integers, values: Floats) -> Floats:
        """A times the p x 2 array that holds `values` for `features` and zero elsewhere."""
        product = -self._pulls(features, values)
        product[features] += self.diagonal[features, None] * values
        return product

    def _pulls(self, features: Integers, values: Floats) -> Floats:
        """For every feature, the sum over `features` of spring x value."""
        count = len(self.rank)
        pulls = np.zeros((values.shape[1], count))
        step = max(1, CACHED_NUMBERS // max(count, 1))
        for start in range(0, len(features), step):
            rows = features[start : start + step]
            springs = np.minimum(self.importance[rows, None], self.importance)
            springs *= self.interaction[rows]
            springs[np.arange(len(rows)), rows] = 0
            pulls += values[start : start + step].T @ springs
        for offset in (-1, 1):
            ranks = self.rank[features] + offset
            exists = (ranks >= 0) & (ranks < count)
            neighbours = self.ranking[ranks[exists]]
            lesser = np.minimum(self.importance[features[exists]], self.importance[neighbours])
            pulls[:, neighbours] += SEQUENCE_WEIGHT * lesser * values[exists].T
        return pulls.T
