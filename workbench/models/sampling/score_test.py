"""A test of further parameters that allows for the sampling: its weights and its groups."""

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.sampling.base import Sampling


def robust_score_p(
    sampling: Sampling, further: Floats, own: Floats, cross: Floats, information: Floats
) -> float:
    """`further` and `own` are each row's scores, and `cross` the information between the two."""
    return zero_total_p(sampling, further - own @ np.linalg.lstsq(information, cross.T)[0])


def zero_total_p(sampling: Sampling, scores: Floats) -> float:
    """That each column of weighted scores adds up to 0. NaN where the units are too few."""
    from scipy.special import chdtrc

    parts = sampling.by_unit(scores.reshape(len(scores), -1))
    if len(parts) <= 2 * parts.shape[1]:
        return np.nan
    slopes, _, rank, _ = np.linalg.lstsq(parts, np.ones(len(parts)))
    return float(chdtrc(rank, max(float(parts.sum(axis=0) @ slopes), 0.0)))
