"""What a kind of model must provide. All that differs between kinds is asked of this class."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from workbench.messages.notices import Notice
from workbench.models.arrays import Floats
from workbench.models.block_test import BlockTest, likelihood_ratio_test
from workbench.models.design import Design
from workbench.models.diagnostics import Diagnosis
from workbench.models.families.maximum import fit_at
from workbench.models.families.newton import Likelihood, maximise
from workbench.models.families.quadratic import LikelihoodObjective
from workbench.models.fit import Fit
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.rows import orthonormal_matrix
from workbench.models.least_squares.solution import Solution
from workbench.models.outcome import Outcome
from workbench.models.sampling.sandwich import with_sandwich
from workbench.models.search.objective import Objective
from workbench.runtime.memory import room_for


@dataclass(frozen=True)
class Score:
    """How predictions for held-out rows are scored."""

    key: str
    label: str
    # What a model that knows nothing gets.
    chance: float
    lowest: float


@dataclass(frozen=True)
class Readout:
    """A prediction: constant + Σ mix[j] · mean(η with intercept j)."""

    mix: tuple[float, ...] = (1.0,)
    constant: float = 0.0


class Family(ABC):
    name: str
    # As the wizard offers it.
    title: str
    # As in "We modelled y by ordinary least squares".
    method: str
    intervals = "Wald intervals"
    # What exp(coefficient) is called, where coefficients are shown that way.
    ratio = ""
    # Whether an effect's sentence gives that ratio too.
    says_ratio = True
    score: Score
    # What the share of the deviance that a model removes is called.
    share = "deviance explained"
    # The labels of those of `measures` that a table shows, the leading one first.
    measure_labels: Mapping[str, str]
    # Whether the residuals have a spread of their own, which HC3 errors can allow to differ.
    has_spread = False
    # Whether the mean is a chance, and so flattens towards 0 and 1.
    levels_off = False
    # Those of the options `event`, `exposure`, `order` and `status` that it understands.
    takes: frozenset[str] = frozenset()
    # The family that `misfit` may offer instead.
    wider: str | None = None

    @abstractmethod
    def likelihood(self, design: Design) -> Likelihood:
        """The searches for features and shapes work on this, and by default the fit too."""

    @abstractmethod
    def measures(self, fit: Fit) -> dict[str, float]:
        """Of the fit on its own rows, by their keys in the JSON."""

    @abstractmethod
    def held_out(self, outcome: Outcome, eta: Floats) -> tuple[float, Floats]:
        """`score` for these linear predictors, and each row's influence on it."""

    @abstractmethod
    def notes(self, fit: Fit) -> list[str]:
        """Warnings about one fit."""

    @abstractmethod
    def coding_notes(self, outcome: Outcome) -> list[str]:
        """How the response was understood."""

    @abstractmethod
    def diagnose(self, fit: Fit) -> Diagnosis | None: ...

    def fit(self, design: Design, solution: Solution) -> Fit:
        """`design` has the solution's terms alone."""
        with room_for(self.fit_bytes(design.rows, solution.rank), "The model"):
            matrix, likelihood = orthonormal_matrix(design, solution), self.likelihood(design)
            return fit_at(maximise(matrix, likelihood), likelihood, matrix, design, solution)

    def fit_bytes(self, rows: int, columns: int) -> int:
        """About how much memory `fit` needs."""
        return rows * (25 * columns + 200)

    def impossible(self, outcome: Outcome) -> dict[str, np.ndarray]:
        """The rows that this family cannot model, by what is wrong: "negative"."""
        return {}

    def misfit(self, fit: Fit) -> Notice | None:
        """Where the fit shows that another family is needed."""
        return None

    def objective(self, design: Design, qr: DesignQR) -> Objective:
        stack = design.stacked()
        return LikelihoodObjective(stack, qr, self.likelihood(stack), self.share)

    def likelihood_of(self, fit: Fit) -> Likelihood:
        return self.likelihood(fit.design)

    def with_robust_errors(self, fit: Fit) -> Fit:
        rows = fit.design.rows
        with room_for(2 * self.fit_bytes(rows, len(fit.coefficients)), "Computing robust errors"):
            likelihood, matrix = (
                self.likelihood_of(fit),
                orthonormal_matrix(fit.design, fit.solution),
            )
            parameters = fit.coefficients / np.sqrt(rows)
            eta = likelihood.predictor(matrix, parameters)
            roots = scores = likelihood.row_scores(parameters, eta, matrix) / np.sqrt(rows)
            if likelihood.is_diagonal:
                roots = matrix * np.sqrt(likelihood.row_derivatives(parameters, eta)[1])[:, None]
            return with_sandwich(fit, scores, roots, fit.covariance, likelihood.is_diagonal)

    def test(self, large: Fit, small: Fit) -> BlockTest | None:
        return likelihood_ratio_test(large, small)

    def sample_size(self, outcome: Outcome) -> int:
        """The n of BIC."""
        return len(outcome.observed.values)

    def mean(self, eta: Floats) -> Floats:
        return eta

    def mean_slope(self, eta: Floats) -> Floats:
        return np.ones_like(eta)

    def mean_interval(self, means: Floats, half_widths: Floats) -> tuple[Floats, Floats]:
        """On a scale that keeps it within what a mean can be."""
        return means - half_widths, means + half_widths

    def readout(self, outcome: Outcome) -> Readout:
        """What is predicted."""
        return Readout()

    def chances(self, outcome: Outcome) -> dict[str, Readout]:
        """The chance of each level, where `readout` does not say it all."""
        return {}

    def upper_parts(self, outcome: Outcome) -> dict[str, Readout]:
        """For each level but the lowest, the chance of that level or a higher one."""
        return {}

    def subject(self, outcome: Outcome) -> str:
        """What the model is of."""
        return f"'{outcome.observed.label}'"

    def mean_name(self, outcome: Outcome, name: str) -> str:
        """What `readout` gives, for a response that is shown as `name`."""
        return name

    def difference(self, size: float) -> tuple[float, str]:
        """A difference of two means as people say it, and its unit if not the response's own."""
        return size, ""


def share_removed(left: Floats, total: Floats) -> tuple[float, Floats]:
    """1 - Σ left / Σ total, and each row's influence on it by the delta method."""
    ratio = left.sum() / total.sum()
    return float(1 - ratio), (left - ratio * total) / total.sum()
