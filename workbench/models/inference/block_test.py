"""Whether the dropped features, taken together, add to the kept ones."""

from dataclasses import dataclass

from workbench.models.families.linear import EXACT_FIT
from workbench.models.results import Model


@dataclass(frozen=True)
class BlockTest:
    name: str
    statistic: float
    df: tuple[int, ...]
    p: float


def dropped_block_test(before: Model, after: Model) -> BlockTest | None:
    """An F test, or a likelihood-ratio test for logistic models. None where there is none."""
    from scipy.special import chdtrc, fdtrc

    extra = before.rank - after.rank
    if extra <= 0 or before.separated or before.r2 >= 1 - EXACT_FIT:
        return None
    if before.logistic:
        gain = max(after.deviance - before.deviance, 0.0)
        return BlockTest("χ²", gain, (extra,), float(chdtrc(extra, gain)))
    df = before.rows - before.rank - 1
    ratio = max(before.r2 - after.r2, 0.0) / extra / ((1 - before.r2) / df)
    return BlockTest("F", ratio, (extra, df), float(fdtrc(extra, df, ratio)))
