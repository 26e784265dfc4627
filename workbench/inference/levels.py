"""A feature's levels: the adjusted mean of each, and the contrasts between all of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.inference.averaging import Averager, Setting, levels_to_set
from workbench.inference.comparison import Comparison
from workbench.inference.estimate import Estimate, Label
from workbench.inference.interval_advice import interval_kind, widening_of
from workbench.models.arrays import Floats
from workbench.models.effect_scales import EffectScale
from workbench.models.families.readout import Readout
from workbench.selection import StudyState

Level = float | str
MOST_LEVELS = 20


@dataclass(frozen=True)
class Mean:
    # The level of the other feature, if there is one.
    at: Level | None
    level: Level
    estimate: Estimate


@dataclass(frozen=True)
class Contrast:
    """The first less the second, or relative to it."""

    at: Level | None
    first: Level
    second: Level
    estimate: Estimate


def compared_features(study: StudyState) -> tuple[str | None, str | None]:
    """The feature whose levels the report compares, and the one that it goes by, if still kept.

    Unless another is named, it is what was randomised, where that has more than two levels.
    """
    feature, by, arm = study.reporting.contrasts, study.reporting.by, study.options.randomised
    if (
        feature is None
        and arm in study.kept_names
        and 2 < len(study.variable(arm).levels) <= MOST_LEVELS
    ):
        feature = arm
    return feature if feature in study.kept_names else None, by if by in study.kept_names else None


def _settings(
    comparison: Comparison, feature: str, by: str | None
) -> dict[Level | None, dict[Level, Setting]]:
    design = comparison.reported.fit.design
    if feature not in design.by_name:
        raise WorkbenchError(f"'{feature}' is dropped, so the model says nothing about it.")
    if by == feature:
        raise WorkbenchError(f"The levels of '{feature}' cannot be compared by that same feature.")
    if comparison.reported.fit.shrinkage:
        raise WorkbenchError(
            "Shrunken estimates have no intervals, so levels can be compared only when the aim "
            "is to explain."
        )
    if comparison.reported.is_exact:
        raise WorkbenchError("The features reproduce the response exactly, so there are no errors.")
    if feature in comparison.study.block or any(
        t.redundant for t in comparison.reported.terms if t.feature == feature
    ):
        raise WorkbenchError(f"The part of '{feature}' cannot be told from that of other features.")
    own = levels_to_set(design, feature)
    others: dict[Level | None, Setting] = {None: {}}
    if by is not None:
        others = {at: {by: value} for at, value in levels_to_set(design, by).items()}
    return {
        at: {level: {**other, feature: value} for level, value in own.items()}
        for at, other in others.items()
    }


def _readouts(comparison: Comparison) -> dict[str, Readout]:
    return comparison.reported.family.readouts(comparison.reported.fit.outcome)


def adjusted_means(comparison: Comparison, feature: str, by: str | None = None) -> list[Mean]:
    each = _readouts(comparison).items()
    return [one for pair in each for one in _means(comparison, feature, by, *pair)]


def _means(
    comparison: Comparison, feature: str, by: str | None, outcome: str, readout: Readout
) -> list[Mean]:
    model, study = comparison.reported, comparison.study
    averager = Averager(model.fit, study.options.seed)
    scale = EffectScale(
        "mean", readout.transform.inverse, factor=100.0 if readout.is_chance else 1.0
    )
    widening, kind = (
        widening_of(comparison, model, feature),
        interval_kind(comparison, model, feature),
    )
    found = []
    for at, settings in _settings(comparison, feature, by).items():
        band = averager.band(list(settings.values()), readout, comparison.reporting.level, widening)
        for level, (mean, low, high) in zip(settings, band.tolist(), strict=True):
            estimate = Estimate(
                Label(feature, str(level), block=outcome),
                scale,
                mean,
                ordinary_ends=(low, high),
                reported_ends=(low, high),
                kind=kind,
            )
            found.append(Mean(at, level, estimate))
    return found


def contrasts_of(comparison: Comparison, feature: str, by: str | None = None) -> list[Contrast]:
    """By Tukey's method within each level of `by`, and widened for any selection."""
    key = (
        "contrasts",
        comparison.reported,
        feature,
        by,
        interval_kind(comparison, comparison.reported, feature),
    )
    each = _readouts(comparison).items()
    return comparison.study.analysis.cache.get(
        key, lambda: [one for pair in each for one in _contrasts(comparison, feature, by, *pair)]
    )


