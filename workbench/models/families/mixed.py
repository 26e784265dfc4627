"""The linear family where groups have random levels and slopes."""

import math
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING, cast

import numpy as np
import pandas as pd

from workbench.messages.text import Text
from workbench.messages.wording import listed
from workbench.models.block_test import BlockTest, wald_test
from workbench.models.design import Design
from workbench.models.diagnostics import Diagnosis, diagnose_residuals
from workbench.models.families.linear import Linear
from workbench.models.fit import Fit
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.rows import orthonormal_matrix
from workbench.models.least_squares.solution import EXACT_FIT, Solution
from workbench.models.outcome import Outcome
from workbench.models.reml import Problem
from workbench.models.search.objective import Objective
from workbench.runtime.memory import room_for

if TYPE_CHECKING:  # it names this family
    from workbench.models.sampling.random_effects import RandomEffects


def problem_of(design: Design, solution: Solution) -> Problem:
    columns = orthonormal_matrix(design, solution) / np.sqrt(design.rows)
    return Problem(
        columns, design.response.values, cast("RandomEffects", design.outcome.sampling).structure
    )


class Mixed(Linear):
    script, prediction_note = "mixed", "for an average group"
    method = Text("a linear mixed model (restricted maximum likelihood)")
    measure_labels = MappingProxyType({"r2": "Marginal R²", "icc": "Intraclass correlation"})
    most_rows_for_a_click = 0
    has_comparable_likelihood = False

    def fit(self, design: Design, solution: Solution) -> Fit:
        if solution.unexplained < EXACT_FIT:
            return super().fit(design, solution)
        with room_for(self.fit_bytes(design.rows, solution.rank), "The mixed model"):
            found = problem_of(design, solution).estimates()
        fit = Fit(design, solution, found.coefficients, found.covariance, math.nan)
        # R's restricted likelihood is for the columns in their own units.
        deviance = found.deviance - 2 * float(np.linalg.slogdet(fit.to_own_units)[1])
        return replace(
            fit, deviance=deviance, df=solution.residual_df, degrees=found.degrees, random=found
        )

    def fit_bytes(self, rows: int, columns: int) -> int:
        return rows * (40 * columns + 200)

    def objective(self, design: Design, qr: DesignQR) -> Objective:
        objective = Objective(qr)
        objective.measure = "R² given the groups"
        return objective

    def measures(self, fit: Fit) -> dict[str, float]:
        """The features' share of all the variance, and the groups' share of the rest."""
        if fit.random is None:
            return {"r2": 1.0, "icc": math.nan}
        fixed, noise = (
            float(np.var(fit.linear_predictor(), ddof=1)),
            [*fit.random.variances.values()][-1],
        )
        rest = fit.random.between + noise
        return {"r2": fixed / (fixed + rest), "icc": fit.random.between / rest}

    def notes(self, fit: Fit) -> list[Text]:
        if not (fit.random and fit.random.at_zero):
            return super().notes(fit)
        note = (
            f"The variance of {listed(fit.random.at_zero)} is estimated at zero, beyond "
            "what any other random effect explains. The estimates stand, but these groups show no "
            "such variation: keep it if the design calls for it, and otherwise take it away."
        )
        return [Text(note)]

    def diagnose(self, fit: Fit) -> Diagnosis | None:
        if fit.random is None:
            return None
        left = fit.design.response.values - fit.linear_predictor()
        residuals = left - problem_of(fit.design, fit.solution).group_parts(left, fit.random.theta)
        rows = pd.DataFrame(
            {
                "row": fit.design.row_numbers,
                "fitted": fit.design.response.values - residuals,
                "residual": residuals,
            }
        )
        return diagnose_residuals(rows, fit)

    def noise(self, solution: Solution) -> float | None:  # type: ignore[override]
        """The noise has several parts, so no one standard deviation."""
        return None

    def noise_df(self, solution: Solution) -> float:
        return math.inf

    def adjustment_basis(self, errors: object) -> str:
        return "the mixed model's errors. They are approximate"

    def fitted_by(self, outcome: Outcome) -> Text:
        return self.method

    def test(self, large: Fit, small: Fit) -> BlockTest | None:
        """Restricted likelihoods of different features cannot be compared."""
        return wald_test(large, set(large.design.names) - set(small.design.names))


MIXED = Mixed()
