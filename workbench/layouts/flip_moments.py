"""Radviz's moments under many sets of flips, for rows that are few enough to keep twice."""

import numpy as np

from workbench.layouts.inputs import Floats, Mask
from workbench.layouts.unit_table import CACHED_NUMBERS, UnitTable
from workbench.runtime.slicing import slices


class FlipMoments:
    def __init__(self, table: UnitTable, scores: Floats) -> None:
        """`scores` is the response, as `standard_scores` gives it."""
        flipped = table.flip(np.ones(table.width, dtype=bool))
        # A row for each x, and then one for each 1 − x.
        self._pulls = np.ascontiguousarray(np.vstack([table.scaled().T, flipped.scaled().T]))
        self._scores = scores

    def under(self, flips: Mask) -> tuple[Floats, Floats]:
        """For s x p flips, the fields of `RadvizMoments`: s x p x p and s x p."""
        (sets, count), rows = flips.shape, len(self._scores)
        covariances, crosses = np.empty((sets, count, count)), np.empty((sets, count))
        chosen = np.arange(count) + count * flips
        for some in slices(sets, CACHED_NUMBERS // (count * rows)):
            weights = self._pulls[chosen[some]]
            totals = np.ones(count) @ weights
            weights /= np.where(totals > 0, totals, 1)[:, None]
            weights -= (weights @ np.full(rows, 1 / rows))[..., None]
            covariances[some], crosses[some] = weights @ weights.mT, weights @ self._scores
        return covariances / rows, crosses / rows
