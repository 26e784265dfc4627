"""How well the model predicts rows that it has not seen, in terms that a user of it can judge.

The intervals are 95% ones. They allow for the rows being a sample, and not for the folds sharing
their training rows.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.inference.estimate import finite
from workbench.inference.validation import Validation, error_of, validate
from workbench.models.arrays import Flags, Floats
from workbench.models.concordance import concordance
from workbench.models.families.baseline import require_horizon
from workbench.models.families.logistic import Bernoulli
from workbench.models.families.newton import maximise
from workbench.models.outcome import Outcome
from workbench.models.survival_curves import kaplan_meier
from workbench.selection import StudyState

_Z, _BINS, _FEWEST_IN_BIN, _ROC_POINTS = 1.96, 10, 15, 60
CUT_OFFS = 0.05, 0.1, 0.2, 0.3, 0.5, 0.7


@dataclass(frozen=True)
class Measured:
    value: float
    low: float
    high: float

    def to_list(self) -> list[float | None]:
        return list(map(finite, (self.value, self.low, self.high)))


@dataclass(frozen=True)
class CutOff:
    """Rows with this chance or more are flagged."""

    chance: float
    # Of those with the event, and of those without.
    caught: Measured
    false_alarms: Measured
    # Of those flagged.
    right: Measured


@dataclass(frozen=True, eq=False)
class Performance:
    observed: Floats
    predicted: Floats
    # Of what is observed on what is predicted, which should be 1. For chances, in log odds.
    slope: Measured
    # Groups of rows with like predictions: predicted, observed, low, high.
    bins: pd.DataFrame
    # For an amount: the mean absolute error, and the root mean square.
    errors: tuple[Measured, Measured] | None = None
    # For a chance. `roc` has false_alarms, caught, low and high.
    auc: Measured | None = None
    roc: pd.DataFrame | None = None
    cut_offs: tuple[CutOff, ...] = ()
    horizon: float | None = None

    def to_dict(self) -> dict[str, object]:
        named = {"calibration_slope": self.slope, "auc": self.auc}
        named |= zip(("mean_absolute_error", "rmse"), self.errors or (), strict=False)
        cuts = [
            {"cut_off": one.chance}
            | {k: getattr(one, k).to_list() for k in ("caught", "false_alarms", "right")}
            for one in self.cut_offs
        ]
        return {k: one.to_list() for k, one in named.items() if one} | {
            "horizon": self.horizon,
            "cut_offs": cuts,
        }


def why_no_horizon(outcome: Outcome) -> str:
    late = "Rows that enter late were not followed from 0, so no risk by a time can be checked."
    followed = outcome.family.follow_up(outcome)
    is_late = followed is not None and followed.entries is not None
    return outcome.family.why_no_risks(outcome) or late * is_late


def horizon_of(study: StudyState) -> float:
    """The person's, or else a round time near the middle of the follow-up."""
    if (given := study.reporting.horizon) is not None:
        return require_horizon(study.outcome, given)
    times = study.outcome.observed.values
    middle = float(np.median(times[times > 0]))
    return next(
        (
            t
            for t in (float(f"{middle:.{n}g}") for n in (1, 2))
            if 0.75 < t / middle < 1.25 and t < times.max()
        ),
        middle,
    )


def performance(study: StudyState) -> Performance | None:
    """None where the rows are too few, or the model predicts no one number that can be checked."""
    found, outcome = validate(study), study.outcome
    if math.isnan(found.score) or not study.kept_names:
        return None
    horizon = None if why_no_horizon(outcome) else horizon_of(study)
    cut_off = study.reporting.cut_off

    def compute() -> Performance | None:
        if horizon is not None:
            return _by_horizon(outcome, found, horizon, cut_off)
        if np.isnan(found.means).any():
            return None
        if outcome.event:
            return _of_chances(
                outcome, outcome.observed.values == 1, found.means, outcome.row_weights, cut_off
            )
        return _of_amounts(outcome, observed_means(outcome), found.means)

    return study.analysis.cache.get(("performance", found, horizon, cut_off), compute)


def observed_means(outcome: Outcome) -> Floats:
    """Each row's response, in the terms of its mean prediction."""
    readout, observed = outcome.family.readout(outcome), outcome.observed
    if observed.levels[2:]:
        return np.asarray(np.cumsum([readout.constant, *readout.mix])[observed.values])
    return np.asarray(
        outcome.response.values if readout.is_chance else observed.in_own_units, dtype=float
    )


def _mean(outcome: Outcome, values: Floats, weights: Floats) -> tuple[float, float]:
    if not (total := weights.sum()):
        return math.nan, math.nan
    mean = float(weights @ values / total)
    return mean, error_of(outcome, weights * (values - mean) / total)


def _around(value: float, error: float) -> Measured:
    return Measured(value, value - _Z * error, value + _Z * error)


def _positive(value: float, error: float) -> Measured:
    factor = math.exp(_Z * error / value) if value > 0 else 1.0
    return Measured(value, value / factor, value * factor)


def _share(outcome: Outcome, flags: Flags, weights: Floats) -> Measured:
    """Wilson's interval, for as many independent rows as these are worth."""
    share, error = _mean(outcome, flags.astype(float), weights)
    if math.isnan(share):
        return Measured(share, share, share)
    worth = float(weights.sum() ** 2 / (weights @ weights))
    if outcome.sampling.has_noisy_errors and error > 0:
        worth = min(worth, share * (1 - share) / error**2)
    centre, scale = share + _Z**2 / (2 * worth), 1 + _Z**2 / worth
    half = _Z * math.sqrt(max(share * (1 - share), 0.0) / worth + (_Z / (2 * worth)) ** 2)
    return Measured(share, max((centre - half) / scale, 0.0), min((centre + half) / scale, 1.0))


