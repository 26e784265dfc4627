"""Likelihoods that are conditional on each group's total, which takes its own level out."""

from abc import abstractmethod
from collections import deque
from collections.abc import Iterator

import numpy as np

from workbench.errors import WorkbenchError
from workbench.models.arrays import Floats, Indices
from workbench.models.families.newton import Likelihood, information
from workbench.models.outcome import Outcome

# Rows times cases, summed over the sets: the work of the exact likelihood.
_MOST_STATES = 3_000_000


class Conditional(Likelihood):
    intercepts, is_diagonal = (), False

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        self._sampling, self._units = outcome.sampling, outcome.sampling.units
        self._observed = outcome.observed.values.astype(float)
        self.totals = self._sampling.by_unit(self._observed)

    @abstractmethod
    def unit_deviances(self, eta: Floats) -> Floats: ...

    def start(self) -> Floats:
        return np.zeros(0)

    def deviance(self, parameters: Floats, eta: Floats) -> float:
        return float(self.unit_deviances(eta).sum())

    def _centred(self, matrix: Floats, weights: Floats) -> Floats:
        columns, totals = matrix[:, 1:], self._sampling.by_unit(weights).clip(min=1e-300)
        means = self._sampling.by_unit(columns * weights[:, None]) / totals[:, None]
        return np.asarray(columns - means[self._units])

    def row_scores(self, parameters: Floats, eta: Floats, matrix: Floats) -> Floats:
        scores, curvatures = self.row_derivatives(parameters, eta)
        return np.asarray(scores[:, None] * self._centred(matrix, curvatures))

    def roots(self, parameters: Floats, eta: Floats, matrix: Floats) -> Floats:
        curvatures = self.row_derivatives(parameters, eta)[1]
        return np.asarray(np.sqrt(curvatures)[:, None] * self._centred(matrix, curvatures))


class SharedCounts(Conditional):
    """A group's total is shared among its rows. The slopes are Poisson's with indicators."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        self.offset = outcome.offset

    def predictor(self, matrix: Floats, parameters: Floats) -> Floats:
        return super().predictor(matrix, parameters) + self.offset

    def _means(self, eta: Floats) -> Floats:
        peaks = np.full(len(self.totals), -np.inf)
        np.maximum.at(peaks, self._units, eta)
        rates = np.exp((eta - peaks[self._units]).clip(min=-600))
        return np.asarray(rates * (self.totals / self._sampling.by_unit(rates))[self._units])

    def unit_deviances(self, eta: Floats) -> Floats:
        from scipy.special import rel_entr

        return self._sampling.by_unit(2 * rel_entr(self._observed, self._means(eta)))

    def row_derivatives(self, parameters: Floats, eta: Floats) -> tuple[Floats, Floats]:
        means = self._means(eta)
        return self._observed - means, means

    def derivatives(self, parameters: Floats, eta: Floats, matrix: Floats) -> tuple[Floats, Floats]:
        scores, means = self.row_derivatives(parameters, eta)
        return scores @ matrix[:, 1:], information(self._centred(matrix, means), means)


class MatchedSets(Conditional):
    """The chance that these rows are a set's cases, among all choices of as many. It is exact.

    The sum over choices is built up a row at a time, for all the sets of one size at once.
    """

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        sizes, cases = np.bincount(self._units), self.totals.astype(np.intp)
        self.informative = (cases > 0) & (cases < sizes)
        if np.sum((sizes * cases)[self.informative]) > _MOST_STATES:
            raise WorkbenchError(
                "These groups are too large for conditional logistic regression. With groups that "
                "large, adjusting for the column as a category gives nearly the same result."
            )
        order, starts = np.argsort(self._units, kind="stable"), np.cumsum(sizes) - sizes
        self._alike: list[tuple[Indices, Indices, Indices]] = []
        for size in np.unique(sizes[self.informative]):
            sets = np.flatnonzero(self.informative & (sizes == size))
            self._alike.append((sets, order[starts[sets] + np.arange(size)[:, None]], cases[sets]))

    @staticmethod
    def _built_up(eta: Floats, rows: Indices, cases: Indices) -> Iterator[tuple[Floats, Floats]]:
        """After each row, sets x counts: the log sum, and the share in which it is a case."""
        logs = np.full((rows.shape[1], cases.max() + 1), -1e300)
        logs[:, 0] = 0.0
        for row in rows:
            taken, shares = logs[:, :-1] + eta[row, None], np.zeros_like(logs)
            logs = np.column_stack([logs[:, 0], np.logaddexp(logs[:, 1:], taken)])
            shares[:, 1:] = np.exp(taken - logs[:, 1:])
            yield logs, shares

    def unit_deviances(self, eta: Floats) -> Floats:
        found = np.zeros(len(self.totals))
        for sets, rows, cases in self._alike:
            logs = deque(self._built_up(eta, rows, cases), 1)[0][0]
            own = np.sum((self._observed * eta)[rows], axis=0)
            found[sets] = 2 * (logs[np.arange(len(sets)), cases] - own)
        return found

    def row_derivatives(self, parameters: Floats, eta: Floats) -> tuple[Floats, Floats]:
        """The curvature is approximate. It steers the search, and gives no estimate its error."""
        chances, curvatures = self._observed.copy(), np.zeros(len(eta))
        for sets, rows, cases in self._alike:
            steps = [shares for _, shares in self._built_up(eta, rows, cases)]
            left = np.zeros_like(steps[0])
            left[np.arange(len(sets)), cases] = 1.0
            for row, shares in zip(rows[::-1], steps[::-1], strict=True):
                taken = left * shares
                chances[row], left = taken.sum(axis=1), left - taken + np.roll(taken, -1, axis=1)
            curvatures[rows] = chances[rows] * (1 - chances[rows]) * len(rows) / (len(rows) - 1)
        return self._observed - chances, curvatures.clip(min=0.0)

    def derivatives(self, parameters: Floats, eta: Floats, matrix: Floats) -> tuple[Floats, Floats]:
        """The mean and covariance of the cases' summed columns, over all choices."""
        columns, width = self._centred(matrix, np.ones(len(eta))), matrix.shape[1] - 1
        curvature = np.zeros((width, width))
        for _, rows, cases in self._alike:
            means, gaps = np.zeros((rows.shape[1], cases.max() + 1, width)), []
            for row, (_, shares) in zip(rows, self._built_up(eta, rows, cases), strict=True):
                gap = np.roll(means, 1, axis=1) + columns[row, None] - means
                means = means + shares[..., None] * gap
                gaps.append((shares, gap))
            left = np.zeros(means.shape[:2])
            left[np.arange(len(cases)), cases] = 1.0
            for shares, gap in reversed(gaps):
                taken = left * shares
                curvature += (
                    information(
                        gap.reshape(-1, width), (taken * (1 - shares)).clip(min=0.0).ravel()
                    )
                    if width
                    else 0
                )
                left = left - taken + np.roll(taken, -1, axis=1)
        return self.row_derivatives(parameters, eta)[0] @ columns, curvature