def _contrasts(
    comparison: Comparison, feature: str, by: str | None, outcome: str, readout: Readout
) -> list[Contrast]:
    model, study, level = comparison.reported, comparison.study, comparison.reporting.level
    fit = model.fit
    averager, widening = Averager(fit, study.options.seed), widening_of(comparison, model, feature)
    kind, unit = (
        interval_kind(comparison, model, feature),
        study.table.units.get(study.response, ""),
    )
    found = []
    for at, settings in _settings(comparison, feature, by).items():
        if not 2 <= len(settings) <= MOST_LEVELS:
            raise WorkbenchError(
                f"Contrasts need from 2 to {MOST_LEVELS} levels, and '{feature}' has "
                f"{len(settings)}."
            )
        means = {
            name: averager.readouts(setting, [readout])[0] for name, setting in settings.items()
        }
        pairs = list(combinations(means, 2))
        changes = [means[first] - means[second] for first, second in pairs]
        weights = np.array([change.gradient for change in changes])
        errors, dfs = fit.combine(weights)[1], fit.degrees_of(weights)
        if widening:
            errors = widening.half_widths(fit, weights) / fit.critical(level, weights)
        for pair, change, error, df in zip(
            pairs, changes, errors.tolist(), _rounded(dfs), strict=True
        ):
            half, value = _tukey_quantile(level, len(means), df) * error, change.value
            p = _tukey_p(abs(value) / error, len(means), df) if error > 0 else math.nan
            label = Label(feature, str(pair[0]), str(pair[1]), block=outcome)
            ends = value - half, value + half
            estimate = Estimate(
                label,
                readout.scale,
                value,
                ordinary_ends=ends,
                reported_ends=ends,
                kind=kind,
                p=p,
                unit=readout.scale.unit_for(unit),
            )
            found.append(Contrast(at, *pair, estimate))
    return found


def _rounded(dfs: Floats) -> list[float]:
    """Each quantile is an integral, so nearly equal degrees of freedom share one."""
    return [float(f"{df:.5g}") for df in dfs.tolist()]


@lru_cache(maxsize=512)
def _tukey_quantile(level: float, count: int, df: float) -> float:
    """As a multiple of a difference's error. For two levels it is the t quantile."""
    from scipy.special import stdtrit
    from scipy.stats import studentized_range

    if count == 2:
        return float(stdtrit(df, (1 + level) / 2))
    return float(studentized_range.ppf(level, count, df)) / math.sqrt(2)


def _tukey_p(t: float, count: int, df: float) -> float:
    from scipy.special import stdtr
    from scipy.stats import studentized_range

    alone, pairs = 2 * float(stdtr(df, -t)), math.comb(count, 2)
    # Far out the integral loses its digits, and Bonferroni's bound is as good.
    if count == 2 or alone * pairs < 1e-9:
        return alone * pairs
    return float(studentized_range.sf(t * math.sqrt(2), count, df))


def means_frame(comparison: Comparison, feature: str, by: str | None = None) -> pd.DataFrame:
    found = adjusted_means(comparison, feature, by)
    rows = [(one.level, one.estimate.value, *one.estimate.reported, one.at) for one in found]
    return _with_by(pd.DataFrame(rows, columns=["level", "mean", "low", "high", "by"]), by, found)


def contrasts_frame(comparison: Comparison, feature: str, by: str | None = None) -> pd.DataFrame:
    found = contrasts_of(comparison, feature, by)
    rows = [
        (one.first, one.second, one.estimate.value, *one.estimate.reported, one.estimate.p, one.at)
        for one in found
    ]
    columns = ["first", "second", "difference", "low", "high", "p", "by"]
    return _with_by(pd.DataFrame(rows, columns=columns), by, found)


def _with_by(frame: pd.DataFrame, by: str | None, found: Sequence[Mean | Contrast]) -> pd.DataFrame:
    if any(outcomes := [one.estimate.label.block for one in found]):
        frame = frame.assign(outcome=outcomes)
    return frame.drop(columns="by") if by is None else frame
