"""Least squares: y = Xb + e, with t intervals."""

import math
from dataclasses import replace
from types import MappingProxyType

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.block_test import BlockTest, f_test
from workbench.models.design import Design
from workbench.models.diagnostics import Diagnosis, diagnose_least_squares
from workbench.models.families.base import Family, Score, share_removed
from workbench.models.families.newton import Likelihood
from workbench.models.fit import Fit
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.rows import residual_rows
from workbench.models.least_squares.solution import EXACT_FIT, Solution
from workbench.models.outcome import Outcome
from workbench.models.sampling.sandwich import with_hc3, with_sandwich
from workbench.models.search.objective import Objective
from workbench.runtime.memory import room_for


class Normal(Likelihood):
    """The response is standardised, so the deviance is a sum of squares of moderate size."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        values = outcome.response.values
        centred = values - np.average(values, weights=self.weights)
        centred /= np.abs(centred).max() or 1.0
        self._values = centred / (centred.std() or 1.0)

    def start(self) -> Floats:
        return np.zeros(1)

    def deviance(self, parameters: Floats, eta: Floats) -> float:
        return float(np.sum(self.weights * (self._values - eta) ** 2))

    def row_derivatives(self, parameters: Floats, eta: Floats) -> tuple[Floats, Floats]:
        return self.weights * (self._values - eta), self.weights


class Linear(Family):
    name = "linear"
    title = "A measurement (linear)"
    method = "ordinary least squares"
    intervals = "t intervals"
    score = Score("r2", "R²", chance=0.0, lowest=-math.inf)
    measure_labels = MappingProxyType({"r2": "R²", "adj_r2": "Adjusted R²"})
    share = "R²"
    has_spread = True

    def fit(self, design: Design, solution: Solution) -> Fit:
        """θ = Q'y with covariance σ²I, so the factor holds it all and no row is read."""
        qr = solution.qr
        length = float(qr.lengths[-1])
        projections = length * solution.triangle[: solution.rank, -1]
        return Fit(
            design,
            solution,
            np.append(qr.means[-1] * np.sqrt(qr.rows), projections),
            np.eye(solution.rank + 1),
            normal_deviance(solution),
            scale=solution.sigma * length,
            df=solution.residual_df,
        )

    def likelihood(self, design: Design) -> Normal:
        return Normal(design.outcome)

    def objective(self, design: Design, qr: DesignQR) -> Objective:
        return Objective(qr)

    def measures(self, fit: Fit) -> dict[str, float]:
        adjusted = 1 - fit.solution.unexplained * (fit.design.rows - 1) / fit.solution.residual_df
        return {"r2": fit.solution.r2, "adj_r2": adjusted}

    def held_out(self, outcome: Outcome, eta: Floats) -> tuple[float, Floats]:
        observed, weights = outcome.response.values, outcome.row_weights
        deviations = observed - np.average(observed, weights=weights)
        peak = np.abs(deviations).max()
        return share_removed(
            weights * ((observed - eta) / peak) ** 2, weights * (deviations / peak) ** 2
        )

    def fit_bytes(self, rows: int, columns: int) -> int:
        return 0

    def notes(self, fit: Fit) -> list[str]:
        notes = []
        if fit.solution.unexplained < EXACT_FIT:
            notes.append(
                "The features reproduce the response exactly, so its errors and p values mean "
                "nothing. The response was probably computed from them."
            )
        return notes

    def coding_notes(self, outcome: Outcome) -> list[str]:
        name, values = outcome.response.name, outcome.response.values
        if not np.isin(values, [values.min(), values.max()]).all():
            return []
        return [
            f"'{name}' has only two values, and is modelled as a number. If they are "
            "codes for two outcomes, set its kind to yes/no for logistic regression."
        ]

    def diagnose(self, fit: Fit) -> Diagnosis | None:
        return diagnose_least_squares(fit)

    def with_robust_errors(self, fit: Fit) -> Fit:
        if fit.design.outcome.clusters is None:
            return with_hc3(fit)
        with room_for(48 * fit.design.rows * (fit.rank + 2), "Computing robust errors"):
            pieces = list(residual_rows(fit.design, fit.solution))
            basis, residuals = (
                np.vstack([p[0] for p in pieces]),
                np.concatenate([p[1] for p in pieces]),
            )
            fit = replace(fit, scale=float(fit.solution.qr.lengths[-1]))
            return with_sandwich(fit, basis * residuals[:, None], basis, fit.covariance)

    def test(self, large: Fit, small: Fit) -> BlockTest | None:
        return f_test(large, small)


def normal_deviance(solution: Solution) -> float:
    """n (log 2π + log(RSS / n) + 1)."""
    rows = solution.qr.rows
    with np.errstate(divide="ignore"):
        log_variance = np.log(solution.unexplained / rows) + 2 * np.log(solution.qr.lengths[-1])
    return float(rows * (np.log(2 * np.pi) + log_variance + 1))
