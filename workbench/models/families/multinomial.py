"""Several outcomes with no order: the log odds of outcome k against the first are Xb_k."""

from collections.abc import Callable, Iterator
from itertools import combinations
from types import MappingProxyType

import numpy as np

from workbench.messages.notices import Notice
from workbench.messages.text import Level, Name, Text
from workbench.messages.wording import joined, p_text
from workbench.models.arrays import Floats, Indices
from workbench.models.concordance import concordance
from workbench.models.design import Design
from workbench.models.diagnostics import (
    Check,
    CheckPlot,
    Diagnosis,
    binned,
    calibration_check,
    calibration_test,
    fitted_rows,
)
from workbench.models.effect_scales import POINTS
from workbench.models.families.base import Reading, Score
from workbench.models.families.logistic import LogitLink, offer_of_firth
from workbench.models.families.maximum import few_events_notes, unbounded_notes
from workbench.models.families.newton import Likelihood, Linearised, information
from workbench.models.families.readout import EffectPlot, Readout, RowMarks
from workbench.models.fit import Block, Fit
from workbench.models.outcome import Outcome
from workbench.models.stand_ins import Indicators
from workbench.models.targets import Outcomes

MOST_OUTCOMES, FEWEST_ROWS = 12, 5


def chances_at(etas: Floats) -> Floats:
    """From predictors x rows, to outcomes x rows."""
    peaks = np.maximum(etas.max(axis=0), 0.0)
    odds = np.exp(np.vstack([-peaks, etas - peaks]))
    odds /= odds.sum(axis=0)
    return np.asarray(odds)


class Categorical(Likelihood):
    is_diagonal = False

    def __init__(self, codes: Indices, levels: tuple[str, ...], weights: Floats) -> None:
        self._codes, self._levels, self.weights = codes, levels, weights
        self.intercepts = levels[1:]
        self._seen = codes == np.arange(len(levels))[:, None]

    @property
    def blocks(self) -> tuple[Block, ...]:
        return tuple(map(Block, self.intercepts))

    def thinned(self, step: int) -> "Categorical":
        return Categorical(self._codes[::step], self._levels, self.weights[::step])

    def start(self) -> Floats:
        totals = np.bincount(self._codes, self.weights, len(self._levels)) + 1e-9
        return np.asarray(np.log(totals[1:] / totals[0]))

    def predictor(self, matrix: Floats, parameters: Floats) -> Floats:
        return np.asarray((parameters.reshape(-1, len(self.intercepts)).T @ matrix.T).T)

    def deviance(self, parameters: Floats, eta: Floats) -> float:
        peaks = np.maximum(eta.T.max(axis=0), 0.0)
        totals = np.exp(eta.T - peaks).sum(axis=0) + np.exp(-peaks)
        own = np.einsum("ki,ki->i", self._seen[1:], eta.T)
        return 2 * float(np.sum(self.weights * (peaks - own + np.log(totals))))

    def row_derivatives(self, parameters: Floats, eta: Floats) -> tuple[Floats, Floats]:
        """A column for each predictor. The curvatures between two of them are left out."""
        chances = chances_at(eta.T)[1:]
        return (self.weights * (self._seen[1:] - chances)).T, (
            self.weights * chances * (1 - chances)
        ).T

    def derivatives(self, parameters: Floats, eta: Floats, matrix: Floats) -> tuple[Floats, Floats]:
        """The information is a sum over the pairs of outcomes, in which nothing cancels."""
        chances, count, width = chances_at(eta.T), len(self._levels), matrix.shape[1]
        total = np.zeros((width, count, width, count))
        for first, second in combinations(range(count), 2):
            part = information(matrix, self.weights * chances[first] * chances[second])
            for one, other in (first, second), (second, first):
                total[:, one, :, one] += part
                total[:, one, :, other] -= part
        gradient = ((self.weights * (self._seen[1:] - chances[1:])) @ matrix).T.ravel()
        return gradient, total[:, 1:, :, 1:].reshape(len(gradient), -1)

    def linearised(self, parameters: Floats, eta: Floats) -> Linearised:
        chances = chances_at(eta.T).clip(min=1e-9)
        centred = np.eye(len(chances))[:, None, 1:] - chances[1:].T
        scores = np.sqrt(self.weights / chances) * (self._seen - chances)
        mixes = np.sqrt(self.weights * chances)[:, :, None] * centred
        return Linearised(scores.ravel(), np.ones(scores.size), mixes)

    def roots(self, parameters: Floats, eta: Floats, matrix: Floats) -> Floats:
        spread = self.linearised(parameters, eta).spread(matrix)
        return spread.reshape(len(self._levels), len(matrix), -1)

    def row_scores(self, parameters: Floats, eta: Floats, matrix: Floats) -> Floats:
        scores = self.row_derivatives(parameters, eta)[0]
        return (matrix[:, :, None] * scores[:, None, :]).reshape(len(matrix), -1)


