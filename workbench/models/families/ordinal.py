"""Proportional odds for ratings: log odds of a rating above j = α_j + Xb.

The intercepts are reported as R's polr reports them, as the thresholds -α_j.
"""

from dataclasses import replace
from itertools import combinations_with_replacement, pairwise
from types import MappingProxyType

import numpy as np
import pandas as pd

from workbench.messages import references
from workbench.messages.text import Cited, Level, Name, Text
from workbench.messages.wording import joined, listed, p_text
from workbench.models.arrays import Floats
from workbench.models.concordance import concordance
from workbench.models.design import Design
from workbench.models.diagnostics import (
    Check,
    CheckPlot,
    Diagnosis,
    bend_check,
    fitted_rows,
    too_few_to_check,
)
from workbench.models.effect_scales import POINTS
from workbench.models.families.base import Reading, Score
from workbench.models.families.logistic import Bernoulli, LogitLink
from workbench.models.families.maximum import unbounded_notes
from workbench.models.families.newton import Likelihood, Optimum, information, maximise
from workbench.models.families.readout import EffectPlot, Readout, RowMarks
from workbench.models.families.row_predictions import by_delta_method
from workbench.models.fit import Block, Fit
from workbench.models.least_squares.rows import orthonormal_matrix
from workbench.models.outcome import Outcome
from workbench.models.sampling.score_test import robust_score_p

_FEW_ROWS, _MOST_DRAWN = 5, 4
# In log odds for each standard deviation.
_NOTICEABLE = 0.15


class Cumulative(Likelihood):
    """A row's chance is σ(a) - σ(b) = σ(a) σ(-b) (1 - exp(b - a)), from the cuts on either side."""

    is_diagonal = False

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        # A fold can lack a level.
        seen, self.codes = np.unique(outcome.observed.values, return_inverse=True)
        names = (outcome.observed.levels[code] for code in seen)
        self.intercepts = tuple(f"{low}|{high}" for low, high in pairwise(names))
        self._totals = np.bincount(self.codes, self.weights)

    @property
    def blocks(self) -> tuple[Block, ...]:
        return (Block(intercepts=self.intercepts, has_thresholds=True),)

    def predictor(self, matrix: Floats, parameters: Floats) -> Floats:
        """Without an intercept, even where two levels leave only one."""
        return np.asarray(matrix @ np.append(0.0, parameters[len(self.intercepts) :]))

    def start(self) -> Floats:
        below = np.cumsum(self._totals)[:-1]
        return np.asarray(np.log((self._totals.sum() - below) / below))

    def _cuts(self, parameters: Floats) -> Floats:
        return np.concatenate([[np.inf], parameters[: len(self.intercepts)], [-np.inf]])

    def deviance(self, parameters: Floats, eta: Floats) -> float:
        cuts = self._cuts(parameters)
        if (np.diff(cuts) >= 0).any():
            return np.inf
        sides = np.logaddexp(0, -cuts[self.codes] - eta) + np.logaddexp(
            0, cuts[self.codes + 1] + eta
        )
        return 2 * float(
            np.sum(self.weights * sides) - self._totals @ np.log(-np.expm1(np.diff(cuts)))
        )

    def _sides(self, parameters: Floats, eta: Floats) -> tuple[Floats, Floats]:
        """The chances of a lower rating than the row's own, and of a higher one."""
        from scipy.special import expit

        cuts = self._cuts(parameters)
        return expit(-cuts[self.codes] - eta), expit(cuts[self.codes + 1] + eta)

    def row_derivatives(self, parameters: Floats, eta: Floats) -> tuple[Floats, Floats]:
        lower, higher = self._sides(parameters, eta)
        curvatures = lower * (1 - lower) + higher * (1 - higher)
        return self.weights * (lower - higher), self.weights * curvatures

    def _gap_slopes(self, parameters: Floats) -> Floats:
        """For each level, the slope of log(1 - exp(-gap)) in the gap between its two cuts."""
        steps = np.diff(self._cuts(parameters))
        return np.asarray(-np.exp(steps) / np.expm1(steps))

    def _by_cut(self, of_cut_below: Floats, of_cut_above: Floats) -> Floats:
        """cuts x rows: each row's two values, at its two cuts."""
        spread, rows = (
            np.zeros((len(self.intercepts) + 2, len(self.codes))),
            np.arange(len(self.codes)),
        )
        spread[self.codes, rows], spread[self.codes + 1, rows] = of_cut_below, of_cut_above
        return np.asarray(spread[1:-1] * self.weights)

    def derivatives(self, parameters: Floats, eta: Floats, matrix: Floats) -> tuple[Floats, Floats]:
        (lower, higher), count = self._sides(parameters, eta), len(self.intercepts)
        gaps = self._gap_slopes(parameters)
        pulls, stiffness = self._totals * gaps, self._totals * gaps * (1 + gaps)
        curvatures = self._by_cut(lower * (1 - lower), higher * (1 - higher))
        own = np.diag(curvatures.sum(axis=1) + stiffness[1:] + stiffness[:-1])
        own -= (
            np.diag(stiffness[1:-1], 1)[:count, :count]
            + np.diag(stiffness[1:-1], -1)[:count, :count]
        )
        cross, slopes = (
            (curvatures @ matrix)[:, 1:],
            information(matrix, curvatures.sum(axis=0))[1:, 1:],
        )
        gradient = self._by_cut(lower, -higher).sum(axis=1) + np.diff(pulls)
        gradient = np.append(gradient, (self.weights * (lower - higher) @ matrix)[1:])
        return gradient, np.block([[own, cross], [cross.T, slopes]])

    def roots(self, parameters: Floats, eta: Floats, matrix: Floats) -> Floats:
        """By the design alone. The gaps between the thresholds belong to no row."""
        count = len(self.intercepts)
        rows = np.hstack([np.full((len(matrix), count), 1 / count), matrix[:, 1:]])
        gaps = np.sqrt(len(matrix) / count) * (np.eye(count) - 1 / count)
        unowned = np.hstack([gaps, np.zeros((count, matrix.shape[1] - 1))])
        return np.vstack([rows * np.sqrt(self.weights)[:, None], unowned])

    def row_scores(self, parameters: Floats, eta: Floats, matrix: Floats) -> Floats:
        lower, higher = self._sides(parameters, eta)
        gaps = self._gap_slopes(parameters)[self.codes]
        slopes = (self.weights * (lower - higher))[:, None] * matrix[:, 1:]
        return np.hstack([self._by_cut(lower + gaps, -higher - gaps).T, slopes])


