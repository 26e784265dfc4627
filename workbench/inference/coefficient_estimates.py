"""A model's coefficients as the estimates that people read."""

import math
from collections.abc import Sequence

from workbench.inference.comparison import Comparison
from workbench.inference.estimate import Estimate, Interval, Label
from workbench.inference.interval_advice import interval_kind, widening_of
from workbench.inference.model import Coefficient, Model
from workbench.models.block_test import wald_p
from workbench.selection import StudyState

# Between these standard deviations, one unit is a step that a reader can picture.
_SMALL, _LARGE = 0.3, 1000


def estimate_of(
    comparison: Comparison, model: Model, term: Coefficient, standardised: bool = False
) -> Estimate:
    """For a step of the feature, or for its standard deviation. A level is always whole."""
    study, scale = comparison.study, model.family.coefficient_scale
    step = 1.0 if standardised else step_of(study, term.feature)
    factor = term.shown_scale if standardised else step
    is_in_units = not standardised and model.fit.outcome.observed.scale.keeps_units
    (low, high), p = to_report(comparison, model, term)
    return Estimate(
        Label(term.feature, term.level, term.reference, step, term.block),
        scale,
        factor * term.estimate,
        (factor * term.ci[0], factor * term.ci[1]),
        (factor * term.adjusted_ci[0], factor * term.adjusted_ci[1]),
        (factor * low, factor * high),
        interval_kind(comparison, model, term.feature),
        p,
        scale.unit_for(study.table.units.get(study.response, "") * is_in_units),
    )


def to_report(comparison: Comparison, model: Model, term: Coefficient) -> tuple[Interval, float]:
    """The interval, and the p value that agrees with it."""
    if widening_of(comparison, model, term.feature):
        return term.widened_ci, term.widened_p
    return term.ci, term.p


def joint_p(comparison: Comparison, model: Model, terms: Sequence[str]) -> float:
    """The p value to report for all the columns of these terms together."""
    if model.is_exact:
        return math.nan
    widening = widening_of(comparison, model, terms[0])
    return (
        widening.joint_p(model.fit, model.fit.weights_of(terms))
        if widening
        else wald_p(model.fit, terms)
    )


def step_of(study: StudyState, feature: str) -> float:
    """How many units an estimate is for. Per dollar of income, a ratio would read 1.00002."""
    analysis = study.analysis
    if not analysis.family.coefficient_scale.is_ratio or feature not in analysis.position:
        return 1.0
    if analysis.variable(feature).is_indicator:
        return 1.0
    spread = analysis.qr.deviations[analysis.qr.starts[analysis.position[feature]]]
    return 1.0 if _SMALL <= spread < _LARGE else 10.0 ** math.floor(math.log10(spread))
