"""Which levels of a category to merge, by their counts alone, and the merged variable."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from workbench.models.search.leverage import HANDFUL
from workbench.models.variables import Variable

# In a small experiment a handful of rows is a whole arm.
RARE_SHARE = 0.1


def rare_levels(variable: Variable) -> dict[str, int]:
    """The levels to merge, with their rows. If together they are a handful, the next joins them."""
    if len(variable.levels) < 3:
        return {}
    counts, rows = (
        np.bincount(variable.values, minlength=len(variable.levels)),
        len(variable.values),
    )
    is_merged = (counts <= HANDFUL) & (counts < RARE_SHARE * rows)
    if not counts[is_merged].any() or counts[is_merged].sum() > rows / 2:
        return {}
    for level in sorted(np.flatnonzero(~is_merged), key=lambda i: (counts[i], variable.levels[i])):
        if counts[is_merged].sum() <= HANDFUL:
            is_merged[level] = True
    if is_merged.all():
        return {}
    return {variable.levels[level]: int(counts[level]) for level in np.flatnonzero(is_merged)}


def with_merged(variable: Variable, merged: Collection[str]) -> Variable:
    kept = [level for level in variable.levels if level not in merged]
    if len(kept) == len(variable.levels):
        return variable
    name = "other"
    while name in kept:
        name = f"({name})"
    place = {level: index for index, level in enumerate(kept)}
    codes = np.array([place.get(level, len(kept)) for level in variable.levels])
    values = codes.astype(variable.values.dtype)[variable.values]
    return replace(variable, values=values, levels=(*kept, name))