class Ordinal(LogitLink):
    name = "ordinal"
    title = "A rating (ordinal)"
    method = Text(Cited("proportional-odds regression", references.MCCULLAGH_1980))
    score = Score("concordance", "concordance", chance=0.5, lowest=0.0)
    measure_labels = MappingProxyType({"concordance": "Concordance"})
    reading, options = Reading.RATING, ("order",)

    def likelihood(self, design: Design) -> Cumulative:
        return Cumulative(design.outcome)

    def fit_bytes(self, rows: int, columns: int) -> int:
        return rows * (25 * columns + 500)

    def measures(self, fit: Fit) -> dict[str, float]:
        return {"concordance": self.held_out(fit.outcome, fit.linear_predictor().round(11))[0]}

    def held_out(self, outcome: Outcome, eta: Floats) -> tuple[float, Floats]:
        return concordance(outcome.observed.values.astype(np.intp), eta, outcome.row_weights)

    def notes(self, fit: Fit) -> list[Text]:
        return unbounded_notes(fit, "every row of a level has the highest rating, or the lowest")

    def coding_notes(self, outcome: Outcome) -> list[str]:
        order = " < ".join(f"'{level}'" for level in outcome.observed.levels)
        return [
            f"'{outcome.observed.name}' is modelled as a rating, in the order {order}. An odds "
            "ratio above 1 goes with higher ratings. Correlations are with the ratings numbered "
            "in order."
        ]

    def diagnose(self, fit: Fit) -> Diagnosis | None:
        if fit.unbounded is not None or fit.solution.residual_df < 3:
            return None
        likelihood, parameters = (
            self.likelihood(fit.design),
            fit.coefficients / np.sqrt(fit.solution.qr.rows),
        )
        eta = likelihood.predictor(orthonormal_matrix(fit.design, fit.solution), parameters)
        residuals = likelihood.row_derivatives(parameters, eta)[0] / likelihood.weights
        rows = fitted_rows(fit, eta, residuals)
        bend = bend_check(
            fit, lambda _, eta: likelihood.row_derivatives(parameters, eta), eta, rows
        )
        return Diagnosis(
            rows, (bend, _proportional_odds(fit, likelihood), _thin_levels(fit.design))
        )

    def readout(self, outcome: Outcome) -> Readout:
        """The mean rating: of the ratings' own numbers, or else of 1, 2, 3 and so on."""
        numbers = pd.to_numeric(pd.Series(outcome.observed.levels), errors="coerce").to_numpy(float)
        if not (np.diff(numbers) > 0).all():
            numbers = np.arange(1.0, len(numbers) + 1)
        subject = Text("the mean rating of ", Name(outcome.observed.name))
        return Readout(subject, mix=tuple(np.diff(numbers).tolist()), constant=float(numbers[0]))

    def chances(self, outcome: Outcome) -> dict[str, Readout]:
        levels = outcome.observed.levels
        mixes = np.eye(len(levels), len(levels) - 1, -1) - np.eye(len(levels), len(levels) - 1)
        return {
            level: _chance(outcome, Text(Level(level)), mixes[i], float(i == 0))
            for i, level in enumerate(levels)
        }

    def headline(self, outcome: Outcome) -> Readout:
        """The chance of the upper ratings that hold nearest to half of the rows."""
        ratings = outcome.observed.values
        shares = np.cumsum(np.bincount(ratings))[:-1] / len(ratings)
        return list(_upper_parts(outcome).values())[int(np.abs(shares - 0.5).argmin())]

    def effect_plot(self, outcome: Outcome) -> EffectPlot:
        """The chances of many ratings cross each other, but those of "or higher" never do."""
        is_few = len(outcome.observed.levels) <= _MOST_DRAWN
        lines = self.chances(outcome) if is_few else _upper_parts(outcome)
        return EffectPlot(lines, RowMarks.TICKS, "Chance", from_zero=True)

    def predictions(self, fit: Fit, basis: Floats, etas: Floats, level: float) -> dict[str, Floats]:
        return by_delta_method(fit, basis, etas, level)

    def subject(self, outcome: Outcome) -> Text:
        return Text("the odds of a higher rating of ", Name(outcome.observed.name))

    def equation(self, outcome: Outcome) -> str:
        return "With the constant for a|b, the chance of b or higher is 1 / (1 + exp(−S))."

    def recipe_values(self, outcome: Outcome) -> dict[str, object]:
        readout = self.readout(outcome)
        scores = np.cumsum([readout.constant, *readout.mix]).tolist()
        return {"ratings": list(outcome.observed.levels), "scores": scores}


