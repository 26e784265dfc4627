"""Effects whose sign is the opposite of the feature's own correlation with the response."""

from dataclasses import dataclass

import numpy as np

from workbench.inference.comparison import Comparison
from workbench.inference.effects import Effect
from workbench.selection.rowset import Names, without

# A smaller correlation prints as 0.00, and has no sign to speak of.
_VISIBLE = 0.005


@dataclass(frozen=True)
class Reversal:
    correlation: float
    # The features of the term that does most to turn it.
    turned_by: Names


def reversal(comparison: Comparison, effect: Effect) -> Reversal | None:
    """A feature's slope alone is its own, plus each other term's times that term's slope on it."""
    study, model, name = comparison.study, comparison.reported, effect.feature
    if not study.is_straight(name) or study.variable(name).width > 1 or not effect.mean.is_known:
        return None
    correlation = float(study.analysis.correlation[study.analysis.position[name]])
    if abs(correlation) < _VISIBLE or not correlation * effect.mean.centre < 0:
        return None
    fit = model.fit
    qr, columns = fit.solution.qr, fit.solution.columns
    slopes = np.nan_to_num(fit.combine(fit.slope_weights)[0]) * qr.lengths[columns]
    own = [slope.term.name for slope in fit.slopes].index(name)
    parts = np.sign(correlation) * slopes * (qr.unit[:, columns[own]] @ qr.unit[:, columns])
    pulls: dict[Names, float] = {}
    for slope, part in zip(fit.slopes, parts.tolist(), strict=True):
        if others := without(slope.term.features, [name]):
            pulls[others] = pulls.get(others, 0.0) + part
    if not pulls or max(pulls.values()) <= 0:
        return None
    return Reversal(correlation, max(pulls, key=pulls.__getitem__))
