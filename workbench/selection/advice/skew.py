"""Whether a column's own values speak for a logarithm, whatever the response does."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.search.shape_columns import CELLS_TOGETHER, standardised
from workbench.models.transforms import LOG
from workbench.models.variables import Variable
from workbench.runtime.slicing import slices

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


def skews_to_remove(variables: Sequence[Variable], least: float) -> dict[str, Skew]:
    """Of those with a long right tail that a logarithm would even out."""
    numbers, found = [v for v in variables if not v.levels and v.scale.keeps_units], {}
    step = max(CELLS_TOGETHER // len(numbers[0].values), 1) if numbers else 1
    for some in (numbers[part] for part in slices(len(numbers), step)):
        skews = _skews(np.array([variable.values for variable in some], dtype=float).T)
        for variable, before in zip(some, skews.tolist(), strict=True):
            if before > least and (skew := _evened_out(variable, before)):
                found[variable.name] = skew
    return found


def _evened_out(variable: Variable, before: float) -> Skew | None:
    positive = variable.values[variable.values > 0]
    if len(positive) < FEWEST_VALUES or positive.max() <= LEAST_RATIO * positive.min():
        return None
    if len(np.unique(positive)) < FEWEST_VALUES:
        return None
    low, high = np.quantile(positive, [0.05, 0.95])
    if not high / low > LEAST_RATIO:
        return None
    after = float(_skews(np.log(positive)[:, None])[0])
    return Skew(before, after, float(high / low)) if abs(after) < before else None


def impossible_rows(variable: Variable) -> int:
    """How many rows have no logarithm, in any imputation."""
    is_impossible = LOG.impossible(variable.values)
    if variable.imputed is not None:
        is_impossible[variable.filled] |= LOG.impossible(variable.imputed).any(axis=0)
    return int(is_impossible.sum())


def _skews(columns: Floats) -> Floats:
    scores = standardised(columns)
    return np.asarray(np.mean(scores * scores * scores, axis=0))
