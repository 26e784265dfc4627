"""Logistic regression for a yes/no response: log odds = Xb, with Wald intervals."""

from dataclasses import replace
from types import MappingProxyType

import numpy as np

from workbench.messages import references
from workbench.messages.notices import Answer, Notice, Urgency
from workbench.messages.text import Cited, Explanation, Level, Name, Text
from workbench.messages.wording import counted, listed
from workbench.models.arrays import Flags, Floats
from workbench.models.concordance import concordance
from workbench.models.design import Design
from workbench.models.diagnostics import Diagnosis, diagnose_chances
from workbench.models.effect_scales import POINTS, ratio
from workbench.models.families.base import Family, Reading, Score
from workbench.models.families.maximum import few_events_notes, fit_at, has_few_events
from workbench.models.families.newton import Likelihood, maximise, row_batches
from workbench.models.families.readout import EffectPlot, Readout
from workbench.models.families.separation import separated_alone, separated_rows, spans
from workbench.models.fit import Fit
from workbench.models.least_squares.rows import orthonormal_matrix
from workbench.models.least_squares.solution import Solution
from workbench.models.outcome import Outcome
from workbench.models.targets import Event
from workbench.runtime.caching import cached_property
from workbench.runtime.memory import room_for


class Bernoulli(Likelihood):
    def __init__(self, events: Flags, weights: Floats) -> None:
        self.events, self.weights, self._signs = events, weights, 2 * events.astype(np.int8) - 1

    def thinned(self, step: int) -> "Bernoulli":
        return Bernoulli(self.events[::step], self.weights[::step])

    @cached_property
    def _totals(self) -> Floats:
        """The weight of the events, and of the other rows."""
        return np.array([np.sum(self.weights * rows) for rows in (self.events, ~self.events)])

    def start(self) -> Floats:
        yes, no = self._totals + 1e-9
        return np.log([yes / no])

    @cached_property
    def null_deviance(self) -> float:
        return 2 * float(self._totals @ np.logaddexp(0, self.start() * [-1, 1]))

    def deviance(self, parameters: Floats, eta: Floats) -> float:
        """2 Σ log(1 + exp(-m)), where m is η for an event and -η otherwise."""
        total = 0.0
        for rows in row_batches(len(eta)):
            margins = self._signs[rows] * eta[rows]
            # Faster than `log1p`, and only the error of the sum matters.
            losses = np.log(1 + np.exp(-np.abs(margins))) - np.minimum(margins, 0.0)
            total += float(np.sum(self.weights[rows] * losses))
        return 2 * total

    def row_derivatives(self, parameters: Floats, eta: Floats) -> tuple[Floats, Floats]:
        """y - p and p(1 - p), from odds of at most 1 so that both keep their digits."""
        scores, curvatures = np.empty_like(eta), np.empty_like(eta)
        for rows in row_batches(len(eta)):
            signs, odds = self._signs[rows], np.exp(-np.abs(eta[rows]))
            larger = self.weights[rows] / (1 + odds)
            scores[rows] = signs * larger * np.maximum(odds, signs * eta[rows] <= 0)
            curvatures[rows] = larger * odds / (1 + odds)
        return scores, curvatures


class LogitLink(Family):
    """For the families whose means are chances."""

    coefficient_scale = ratio("odds ratio")

    def mean(self, eta: Floats) -> Floats:
        from scipy.special import expit

        return np.asarray(expit(eta))

    def equation(self, outcome: Outcome) -> str:
        return "The chance is 1 / (1 + exp(−S))."

    def formulas(self, sums: list[str]) -> list[str]:
        return [f"1/(1+EXP(-{one}))" for one in sums]

    def mean_slope(self, eta: Floats) -> Floats:
        return self.mean(eta) * self.mean(-eta)

    def mean_interval(self, means: Floats, half_widths: Floats) -> tuple[Floats, Floats]:
        from scipy.special import expit

        means = means.clip(1e-12, 1 - 1e-12)
        centres, halves = np.log(means / (1 - means)), half_widths / (means * (1 - means))
        return expit(centres - halves), expit(centres + halves)


