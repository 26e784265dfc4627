"""Least squares: y = Xb + e, with t intervals."""

import math
from collections.abc import Callable
from types import MappingProxyType

import numpy as np

from workbench.messages.text import Name, Text
from workbench.models.arrays import Floats
from workbench.models.block_test import BlockTest, f_test
from workbench.models.design import Design
from workbench.models.diagnostics import Diagnosis, diagnose_least_squares
from workbench.models.effect_scales import DIFFERENCE
from workbench.models.families.base import Family, Reading, Score, share_removed
from workbench.models.families.newton import Likelihood
from workbench.models.families.readout import EffectPlot, Readout, RowMarks
from workbench.models.fit import Fit
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.solution import EXACT_FIT, Solution
from workbench.models.outcome import Outcome
from workbench.models.sampling.base import Sampling
from workbench.models.sampling.errors import CLASSICAL, HC3, Errors
from workbench.models.search.objective import Objective
from workbench.models.transforms import LOG


class Normal(Likelihood):
    """The response is standardised, so the deviance is a sum of squares of moderate size."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        values = outcome.response.values
        self.centre = float(np.average(values, weights=self.weights))
        centred = values - self.centre
        centred /= (peak := float(np.abs(centred).max()) or 1.0)
        self._values = centred / (deviation := float(centred.std()) or 1.0)
        self.spread = peak * deviation

    def start(self) -> Floats:
        return np.zeros(1)

    def deviance(self, parameters: Floats, eta: Floats) -> float:
        return float(np.sum(self.weights * (self._values - eta) ** 2))

    def noise_variance(self, deviance: float, df: float) -> float:
        return max(deviance / max(df, 1.0), 1e-12)

    def precision(self, deviance: float, df: int) -> float:
        return df / max(deviance, 1e-12 * self.null_deviance)

    def p_value(self, statistic: float, rank: int, df: int) -> float:
        from scipy.special import fdtrc

        return float(fdtrc(rank, df, statistic / rank))

    def row_derivatives(self, parameters: Floats, eta: Floats) -> tuple[Floats, Floats]:
        return self.weights * (self._values - eta), self.weights


class Linear(Family):
    name = "linear"
    cr2_source = ""
    title = "A measurement (linear)"
    method = Text("ordinary least squares")
    reading, response_scales = Reading.MEASUREMENT, (LOG,)
    designs = "random", "within", "time"
    coefficient_scale = DIFFERENCE
    gives_ratio = False
    intervals = "t intervals"
    score = Score("r2", "R²", chance=0.0, lowest=-math.inf)
    measure_labels = MappingProxyType({"r2": "R²", "adj_r2": "Adjusted R²"})
    share = "R²"
    straight_model, straight_share = "the regression", share
    most_rows_for_a_click = math.inf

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
        adjusted = (
            1 - fit.solution.unexplained * (fit.solution.qr.rows - 1) / fit.solution.residual_df
        )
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

    def notes(self, fit: Fit) -> list[Text]:
        note = Text(
            "The features reproduce the response exactly, so there are no errors, p values or "
            "effects. The response was probably computed from them."
        )
        return [note] * self.is_exact(fit)

    def coding_notes(self, outcome: Outcome) -> list[str]:
        name, values = outcome.response.name, outcome.response.values
        if not np.isin(values, [values.min(), values.max()]).all():
            return []
        return [
            f"'{name}' has only two values, and is modelled as a number. If they are "
            "codes for two outcomes, set its kind to yes/no for logistic regression."
        ]

    def fitted_by(self, outcome: Outcome) -> Text:
        return Text("weighted least squares") if outcome.sampling.weights else self.method

    def diagnose(self, fit: Fit) -> Diagnosis | None:
        return diagnose_least_squares(fit)

    def errors(self, sampling: Sampling, robust: bool) -> Errors:
        return sampling.errors(HC3) if robust or sampling.needs_sandwich else CLASSICAL

    def require_hc3(self) -> None:
        pass

    def with_robust_errors(self, fit: Fit) -> Fit:
        return fit.outcome.sampling.least_squares_errors(fit)

    def noise(self, solution: Solution) -> float:
        return solution.sigma * float(solution.qr.lengths[-1])

    def noise_from(self, spread: Callable[[], float]) -> float:
        return spread()

    def noise_df(self, solution: Solution) -> float:
        return solution.residual_df

    def standard_unit(self, solution: Solution) -> float:
        return float(solution.qr.deviations[-1])

    def is_exact(self, fit: Fit) -> bool:
        return fit.solution.unexplained < EXACT_FIT

    def adjustment_basis(self, errors: Errors) -> str:
        basis = "the larger of the error variances of the full and the selected model"
        if errors.is_robust:
            return f"{basis}, or the robust error where that was larger. They are approximate"
        return f"{basis}; they assume normal errors of equal variance"

    def readout(self, outcome: Outcome) -> Readout:
        name, scale = outcome.observed.name, outcome.observed.scale
        return Readout(
            Text(Name(name)),
            scale.effect_scale,
            transform=scale,
            is_additive=True,
            average=scale.average,
        )

    def effect_plot(self, outcome: Outcome) -> EffectPlot:
        return EffectPlot({"": self.readout(outcome)}, RowMarks.MOVED)

    def subject(self, outcome: Outcome) -> Text:
        return Text(outcome.observed.said)

    def test(self, large: Fit, small: Fit) -> BlockTest | None:
        return f_test(large, small)


def normal_deviance(solution: Solution) -> float:
    """n (log 2π + log(RSS / n) + 1)."""
    rows = solution.qr.rows
    with np.errstate(divide="ignore"):
        log_variance = np.log(solution.unexplained / rows) + 2 * np.log(solution.qr.lengths[-1])
    return float(rows * (np.log(2 * np.pi) + log_variance + 1))
