"""What a kind of model must provide. All that differs between kinds is asked of this class."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from workbench.errors import WorkbenchError
from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.models.diagnostics import Diagnosis
from workbench.models.families.newton import Likelihood
from workbench.models.families.quadratic import LikelihoodObjective
from workbench.models.fit import Fit
from workbench.models.inference.block_test import BlockTest, likelihood_ratio_test
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.solution import Solution
from workbench.models.outcome import Outcome
from workbench.models.search.objective import Objective


@dataclass(frozen=True)
class Score:
    """How predictions for held-out rows are scored."""

    key: str
    label: str
    # What a model that knows nothing gets.
    chance: float
    lowest: float


class Family(ABC):
    name: str
    # As in "We modelled y by ordinary least squares".
    method: str
    intervals = "Wald intervals"
    # What exp(coefficient) is called, where coefficients are shown that way.
    ratio = ""
    score: Score
    # What the share of the deviance that a model removes is called.
    share = "deviance explained"
    # The labels of those of `measures` that a table shows, the leading one first.
    measure_labels: Mapping[str, str]
    # Whether the residuals have a spread of their own, which HC3 errors can allow to differ.
    has_spread = False

    @abstractmethod
    def fit(self, design: Design, solution: Solution) -> Fit:
        """`design` has the solution's terms alone."""

    @abstractmethod
    def likelihood(self, outcome: Outcome) -> Likelihood:
        """What the searches for features and for shapes work on."""

    @abstractmethod
    def measures(self, fit: Fit) -> dict[str, float]:
        """Of the fit on its own rows, by their keys in the JSON."""

    @abstractmethod
    def held_out(self, outcome: Outcome, predicted: Floats) -> tuple[float, float]:
        """`score` for predicted means, and its standard error."""

    @abstractmethod
    def notes(self, fit: Fit) -> list[str]:
        """Warnings about one fit."""

    @abstractmethod
    def coding_notes(self, outcome: Outcome) -> list[str]:
        """How the response was understood."""

    @abstractmethod
    def diagnose(self, fit: Fit) -> Diagnosis | None: ...

    def objective(self, design: Design, qr: DesignQR) -> Objective:
        return LikelihoodObjective(design, qr, self.likelihood(design.outcome))

    def fit_bytes(self, rows: int, columns: int) -> int:
        """About how much memory `fit` needs."""
        return 0

    def mean(self, eta: Floats) -> Floats:
        """The expected response at each value of the linear predictor."""
        return eta

    def mean_slope(self, eta: Floats) -> Floats:
        return np.ones_like(eta)

    def mean_interval(self, means: Floats, half_widths: Floats) -> tuple[Floats, Floats]:
        """On a scale that keeps it within what a mean can be."""
        return means - half_widths, means + half_widths

    def subject(self, outcome: Outcome) -> str:
        """What the model is of."""
        return f"'{outcome.response.label}'"

    def mean_name(self, outcome: Outcome, name: str) -> str:
        """What `mean` gives, for a response that is shown as `name`."""
        return name

    def difference(self, size: float) -> tuple[float, str]:
        """A difference of two means as people say it, and its unit if not the response's own."""
        return size, ""

    def with_robust_errors(self, fit: Fit) -> Fit:
        raise WorkbenchError(f"HC3 errors apply to linear models, and this one is {self.name}.")

    def test(self, large: Fit, small: Fit) -> BlockTest | None:
        return likelihood_ratio_test(large, small)
