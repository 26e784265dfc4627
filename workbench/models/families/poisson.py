"""Poisson regression for counts: log E[y] = Xb + log(exposure)."""

import math
from collections.abc import Callable
from dataclasses import replace
from types import MappingProxyType

import numpy as np
import pandas as pd

from workbench.messages import references
from workbench.messages.notices import Answer, Notice, Urgency
from workbench.messages.text import Cited, Name, Text
from workbench.messages.wording import counted, p_text
from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.models.diagnostics import (
    Check,
    CheckPlot,
    Diagnosis,
    bend_check,
    binned,
    influence_check,
    influence_rows,
)
from workbench.models.effect_scales import PERCENT, ratio
from workbench.models.families.base import Family, Score, share_removed
from workbench.models.families.maximum import unbounded_notes
from workbench.models.families.newton import Likelihood, information, maximise
from workbench.models.families.readout import EffectPlot, Readout
from workbench.models.fit import Fit
from workbench.models.least_squares.solution import Solution
from workbench.models.outcome import Outcome
from workbench.models.repeats import quantiles
from workbench.models.sampling.base import Sampling
from workbench.models.sampling.errors import SANDWICH, Errors
from workbench.models.targets import Rate
from workbench.models.transforms import LOG
from workbench.models.variables import Variable
from workbench.runtime.caching import cached_property

_TOO_DISPERSED, _TOO_MANY_ZEROS = 1.25, 1.15
_MOST_ROWS_FOR_ZEROS = 200_000


class Counts(Likelihood):
    """With the variance μ + μ² / θ. An infinite θ is the Poisson's."""

    def __init__(self, outcome: Outcome, theta: float = math.inf) -> None:
        super().__init__(outcome)
        self.counts, self.offset, self.theta = outcome.observed.values, outcome.offset, theta

    @property
    def extra(self) -> dict[str, float]:
        return {} if math.isinf(self.theta) else {"theta": self.theta}

    def means(self, eta: Floats) -> Floats:
        return np.asarray(np.exp((eta + self.offset).clip(-300, 300)))

    def start(self) -> Floats:
        total = np.sum(self.weights * self.counts) + 1e-9
        return np.log([total / np.sum(self.weights * np.exp(self.offset))])

    @cached_property
    def null_deviance(self) -> float:
        """With a finite θ and an exposure, the overall rate is not the best single one."""
        if math.isinf(self.theta) or not np.ptp(self.offset):
            return super().null_deviance
        return maximise(np.ones((len(self.counts), 1)), self, self.start()).deviance

    def row_deviances(self, means: Floats) -> Floats:
        from scipy.special import xlogy

        y, theta = self.counts, self.theta
        rest = (
            y - means
            if math.isinf(theta)
            else (y + theta) * np.log1p((y - means) / (means + theta))
        )
        return np.asarray(2 * self.weights * (xlogy(y, y / means) - rest))

    def deviance(self, parameters: Floats, eta: Floats) -> float:
        return float(self.row_deviances(self.means(eta)).sum())

    def row_derivatives(self, parameters: Floats, eta: Floats) -> tuple[Floats, Floats]:
        """The curvature is the expected one, as in R's glm."""
        means = self.means(eta)
        shrink = self.weights / (1 + means / self.theta)
        return shrink * (self.counts - means), shrink * means

    def stepping(self, parameters: Floats, eta: Floats, matrix: Floats) -> tuple[Floats, Floats]:
        """By the observed curvature. With a small θ, steps by the expected one overshoot."""
        scores, curvatures = self.row_derivatives(parameters, eta)
        if not math.isinf(self.theta):
            curvatures = curvatures * (self.counts + self.theta) / (self.means(eta) + self.theta)
        return scores @ matrix, information(matrix, curvatures)

    def log_chances(self, counts: Floats | float, means: Floats) -> Floats:
        from scipy.stats import nbinom, poisson

        if math.isinf(self.theta):
            return np.asarray(poisson.logpmf(counts, means))
        return np.asarray(nbinom.logpmf(counts, self.theta, self.theta / (self.theta + means)))


