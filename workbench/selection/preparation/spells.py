"""Start and stop rows, which cut each subject's follow-up into spells."""

import numpy as np

from workbench.models.arrays import Flags, Floats, Indices
from workbench.models.outcome import Outcome
from workbench.selection.preparation.cells import Cells


def following_spells(units: Indices, starts: Floats, stops: Floats) -> tuple[Flags, Flags]:
    """The rows that start just as their unit's row before stops, and those that start earlier."""
    order = np.lexsort((stops, starts, units))
    is_next = np.diff(units[order]) == 0
    gaps, found = starts[order][1:] - stops[order][:-1], np.zeros((2, len(units)), dtype=bool)
    found[:, order[1:]] = is_next & (gaps == 0), is_next & (gaps < 0)
    return found[0], found[1]


def refuse_overlaps(cells: Cells, outcome: Outcome) -> None:
    """Groups whose rows mostly overlap are hospitals or the like, and not subjects."""
    entry, sampling = outcome.roles.get("entry"), outcome.sampling
    if entry is None or sampling.unit_count == sampling.rows:
        return
    joined, overlapping = following_spells(sampling.units, entry.values, outcome.observed.values)
    if joined.sum() >= overlapping.sum():
        remedy = "One subject's spells must not overlap, or it would be at risk twice at once."
        cells.refuse(
            entry.name, "before the end of the same subject's last spell", overlapping, remedy
        )
