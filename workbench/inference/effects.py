"""Each kept feature's effect in the data's own units, from the model that is to be reported."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from operator import sub
from typing import Any

import numpy as np
import pandas as pd

from workbench.inference.averaging import (
    MOST_ROWS,
    Averager,
    Estimate,
    contrasts,
    middle_level,
)
from workbench.inference.comparison import Comparison
from workbench.inference.model import NO_INTERVAL, Interval, Model, finite
from workbench.models.arrays import Floats
from workbench.models.variables import Variable
from workbench.runtime.memory import room_for

_COLUMNS = ["feature", "from", "to", "effect", "low", "high"]
_RATIOS = ["ratio", "ratio_low", "ratio_high"]


@dataclass(frozen=True)
class Effect:
    """A difference in the mean response or, where that is logged, a relative one: 0.25 is 25%.

    For a censored time it is the hazard ratio.
    """

    feature: str
    start: float | str
    end: float | str
    size: float
    interval: Interval
    adjusted: Interval = NO_INTERVAL
    # The family's ratio, and the difference in each rating's chance: each with its interval.
    ratio: tuple[float, ...] = ()
    chances: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    # For a rating: the difference in the chance of its middle level or a higher one.
    upper: tuple[float, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        numbers = map(finite, (self.size, *self.interval))
        found: dict[str, Any] = dict(
            zip(_COLUMNS, (self.feature, self.start, self.end, *numbers), strict=True)
        )
        found |= dict(zip(_RATIOS, map(finite, self.ratio), strict=False))
        if self.chances:
            found["chances"] = {
                level: list(map(finite, change)) for level, change in self.chances.items()
            }
        return found | {
            "adjusted_ci": None if math.isnan(self.adjusted[0]) else list(self.adjusted)
        }


def reported_model(comparison: Comparison) -> Model:
    return (
        comparison.confirmed
        if comparison.confirmed and comparison.is_confirmed
        else comparison.after
    )


def effects_of(comparison: Comparison) -> list[Effect]:
    """The variable of interest first, and then the largest. A category's levels stay together."""
    model, cache = reported_model(comparison), comparison.study.analysis.cache
    return cache.get(
        ("effects", model, comparison.study.focused), lambda: _effects(comparison, model)
    )


def _effects(comparison: Comparison, model: Model) -> list[Effect]:
    with room_for(32 * min(model.rows, MOST_ROWS) * (model.fit.rank + 4), "Computing the effects"):
        averager = Averager(model.family, model.fit, comparison.study.options.seed)
        groups = [
            [_effect(comparison, averager, variable, *pair) for pair in contrasts(variable)]
            for variable in model.fit.design.variables
        ]

    def size(effect: Effect) -> float:
        with np.errstate(divide="ignore"):
            return float(
                np.nan_to_num(
                    abs(np.log(effect.size) if model.fit.design.outcome.status else effect.size)
                )
            )

    groups.sort(
        key=lambda group: (group[0].feature != comparison.study.focused, -max(map(size, group)))
    )
    return [one for group in groups for one in group]


def _effect(
    comparison: Comparison, averager: Averager, variable: Variable, start: float, end: float
) -> Effect:
    model, ends = reported_model(comparison), (_said(variable, start), _said(variable, end))
    family, outcome, name = model.family, model.fit.design.outcome, variable.name
    # A redundant term's part cannot be told from its partners'.
    if any(t.redundant for t in model.terms if t.feature == name) or _is_unbounded(
        model, variable, end
    ):
        return Effect(name, *ends, math.nan, NO_INTERVAL)

    def spanned(
        change: Estimate, shown: Callable[[Floats], Floats], half: float | None = None
    ) -> tuple[float, ...]:
        half = averager.half_width(change, comparison.reporting.level) if half is None else half
        with np.errstate(over="ignore"):
            return tuple(shown(change.value + np.array([0.0, -half, half])).tolist())

    chances = family.chances(outcome)
    upper = [family.upper_parts(outcome)[middle_level(outcome.observed)]] if chances else []
    wanted = [family.readout(outcome), *chances.values(), *upper]
    change, *by_level = map(
        sub, averager.readouts({name: end}, wanted), averager.readouts({name: start}, wanted)
    )
    shown = np.exp if outcome.status else np.expm1 if outcome.is_relative else np.positive
    size, low, high = spanned(change, shown)
    effect = Effect(name, *ends, size, (low, high))
    if comparison.adjustment and not comparison.is_confirmed:
        _, low, high = spanned(
            change, shown, comparison.adjustment.half_widths(model.fit, change.gradient[None])[0]
        )
        effect = replace(effect, adjusted=(low, high))
    if family.ratio and family.says_ratio:
        logarithm = averager.predictor({name: end}) - averager.predictor({name: start})
        effect = replace(effect, ratio=spanned(logarithm, np.exp))
    return replace(
        effect,
        upper=spanned(by_level[-1], np.positive) if upper else (),
        chances={
            level: spanned(one, np.positive) for level, one in zip(chances, by_level, strict=False)
        },
    )


def _is_unbounded(model: Model, variable: Variable, end: float) -> bool:
    level = variable.levels[int(end)] if variable.levels else None
    own = (term for term in model.terms if term.feature == variable.name and term.level == level)
    return any(math.isnan(term.estimate) for term in own)


def _said(variable: Variable, value: float) -> float | str:
    if variable.levels:
        return variable.levels[int(value)]
    return (
        float(f"{variable.scale.inverse(np.array(value)):.12g}")
        if (not variable.scale.keeps_units)
        else value
    )


def effects_frame(effects: list[Effect]) -> pd.DataFrame:
    rows = [
        (one.feature, one.start, one.end, one.size, *one.interval, *one.ratio) for one in effects
    ]
    return pd.DataFrame(rows, columns=_COLUMNS + _RATIOS * any(one.ratio for one in effects))