class Poisson(Family):
    name = "poisson"
    title = "A count (Poisson)"
    method = Text(Cited("Poisson regression", references.NELDER_1972))
    coefficient_scale = ratio("rate ratio")
    score = Score("deviance_explained", "deviance explained", chance=0.0, lowest=-math.inf)
    measure_labels = MappingProxyType(
        {"deviance_explained": "Deviance explained", "dispersion": "Dispersion"}
    )
    options = ("exposure",)
    designs: tuple[str, ...] = "within", "time"
    # The family that allows for more spread than this one.
    wider: str | None = "negative_binomial"

    def response(self, outcome: Outcome) -> Variable:
        counts = outcome.observed
        if exposure := outcome.roles.get("exposure"):
            title = f"{counts.name} per {exposure.name}"
            return Variable(counts.name, counts.values / exposure.values, title=title)
        return counts

    def sizes(self, outcome: Outcome) -> Floats | None:
        return next((exposure.values for exposure in outcome.roles.values()), None)

    def target(self, outcome: Outcome) -> Rate:
        return Rate(outcome.response.values, np.exp(outcome.offset))

    def offsets(self, outcome: Outcome) -> list[Variable]:
        return [exposure.on_scale(LOG) for exposure in outcome.roles.values()]

    def likelihood(self, design: Design) -> Counts:
        return Counts(design.outcome)

    def likelihood_of(self, fit: Fit) -> Counts:
        return Counts(fit.outcome, fit.extra.get("theta", math.inf))

    def impossible(self, outcome: Outcome) -> dict[str, np.ndarray]:
        counts = outcome.observed.values
        return {"negative": counts < 0, "not a whole number": counts != np.round(counts)}

    def fit(self, design: Design, solution: Solution) -> Fit:
        return self.with_log_likelihood(super().fit(design, solution))

    def with_log_likelihood(self, fit: Fit) -> Fit:
        """A deviance is measured from the perfect fit, but AIC needs the likelihood itself."""
        likelihood = self.likelihood_of(fit)
        chances = likelihood.log_chances(likelihood.counts, self.mean(fit.linear_predictor()))
        return replace(fit, deviance=-2 * float(np.sum(likelihood.weights * chances)))

    def measures(self, fit: Fit) -> dict[str, float]:
        likelihood, means = self.likelihood_of(fit), self.mean(fit.linear_predictor())
        explained = float(likelihood.explained(likelihood.row_deviances(means).sum()))
        return {
            "deviance_explained": explained,
            "dispersion": _dispersion(fit, likelihood, means)[0],
        }

    def held_out(self, outcome: Outcome, eta: Floats) -> tuple[float, Floats]:
        """By the Poisson deviance, whatever θ is, so that the two families' scores compare."""
        likelihood = Counts(outcome)
        null = likelihood.means(likelihood.start())
        return share_removed(*map(likelihood.row_deviances, (self.mean(eta), null)))

    def notes(self, fit: Fit) -> list[Text]:
        return unbounded_notes(fit, "every count in a level is zero")

    def coding_notes(self, outcome: Outcome) -> list[str]:
        note = f"'{outcome.observed.name}' is modelled as a count, by {self.method!s}"
        if exposure := outcome.roles.get("exposure"):
            note += f", in proportion to '{exposure.name}'. Correlations are with the rate"
        return [f"{note}."]

    def misfit(self, fit: Fit) -> Notice | None:
        spread, p = _dispersion(fit, self.likelihood_of(fit), self.mean(fit.linear_predictor()))
        if not (self.wider and spread > _TOO_DISPERSED and p < 0.01) or fit.errors.is_robust:
            return None
        answer = Answer(
            "Use the negative binomial",
            "family",
            self.wider,
            f"--family {self.wider}",
            advised=True,
        )
        finding = (
            f"The counts vary {spread:.2f} times as much as a Poisson model allows ({p_text(p)}), "
            "so its intervals are too narrow."
        )
        return Notice(finding, (answer,), Urgency.WARNING)

    def remedy(self, fit: Fit) -> Notice | None:
        """A Poisson fit that varies too much lacks zeros too, and has its own remedy."""
        likelihood, name = self.likelihood_of(fit), fit.outcome.observed.name
        if (
            likelihood.counts.min() > 0
            or fit.design.rows > _MOST_ROWS_FOR_ZEROS
            or self.misfit(fit)
        ):
            return None
        if (check := _zeros(fit, likelihood, self.mean(fit.linear_predictor()))).passed:
            return None
        answer = Answer("Model whether there is any", "any", name)
        return Notice(check.verdict, (answer,), Urgency.QUESTION)

    def errors(self, sampling: Sampling, robust: bool) -> Errors:
        """Counts that vary too much leave the estimates right, and only their errors wrong."""
        return sampling.errors(SANDWICH) if robust else super().errors(sampling, robust)

    def first_misfit(self, full_fit: Callable[[], Fit | None]) -> Notice | None:
        return self.misfit(fit) if self.wider and (fit := full_fit()) else None

    def diagnose(self, fit: Fit) -> Diagnosis | None:
        likelihood, eta = self.likelihood_of(fit), fit.linear_predictor()
        if fit.unbounded is not None or fit.solution.residual_df < 3:
            return None
        means = self.mean(eta)
        variances = means + means**2 / likelihood.theta
        rows = influence_rows(
            fit, means, likelihood.counts - means, variances, means**2 / variances
        )
        bend = bend_check(fit, likelihood.row_derivatives, eta - likelihood.offset, rows)
        checks = (
            bend,
            self._spread(fit, rows),
            _zeros(fit, likelihood, means),
            influence_check(rows, None),
        )
        return Diagnosis(rows, checks)

    def _spread(self, fit: Fit, rows: pd.DataFrame) -> Check:
        spread, p = _dispersion(fit, self.likelihood_of(fit), rows["fitted"].to_numpy())
        off = spread > _TOO_DISPERSED and p < 0.01
        verdict = f"The counts vary {spread:.2f} times as much as the model expects ({p_text(p)})."
        if off:
            advice = "Use the negative binomial" if self.wider else "Look at the influential rows"
            verdict += (
                " The robust errors allow for that." if fit.errors.is_robust else f" {advice}."
            )
        groups = binned(rows.assign(residual=rows["studentised"] ** 2))
        ends = [(end, 1.0) for end in (groups["fitted"].min(), groups["fitted"].max())]
        plot = CheckPlot(
            groups[["fitted", "residual"]].to_numpy(),
            ends,
            "Expected count",
            "Variance, over that expected",
        )
        return Check(
            "dispersion",
            "Dispersion",
            fit.errors.is_robust or not off,
            verdict,
            p,
            plot,
            asks_for_robust_errors=off,
        )

    def mean(self, eta: Floats) -> Floats:
        return np.asarray(np.exp(eta.clip(-300, 300)))

    def equation(self, outcome: Outcome) -> str:
        return f"The expected count is exp(S){', times the exposure' * bool(outcome.roles)}."

    def formulas(self, sums: list[str]) -> list[str]:
        return [f"EXP({one})" for one in sums]

    def mean_slope(self, eta: Floats) -> Floats:
        return self.mean(eta)

    def mean_interval(self, means: Floats, half_widths: Floats) -> tuple[Floats, Floats]:
        factors = self.mean(half_widths / means)
        return means / factors, means * factors

    def readout(self, outcome: Outcome) -> Readout:
        return Readout(Text("the expected count of ", Name(outcome.observed.name)))

    def headline(self, outcome: Outcome) -> Readout:
        """A difference in counts would depend on how much exposure these rows happen to have."""
        if (exposure := outcome.roles.get("exposure")) is None:
            return self.readout(outcome)
        rate = Text("the rate of ", Name(outcome.observed.name), " per ", Name(exposure.name))
        return Readout(rate, PERCENT, is_additive=True, follows_predictor=True)

    def effect_plot(self, outcome: Outcome) -> EffectPlot:
        return EffectPlot({"": self.readout(outcome)}, axis=outcome.response.title)

    def subject(self, outcome: Outcome) -> Text:
        per = (Text(" per unit of ", Name(exposure.name)) for exposure in outcome.roles.values())
        return Text("the count ", Name(outcome.observed.name), *per)


