"""Whether several terms, taken together, add to a smaller model."""

from dataclasses import dataclass

from workbench.models.fit import Fit
from workbench.models.least_squares.solution import EXACT_FIT


@dataclass(frozen=True)
class BlockTest:
    name: str
    statistic: float
    df: tuple[int, ...]
    p: float


def f_test(large: Fit, small: Fit) -> BlockTest | None:
    """F = (fall in RSS / extra columns) / (RSS / residual df)."""
    from scipy.special import fdtrc

    extra, left, df = large.rank - small.rank, large.solution.unexplained, int(large.df)
    if extra <= 0 or left < EXACT_FIT:
        return None
    ratio = max(small.solution.unexplained - left, 0.0) / extra / (left / df)
    return BlockTest("F", ratio, (extra, df), float(fdtrc(extra, df, ratio)))


def likelihood_ratio_test(large: Fit, small: Fit) -> BlockTest | None:
    """χ² = the fall in deviance, on as many degrees of freedom as there are extra columns."""
    from scipy.special import chdtrc

    extra = large.rank - small.rank
    if extra <= 0 or large.separated:
        return None
    gain = max(small.deviance - large.deviance, 0.0)
    return BlockTest("χ²", gain, (extra,), float(chdtrc(extra, gain)))
