"""A model's coefficients as the estimates that people read."""

import math

from workbench.inference.comparison import Comparison
from workbench.inference.estimate import Estimate, Label
from workbench.inference.interval_advice import interval_kind
from workbench.inference.model import Coefficient, Model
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
    return Estimate(
        Label(term.feature, term.level, term.reference, step, term.block),
        scale,
        factor * term.estimate,
        (factor * term.ci[0], factor * term.ci[1]),
        (factor * term.adjusted_ci[0], factor * term.adjusted_ci[1]),
        interval_kind(comparison, model, term.feature),
        term.p,
        scale.unit_for(study.table.units.get(study.response, "") * is_in_units),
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
