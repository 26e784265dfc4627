"""Newton's method for a likelihood in which each row has its own linear predictor η."""

from typing import Protocol

import numpy as np

from workbench.models.arrays import Floats

# The fall in deviance that the next step promises. After one more step it is rounding error.
_CONVERGED = 1e-9
_MOST_STEPS = 100
_ROWS_AT_ONCE = 4096


class Likelihood(Protocol):
    def start(self) -> float:
        """The η that is best when it must be the same in every row."""

    def deviance(self, eta: Floats) -> float: ...

    def derivatives(self, eta: Floats) -> tuple[Floats, Floats]:
        """For each row, the log likelihood's slope in η, and its curvature w ≥ 0."""


def information(matrix: Floats, weights: Floats) -> Floats:
    """X'WX, without a weighted copy of all the rows."""
    total, roots = np.zeros((matrix.shape[1],) * 2), np.sqrt(weights)[:, None]
    for start in range(0, len(matrix), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        weighted = matrix[rows] * roots[rows]
        total += weighted.T @ weighted
    return total


def maximise(
    matrix: Floats,
    likelihood: Likelihood,
    start: Floats,
    ridge: Floats | float = 0.0,
    tolerance: float = _CONVERGED,
) -> Floats:
    """The b that minimises deviance(Xb) + Σ ridge · b². X is rows x columns.

    Where no finite b is best, it stops far out along the direction that would go on for ever.
    """
    slopes, eta = start, matrix @ start
    loss = likelihood.deviance(eta) + np.sum(ridge * slopes**2)
    diagonal = np.diag_indices(len(start))
    for _ in range(_MOST_STEPS):
        scores, weights = likelihood.derivatives(eta)
        gradient, curvature = scores @ matrix - ridge * slopes, information(matrix, weights)
        curvature[diagonal] += ridge + 1e-14 * curvature.trace() + 1e-300
        step = np.linalg.solve(curvature, gradient)
        if gradient @ step < tolerance:
            return slopes + step
        move = matrix @ step
        for size in 0.5 ** np.arange(30):
            tried = slopes + size * step
            new_loss = likelihood.deviance(eta + size * move) + np.sum(ridge * tried**2)
            if new_loss <= loss + 1e-12 * abs(loss):
                break
        else:
            break
        slopes, eta, loss = tried, eta + size * move, new_loss
    return slopes
