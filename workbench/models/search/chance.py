"""Whether any feature does better than it would with the response shuffled.

Three statistics look for three kinds of signal: the best single feature, the best difference of a
close pair, and all the features together. Their smallest p value is itself judged against the
shuffles (Westfall and Young, 1993), so the whole search has one p value.
"""

from functools import lru_cache

import numpy as np

from workbench.memory import room_for
from workbench.models.arrays import Floats, Indices
from workbench.models.design import Design
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.solution import Solution
from workbench.models.search.close_pairs import ClosePairs

SHUFFLES = 399
# With more rows, F tests and Bonferroni's bound are as good, and read no row.
MOST_ROWS_SHUFFLED = 5000
_MOST_COLUMNS_TOGETHER = 500


class ChanceTest:
    """Holds each column's correlation with the response, and then with each shuffle of it."""

    def __init__(self, design: Design, qr: DesignQR, pairs: ClosePairs, seed: int) -> None:
        self._qr, self._pairs = qr, pairs
        self._products = (qr.response @ qr.unit[:, :-1])[None]
        if qr.rows <= MOST_ROWS_SHUFFLED:
            size = 8 * (len(qr.lengths) + SHUFFLES) * (qr.rows + 3 * SHUFFLES)
            with room_for(size, "Testing the features against chance"):
                rows = design.matrix()[:, 1:]
                rows -= qr.offsets
                rows /= np.where(qr.lengths > 0, qr.lengths, np.inf)
                shuffled = rows[:, -1][_shuffles(qr.rows, seed)] @ rows[:, :-1]
            self._products = np.vstack([self._products, shuffled])

    def p_value(self, features: Indices) -> float:
        features = features[np.add.reduceat(self._qr.lengths[:-1], self._qr.starts)[features] > 0]
        if not len(features):
            return 1.0
        tests = [self._best_single(features), self._best_pair(features), self._together(features)]
        p = np.array([test for test in tests if test is not None])
        if p.shape[1] == 1:
            return float(min(p.min() * len(p), 1.0))
        # Rounded, so that a shuffle which changes nothing counts as a tie.
        logs = np.log(p.clip(min=1e-300)).round(6)
        ranks = np.array([np.searchsorted(np.sort(row), row, "right") for row in logs])
        return float(np.mean(ranks.min(axis=0) <= ranks[:, 0].min()))

    def _best_single(self, features: Indices) -> Floats:
        singles = features[self._qr.widths[features] == 1]
        found = [self._block(np.array([f])) for f in features[self._qr.widths[features] > 1]]
        if len(singles):
            best = np.abs(self._products[:, self._qr.starts[singles]]).max(axis=1)
            found.append(self._tail(best**2, 1))
        return np.asarray(np.min(found, axis=0) * len(features))

    def _best_pair(self, features: Indices) -> Floats | None:
        pairs = self._pairs.among(features)
        if not len(pairs.first):
            return None
        best = np.abs(pairs.differences(self._qr, self._products)).max(axis=1)
        return self._tail(best**2, 1) * len(pairs.first)

    def _together(self, features: Indices) -> Floats | None:
        columns = self._qr.widths[features].sum()
        if len(features) < 2 or columns > min(0.8 * self._qr.rows - 2, _MOST_COLUMNS_TOGETHER):
            return None
        return self._block(features)

    def _block(self, features: Indices) -> Floats:
        solution = Solution.of(self._qr, features)
        r2 = np.sum((self._products[:, solution.columns] @ solution.inverse) ** 2, axis=1)
        return self._tail(r2, solution.rank)

    def _tail(self, r2: Floats, columns: int) -> Floats:
        """The F test's p value for this R²."""
        from scipy.special import betainc

        df = self._qr.rows - columns - 1
        if df < 1:
            return np.ones_like(r2)
        return np.asarray(betainc(df / 2, columns / 2, (1 - r2).clip(0.0, 1.0)))


@lru_cache(maxsize=3)
def _shuffles(rows: int, seed: int) -> Indices:
    order = np.tile(np.arange(rows, dtype=np.int16), (SHUFFLES, 1))
    return np.random.default_rng(seed).permuted(order, axis=1)