def _dispersion(fit: Fit, likelihood: Counts, means: Floats) -> tuple[float, float]:
    """Pearson's χ² over its degrees of freedom, and a one-sided test that it is above 1."""
    from scipy.special import ndtr

    variances, df = means + means**2 / likelihood.theta, fit.solution.residual_df
    squares = likelihood.weights * (likelihood.counts - means) ** 2 / variances
    dispersion = float(squares.sum()) / df
    # Small means make the squares vary more than a χ² would.
    shares = likelihood.weights**2 / fit.outcome.sampling.observations
    spread = np.sqrt(shares @ (2 + 6 / likelihood.theta + 1 / variances.clip(min=1e-3))) / df
    return dispersion, float(ndtr(-(dispersion - 1) / spread))


def _zeros(fit: Fit, likelihood: Counts, means: Floats) -> Check:
    from scipy.special import ndtr

    counts, chances = likelihood.counts, np.exp(likelihood.log_chances(0.0, means))
    sampling, weights = fit.outcome.sampling, likelihood.weights
    seen, expected = float(weights @ (counts == 0)), float(weights @ chances)
    variance = weights @ (chances * (1 - chances))
    if sampling.needs_sandwich:
        variance = np.sum(sampling.by_unit(weights * ((counts == 0) - chances)) ** 2)
    p = float(ndtr(-(seen - 0.5 - expected) / np.sqrt(variance + 1e-12)))
    off = p < 0.01 and seen > _TOO_MANY_ZEROS * expected
    lead = "With the weights, zeros count as" if sampling.weights else "The count is zero in"
    verdict = (
        f"{lead} {counted(round(seen), 'row')}, and the model expects {expected:,.0f} "
        f"({p_text(p)})."
    )
    if off:
        verdict += (
            " Some rows may be unable to have any count. The ratios then blend whether there is "
            "any "
            "with how many, and intervals that trust the model's spread can be too narrow."
        )
    values = np.unique(np.round(np.linspace(0, quantiles(counts, [0.98], sampling.repeats)[0], 15)))
    few = slice(None, None, max(len(means) // 5000, 1))
    shares = weights[few] * sampling.size / weights[few].sum()
    guide = [(v, shares @ np.exp(likelihood.log_chances(v, means[few]))) for v in values]
    points = [(value, weights @ (counts == value)) for value in values]
    return Check(
        "zeros",
        "Excess zeros",
        not off,
        verdict,
        p,
        CheckPlot(points, guide, "Count", "Rows seen (dots) and expected"),
        asks_for_robust_errors=off,
    )
