"""The form that each family takes when rows are compared only within their groups."""

import math
from abc import abstractmethod
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.text import Text
from workbench.messages.wording import counted
from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.models.diagnostics import Check, Diagnosis
from workbench.models.families.base import Family, Score, share_removed
from workbench.models.families.conditional import MatchedSets, SharedCounts
from workbench.models.families.cox import Cox, Stratified
from workbench.models.families.linear import Linear
from workbench.models.families.logistic import Logistic
from workbench.models.families.maximum import few_events_notes, unbounded_notes
from workbench.models.families.poisson import Poisson
from workbench.models.families.readout import EffectPlot, Readout, RowMarks
from workbench.models.families.row_predictions import by_link, ratio_columns
from workbench.models.fit import Fit
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.solution import Solution
from workbench.models.outcome import Outcome
from workbench.models.search.objective import Objective
from workbench.models.transforms import LOG


def _centred(outcome: Outcome, values: Floats) -> Floats:
    sampling = outcome.sampling
    return np.asarray(
        values - (sampling.by_unit(values) / np.bincount(sampling.units))[sampling.units]
    )


class LinearWithin(Linear):
    """The factor is that of the rows less their groups' means, so least squares needs no more."""

    script, is_clustered_within = "linear_within", True
    method = Text("least squares with a fixed effect for each group")
    score = Score("r2", "R² within groups", chance=0.0, lowest=-math.inf)
    measure_labels = MappingProxyType({"r2": score.label})
    share = straight_share = score.label
    most_rows_for_a_click = 0
    has_comparable_likelihood = False
    prediction_note = "for an average group, and the interval is for those in the study"

    def objective(self, design: Design, qr: DesignQR) -> Objective:
        objective = Objective(qr)
        objective.measure = self.share
        return objective

    def measures(self, fit: Fit) -> dict[str, float]:
        solution = fit.solution
        left = solution.unexplained * (solution.residual_df + solution.rank) / solution.residual_df
        return {"r2": solution.r2, "adj_r2": 1 - left}

    def held_out(self, outcome: Outcome, eta: Floats) -> tuple[float, Floats]:
        observed = _centred(outcome, outcome.response.values)
        peak = np.abs(observed).max()
        return share_removed(
            ((observed - _centred(outcome, eta)) / peak) ** 2, (observed / peak) ** 2
        )

    def with_robust_errors(self, fit: Fit) -> Fit:
        """Each group's residuals add up to 0, so a sandwich says nothing of the mean's error."""
        robust = super().with_robust_errors(fit)
        covariance = robust.covariance.copy()
        covariance[0, 0] += fit.solution.sigma**2
        return replace(robust, covariance=covariance)

    def predictions(self, fit: Fit, basis: Floats, etas: Floats, level: float) -> dict[str, Floats]:
        """A new row has its own group's level too, which is not known."""
        found = by_link(fit, basis, etas, level)
        return {name: found[name] for name in ("prediction", "low", "high")}

    def effect_plot(self, outcome: Outcome) -> EffectPlot:
        return EffectPlot({"": self.readout(outcome)}, RowMarks.TICKS)


