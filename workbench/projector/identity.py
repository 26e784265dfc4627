"""Recognises a set of vectors again, on another machine, without holding any of them.

A hash would not do: standardising gives slightly different last digits from one computer to the
next. These weighted sums move with any real change of a value or of the order of the points, and
not with rounding. Saved bookmarks depend on the formula, so it must never change.
"""

import math
from dataclasses import dataclass

import numpy as np

from workbench.projector.arrays import blocks
from workbench.projector.vectors import Vectors

CHECKS = 6
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Identity:
    name: str
    points: int
    dimensions: int
    checks: tuple[float, ...]

    def matches(self, other: "Identity") -> bool:
        same_size = (self.points, self.dimensions) == (other.points, other.dimensions)
        return same_size and np.allclose(self.checks, other.checks, rtol=0, atol=_TOLERANCE)

    def __str__(self) -> str:
        return f"{self.name} ({self.points:,} points, {self.dimensions:,} dimensions)"


def identity_of(vectors: Vectors) -> Identity:
    points, dimensions = vectors.values.shape
    speeds = np.sqrt([2, 3, 5, 7])
    down = np.cos(np.outer(np.arange(1, points + 1), speeds))
    across = np.sin(np.outer(np.arange(1, dimensions + 1), speeds))
    sums, squares = np.zeros(len(speeds)), 0.0
    for block in blocks(points, dimensions):
        # Measured from the first point, so that a large common offset hides nothing.
        values = vectors.values[block].astype(np.float64) - vectors.values[0]
        sums += ((values @ across) * down[block]).sum(axis=0)
        squares += float(np.vdot(values, values))
    spread, first = squares**0.5 or 1.0, vectors.values[0].astype(np.float64)
    place = first @ across[:, 0] / (np.linalg.norm(first) + spread)
    checks = (*(sums / spread).tolist(), math.log(spread), float(place))
    return Identity(vectors.name, points, dimensions, checks)
