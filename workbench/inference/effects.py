"""Each kept feature's effect in the data's own units, from the model that is to be reported."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from operator import sub
from typing import Any

import numpy as np
import pandas as pd

from workbench.inference.averaging import (
    Average,
    Averager,
    Setting,
    averaged_count,
    comparable,
    contrasts,
    doubling,
    levels_to_set,
)
from workbench.inference.coefficient_estimates import joint_p
from workbench.inference.comparison import Comparison
from workbench.inference.estimate import Estimate, Label, finite, finite_pair
from workbench.inference.interval_advice import interval_kind, widening_of
from workbench.inference.model import Model
from workbench.models.arrays import Indices
from workbench.models.effect_scales import EffectScale
from workbench.models.effect_scales import ratio as ratio_scale
from workbench.models.transforms import LOG
from workbench.models.variables import Variable
from workbench.runtime.memory import room_for
from workbench.selection.rowset import Names
from workbench.selection.settings import EXPLAIN

_COLUMNS = ["feature", "from", "to", "effect", "low", "high"]
# Of a normal distribution, in standard deviations.
_QUARTILE_RANGE = 1.349
_QUARTILES = "lower quartile", "upper quartile"
_REPORTED = ["reported_low", "reported_high"]
_RATIOS = ["ratio", "ratio_low", "ratio_high"]
_RISK_RATIOS = [f"risk_{name}" for name in _RATIOS]
_RISK_RATIO = ratio_scale("risk ratio")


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
    # Of the two chances, in a planned analysis of a yes/no response.
    risk_ratio: Estimate | None = None
    # Of outcomes with no order: the one that `mean` is about, whose chance differs most.
    outcome: str = ""

    def by_outcome(self) -> list["Effect"]:
        if not self.outcome:
            return [self]
        return [replace(self, mean=one, outcome=level) for level, one in self.chances.items()]

    @property
    def row(self) -> dict[str, Any]:
        """Its line of `Study.effects`."""
        cells = self.feature, self.start, self.end, self.mean.value, *self.mean.ordinary
        ratio: tuple[float, ...] = (self.ratio.value, *self.ratio.ordinary) if self.ratio else ()
        ratio += (self.risk_ratio.value, *self.risk_ratio.ordinary) if self.risk_ratio else ()
        found = dict(zip(_COLUMNS + _RATIOS + _RISK_RATIOS, (*cells, *ratio), strict=False))
        return found | ({"outcome": self.outcome} if self.outcome else {})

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


def effects_of(comparison: Comparison, held: Setting | None = None) -> list[Effect]:
    """The variable of interest first, and then the largest. A category's levels stay together.

    Under the aim of explaining, those whose intervals all include "no difference" come last.
    `held` sets other features to one value in every row.
    """
    model, study = comparison.reported, comparison.study
    if model.is_exact:
        return []
    kinds = [interval_kind(comparison, model, name) for name in ("", study.focused or "")]
    if held:
        return _effects(comparison, model, held)
    key = "effects", model, study.focused, study.aim, study.block, *kinds
    return study.analysis.cache.get(key, lambda: _effects(comparison, model, {}))


def effects_by(comparison: Comparison, by: str) -> dict[float | str, list[Effect]]:
    levels = levels_to_set(comparison.reported.fit.design, by)
    return {level: effects_of(comparison, {by: value}) for level, value in levels.items()}


def _effects(comparison: Comparison, model: Model, held: Setting) -> list[Effect]:
    study, block = comparison.study, comparison.block
    rows = averaged_count(model.fit)
    with room_for(32 * rows * (model.fit.rank + 4), "Computing the effects"):
        averager = Averager(model.fit, study.options.seed, held=held)
        groups = [
            _of_feature(comparison, averager, variable)
            for variable in model.fit.design.variables
            if variable.name not in (*study.block, *study.options.adjust_for, *held)
        ]
        if block:
            low, high = map(block.setting, block.quartiles)
            effect = _effect(comparison, averager, block.name, _QUARTILES, low, high)
            groups.append((effect.mean.size, [replace(effect, members=block.members)]))

    def rank(size: float, effects: list[Effect]) -> tuple[bool, bool, float]:
        # A large estimate that could be nothing should not open an explanation.
        is_unclear = all(one.mean.allows_none or not one.mean.is_known for one in effects)
        is_unclear = is_unclear and not is_clearly_curved(comparison, effects[0].feature)
        return effects[0].feature != study.leading, study.aim == EXPLAIN and is_unclear, -size

    groups.sort(key=lambda group: rank(*group))
    return [one for _, group in groups for one in group]


def is_clearly_curved(comparison: Comparison, name: str) -> bool:
    """Such a feature matters even where its quartiles do not differ."""
    model, level = comparison.reported, comparison.reporting.level
    curves = (one for one in model.fit.design.terms if one.is_shape and one.features == (name,))
    return any(joint_p(comparison, model, [curve.name]) < 1 - level for curve in curves)


def _of_feature(
    comparison: Comparison, averager: Averager, variable: Variable
) -> tuple[float, list[Effect]]:
    """Its size between its quartiles or levels, and its effects."""
    study, model, name = comparison.study, comparison.reported, variable.name
    sampling = model.fit.outcome.sampling
    usual = contrasts(comparable(variable, sampling), sampling)
    is_plain = study.aim and variable.scale is LOG and (name,) not in study.shapes
    step = doubling(variable, sampling) if is_plain else None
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
    if study.aim and variable.width > 1 and len({effect.outcome for effect in effects}) == 1:
        return _spread_of_levels(sampling.count(variable.values, 0), effects), effects
    stretch = float(np.ptp(usual[0]) / np.ptp(step)) if step else 1.0
    return max(replace(e.mean, centre=stretch * e.mean.centre).size for e in effects), effects


def _spread_of_levels(counts: Indices, effects: list[Effect]) -> float:
    """Like a number's effect between its quartiles. A rare level's own would overstate it."""
    by_level = np.nan_to_num([0.0, *(effect.mean.centre for effect in effects)])
    variance = np.cov(by_level, aweights=counts, ddof=0)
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
    after, before = (averager.readouts(to, wanted) for to in (end, start))
    changes = list(map(sub, after, before))
    scales = [readout.scale for readout in wanted]
    if len(family.readouts(outcome)) > 1:
        each = dict(
            zip(chances, _estimates(comparison, name, changes[2:], scales[2:]), strict=True)
        )
        most = max(each, key=lambda level: round(each[level].size, 12))
        return Effect(name, *ends, each[most], each[most], chances=each, outcome=most)
    if has_link := family.coefficient_scale.is_ratio:
        changes.append(averager.predictor(end) - averager.predictor(start))
        scales.append(family.coefficient_scale)
        changes[1] = changes[-1] if wanted[1].follows_predictor else changes[1]
    is_trial = comparison.study.options.planned or comparison.study.options.randomised
    if (
        has_risks := bool(is_trial)
        and wanted[0].is_chance
        and min(after[0].value, before[0].value) > 0
    ):
        changes.append(after[0].logged() - before[0].logged())
        scales.append(_RISK_RATIO)
    mean, headline, *rest = _estimates(comparison, name, changes, scales)
    risks, link = (rest.pop() if has else None for has in (has_risks, has_link))
    shown = link if family.gives_ratio or risks else None
    by_level = dict(zip(chances, rest, strict=True))
    return Effect(name, *ends, mean, headline, shown, by_level, link, risk_ratio=risks)


def _estimates(
    comparison: Comparison, name: str, changes: list[Average], scales: list[EffectScale]
) -> Iterator[Estimate]:
    """By the delta method."""
    study, model, adjustment = comparison.study, comparison.reported, comparison.adjustment
    fit, gradients = model.fit, np.array([change.gradient for change in changes])
    halves = fit.critical(comparison.reporting.level, gradients) * fit.combine(gradients)[1]
    adjusted = np.full(len(changes), np.nan)
    halves = adjusted if fit.shrinkage else halves
    if adjustment and model is comparison.after:
        adjusted = adjustment.half_widths(fit, gradients)
    widening = widening_of(comparison, model, name)
    reported = widening.half_widths(fit, gradients) if widening else halves
    kind, unit = interval_kind(comparison, model, name), study.table.units.get(study.response, "")
    rows = np.column_stack([halves, adjusted, reported]).tolist()
    for change, scale, own in zip(changes, scales, rows, strict=True):
        value = change.value
        ends = [(value - half, value + half) for half in own]
        if fit.profile and scale is fit.family.coefficient_scale:  # as the coefficients have them
            ends = list(
                map(tuple, fit.ends(np.tile(change.gradient, (3, 1)), np.array(own)).tolist())
            )
        ordinary, wider, shown = ends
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


def effects_frame(comparison: Comparison, by: str | None = None) -> pd.DataFrame:
    groups: dict[float | str, list[Effect]] = (
        {"": effects_of(comparison)} if by is None else effects_by(comparison, by)
    )
    groups = {at: [one for e in own for one in e.by_outcome()] for at, own in groups.items()}
    effects = [one for own in groups.values() for one in own]
    columns = _COLUMNS + _RATIOS * any(one.ratio for one in effects)
    columns += _RISK_RATIOS * any(one.risk_ratio for one in effects)
    columns += ["outcome"] * any(comparison.study.family.readouts(comparison.study.outcome))
    frame = pd.DataFrame([one.row for one in effects], columns=columns)
    # Programs written before there were aims may count on the columns.
    if by is not None:
        frame["by"] = [level for level, own in groups.items() for _ in own]
    if comparison.study.aim or by is not None:
        frame[_REPORTED] = np.reshape([one.mean.reported for one in effects], (-1, 2))
    return frame
