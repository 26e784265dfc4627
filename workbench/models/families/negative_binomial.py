"""Counts with the variance μ + μ² / θ. As in R's glm.nb, the errors treat θ as known."""

from dataclasses import replace

import numpy as np

from workbench.messages import references
from workbench.messages.text import Cited, Text
from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.models.families.maximum import fit_at
from workbench.models.families.newton import Optimum, maximise
from workbench.models.families.poisson import Counts, Poisson
from workbench.models.fit import Fit
from workbench.models.least_squares.rows import orthonormal_matrix
from workbench.models.least_squares.solution import Solution
from workbench.models.outcome import Outcome
from workbench.runtime.memory import room_for
from workbench.runtime.subsample import seeded_sample

# Beyond the largest θ, nothing tells the counts from a Poisson's.
_SMALLEST, _LARGEST = 1e-4, 1e6
_MOST_ROUNDS = 50
_ROWS_FOR_THETA, _COLUMNS_FOR_THETA = 10_000, 100


class NegativeBinomial(Poisson):
    name = "negative_binomial"
    title = "A count that varies widely (negative binomial)"
    method = Text(Cited("negative binomial regression", references.LAWLESS_1987))
    designs = ("time",)
    wider = None
    share_note = "Deviance explained holds θ fixed here, so it can differ from a model's own."

    def likelihood(self, design: Design) -> Counts:
        """Searches hold θ at its value with all the features or, where they are too many, none."""
        sample = design.take(seeded_sample(design.rows, _ROWS_FOR_THETA))
        matrix = sample.matrix()[:, :-1]
        if matrix.shape[1] > min(sample.rows / 4, _COLUMNS_FOR_THETA):
            matrix = matrix[:, :1]
        matrix /= np.maximum(np.abs(matrix).max(axis=0), 1e-300)
        return Counts(
            design.outcome, _alternated(matrix, sample.outcome, ridge=0.05, tolerance=1e-2)[1].theta
        )

    def fit(self, design: Design, solution: Solution) -> Fit:
        with room_for(self.fit_bytes(design.rows, solution.rank), "The model"):
            matrix = orthonormal_matrix(design, solution)
            optimum, likelihood = _alternated(matrix, design.outcome, ridge=0.0, tolerance=1e-11)
            fit = fit_at(optimum, likelihood, matrix, design, solution)
        return self.with_log_likelihood(replace(fit, extra={"theta": likelihood.theta}))

    def notes(self, fit: Fit) -> list[Text]:
        plain = "The counts vary no more than a Poisson model allows, so this fit is the Poisson's."
        return super().notes(fit) + [Text(plain)] * (fit.extra["theta"] >= _LARGEST)


def _alternated(
    matrix: Floats, outcome: Outcome, ridge: float, tolerance: float
) -> tuple[Optimum, Counts]:
    """The slopes for a θ, and θ for those slopes, in turn. They hardly depend on each other."""
    likelihood = Counts(outcome)
    optimum = maximise(matrix, likelihood, None, ridge, tolerance=1.0)
    for _ in range(_MOST_ROUNDS):
        last = likelihood.theta
        likelihood = Counts(outcome, _best_theta(likelihood, likelihood.means(optimum.eta)))
        is_settled = abs(1 / likelihood.theta - 1 / last) < 0.1 * np.sqrt(tolerance) / min(
            likelihood.theta, 100
        )
        needed = tolerance if is_settled else max(tolerance, 1e-3)
        optimum = maximise(matrix, likelihood, optimum.parameters, ridge, needed)
        if is_settled:
            return replace(optimum, information=None), likelihood
    return replace(optimum, converged=False), likelihood


def _best_theta(likelihood: Counts, means: Floats) -> float:
    from scipy.optimize import brentq
    from scipy.special import digamma

    counts, weights = likelihood.counts, likelihood.weights
    values, places = np.unique(counts, return_inverse=True)
    totals = np.bincount(places, weights)

    def slope(log_theta: float) -> float:
        theta = np.exp(log_theta)
        rows = (means - counts) / (means + theta) - np.log1p(means / theta)
        return float(
            theta * (totals @ (digamma(values + theta) - digamma(theta)) + np.sum(weights * rows))
        )

    low, high = np.log([_SMALLEST, _LARGEST])
    # The first condition is the slope at the Poisson end, free of rounding error.
    if np.sum(weights * ((counts - means) ** 2 - counts)) <= 0 or slope(high) >= 0:
        return _LARGEST
    return _SMALLEST if slope(low) <= 0 else float(np.exp(brentq(slope, low, high, xtol=1e-10)))
