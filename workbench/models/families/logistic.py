"""Logistic regression for a yes/no response: log odds = Xb, with Wald intervals."""

from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from workbench.memory import room_for
from workbench.models.arrays import Flags, Floats
from workbench.models.design import Design
from workbench.models.diagnostics import Diagnosis, diagnose_chances
from workbench.models.families.base import Family, Score
from workbench.models.families.newton import information, maximise
from workbench.models.families.separation import separated_alone, separated_rows, spans
from workbench.models.fit import Fit
from workbench.models.least_squares.rows import orthonormal_matrix
from workbench.models.least_squares.solution import Solution
from workbench.models.outcome import Outcome
from workbench.wording import counted, listed

_EVENTS_PER_TERM = 10


@dataclass(frozen=True, eq=False)
class Bernoulli:
    events: Flags

    def start(self) -> float:
        return float(np.log((self.events.sum() + 1e-9) / ((~self.events).sum() + 1e-9)))

    def deviance(self, eta: Floats) -> float:
        """2 Σ log(1 + exp(-m)), where m is η for an event and -η otherwise."""
        margins = np.where(self.events, eta, -eta)
        return 2 * float(np.sum(np.log1p(np.exp(-np.abs(margins))) - margins.clip(max=0.0)))

    def derivatives(self, eta: Floats) -> tuple[Floats, Floats]:
        """y - p and p(1 - p), from the smaller chance so that both keep their digits."""
        odds = np.exp(-np.abs(eta))
        smaller = odds / (1 + odds)
        missed = np.where(self.events == (eta > 0), smaller, 1 - smaller)
        return np.where(self.events, missed, -missed), smaller * (1 - smaller)


class Logistic(Family):
    name = "logistic"
    method = "logistic regression"
    ratio = "Odds ratio"
    score = Score("auc", "AUC", chance=0.5, lowest=0.0)
    measure_labels = MappingProxyType({"auc": "AUC", "pr_auc": "PR-AUC"})

    def fit(self, design: Design, solution: Solution) -> Fit:
        with room_for(self.fit_bytes(design.rows, solution.rank), "The logistic model"):
            return _fitted(design, solution)

    def fit_bytes(self, rows: int, columns: int) -> int:
        return rows * (25 * columns + 130)

    def likelihood(self, outcome: Outcome) -> Bernoulli:
        return Bernoulli(outcome.response.values == 1)

    def measures(self, fit: Fit) -> dict[str, float]:
        from sklearn.metrics import average_precision_score

        # Rounded, so that rows with the same features tie whatever their place in the table.
        outcome, eta = fit.design.outcome, fit.linear_predictor().round(11)
        return {
            "auc": self.held_out(outcome, eta)[0],
            "pr_auc": float(average_precision_score(outcome.response.values, eta)),
            "separated": fit.separated > 0,
        }

    def held_out(self, outcome: Outcome, predicted: Floats) -> tuple[float, float]:
        """The AUC, with the error of DeLong, DeLong and Clarke-Pearson (1988)."""
        events = outcome.response.values == 1
        yes, no = np.sort(predicted[events]), np.sort(predicted[~events])

        def share_below(these: Floats, others: Floats) -> Floats:
            below = np.searchsorted(others, these) + np.searchsorted(others, these, "right")
            return below / (2 * len(others))

        wins, losses = share_below(yes, no), share_below(no, yes)
        variance = sum(part.var() / max(len(part) - 1, 1) for part in (wins, losses))
        return float(wins.mean()), float(np.sqrt(variance))

    def notes(self, fit: Fit) -> list[str]:
        notes = [_separation_note(fit)] if fit.separated else []
        rarer = int(np.bincount(fit.design.response.values).min())
        if rarer < _EVENTS_PER_TERM * fit.rank:
            notes.append(
                f"The rarer outcome has {counted(rarer, 'row')} for {counted(fit.rank, 'term')}. "
                f"With fewer than {_EVENTS_PER_TERM} a term, odds ratios tend to be too extreme "
                "and their intervals unreliable."
            )
        return notes

    def coding_notes(self, outcome: Outcome) -> list[str]:
        response = outcome.response
        (no, yes), counts = response.levels, np.bincount(response.values)
        return [
            f"'{response.name}' has two outcomes, so the models are logistic, for the odds of "
            f"'{yes}' ({counts[1]:,} rows) against '{no}' ({counts[0]:,}). Screening uses a linear "
            "score: r and R² with the outcome coded 0 and 1."
        ]

    def diagnose(self, fit: Fit) -> Diagnosis | None:
        return None if fit.separated else diagnose_chances(fit, self.mean(fit.linear_predictor()))

    def mean(self, eta: Floats) -> Floats:
        from scipy.special import expit

        return np.asarray(expit(eta))

    def mean_slope(self, eta: Floats) -> Floats:
        return self.mean(eta) * self.mean(-eta)

    def mean_interval(self, means: Floats, half_widths: Floats) -> tuple[Floats, Floats]:
        means = means.clip(1e-12, 1 - 1e-12)
        centres, halves = np.log(means / (1 - means)), half_widths / (means * (1 - means))
        return self.mean(centres - halves), self.mean(centres + halves)

    def mean_name(self, outcome: Outcome, name: str) -> str:
        return f"the chance that {name} is '{outcome.event}'"

    def difference(self, size: float) -> tuple[float, str]:
        return 100 * size, "percentage points"

    def subject(self, outcome: Outcome) -> str:
        (no, yes), name = outcome.response.levels, outcome.response.name
        return f"the odds that '{name}' is '{yes}' and not '{no}'"


def _fitted(design: Design, solution: Solution) -> Fit:
    events, root = design.response.values == 1, np.sqrt(design.rows)
    # Columns of unit variance suit the tolerances of the search for separation.
    matrix = orthonormal_matrix(design, solution)
    matrix *= root
    likelihood = Bernoulli(events)
    slopes = maximise(matrix, likelihood, np.append(likelihood.start(), np.zeros(solution.rank)))
    separated = separated_rows(matrix, events, slopes)
    informed, free = np.eye(len(slopes)), None
    if separated.any():
        # The likelihood's limit is the fit to the other rows, in the directions that they inform.
        matrix, likelihood = matrix[~separated], Bernoulli(events[~separated])
        informed, free = spans(matrix)
        finite = maximise(matrix @ informed, likelihood, slopes @ informed)
        slopes = informed @ finite + free @ (slopes @ free)
    eta = matrix @ slopes
    curvature = informed.T @ information(matrix, likelihood.derivatives(eta)[1]) @ informed
    covariance = informed @ np.linalg.inv(curvature) @ informed.T
    return Fit(
        design,
        solution,
        slopes * root,
        covariance * design.rows,
        likelihood.deviance(eta),
        unbounded=free,
        separated=int(separated.sum()),
    )


def _separation_note(fit: Fit) -> str:
    design = fit.design
    events = design.response.values == 1
    variables = design.variables
    alone = [
        v.name
        for v in variables
        if separated_alone(v.values, events, bool(v.levels)) == fit.separated
    ]
    partly = [v.name for v in variables if separated_alone(v.values, events, bool(v.levels))]
    who = listed(alone) or "a combination of the features"
    if partly and not alone:
        who += f" (some of them by {listed(partly)} alone)"
    where = "every row" if fit.separated == design.rows else counted(fit.separated, "row")
    return (
        f"Separation: the outcome of {where} is predicted perfectly by {who}. The odds ratios "
        "involved would be infinite, so they are left without an estimate. Check whether such a "
        "feature restates the outcome; otherwise drop it, or merge its rare levels."
    )
