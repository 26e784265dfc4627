"""Successes out of trials: logistic regression for rows that each hold several draws."""

import math
from dataclasses import replace
from types import MappingProxyType

import numpy as np

from workbench.messages import references
from workbench.messages.notices import Notice
from workbench.messages.text import Cited, Name, Text
from workbench.messages.wording import p_text
from workbench.models.arrays import Floats, Indices
from workbench.models.design import Design
from workbench.models.diagnostics import (
    Check,
    Diagnosis,
    bend_check,
    influence_check,
    influence_rows,
)
from workbench.models.effect_scales import POINTS
from workbench.models.families.base import Score, share_removed
from workbench.models.families.logistic import LogitLink, offer_of_firth
from workbench.models.families.maximum import few_events_notes, unbounded_notes
from workbench.models.families.newton import Likelihood, maximise
from workbench.models.families.readout import EffectPlot, Readout
from workbench.models.fit import Fit
from workbench.models.least_squares.solution import Solution
from workbench.models.outcome import Outcome
from workbench.models.sampling.base import Sampling
from workbench.models.sampling.errors import SANDWICH, Errors
from workbench.models.targets import Share
from workbench.models.variables import Variable
from workbench.runtime.subsample import seeded_sample

_TOO_DISPERSED, _ROWS_FOR_DISPERSION = 1.25, 5000


def _trials(outcome: Outcome) -> Floats:
    return outcome.roles["trials"].values


class Draws(Likelihood):
    """A row's weight is its trials, and its deviance is measured from the perfect fit."""

    def __init__(self, outcome: Outcome) -> None:
        self.shares, self.weights = outcome.response.values, outcome.row_weights * _trials(outcome)

    def start(self) -> Floats:
        yes, no = self.weights @ self.shares + 1e-9, self.weights @ (1 - self.shares) + 1e-9
        return np.log([yes / no])

    def row_deviances(self, eta: Floats) -> Floats:
        from scipy.special import entr

        yes, no = self.shares, 1 - self.shares
        losses = yes * np.logaddexp(0, -eta) + no * np.logaddexp(0, eta)
        return np.asarray(2 * self.weights * (losses - entr(yes) - entr(no)))

    def deviance(self, parameters: Floats, eta: Floats) -> float:
        return float(self.row_deviances(eta).sum())

    def row_derivatives(self, parameters: Floats, eta: Floats) -> tuple[Floats, Floats]:
        from scipy.special import expit

        yes, no = expit(eta), expit(-eta)
        return self.weights * (self.shares * no - (1 - self.shares) * yes), self.weights * yes * no

    def dispersion(self, eta: Floats, df: int) -> float:
        """Pearson's χ² over its degrees of freedom."""
        scores, curvatures = self.row_derivatives(eta[:0], eta)
        return float(np.sum(scores**2 / curvatures.clip(min=1e-12))) / df


