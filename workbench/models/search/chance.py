"""Whether any feature does better than it would with the response shuffled.

Three statistics look for three kinds of signal: the best single feature, the best difference of a
close pair, and all the features together. Their smallest p value is itself judged against the
shuffles (Westfall and Young, 1993), so the whole search has one p value.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from workbench.messages import references
from workbench.messages.text import Cited, Words
from workbench.models.arrays import Floats, Indices
from workbench.models.design import Design
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.solution import Solution
from workbench.models.search.close_pairs import ClosePairs
from workbench.models.search.shape_columns import standardised
from workbench.runtime.caching import cached_property
from workbench.runtime.memory import room_for

SHUFFLES = 399
# With more rows, F tests and Bonferroni's bound are as good, and read no row.
MOST_ROWS_SHUFFLED = 5000
_MOST_COLUMNS_TOGETHER = 500
# Fewer groups have too few ways to change sign for any result to count, so their rows are shuffled.
_FEWEST_FLIPPED, _MOST_FLIPPED = 8, 2000
_WORK = "Testing the features against chance"


class ChanceTest:
    """The rows are shuffled only once a p value is needed."""

    def __init__(self, design: Design, qr: DesignQR, pairs: ClosePairs, seed: int) -> None:
        self._design, self._qr, self._pairs, self._seed = design, qr, pairs, seed

    @cached_property
    def _shuffled(self) -> "_Shuffled":
        return _Shuffled(self._design, self._qr, self._pairs, self._seed)

    @property
    def method(self) -> Words:
        return self._shuffled.method

    def p_value(self, features: Indices) -> float:
        return self._shuffled.p_value(features)

    def passes(self, features: Indices, level: float) -> bool:
        return self._bound(features) < level / 10 or self.p_value(features) <= level

    def _bound(self, features: Indices) -> float:
        """Markov's, on the share of shuffles in which a feature matches the best single column.

        Shuffled, a feature of w columns has a mean (nR²)² of at most about w (w + 2 + kurtosis).
        """
        design, qr, sampling = self._design, self._qr, self._design.outcome.sampling
        is_plain = sampling.searches_rows and not (sampling.needs_sandwich or sampling.is_weighted)
        is_plain &= not design.imputations and qr.outcomes is None
        if not is_plain or qr.rows > MOST_ROWS_SHUFFLED:
            return 1.0
        widths = qr.widths[features]
        best = np.abs(qr.response @ qr.unit)[qr.starts[features[widths == 1]]].max(initial=1e-9)
        kurtosis = np.mean(standardised(design.response.values[:, None].astype(float)) ** 4)
        return float(widths @ (widths + 2 + kurtosis) / (qr.rows * best**2) ** 2)


class _Shuffled:
    """Holds each column's correlation with the response, and then with each shuffle of it.

    That is responses x shuffles x columns, since outcomes with no order are several responses.
    """

    def __init__(self, design: Design, qr: DesignQR, pairs: ClosePairs, seed: int) -> None:
        self._qr, self._pairs = qr, pairs
        self._categories: dict[int, Floats] = {}
        self._known: dict[bytes, float] = {}
        self._products = (qr.responses.T @ qr.unit[:, :-1])[:, None]
        # Puts the columns on one footing where they vary differently by chance.
        self._scales = np.ones(self._products.shape[2])
        outcome = design.outcome
        size = 8 * (len(qr.lengths) + SHUFFLES) * (min(qr.rows, MOST_ROWS_SHUFFLED) + 3 * SHUFFLES)
        size *= len(self._products)
        if outcome.sampling.needs_sandwich and outcome.sampling.unit_count >= _FEWEST_FLIPPED:
            with room_for(size, _WORK):
                self._flip(design, seed)
        elif qr.rows <= MOST_ROWS_SHUFFLED:
            with room_for(size, _WORK):
                columns, responses = map(np.vstack, zip(*self._unit_rows(design), strict=True))
                orders = np.vstack([np.arange(qr.rows, dtype=np.int16), _shuffles(qr.rows, seed)])
                self._products = np.array([own[orders] @ columns for own in responses.T])
        elif design.imputations:
            self._products = sum(
                ((y.T @ x)[:, None] for x, y in self._unit_rows(design)), 0 * self._products
            )

    def _unit_rows(self, design: Design) -> Iterator[tuple[Floats, Floats]]:
        """An imputed value was drawn with the response in view, so here it counts as the mean."""
        qr, codes = self._qr, design.response.values
        scores = None if qr.outcomes is None else _outcome_scores(codes, design.outcome.row_weights)
        gappy = [
            (qr.starts[design.position[v.name]], v.filled)
            for v in design.variables
            if v.imputed is not None
        ]
        for rows, piece in zip(design.slices(), design.pieces(), strict=True):
            unit = piece[:, 1:] - piece[:, :1] * qr.offsets
            unit /= np.where(qr.lengths > 0, qr.lengths, np.inf)
            for column, filled in gappy:
                assert filled is not None
                unit[filled[rows], column] = 0.0
            responses = unit[:, -1:] if scores is None else scores[codes[rows]] * piece[:, :1]
            yield unit[:, :-1], responses

    def _flip(self, design: Design, seed: int) -> None:
        """Rows of a group, or with weights, cannot change places. Whole groups can change sign."""
        groups = design.outcome.sampling.units % _MOST_FLIPPED
        sums = np.zeros((len(self._products), groups.max() + 1, len(self._scales)))
        for rows, (columns, responses) in zip(
            design.slices(), self._unit_rows(design), strict=True
        ):
            for total, own in zip(sums, responses.T, strict=True):
                np.add.at(total, groups[rows], columns * own[:, None])
        signs = np.random.default_rng(seed).choice([-1.0, 1.0], (SHUFFLES + 1, sums.shape[1]))
        signs[0] = 1.0
        self._products = signs @ sums
        squares = np.sum(sums**2, axis=1).mean(axis=0)
        self._scales = 1 / np.sqrt(np.maximum(self._qr.rows * squares, 1e-300))

    @property
    def method(self) -> Words:
        if self._products.shape[1] == 1:
            return "Bonferroni's bound"
        return (
            Cited(f"{SHUFFLES} permutations", references.WESTFALL_1993, "; {}")
            if (self._scales == 1).all()
            else f"{SHUFFLES} random changes of sign"
        )

    def p_value(self, features: Indices) -> float:
        if (key := features.tobytes()) not in self._known:
            self._known[key] = self._p_value(features)
        return self._known[key]

    def _p_value(self, features: Indices) -> float:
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
        found = [self._category(f) for f in features[self._qr.widths[features] > 1]]
        if len(singles):
            squares = (self._products * self._scales)[..., self._qr.starts[singles]] ** 2
            found.append(self._tail(squares.sum(axis=0).max(axis=1), 1))
        return np.asarray(np.min(found, axis=0) * len(features))

    def _best_pair(self, features: Indices) -> Floats | None:
        pairs = self._pairs.among(features)
        if not len(pairs.first):
            return None
        squares = np.sum(pairs.differences(self._qr, self._products) ** 2, axis=0)
        squares /= pairs.lengths(self._qr) ** 2
        return self._tail(squares.max(axis=1), 1) * len(pairs.first)

    def _together(self, features: Indices) -> Floats | None:
        columns = self._qr.widths[features].sum()
        if len(features) < 2 or columns > min(0.8 * self._qr.rows - 2, _MOST_COLUMNS_TOGETHER):
            return None
        return self._block(features)

    def _category(self, feature: int) -> Floats:
        if feature not in self._categories:
            self._categories[feature] = self._block(np.array([feature]))
        return self._categories[feature]

    def _block(self, features: Indices) -> Floats:
        solution = Solution.of(self._qr, features)
        r2 = np.sum((self._products[..., solution.columns] @ solution.inverse) ** 2, axis=(0, 2))
        return self._tail(r2, solution.rank)

    def _tail(self, r2: Floats, columns: int) -> Floats:
        """The F test's p value for this R², or Pillai's for the sum of several."""
        from scipy.special import betainc

        count = len(self._products)
        most = max(min(count, columns), 1)
        df = most * (self._qr.rows - 1) - count * columns
        if df < 1:
            return np.ones_like(r2)
        return np.asarray(betainc(df / 2, count * columns / 2, (1 - r2 / most).clip(0.0, 1.0)))


def _outcome_scores(codes: Indices, weights: Floats) -> Floats:
    """outcomes x responses: values that make centred responses of unit length, at right angles."""
    roots = np.sqrt(np.bincount(codes, weights))
    seen, scores = roots > 0, np.zeros((len(roots), np.count_nonzero(roots) - 1))
    scores[seen] = np.linalg.qr(roots[seen, None], mode="complete").Q[:, 1:] / roots[seen, None]
    return scores


@lru_cache(maxsize=3)
def _shuffles(rows: int, seed: int) -> Indices:
    order = np.tile(np.arange(rows, dtype=np.int16), (SHUFFLES, 1))
    return np.random.default_rng(seed).permuted(order, axis=1)
