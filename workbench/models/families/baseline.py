"""A Cox model's baseline hazard, with Efron's ties, and the absolute risks that follow from it."""

from dataclasses import dataclass

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.wording import number
from workbench.models.arrays import Floats
from workbench.models.families.cox import Partial
from workbench.models.fit import Fit
from workbench.models.least_squares.rows import orthonormal_matrix
from workbench.models.outcome import Outcome


def require_horizon(outcome: Outcome, at: object) -> float:
    followed, why = outcome.family.follow_up(outcome), outcome.family.why_no_risks(outcome)
    if why or followed is None:
        raise WorkbenchError(why)
    last = followed.end
    if isinstance(at, bool) or not isinstance(at, int | float | np.number) or not 0 < at <= last:
        raise WorkbenchError(
            f"The horizon must be above 0 and at most {number(last, '.10g')}, where the follow-up "
            f"of '{outcome.observed.name}' ends, not {at!r}."
        )
    return float(at)


@dataclass(frozen=True, eq=False)
class Baseline:
    """For a row whose linear predictor is 0, at each event in turn."""

    times: Floats
    hazards: Floats

    @classmethod
    def of(cls, fit: Fit) -> "Baseline":
        likelihood, eta = Partial(fit.outcome), fit.linear_predictor()
        hazards = likelihood.hazards(eta)[0] * np.exp(-eta.max())
        return cls(fit.outcome.observed.values[likelihood.events], hazards)

    def total(self, at: float) -> float:
        return float(self.hazards[self.times <= at].sum())


def risks(fit: Fit, basis: Floats, at: float, level: float) -> dict[str, Floats]:
    """As R's survfit: the interval is symmetric in the logarithm of survival."""
    likelihood, eta = Partial(fit.outcome), fit.linear_predictor()
    columns = orthonormal_matrix(fit.design, fit.solution)[:, 1:] / np.sqrt(fit.solution.qr.rows)
    is_early = fit.outcome.observed.values[likelihood.events] <= at
    hazards, variances = (one * is_early for one in likelihood.hazards(eta))
    relative = np.exp(fit.predictors(basis)[0] - eta.max())
    weights = hazards.sum() * basis[:, 1:] - hazards @ likelihood.risk_set_means(eta, columns)
    errors = relative * np.hypot(np.sqrt(variances.sum()), fit.combine(weights)[1])
    totals, half = relative * hazards.sum(), fit.critical(level, weights) * errors
    ends = {"risk": totals, "risk_low": (totals - half).clip(min=0.0), "risk_high": totals + half}
    return {name: -np.expm1(-total) for name, total in ends.items()}