class Binomial(LogitLink):
    """The logistic family, once trials are named."""

    name, script = "logistic", "binomial"
    title = "Successes out of trials (binomial)"
    method = Text("binomial ", Cited("logistic regression", references.COX_1958))
    options = "trials", "firth"
    gives_ratio, checks_its_errors = False, True
    score = Score("deviance_explained", "deviance explained", chance=0.0, lowest=-math.inf)
    measure_labels = MappingProxyType(
        {"deviance_explained": "Deviance explained", "dispersion": "Dispersion"}
    )

    def response(self, outcome: Outcome) -> Variable:
        name = outcome.observed.name
        title = f"{name} out of {outcome.roles['trials'].name}"
        return Variable(name, outcome.observed.values / _trials(outcome), title=title)

    def likelihood(self, design: Design) -> Draws:
        return Draws(design.outcome)

    def shares(self, outcome: Outcome) -> Floats:
        return outcome.row_weights * _trials(outcome)

    def sizes(self, outcome: Outcome) -> Floats:
        return _trials(outcome)

    def target(self, outcome: Outcome) -> Share:
        return Share(outcome.response.values, _trials(outcome))

    def impossible(self, outcome: Outcome) -> dict[str, np.ndarray]:
        counts, name = outcome.observed.values, outcome.roles["trials"].name
        return {
            "negative": counts < 0,
            "not a whole number": counts != np.round(counts),
            f"out of a number of '{name}' that is not whole": _trials(outcome) % 1 != 0,
            f"larger than '{name}'": counts > _trials(outcome),
        }

    def fit(self, design: Design, solution: Solution) -> Fit:
        from scipy.stats import binom

        fit, outcome = super().fit(design, solution), design.outcome
        perfect = binom.logpmf(outcome.observed.values, _trials(outcome), outcome.response.values)
        return replace(fit, deviance=fit.deviance - 2 * float(outcome.row_weights @ perfect))

    def errors(self, sampling: Sampling, robust: bool) -> Errors:
        return sampling.errors(SANDWICH) if robust else super().errors(sampling, robust)

    def require_hc3(self) -> None:
        pass

    def extra_spread(self, design: Design) -> float:
        """With all the features or, where they are too many, none."""
        sample = design.take(seeded_sample(design.rows, _ROWS_FOR_DISPERSION))
        matrix, likelihood = sample.matrix()[:, :-1], Draws(sample.outcome)
        matrix = matrix[:, : None if matrix.shape[1] < min(sample.rows / 2, 100) else 1]
        matrix /= np.maximum(np.abs(matrix).max(axis=0), 1e-300)
        eta = maximise(matrix, likelihood, ridge=0.05, tolerance=1e-2).eta
        return max(likelihood.dispersion(eta, sample.rows - matrix.shape[1]), 1.0)

    def measures(self, fit: Fit) -> dict[str, float]:
        eta, df = fit.linear_predictor(), fit.solution.residual_df
        return {
            "deviance_explained": self.held_out(fit.outcome, eta)[0],
            "dispersion": Draws(fit.outcome).dispersion(eta, df),
            "trials": int(_trials(fit.outcome).sum()),
        }

    def held_out(self, outcome: Outcome, eta: Floats) -> tuple[float, Floats]:
        likelihood = Draws(outcome)
        return share_removed(*map(likelihood.row_deviances, (eta, likelihood.start())))

    def tally(self, outcome: Outcome) -> Indices:
        successes = int(outcome.observed.values.sum())
        return np.array([int(_trials(outcome).sum()) - successes, successes])

    def notes(self, fit: Fit) -> list[Text]:
        few = few_events_notes(fit, int(fit.outcome.tally().min()), "The rarer outcome", "trial")
        return unbounded_notes(fit, "every trial of a level succeeds, or none does") + few

    def remedy(self, fit: Fit) -> Notice | None:
        return offer_of_firth(fit)

    def coding_notes(self, outcome: Outcome) -> list[str]:
        no, yes = outcome.tally().tolist()
        return [
            f"'{outcome.observed.name}' counts successes out of '{outcome.roles['trials'].name}': "
            f"{yes:,} of {yes + no:,} in all. Correlations are with their share in each row."
        ]

    def described(self, outcome: Outcome) -> Text:
        (no, yes), name = outcome.tally().tolist(), Name(outcome.observed.name)
        share = f" ({yes / (yes + no):.1%})"
        return Text(
            name, f" was {yes:,} out of {yes + no:,} ", Name(outcome.roles["trials"].name), share
        )

    def diagnose(self, fit: Fit) -> Diagnosis | None:
        if fit.unbounded is not None or fit.solution.residual_df < 3:
            return None
        likelihood, eta, trials = Draws(fit.outcome), fit.linear_predictor(), _trials(fit.outcome)
        chances = self.mean(eta).clip(1e-12, 1 - 1e-12)
        variances = chances * (1 - chances)
        rows = influence_rows(
            fit, chances, likelihood.shares - chances, variances / trials, variances * trials
        )
        bend = bend_check(fit, likelihood.row_derivatives, eta, rows)
        return Diagnosis(rows, (bend, _spread(fit, eta, variances), influence_check(rows, None)))

    def readout(self, outcome: Outcome) -> Readout:
        subject = Text("the share of ", Name(outcome.observed.name))
        return Readout(
            Text(subject, " in ", Name(outcome.roles["trials"].name)), POINTS, is_chance=True
        )

    def effect_plot(self, outcome: Outcome) -> EffectPlot:
        return EffectPlot({"": self.readout(outcome)}, axis=outcome.response.title)

    def subject(self, outcome: Outcome) -> Text:
        trials = Name(outcome.roles["trials"].name)
        return Text("the odds of ", Name(outcome.observed.name), " out of ", trials)


def _spread(fit: Fit, eta: Floats, variances: Floats) -> Check:
    """Few trials in a row make Pearson's squares vary otherwise than a χ² would."""
    from scipy.special import chdtrc

    df, outcome = fit.solution.residual_df, fit.outcome
    spread = Draws(outcome).dispersion(eta, df)
    variance = np.mean(outcome.row_weights**2 * (2 + (1 / variances - 6) / _trials(outcome)))
    effective = 2 * df / max(float(variance), 0.5)
    p = float(chdtrc(effective, effective * spread))
    off = spread > _TOO_DISPERSED and p < 0.05
    verdict = (
        f"The shares vary {spread:.2f} times as much as independent trials would ({p_text(p)})."
    )
    if off and fit.errors.is_robust:
        verdict += " The robust errors allow for that."
    elif off:
        verdict += " Trials of one row are then alike, and classical intervals too narrow."
    is_fine = fit.errors.is_robust or not off
    return Check("dispersion", "Dispersion", is_fine, verdict, p, asks_for_robust_errors=off)
