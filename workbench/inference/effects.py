"""Each kept feature's effect in the data's own units, from the model that is to be reported."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from operator import sub
from typing import Any

import numpy as np
import pandas as pd

from workbench.inference.averaging import MOST_ROWS, Average, Averager, Setting, contrasts, doubling
from workbench.inference.comparison import Comparison
from workbench.inference.estimate import Estimate, Label, finite, finite_pair
from workbench.inference.interval_advice import interval_kind, widening_of
from workbench.inference.model import Model
from workbench.models.effect_scales import EffectScale
from workbench.models.transforms import LOG
from workbench.models.variables import Variable
from workbench.runtime.memory import room_for
from workbench.selection.rowset import Names

_COLUMNS = ["feature", "from", "to", "effect", "low", "high"]
# Of a normal distribution, in standard deviations.
_QUARTILE_RANGE = 1.349
_QUARTILES = "lower quartile", "upper quartile"
_REPORTED = ["reported_low", "reported_high"]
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
    # The same contrast as a ratio of the family's own, also where the JSON has none.
    link: Estimate | None = None
    is_doubling: bool = False
    # For a block, whose name is then `feature`.
    members: Names = ()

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
        if self.members:
            found["features"] = list(self.members)
        if self.ratio:
            found["ratio_reported_ci"] = finite_pair(self.ratio.reported)
        return found | {
            "adjusted_ci": finite_pair(self.mean.adjusted),
            "reported_ci": finite_pair(self.mean.reported),
        }


def effects_of(comparison: Comparison) -> list[Effect]:
    """The variable of interest first, and then the largest. A category's levels stay together."""
    model, study = comparison.reported, comparison.study
    if model.is_exact:
        return []
    kinds = [interval_kind(comparison, model, name) for name in ("", study.focused or "")]
    key = "effects", model, study.focused, study.aim, study.block, *kinds
    return study.analysis.cache.get(key, lambda: _effects(comparison, model))


def _effects(comparison: Comparison, model: Model) -> list[Effect]:
    study, block = comparison.study, comparison.block
    with room_for(32 * min(model.rows, MOST_ROWS) * (model.fit.rank + 4), "Computing the effects"):
        averager = Averager(model.fit, study.options.seed)
        groups = [
            _of_feature(comparison, averager, variable)
            for variable in model.fit.design.variables
            if not (block and variable.name in block.members)
        ]
        if block:
            low, high = map(block.setting, block.quartiles)
            effect = _effect(comparison, averager, block.name, _QUARTILES, low, high)
            groups.append((effect.mean.size, [replace(effect, members=block.members)]))
    groups.sort(key=lambda group: (group[1][0].feature != study.focused, -group[0]))
    return [one for _, group in groups for one in group]


def _of_feature(
    comparison: Comparison, averager: Averager, variable: Variable
) -> tuple[float, list[Effect]]:
    """Its size between its quartiles or levels, and its effects."""
    study, model, name, usual = (
        comparison.study,
        comparison.reported,
        variable.name,
        contrasts(variable),
    )
    is_plain = study.aim and variable.scale is LOG and (name,) not in study.shapes
    step = doubling(variable) if is_plain else None
    # A redundant term's part cannot be told from its partners'.
    is_redundant = any(term.redundant for term in model.terms if term.feature == name)
    effects = []
    for start, end in [step] if step else usual:
        ends = _said(variable, start), _said(variable, end)
        if is_redundant or _is_unbounded(model, variable, end):
            unknown = Estimate(Label(name), model.family.readout(model.fit.outcome).scale, math.nan)
            effects.append(Effect(name, *ends, unknown, unknown))
        else:
            effect = _effect(comparison, averager, name, ends, {name: start}, {name: end})
            effects.append(replace(effect, is_doubling=bool(step)))
    if study.aim and variable.width > 1:
        return _spread_of_levels(variable, effects), effects
    stretch = float(np.ptp(usual[0]) / np.ptp(step)) if step else 1.0
    return max(replace(e.mean, centre=stretch * e.mean.centre).size for e in effects), effects


def _spread_of_levels(variable: Variable, effects: list[Effect]) -> float:
    """Like a number's effect between its quartiles. A rare level's own would overstate it."""
    by_level = np.nan_to_num([0.0, *(effect.mean.centre for effect in effects)])
    variance = np.cov(by_level, aweights=np.bincount(variable.values), ddof=0)
    return replace(effects[0].mean, centre=_QUARTILE_RANGE * math.sqrt(variance)).size


def _effect(
    comparison: Comparison,
    averager: Averager,
    name: str,
    ends: tuple[float | str, float | str],
    start: Setting,
    end: Setting,
) -> Effect:
    family, outcome = comparison.reported.family, comparison.reported.fit.outcome
    chances = family.chances(outcome)
    wanted = [family.readout(outcome), family.headline(outcome), *chances.values()]
    changes = list(map(sub, *(averager.readouts(to, wanted) for to in (end, start))))
    scales = [readout.scale for readout in wanted]
    if has_link := family.coefficient_scale.is_ratio:
        changes.append(averager.predictor(end) - averager.predictor(start))
        scales.append(family.coefficient_scale)
    mean, headline, *rest = _estimates(comparison, name, changes, scales)
    link = rest.pop() if has_link else None
    ratio = link if family.gives_ratio else None
    return Effect(name, *ends, mean, headline, ratio, dict(zip(chances, rest, strict=True)), link)


def _estimates(
    comparison: Comparison, name: str, changes: list[Average], scales: list[EffectScale]
) -> Iterator[Estimate]:
    """By the delta method."""
    study, model, adjustment = comparison.study, comparison.reported, comparison.adjustment
    fit, gradients = model.fit, np.array([change.gradient for change in changes])
    halves = fit.critical(comparison.reporting.level, gradients) * fit.combine(gradients)[1]
    adjusted = np.full(len(changes), np.nan)
    if adjustment and model is comparison.after:
        adjusted = adjustment.half_widths(fit, gradients)
    widening = widening_of(comparison, model, name)
    reported = widening.half_widths(fit, gradients) if widening else halves
    kind, unit = interval_kind(comparison, model, name), study.table.units.get(study.response, "")
    rows = np.column_stack([halves, adjusted, reported]).tolist()
    for change, scale, own in zip(changes, scales, rows, strict=True):
        value = change.value
        ordinary, wider, shown = ((value - half, value + half) for half in own)
        yield Estimate(
            Label(name), scale, value, ordinary, wider, shown, kind, unit=scale.unit_for(unit)
        )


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


def effects_frame(comparison: Comparison) -> pd.DataFrame:
    effects = effects_of(comparison)
    columns = _COLUMNS + _RATIOS * any(one.ratio for one in effects)
    frame = pd.DataFrame([one.row for one in effects], columns=columns)
    # Programs written before there were aims may count on the columns.
    if comparison.study.aim:
        frame[_REPORTED] = np.reshape([one.mean.reported for one in effects], (-1, 2))
    return frame