def _groups(predicted: Floats) -> list[Flags]:
    count = int(np.clip(len(predicted) // _FEWEST_IN_BIN, 2, _BINS))
    codes = np.searchsorted(np.quantile(predicted, np.arange(1, count) / count), predicted)
    return [codes == code for code in np.unique(codes)]


def _bins(rows: list[tuple[float, Measured]]) -> pd.DataFrame:
    cells = [(mean, one.value, one.low, one.high) for mean, one in rows]
    return pd.DataFrame(cells, columns=["predicted", "observed", "low", "high"]).dropna()


def _of_amounts(outcome: Outcome, observed: Floats, predicted: Floats) -> Performance:
    weights, peak = outcome.row_weights, float(np.abs(observed).max())
    misses = (observed - predicted) / peak
    size, square = (
        _positive(*_mean(outcome, one, weights)) for one in (np.abs(misses), np.square(misses))
    )
    errors = (
        Measured(*(peak * one for one in vars(size).values())),
        Measured(*(peak * math.sqrt(one) for one in vars(square).values())),
    )
    across, up = ((one - np.average(one, weights=weights)) / peak for one in (predicted, observed))
    pulls = weights * across / max(float(weights @ across**2), 1e-300)
    slope = float(pulls @ up)
    bins = []
    for own in _groups(predicted):
        mean, error = _mean(outcome, observed / peak, weights * own)
        bins.append(
            (
                float(np.average(predicted, weights=weights * own)),
                _around(peak * mean, peak * error),
            )
        )
    found = _around(slope, error_of(outcome, pulls * (up - slope * across)))
    return Performance(observed, predicted, found, _bins(bins), errors)


def _of_chances(
    outcome: Outcome,
    events: Flags,
    chances: Floats,
    weights: Floats,
    cut_off: float | None,
    horizon: float | None = None,
) -> Performance | None:
    cases, others = weights * events, weights * ~events
    if not (cases.any() and others.any()):
        return None
    area, influence = concordance(events.astype(np.intp), chances, weights)
    miss = _positive(1 - area, error_of(outcome, influence))
    groups = [own for own in _groups(chances) if weights @ own]
    bins = [
        (
            float(np.average(chances[own], weights=outcome.row_weights[own])),
            _share(outcome, events, weights * own),
        )
        for own in groups
    ]
    points = np.unique(np.quantile(chances, np.linspace(0, 1, _ROC_POINTS), method="nearest"))
    roc = [
        (others @ flagged / others.sum(), *vars(_share(outcome, flagged, cases)).values())
        for flagged in (chances >= one for one in (np.inf, *points[::-1]))
    ]
    cuts = {one for one in CUT_OFFS if 0.01 < np.mean(chances >= one) < 0.99} | (
        {cut_off} if cut_off is not None else set()
    )
    table = tuple(
        CutOff(
            one,
            _share(outcome, chances >= one, cases),
            _share(outcome, chances >= one, others),
            _share(outcome, events, weights * (chances >= one)),
        )
        for one in sorted(cuts)
    )
    return Performance(
        events.astype(float),
        chances,
        _logit_slope(outcome, events, chances, weights),
        _bins(bins),
        auc=Measured(area, max(1 - miss.high, 0.0), 1 - miss.low),
        roc=pd.DataFrame(roc, columns=["false_alarms", "caught", "low", "high"]),
        cut_offs=table,
        horizon=horizon,
    )


def _logit_slope(outcome: Outcome, events: Flags, chances: Floats, weights: Floats) -> Measured:
    from scipy.special import logit

    matrix = np.column_stack([np.ones(len(events)), logit(chances.clip(1e-9, 1 - 1e-9))])
    likelihood = Bernoulli(events, weights)
    best = maximise(matrix, likelihood, np.array([0.0, 1.0]), ridge=1e-6)
    if best.deviance < 1e-2:  # the predictions part the outcomes, and no slope is steep enough
        return Measured(math.nan, math.nan, math.nan)
    bread = np.linalg.pinv(likelihood.derivatives(best.parameters, best.eta, matrix)[1])
    pulls = likelihood.row_scores(best.parameters, best.eta, matrix) @ bread[1]
    return _around(float(best.parameters[1]), error_of(outcome, pulls))


def held_out_risks(found: Validation, horizon: float) -> Floats:
    totals = np.empty(len(found.predicted))
    for rows, baseline in found.held:
        assert baseline is not None
        totals[rows] = baseline.total(horizon) * np.exp(found.predicted[rows])
    return np.asarray(-np.expm1(-totals))


def _by_horizon(
    outcome: Outcome, found: Validation, horizon: float, cut_off: float | None
) -> Performance | None:
    """A row whose fate by then is known also stands for those like it that were censored."""
    followed = outcome.family.follow_up(outcome)
    assert followed is not None
    times, is_event = followed.times, followed.events == 1
    events = is_event & (times <= horizon)
    is_known = events | (times >= horizon)
    just_before = np.nextafter(np.minimum(times, horizon), -np.inf)
    uncensored = kaplan_meier(times, 1.0 * ~is_event, outcome.row_weights, just_before)
    weights = outcome.row_weights * is_known / uncensored.clip(min=1e-9)
    return _of_chances(outcome, events, held_out_risks(found, horizon), weights, cut_off, horizon)