class Multinomial(LogitLink):
    name = "multinomial"
    title = "Several outcomes with no order (multinomial)"
    method = Text("multinomial logistic regression")
    reading, options = Reading.OUTCOMES, ("firth",)
    stand_in = Indicators()
    gives_ratio = lists_coefficients = suspects_series = False
    test_note = "A test of a category, a curve or an interaction is for all outcomes at once."
    score = Score("auc", "mean AUC", chance=0.5, lowest=0.0)
    measure_labels = MappingProxyType({"auc": "Mean AUC", "accuracy": "Share told right"})
    straight_model, straight_share = "a linear regression of each outcome", "mean linear R²"
    correlated_as = "as a category"

    def likelihood(self, design: Design) -> Categorical:
        observed = design.outcome.observed
        return Categorical(observed.values, observed.levels, design.outcome.row_weights)

    def predictor_count(self, outcome: Outcome) -> int:
        return len(outcome.observed.levels) - 1

    def scarcest(self, outcome: Outcome) -> tuple[int, str, str]:
        return int(outcome.tally().min()), "case", " of the rarest outcome"

    def target(self, outcome: Outcome) -> Outcomes:
        return Outcomes(outcome.response.values, count=len(outcome.observed.levels))

    def mistakes(self, outcome: Outcome, held_out: Callable[[], Floats]) -> Indices | None:
        count, eta = len(outcome.observed.levels), held_out()
        if np.isnan(eta).any():
            return None
        pairs = count * outcome.observed.values + chances_at(eta.T).argmax(axis=0)
        return outcome.sampling.count(pairs, count**2).reshape(count, -1)

    def row_columns(self, fit: Fit, held_out: Floats) -> dict[str, np.ndarray]:
        observed = fit.outcome.observed
        return {"observed": np.array(observed.levels, dtype=object)[observed.values]} | {
            f"{title} chance of {level}": chances
            for title, eta in (("fitted", fit.linear_predictor()), ("held-out", held_out))
            for level, chances in zip(observed.levels, chances_at(eta.T), strict=True)
        }

    def fit_bytes(self, rows: int, columns: int) -> int:
        return rows * (25 * columns + 700)

    def measures(self, fit: Fit) -> dict[str, float]:
        outcome, eta = fit.outcome, fit.linear_predictor().round(11)
        is_right = chances_at(eta.T).argmax(axis=0) == outcome.observed.values
        return {
            "auc": self.held_out(outcome, eta)[0],
            "accuracy": float(np.average(is_right, weights=outcome.row_weights)),
            "separated": fit.unbounded is not None,
        }

    def held_out(self, outcome: Outcome, eta: Floats) -> tuple[float, Floats]:
        """The AUC of each outcome against all the others, and the mean of those."""
        found = [
            concordance((outcome.observed.values == code).astype(np.intp), own, outcome.row_weights)
            for code, own in enumerate(chances_at(eta.T))
        ]
        return float(np.mean([one[0] for one in found])), np.mean([one[1] for one in found], axis=0)

    def notes(self, fit: Fit) -> list[Text]:
        apart = unbounded_notes(fit, "the features part one outcome perfectly from another")
        return apart + few_events_notes(fit, int(fit.outcome.tally().min()), "The rarest outcome")

    def remedy(self, fit: Fit) -> Notice | None:
        return offer_of_firth(fit)

    def coding_notes(self, outcome: Outcome) -> list[str]:
        observed = outcome.observed
        pairs = zip(observed.levels, outcome.tally().tolist(), strict=True)
        parts = [f"'{level}' ({count:,})" for level, count in pairs]
        return [
            f"'{observed.name}' has {len(parts)} outcomes with no order: "
            f"{joined(parts, MOST_OUTCOMES)}. Odds are against '{observed.levels[0]}'. A feature's "
            "relevance is its strength with the outcome, which has no sign."
        ]

    def diagnose(self, fit: Fit) -> Diagnosis | None:
        if fit.unbounded is not None:
            return None
        observed, chances = fit.outcome.observed, chances_at(fit.linear_predictor().T)
        frames = [
            fitted_rows(fit, own, (observed.values == code) - own)
            for code, own in enumerate(chances.clip(1e-12, 1 - 1e-12))
        ]
        checks = [calibration_check(fit, rows) for rows in frames]
        worst = int(np.argmin([np.nan_to_num(check.p, nan=1.0) for check in checks]))
        p, level = min(checks[worst].p * len(checks), 1.0), observed.levels[worst]
        off = p < 0.01 and not checks[worst].passed
        verdict = checks[worst].verdict
        if not np.isnan(p):
            lead = "Predicted and observed shares differ" if off else "No outcome's shares are off"
            verdict = f"{lead} ({calibration_test(fit)} {p_text(p)} for the worst, '{level}')."
        means = binned(frames[worst])
        points = np.column_stack([means["fitted"], means["fitted"] + means["residual"]])
        plot = CheckPlot(points, [(0, 0), (1, 1)], f"Predicted share of {level}", "Observed share")
        return Diagnosis(
            frames[worst], (Check("calibration", "Calibration", not off, verdict, p, plot),)
        )

    def mean(self, eta: Floats) -> Floats:
        return chances_at(eta)

    def jacobian(self, etas: Floats) -> Iterator[tuple[int, int, Floats]]:
        chances = chances_at(etas)
        for mean, predictor in np.ndindex(len(chances), len(etas)):
            yield (
                mean,
                predictor,
                chances[mean] * ((mean == predictor + 1) - chances[predictor + 1]),
            )

    def chances(self, outcome: Outcome) -> dict[str, Readout]:
        levels, name = outcome.observed.levels, Name(outcome.observed.name)
        return {
            level: Readout(
                Text("the chance that ", name, " is ", Level(level)),
                POINTS,
                tuple(mix),
                is_chance=True,
                is_monotone=False,
                title=f"Chance of {level}",
            )
            for level, mix in zip(levels, np.eye(len(levels)).tolist(), strict=True)
        }

    def readouts(self, outcome: Outcome) -> dict[str, Readout]:
        return self.chances(outcome)

    def readout(self, outcome: Outcome) -> Readout:
        """Where there is room for one only: that of the commonest outcome."""
        return list(self.chances(outcome).values())[int(outcome.tally().argmax())]

    def predicted(self, outcome: Outcome) -> Text:
        return Text("the chance of each outcome")

    def coefficient_note(self, outcome: Outcome) -> str:
        return f"Each outcome's odds are against '{outcome.observed.levels[0]}'."

    def effect_plot(self, outcome: Outcome) -> EffectPlot:
        return EffectPlot(self.chances(outcome), RowMarks.TICKS, "Chance", from_zero=True)

    def predictions(self, fit: Fit, basis: Floats, etas: Floats, level: float) -> dict[str, Floats]:
        """The likeliest outcome, the interval of its chance, and every chance."""
        chances, levels = chances_at(etas), fit.outcome.observed.levels
        best, own = chances.argmax(axis=0), chances.max(axis=0)
        weights = np.zeros((len(basis), len(fit.coefficients)))
        for place, others in enumerate(chances[1:]):
            slopes = own * ((best == place + 1) - others)
            weights += fit.predictor_weights(basis * slopes[:, None], place)
        low, high = self.mean_interval(own, fit.critical(level, weights) * fit.combine(weights)[1])
        every = {f"chance of {name}": one for name, one in zip(levels, chances, strict=True)}
        return {
            "prediction": np.array(levels, dtype=object)[best],
            "low": low,
            "high": high,
        } | every

    def subject(self, outcome: Outcome) -> Text:
        name, first = Name(outcome.observed.name), Level(outcome.observed.levels[0])
        return Text("the odds of each outcome of ", name, " against ", first)

    def equation(self, outcome: Outcome) -> str:
        first = outcome.observed.levels[0]
        return (
            f"Each outcome has its own S, which is 0 for {first}. Its chance is exp(S) over the "
            "sum of all the exp(S)."
        )

    def formulas(self, sums: list[str]) -> list[str]:
        total = "+".join(f"EXP({one})" for one in sums)
        return [f"EXP({one})/(1+{total})" for one in ("0", *sums)]

    def recipe_values(self, outcome: Outcome) -> dict[str, object]:
        return {"outcomes": list(outcome.observed.levels)}
