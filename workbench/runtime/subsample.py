"""Seeded samples of rows, for pictures and for work that need not read them all."""

import numpy as np
from numpy.typing import NDArray


def seeded_sample(count: int, most: int, seed: int = 0) -> NDArray[np.intp]:
    """All of range(count), or `most` of them at random, in rising order."""
    if count <= most:
        return np.arange(count)
    return np.sort(np.random.default_rng(seed).choice(count, most, replace=False))
