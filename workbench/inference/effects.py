"""Each kept feature's effect in the data's own units, from the model that is to be reported."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from operator import sub
from typing import Any

import numpy as np
import pandas as pd

from workbench.inference.averaging import MOST_ROWS, Average, Averager, contrasts
from workbench.inference.comparison import Comparison
from workbench.inference.estimate import Estimate, Label, finite, finite_pair
from workbench.inference.interval_advice import interval_kind
from workbench.inference.model import Model
from workbench.models.effect_scales import EffectScale
from workbench.models.variables import Variable
from workbench.runtime.memory import room_for

_COLUMNS = ["feature", "from", "to", "effect", "low", "high"]
_RATIOS = ["ratio", "ratio_low", "ratio_high"]


@dataclass(frozen=True)
class Effect:
    """What goes with a feature being `end` rather than `start`."""

    feature: str
    start: float | str
    end: float | str
    # In what the model predicts: a difference, a relative one (0.25 is 25%) or a hazard ratio.
    mean: Estimate
    # What its sentence tells, which for a rating is a chance that people can picture.
    headline: Estimate
    ratio: Estimate | None = None
    chances: Mapping[str, Estimate] = field(default_factory=dict)

    @property
    def row(self) -> dict[str, Any]:
        """Its line of `Study.effects`."""
        cells = self.feature, self.start, self.end, self.mean.value, *self.mean.ordinary
        ratio = (self.ratio.value, *self.ratio.ordinary) if self.ratio else ()
        return dict(zip(_COLUMNS + _RATIOS, (*cells, *ratio), strict=False))

    def to_dict(self) -> dict[str, Any]:
        found = {k: finite(v) if isinstance(v, float) else v for k, v in self.row.items()}
        if self.chances:
            found["chances"] = {
                level: list(map(finite, (one.value, *one.ordinary)))
                for level, one in self.chances.items()
            }
        return found | {"adjusted_ci": finite_pair(self.mean.adjusted)}


def effects_of(comparison: Comparison) -> list[Effect]:
    """The variable of interest first, and then the largest. A category's levels stay together."""
    model, study = comparison.reported, comparison.study
    kinds = [interval_kind(comparison, model, name) for name in ("", study.focused or "")]
    key = "effects", model, study.focused, *kinds
    return study.analysis.cache.get(key, lambda: _effects(comparison, model))


def _effects(comparison: Comparison, model: Model) -> list[Effect]:
    with room_for(32 * min(model.rows, MOST_ROWS) * (model.fit.rank + 4), "Computing the effects"):
        averager = Averager(model.fit, comparison.study.options.seed)
        groups = [
            [_effect(comparison, averager, variable, *pair) for pair in contrasts(variable)]
            for variable in model.fit.design.variables
        ]
    focus = comparison.study.focused
    groups.sort(key=lambda group: (group[0].feature != focus, -max(e.mean.size for e in group)))
    return [one for group in groups for one in group]


def _effect(
    comparison: Comparison, averager: Averager, variable: Variable, start: float, end: float
) -> Effect:
    model, ends = comparison.reported, (_said(variable, start), _said(variable, end))
    family, outcome, name = model.family, model.fit.outcome, variable.name
    chances = family.chances(outcome)
    wanted = [family.readout(outcome), family.headline(outcome), *chances.values()]
    # A redundant term's part cannot be told from its partners'.
    is_redundant = any(term.redundant for term in model.terms if term.feature == name)
    if is_redundant or _is_unbounded(model, variable, end):
        unknown = Estimate(Label(name), wanted[0].scale, math.nan)
        return Effect(name, *ends, unknown, unknown)
    changes = list(map(sub, *(averager.readouts({name: to}, wanted) for to in (end, start))))
    scales = [readout.scale for readout in wanted]
    if family.gives_ratio:
        changes.append(averager.predictor({name: end}) - averager.predictor({name: start}))
        scales.append(family.coefficient_scale)
    mean, headline, *rest = _estimates(comparison, name, changes, scales)
    ratio = rest.pop() if family.gives_ratio else None
    return Effect(name, *ends, mean, headline, ratio, dict(zip(chances, rest, strict=True)))


def _estimates(
    comparison: Comparison, name: str, changes: list[Average], scales: list[EffectScale]
) -> Iterator[Estimate]:
    """By the delta method."""
    study, model, adjustment = comparison.study, comparison.reported, comparison.adjustment
    fit, gradients = model.fit, np.array([change.gradient for change in changes])
    halves = fit.critical(comparison.reporting.level, gradients) * fit.combine(gradients)[1]
    wider = np.full(len(changes), np.nan)
    if adjustment and model is comparison.after:
        wider = adjustment.half_widths(fit, gradients)
    kind, unit = interval_kind(comparison, model, name), study.table.units.get(study.response, "")
    for change, scale, half, wide in zip(
        changes, scales, halves.tolist(), wider.tolist(), strict=True
    ):
        value = change.value
        ends = (value - half, value + half), (value - wide, value + wide)
        yield Estimate(Label(name), scale, value, *ends, kind, unit=scale.unit_for(unit))


def _is_unbounded(model: Model, variable: Variable, end: float) -> bool:
    level = variable.levels[int(end)] if variable.levels else None
    own = (term for term in model.terms if term.feature == variable.name and term.level == level)
    return any(math.isnan(term.estimate) for term in own)


def _said(variable: Variable, value: float) -> float | str:
    if variable.levels:
        return variable.levels[int(value)]
    if variable.scale.keeps_units:
        return value
    return float(f"{variable.scale.inverse(np.array(value)):.12g}")


def effects_frame(effects: list[Effect]) -> pd.DataFrame:
    columns = _COLUMNS + _RATIOS * any(one.ratio for one in effects)
    return pd.DataFrame([one.row for one in effects], columns=columns)