class _Ratios(Family):
    """With each group's level taken out, there is no mean to predict: only ratios are left."""

    score = Score("deviance_explained", "deviance explained within groups", 0.0, -math.inf)
    measure_labels = MappingProxyType({score.key: score.label.capitalize()})
    share, gives_ratio, most_rows_for_a_click = "deviance explained", True, 0
    # What a ratio compares: "the odds".
    quantity: str

    @abstractmethod
    def own_likelihood(self, outcome: Outcome) -> Any: ...

    def likelihood(self, design: Design) -> Any:
        return self.own_likelihood(design.outcome)

    def likelihood_of(self, fit: Fit) -> Any:
        return self.likelihood(fit.design)

    def fit(self, design: Design, solution: Solution) -> Fit:
        return Family.fit(self, design, solution)

    def fit_bytes(self, rows: int, columns: int) -> int:
        return rows * (120 * columns + 400)

    def measures(self, fit: Fit) -> dict[str, float]:
        return {self.score.key: self.held_out(fit.outcome, fit.linear_predictor())[0]}

    def held_out(self, outcome: Outcome, eta: Floats) -> tuple[float, Floats]:
        likelihood, units = self.own_likelihood(outcome), outcome.sampling.units
        sides = (
            likelihood.unit_deviances(one) / np.bincount(units)
            for one in (eta, outcome.offset + 0.0)
        )
        left, total = (side[units] for side in sides)
        return share_removed(left, total) if total.sum() > 0 else (math.nan, total)

    def row_columns(self, fit: Fit, held_out: Floats) -> dict[str, np.ndarray]:
        return ratio_columns(fit, held_out)

    def notes(self, fit: Fit) -> list[Text]:
        return unbounded_notes(
            fit, "a feature orders the outcomes in every group, or varies in none that counts"
        )

    def misfit(self, fit: Fit) -> None:
        return None

    def remedy(self, fit: Fit) -> None:
        return None

    def first_misfit(self, full_fit: object) -> None:
        return None

    def diagnose(self, fit: Fit) -> Diagnosis | None:
        if fit.unbounded is not None:
            return None
        likelihood, eta = self.likelihood(fit.design), fit.linear_predictor()
        residuals = likelihood.row_derivatives(fit.coefficients, eta)[0]
        rows = pd.DataFrame({"row": fit.design.row_numbers, "fitted": eta, "residual": residuals})
        count = int(np.count_nonzero(likelihood.unit_deviances(fit.outcome.offset + 0.0) > 1e-12))
        verdict = (
            f"The estimates rest on the {counted(count, 'group')} whose rows differ in outcome."
        )
        return Diagnosis(
            rows, (Check("groups", "Informative groups", count >= 5 * fit.rank, verdict),)
        )

    def mean(self, eta: Floats) -> Floats:
        return eta

    def formulas(self, sums: list[str]) -> list[str]:
        return sums

    def mean_slope(self, eta: Floats) -> Floats:
        return np.ones_like(eta)

    def mean_interval(self, means: Floats, half_widths: Floats) -> tuple[Floats, Floats]:
        return means - half_widths, means + half_widths

    def readout(self, outcome: Outcome) -> Readout:
        subject = Text(f"{self.quantity}, relative to a row of averages in the same group,")
        return Readout(subject, self.coefficient_scale, transform=LOG, is_additive=True)

    def headline(self, outcome: Outcome) -> Readout:
        return replace(self.readout(outcome), subject=Text(f"the {self.coefficient_scale.name}"))

    def effect_plot(self, outcome: Outcome) -> EffectPlot:
        title = self.coefficient_scale.title
        return EffectPlot({"": self.readout(outcome)}, RowMarks.TICKS, title)


class LogisticWithin(_Ratios, Logistic):
    script, quantity = "logistic_within", "the odds"
    method = Text("exact conditional logistic regression")

    def own_likelihood(self, outcome: Outcome) -> MatchedSets:
        return MatchedSets(outcome)

    def coding_notes(self, outcome: Outcome) -> list[str]:
        informative = MatchedSets(outcome).informative
        if not informative.any():
            raise WorkbenchError(
                "No group has both outcomes, so none can be compared within itself."
            )
        idle = int(np.count_nonzero(~informative))
        note = f"Only one outcome occurs in {counted(idle, 'group')}, which therefore tell nothing."
        return super().coding_notes(outcome) + [note] * bool(idle)

    def notes(self, fit: Fit) -> list[Text]:
        rarer = int(np.bincount(fit.outcome.observed.values).min())
        return super().notes(fit) + few_events_notes(fit, rarer, "The rarer outcome")


class PoissonWithin(_Ratios, Poisson):
    script, quantity, is_clustered_within = "poisson_within", "the rate", True
    method = Text("Poisson regression with a fixed effect for each group")

    def own_likelihood(self, outcome: Outcome) -> SharedCounts:
        return SharedCounts(outcome)


class CoxWithin(_Ratios, Cox):
    script, quantity = "cox", "the hazard"
    method = Text("stratified ", Cox.method)

    def why_no_risks(self, outcome: Outcome) -> str:
        return super().why_no_risks(outcome) or (
            "Each group has a baseline hazard of its own, so there is no one risk for a new row."
        )

    def own_likelihood(self, outcome: Outcome) -> Stratified:
        return Stratified(outcome)

    def measures(self, fit: Fit) -> dict[str, float]:
        return super().measures(fit) | {"events": self.sample_size(fit.outcome)}

    def notes(self, fit: Fit) -> list[Text]:
        return Cox.notes(self, fit)

    def diagnose(self, fit: Fit) -> Diagnosis | None:
        found = Cox.diagnose(self, fit)
        return found and replace(found, checks=found.checks[1:])


_FORMS = LinearWithin(), LogisticWithin(), PoissonWithin(), CoxWithin()


def within_form(family: Family) -> Family:
    """Of a family that has "within" among its designs."""
    return next(form for form in _FORMS if form.name == family.name)
