"""Rows whose response is high on a picture's low side, or the reverse.

`scores` is the response at mean 0 and variance 1, and `fitted` is what the picture gives for it.
"""

import numpy as np

from workbench.layouts.inputs import Floats, Integers

FAR_OFF = 2.0  # residual standard deviations
_ROUNDING = 1e-6


def against_the_gradient(scores: Floats, fitted: Floats) -> Integers:
    """Those on the wrong side of the mean and far off, the furthest first."""
    misses = np.abs(scores - fitted)
    far = misses > max(FAR_OFF * _usual_miss(misses), _ROUNDING)
    rows = np.flatnonzero((scores * fitted < 0) & far)
    return rows[np.argsort(-misses[rows], kind="stable")]


def expected_against(scores: Floats, fitted: Floats) -> float:
    """How many such rows normal noise around the gradient gives, on average."""
    from scipy.special import ndtr

    usual = max(_usual_miss(scores - fitted), _ROUNDING)
    return float(ndtr(-np.maximum(FAR_OFF, np.abs(fitted) / usual)).sum())


def _usual_miss(misses: Floats) -> float:
    return float(np.sqrt(misses @ misses / max(len(misses) - 3, 1)))