class Logistic(LogitLink):
    name = "logistic"
    title = "Yes or no (logistic)"
    method = Text(Cited("logistic regression", references.COX_1958))
    reading, options = Reading.TWO_OUTCOMES, ("event", "trials", "firth")
    designs = "within", "time"
    gives_ratio = False
    correlated_as = "coded 0 and 1"
    most_rows_for_a_click = 20_000
    score = Score("auc", "AUC", chance=0.5, lowest=0.0)
    measure_labels = MappingProxyType({"auc": "AUC", "pr_auc": "PR-AUC"})

    def fit(self, design: Design, solution: Solution) -> Fit:
        with room_for(self.fit_bytes(design.rows, solution.rank), "The logistic model"):
            return _fitted(design, solution, self.likelihood(design))

    def likelihood(self, design: Design) -> Bernoulli:
        return Bernoulli(design.response.values == 1, design.outcome.row_weights)

    def target(self, outcome: Outcome) -> Event:
        return Event(outcome.response.values)

    def measures(self, fit: Fit) -> dict[str, float]:
        from sklearn.metrics import average_precision_score

        # Rounded, so that rows with the same features tie whatever their place in the table.
        outcome, eta = fit.outcome, fit.linear_predictor().round(11)
        return {
            "auc": self.held_out(outcome, eta)[0],
            "pr_auc": float(
                average_precision_score(
                    outcome.response.values,
                    eta,
                    sample_weight=outcome.row_weights if outcome.sampling.is_weighted else None,
                )
            ),
            "separated": fit.separated > 0,
        }

    def held_out(self, outcome: Outcome, eta: Floats) -> tuple[float, Floats]:
        return concordance(outcome.observed.values.astype(np.intp), eta, outcome.row_weights)

    def notes(self, fit: Fit) -> list[Text]:
        notes = [_separation_note(fit)] if fit.separated else []
        rarer = int(fit.outcome.tally().min())
        return notes + few_events_notes(fit, rarer, "The rarer outcome")

    def remedy(self, fit: Fit) -> Notice | None:
        return offer_of_firth(fit)

    def coding_notes(self, outcome: Outcome) -> list[str]:
        response = outcome.response
        (no, yes), counts = response.levels, outcome.tally()
        return [
            f"'{response.name}' has two outcomes, so the models are logistic, for the odds of "
            f"'{yes}' ({counts[1]:,} rows) against '{no}' ({counts[0]:,}). Correlations have the "
            "outcome coded 0 and 1."
        ]

    def diagnose(self, fit: Fit) -> Diagnosis | None:
        return None if fit.separated else diagnose_chances(fit, self.mean(fit.linear_predictor()))

    def readout(self, outcome: Outcome) -> Readout:
        name, event = Name(outcome.observed.name), Level(outcome.observed.levels[1])
        return Readout(Text("the chance that ", name, " is ", event), POINTS, is_chance=True)

    def effect_plot(self, outcome: Outcome) -> EffectPlot:
        return EffectPlot({"": self.readout(outcome)}, axis=f"Chance of '{outcome.event}'")

    def subject(self, outcome: Outcome) -> Text:
        (no, yes), name = map(Level, outcome.observed.levels), Name(outcome.observed.name)
        return Text("the odds that ", name, " is ", yes, " and not ", no)


def offer_of_firth(fit: Fit) -> Notice | None:
    """Its intervals come from a likelihood, which weights, groups and imputations do not have."""
    is_apart, fewest = fit.unbounded is not None, int(fit.outcome.tally().min())
    if (
        fit.errors.is_robust
        or fit.design.imputations
        or not (is_apart or has_few_events(fit, fewest))
    ):
        return None
    finding = (
        "The features part the outcomes perfectly, so some odds ratios have no finite estimate. "
        "Firth's penalty gives every one an estimate and an interval."
        if is_apart
        else "With so few events for each term, Firth's penalty gives less biased odds ratios."
    )
    answer = Answer("Use Firth's penalty", "firth", True, advised=is_apart)
    return Notice(finding, (answer,), Urgency.QUESTION)


def _fitted(design: Design, solution: Solution, likelihood: Bernoulli) -> Fit:
    matrix = orthonormal_matrix(design, solution)
    optimum = maximise(matrix, likelihood)
    slopes = optimum.parameters
    separated = separated_rows(matrix, likelihood.events, slopes)
    if not separated.any():
        return fit_at(optimum, likelihood, matrix, design, solution)
    # The likelihood's limit is the fit to the other rows, in the directions that they inform.
    matrix = matrix[~separated]
    likelihood = Bernoulli(likelihood.events[~separated], likelihood.weights[~separated])
    informed, free = spans(matrix)
    if informed.size:
        finite = maximise(matrix @ informed, likelihood, slopes @ informed).parameters
        slopes = informed @ finite + free @ (slopes @ free)
    eta, root = matrix @ slopes, np.sqrt(solution.qr.rows)
    curvature = informed.T @ likelihood.derivatives(slopes, eta, matrix)[1] @ informed
    covariance = informed @ np.linalg.inv(curvature) @ informed.T * solution.qr.rows
    fit = Fit(design, solution, slopes * root, covariance, likelihood.deviance(slopes, eta))
    return replace(
        fit, unbounded=free, separated=round(design.outcome.sampling.observations[separated].sum())
    )


def _separation_note(fit: Fit) -> Text:
    design = fit.design
    events = design.response.values == 1
    sampling = design.outcome.sampling
    counts = {
        v.name: sampling.observations[separated_alone(v.values, events, bool(v.levels))].sum()
        for v in design.variables
    }
    alone = [name for name, count in counts.items() if count == fit.separated]
    partly = [name for name, count in counts.items() if count]
    who = listed(alone) or "a combination of the features"
    if partly and not alone:
        who += f" (some of them by {listed(partly)} alone)"
    where = "every row" if fit.separated == sampling.size else counted(fit.separated, "row")
    return Text(
        f"Separation: the outcome of {where} is predicted perfectly by {who}.",
        Explanation(
            " The odds ratios involved would be infinite, so they are left without an estimate. "
            "Check whether such a feature restates the outcome; otherwise drop it, or merge its "
            "rare levels."
        ),
    )
