"""Whether a column's own values speak for a logarithm, whatever the response does."""

from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.search.shape_columns import standard_scores
from workbench.models.transforms import LOG
from workbench.models.variables import Variable

FEWEST_VALUES = 10
# The least skew, and the least ratio of the 95% point to the 5% point, below which a logarithm is
# nearly a straight line.
FEATURE_SKEW, LEAST_RATIO = 0.5, 2.0
RESPONSE_SKEW = 0.4
# No fit can judge a logarithm that does not exist, so only this much skew says that one is missed.
PLAIN_SKEW = 1.0


@dataclass(frozen=True)
class Skew:
    before: float
    # Of the values above zero: their logarithms' skew, and their 95% point over their 5% point.
    after: float
    ratio: float


def skew_to_remove(variable: Variable, least: float) -> Skew | None:
    """None unless it has a long right tail that a logarithm would even out."""
    if variable.levels or not variable.scale.keeps_units:
        return None
    if (before := _skew(variable.values)) <= least:
        return None
    positive = variable.values[variable.values > 0]
    if len(np.unique(positive)) < FEWEST_VALUES:
        return None
    low, high = np.quantile(positive, [0.05, 0.95])
    found = Skew(before, _skew(np.log(positive)), float(high / low))
    return found if abs(found.after) < before and found.ratio > LEAST_RATIO else None


def impossible_rows(variable: Variable) -> int:
    """How many rows have no logarithm, in any imputation."""
    is_impossible = LOG.impossible(variable.values)
    if variable.imputed is not None:
        is_impossible[variable.filled] |= LOG.impossible(variable.imputed).any(axis=0)
    return int(is_impossible.sum())


def _skew(values: Floats) -> float:
    scores = standard_scores(values.astype(float))
    return float((scores * scores) @ scores / len(scores))
