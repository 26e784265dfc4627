"""Attributes whose being missing goes with the outcome, whatever their values."""

import numpy as np

from workbench.sequences.contrasts import Contrast
from workbench.sequences.events import Events

# In a large table, a smaller difference in the share of blanks can be clear and yet not matter.
_SMALLEST_DIFFERENCE = 0.02


def telling_blanks(events: Events) -> dict[str, tuple[float, float]]:
    """The mean share of blank rows in the negative and the positive ids, where these differ."""
    from scipy.special import ndtri

    blanks = {name: np.isnan(found.values) for name, found in events.attributes.items()}
    names = [name for name, blank in blanks.items() if blank.any()]
    if not names:
        return {}
    shares = [np.bincount(events.sequence, blanks[name]) / events.lengths for name in names]
    found = Contrast.of(np.column_stack(shares), np.ones(len(events.ids)), events.positive)
    clear = np.abs(found.z) > ndtri(1 - 0.025 / len(names))
    clear &= np.abs(found.difference) >= _SMALLEST_DIFFERENCE
    order = [at for at in np.argsort(-np.abs(found.z), kind="stable") if clear[at]]
    return {names[at]: (float(found.means[0, at]), float(found.means[1, at])) for at in order}
