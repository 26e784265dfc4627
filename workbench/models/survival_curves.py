"""Kaplan and Meier's estimate of the share that is still free of the event."""

import numpy as np

from workbench.models.arrays import Floats


def kaplan_meier(times: Floats, events: Floats, weights: Floats, at: Floats) -> Floats:
    """S(t) = Π (1 - d / n) over the times up to t, for each t in `at`. NaN past the last row."""
    distinct, stages = np.unique(times, return_inverse=True)
    at_risk = np.cumsum(np.bincount(stages, weights)[::-1])[::-1]
    surviving = np.append(1.0, np.cumprod(1 - np.bincount(stages, weights * events) / at_risk))
    return np.where(at <= distinct[-1], surviving[np.searchsorted(distinct, at, "right")], np.nan)
