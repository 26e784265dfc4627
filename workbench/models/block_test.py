"""Whether several terms, taken together, add to a smaller model."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.fit import Fit, lengths
from workbench.models.least_squares.solution import EXACT_FIT


@dataclass(frozen=True)
class BlockTest:
    name: str
    statistic: float
    df: tuple[float, ...]
    p: float


def f_test(large: Fit, small: Fit) -> BlockTest | None:
    """F = (fall in RSS / extra columns) / (RSS / residual df)."""
    from scipy.special import fdtrc

    extra, left, df = (
        large.rank - small.rank,
        large.solution.unexplained,
        large.solution.residual_df,
    )
    if extra <= 0 or left < EXACT_FIT:
        return None
    ratio = max(small.solution.unexplained - left, 0.0) / extra / (left / df)
    return BlockTest("F", ratio, (extra, df), float(fdtrc(extra, df, ratio)))


def likelihood_ratio_test(large: Fit, small: Fit) -> BlockTest | None:
    """χ² = the fall in deviance, on as many degrees of freedom as there are extra columns."""
    from scipy.special import chdtrc

    extra = len(large.coefficients) - len(small.coefficients)
    if extra <= 0 or large.unbounded is not None:
        return None
    gain = max(small.deviance - large.deviance, 0.0)
    return BlockTest("χ²", gain, (extra,), float(chdtrc(extra, gain)))


def wald_p(fit: Fit, terms: Collection[str]) -> float:
    test = wald_test(fit, terms)
    return test.p if test else math.nan


def wald_test(fit: Fit, terms: Collection[str]) -> BlockTest | None:
    """Whether these terms' coefficients are all zero."""
    return combinations_test(fit, fit.weights_of(terms))


def combinations_test(fit: Fit, weights: Floats, inflation: float = 1.0) -> BlockTest | None:
    """Whether each row of `weights` times θ is zero: b'V⁻¹b, as F or χ² like the intervals."""
    from scipy.special import chdtrc, fdtrc

    sampling = fit.outcome.sampling
    if fit.shrinkage or not 0 < len(weights) <= sampling.most_tested:
        return None
    given, weights = weights, np.linalg.qr((weights / lengths(weights)[:, None]).T).Q.T
    estimates, errors = fit.combine(weights)
    if not (errors > 0).all():
        return None
    scaled, count = estimates / (inflation * fit.scale), len(weights)
    statistic = float(scaled @ np.linalg.lstsq(weights @ fit.covariance @ weights.T, scaled)[0])
    df = sampling.joint_df(fit, given, weights)
    if math.isinf(df):
        return BlockTest("χ²", statistic, (count,), float(chdtrc(count, statistic)))
    statistic, df = sampling.joint_test(statistic, count, df)
    ratio = statistic / count
    return BlockTest("F", ratio, (count, df), float(fdtrc(count, df, ratio))) if df > 0 else None