def _chance(outcome: Outcome, rating: Text, mix: Floats, constant: float = 0.0) -> Readout:
    subject = Text("the chance that ", Name(outcome.observed.name), " is ", rating)
    is_edge = np.count_nonzero(mix) == 1
    return Readout(
        subject, POINTS, tuple(mix.tolist()), constant, is_chance=True, is_monotone=is_edge
    )


def _upper_parts(outcome: Outcome) -> dict[str, Readout]:
    """For each level but the lowest, the chance of that level or a higher one."""
    levels, parts = outcome.observed.levels[1:], {}
    for level, mix in zip(levels, np.eye(len(levels)), strict=True):
        more = " or higher" * (level != levels[-1])
        chance = _chance(outcome, Text(Level(level), more), mix)
        parts[level + more] = replace(chance, title=f"Chance of {level} or higher")
    return parts


def _proportional_odds(fit: Fit, likelihood: Cumulative) -> Check:
    """Brant's (1990) test: a logistic model at each cut should have the same slopes."""
    matrix, codes, title = (
        orthonormal_matrix(fit.design, fit.solution),
        likelihood.codes,
        "Proportional odds",
    )
    fewest = max(20, 5 * fit.rank)
    below = np.cumsum(fit.outcome.sampling.count(codes, 0))
    cuts = np.flatnonzero(np.minimum(below, below[-1] - below) >= fewest).tolist()
    if len(cuts) < 2:
        return Check(
            "odds", title, True, "Too few rows lie on both sides of the cuts to check this."
        )
    fits = [maximise(matrix, Bernoulli(codes > j, likelihood.weights), ridge=1e-6) for j in cuts]
    slopes = np.array([one.parameters[1:] for one in fits])
    if fit.outcome.sampling.needs_sandwich:
        p, test = _robust_p(fit, likelihood, matrix, cuts), "robust test"
    else:
        p, test = _brant_p(matrix, fits, likelihood.weights), "Brant"
    if np.isnan(p):
        return Check("odds", title, True, too_few_to_check(fit))
    standardised = slopes @ fit.solution.inverse.T
    worst = int(np.ptp(standardised, axis=0).argmax())
    label = fit.slopes[worst].said
    off = p < 0.01 and np.ptp(standardised[:, worst]) > _NOTICEABLE
    verdict = (
        f"The odds ratios differ between the cuts ({test} {p_text(p)}), most for '{label}'. Read "
        "each as an average over the cuts, or model one cut as yes/no."
        if off
        else f"No difference between the cuts that matters was detected ({test} {p_text(p)})."
    )
    common = float(fit.solution.inverse[worst] @ fit.coefficients[-fit.rank :] / np.sqrt(below[-1]))
    points, guide = (
        np.column_stack([np.add(cuts, 1), standardised[:, worst]]),
        [(j + 1, common) for j in cuts],
    )
    return Check(
        "odds",
        title,
        not off,
        verdict,
        p,
        CheckPlot(points, guide, "Cut, from the lowest", f"Slope of {label}"),
    )


