"""Each kept feature's effect in the data's own units, from the model that is to be reported."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from workbench.memory import room_for
from workbench.models.effects import MOST_ROWS, Averager, Estimate, contrasts, own_units
from workbench.models.results import NO_INTERVAL, Interval, Model, finite
from workbench.models.variables import Variable
from workbench.selection.fits import Fits

_COLUMNS = ["feature", "from", "to", "effect", "low", "high"]


@dataclass(frozen=True)
class Effect:
    """A difference in the mean response or, where that is logged, a relative one: 0.25 is 25%."""

    feature: str
    start: float | str
    end: float | str
    size: float
    interval: Interval
    adjusted: Interval = NO_INTERVAL

    def to_dict(self) -> dict[str, Any]:
        numbers = map(finite, (self.size, *self.interval))
        found = dict(zip(_COLUMNS, (self.feature, self.start, self.end, *numbers), strict=True))
        return found | {
            "adjusted_ci": None if math.isnan(self.adjusted[0]) else list(self.adjusted)
        }


def reported_model(fits: Fits) -> Model:
    return fits.confirmed if fits.confirmed and fits.is_confirmed else fits.after


def effects_of(fits: Fits) -> list[Effect]:
    """The feature with the largest effect first. A category's levels stay together."""
    model, cache = reported_model(fits), fits.study.analysis.cache
    with room_for(32 * min(model.rows, MOST_ROWS) * (model.fit.rank + 4), "Computing the effects"):
        return cache.get(("effects", model), lambda: _effects(fits, model))


def _effects(fits: Fits, model: Model) -> list[Effect]:
    fit, adjustment = model.fit, None if fits.is_confirmed else fits.adjustment
    averager = Averager(model.family, fit, fits.study.options.seed)
    critical, is_logged = fit.critical(fits.reporting.level), fit.design.response.logged
    # Such a term's part cannot be told from its partners'.
    unknown = {term.feature for term in model.terms if term.redundant}

    def shown(value: float) -> float:
        with np.errstate(over="ignore"):
            return float(np.expm1(value)) if is_logged else value

    def effect(variable: Variable, start: float, end: float, change: Estimate) -> Effect:
        ends, error = (_said(variable, start), _said(variable, end)), averager.error(change)
        if variable.name in unknown or _is_unbounded(model, variable, end):
            return Effect(variable.name, *ends, math.nan, NO_INTERVAL)
        wide = adjustment.half_widths(fit, change.gradient[None])[0] if adjustment else math.nan
        intervals = (
            (shown(change.value - h), shown(change.value + h)) for h in (critical * error, wide)
        )
        return Effect(variable.name, *ends, shown(change.value), *intervals)

    groups = []
    for variable in fit.design.variables:
        pairs = contrasts(variable)
        origin = averager.mean({variable.name: pairs[0][0]})
        groups.append(
            [effect(variable, a, b, averager.mean({variable.name: b}) - origin) for a, b in pairs]
        )
    groups.sort(key=lambda group: -np.nan_to_num([abs(one.size) for one in group]).max())
    return [one for group in groups for one in group]


def _is_unbounded(model: Model, variable: Variable, end: float) -> bool:
    level = variable.levels[int(end)] if variable.levels else None
    own = (term for term in model.terms if term.feature == variable.name and term.level == level)
    return any(math.isnan(term.estimate) for term in own)


def _said(variable: Variable, value: float) -> float | str:
    if variable.levels:
        return variable.levels[int(value)]
    return float(f"{own_units(variable, np.array(value)):.12g}") if variable.logged else value


def effects_frame(effects: list[Effect]) -> pd.DataFrame:
    rows = [(one.feature, one.start, one.end, one.size, *one.interval) for one in effects]
    return pd.DataFrame(rows, columns=_COLUMNS)
