"""Which levels of a category to merge, by their counts alone."""

import numpy as np

from workbench.models.sampling.base import Sampling
from workbench.models.search.leverage import HANDFUL
from workbench.models.variables import Variable

# In a small experiment a handful of rows is a whole arm.
RARE_SHARE = 0.1


def rare_levels(variable: Variable, sampling: Sampling) -> dict[str, int]:
    """The levels to merge, with their rows. If together they are a handful, the next joins them."""
    if len(variable.levels) < 3:
        return {}
    counts, rows = sampling.count(variable.values, len(variable.levels)), sampling.size
    is_merged = (counts <= HANDFUL) & (counts < RARE_SHARE * rows)
    if not counts[is_merged].any() or counts[is_merged].sum() > rows / 2:
        return {}
    for level in sorted(np.flatnonzero(~is_merged), key=lambda i: (counts[i], variable.levels[i])):
        if counts[is_merged].sum() <= HANDFUL:
            is_merged[level] = True
    if is_merged.all():
        return {}
    return {variable.levels[level]: int(counts[level]) for level in np.flatnonzero(is_merged)}