def _brant_p(matrix: Floats, fits: list[Optimum], weights: Floats) -> float:
    from scipy.special import chdtrc, expit

    rank = matrix.shape[1] - 1
    chances = [expit(one.eta) for one in fits]
    inverses = [
        np.linalg.pinv(information(matrix, weights * p * (1 - p)), hermitian=True) for p in chances
    ]
    blocks = np.zeros((len(fits), rank, len(fits), rank))
    for low, high in combinations_with_replacement(range(len(fits)), 2):
        shared = information(matrix, weights * chances[high] * (1 - chances[low]))
        blocks[low, :, high] = (inverses[low] @ shared @ inverses[high])[1:, 1:]
        blocks[high, :, low] = blocks[low, :, high].T
    slopes = np.array([one.parameters[1:] for one in fits])
    contrast = np.kron(np.diff(np.eye(len(fits)), axis=0), np.eye(rank))
    gaps, covariance = (
        contrast @ slopes.ravel(),
        contrast @ blocks.reshape(slopes.size, -1) @ contrast.T,
    )
    return float(chdtrc(len(gaps), max(gaps @ np.linalg.lstsq(covariance, gaps)[0], 0.0)))


def _robust_p(fit: Fit, likelihood: Cumulative, matrix: Floats, cuts: list[int]) -> float:
    """Whether each further cut's own logistic scores add up to zero under the common slopes."""
    from scipy.special import expit

    parameters, columns = fit.coefficients / np.sqrt(fit.solution.qr.rows), matrix[:, 1:]
    eta, count = likelihood.predictor(matrix, parameters), len(likelihood.intercepts)
    scores, crosses = [], []
    for cut in cuts[1:]:
        chances = expit(parameters[cut] + eta)
        scores.append(
            columns * (likelihood.weights * ((likelihood.codes > cut) - chances))[:, None]
        )
        slopes = columns.T * (likelihood.weights * chances * (1 - chances)) @ matrix
        crosses.append(np.hstack([slopes[:, :1] * np.eye(count)[cut], slopes[:, 1:]]))
    own = likelihood.row_scores(parameters, eta, matrix)
    whole = likelihood.derivatives(parameters, eta, matrix)[1]
    return robust_score_p(fit.outcome.sampling, np.hstack(scores), own, np.vstack(crosses), whole)


def _thin_levels(design: Design) -> Check:
    counts, levels = (
        design.outcome.sampling.count(design.response.values, 0),
        design.response.levels,
    )
    thin = [level for level, count in zip(levels, counts, strict=True) if count < _FEW_ROWS]
    verdict = (
        f"Fewer than {_FEW_ROWS} rows have {listed(thin)}, so the chances of those ratings are "
        "poorly known."
        if thin
        else f"Every rating has enough rows: {joined([f'{count:,}' for count in counts], 12)}."
    )
    return Check("levels", "Rows for each rating", not thin, verdict)
