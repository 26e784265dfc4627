"""The Picasso loss as a quadratic form: L = x'Ax + y'Ay in the cells' coordinates.

Two features are joined by a spring: their interaction, plus SEQUENCE_WEIGHT if their ranks are
consecutive, times the lesser importance. A is the springs' Laplacian, plus each feature's pull
to the centre on the diagonal. It is never stored, as it would be a second p x p matrix.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from workbench.errors import WorkbenchError
from workbench.layouts.inputs import Floats, Integers, as_pair_matrix, as_vector
from workbench.runtime.caching import cached_property

CENTRE_WEIGHT = 0.05
SEQUENCE_WEIGHT = 0.02
ROWS_AT_ONCE = 32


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
        count, axes = len(self.rank), values.shape[1]
        by_rank = np.argsort(self.rank[features])
        features, values = features[by_rank], values[by_rank]
        both = np.vstack([values.T, values.T * self.importance[features]])
        pulls = np.zeros((axes, count))
        for start in range(0, len(features), ROWS_AT_ONCE):
            chunk = slice(start, start + ROWS_AT_ONCE)
            rows = features[chunk]
            first, last = self.rank[rows[0]], self.rank[rows[-1]]
            # Against a feature that ranks above or below all these rows, the lesser importance
            # is always the row's or always its own, so one plain product serves.
            sums = both[:, chunk] @ self.interaction[rows]
            part = np.where(self.rank < first, sums[axes:], sums[:axes] * self.importance)
            among = self.ranking[max(first - 1, 0) : last + 2]
            springs = self.springs(rows[:, None], among) * (rows[:, None] != among)
            part[:, among] = values[chunk].T @ springs
            pulls += part
        return pulls.T
