"""Array types, and small helpers that several stages share."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.runtime.slicing import slices

Floats = NDArray[np.floating[Any]]
# Positions of points in their `Vectors`, counted from 0.
Points = NDArray[np.intp]
# Told the share done. Long work stops when this raises.
Progress = Callable[[float], object]

_BLOCK_CELLS = 1_000_000


def unreported(share: float) -> None:
    """The `Progress` of work that nobody watches."""


def blocks(rows: int, width: int) -> Iterator[slice]:
    """Runs of rows small enough that a copy of one costs little memory."""
    return slices(rows, _BLOCK_CELLS // max(1, width))


def centred(values: Floats) -> Floats:
    result: Floats = values - values.mean(axis=0, dtype=np.float64)
    return result
