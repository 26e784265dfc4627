"""Intervals and tests from a profile likelihood, by Venzon and Moolgavkar's steps.

They need no symmetry, which an estimate that separation has pushed far out lacks.
"""

import math

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.blas import one_thread
from workbench.models.families.newton import Likelihood, Optimum, as_bowl
from workbench.runtime.caching import ResultCache

_MOST_STEPS, _CLOSE = 200, 1e-10


class Profile:
    """`root` turns the likelihood's parameters into a fit's coefficients."""

    def __init__(self, likelihood: Likelihood, matrix: Floats, best: Optimum, root: float) -> None:
        self._likelihood, self._matrix, self._best, self._root = likelihood, matrix, best, root
        self._curvature = likelihood.derivatives(best.parameters, best.eta, matrix)[1]
        self._cache = ResultCache()

    def size(self, weights: Floats) -> float:
        """The root of the likelihood ratio statistic for this combination being zero."""
        if not (length := np.hypot.reduce(weights)):
            return math.nan
        direction, start = weights / length, self._best.parameters
        key = "size", direction.round(12).tobytes()
        return self._cache.get(key, lambda: math.sqrt(self._held(direction, 0.0, start)[0]), 500)

    def ends(self, weights: Floats, size: float) -> tuple[float, float]:
        """Where that root would reach `size`."""
        if not ((length := float(np.hypot.reduce(weights))) and size > 0):
            return math.nan, math.nan
        direction = weights / length
        low, high = self._cache.get(
            ("ends", direction.round(12).tobytes(), round(size, 9)),
            lambda: [self._end(sign * direction, size) for sign in (-1, 1)],
            500,
        )
        return -low * length * self._root, high * length * self._root

    def _end(self, direction: Floats, size: float) -> float:
        """Newton's method on the root of the rise, which is nearly straight, within a bracket."""
        at = self._best.parameters
        centre = inside = float(direction @ at)
        value = centre + size * math.sqrt(direction @ np.linalg.solve(self._curvature, direction))
        outside = math.inf
        for _ in range(_MOST_STEPS):
            rise, slope, at = self._held(direction, value, at)
            reached = math.sqrt(rise)
            if abs(reached - size) < 1e-7 or outside - inside < 1e-9:
                return value
            inside, outside = (value, outside) if reached < size else (inside, value)
            furthest = min(outside, centre + 3 * (value - centre))
            value += (size - reached) * reached / slope if slope > 0 else math.inf
            if not inside < value < furthest:
                value = (inside + furthest) / 2
        return math.nan

    @one_thread()
    def _held(self, direction: Floats, value: float, start: Floats) -> tuple[float, float, Floats]:
        """With the combination at this value: the least rise in deviance, half its slope, where."""
        likelihood, matrix = self._likelihood, self._matrix
        along = np.linalg.solve(self._curvature, direction)
        at = start + along * (value - direction @ start) / (direction @ along)
        eta = likelihood.predictor(matrix, at)
        deviance, slope = likelihood.deviance(at, eta), math.nan
        free = np.linalg.svd(direction[None])[2][1:].T
        for _ in range(_MOST_STEPS):
            gradient, curvature = likelihood.bending(at, eta, matrix)
            bowl = as_bowl(free.T @ curvature @ free) + 1e-12 * np.eye(len(at) - 1)
            step, slope = (
                free @ np.linalg.solve(bowl, gradient @ free),
                -float(gradient @ direction),
            )
            if not gradient @ step > _CLOSE:
                break
            for share in 0.5 ** np.arange(30):
                moved = likelihood.predictor(matrix, tried := at + share * step)
                if (lower := likelihood.deviance(tried, moved)) < deviance:
                    at, eta, deviance = tried, moved, lower
                    break
            else:
                break
        return max(deviance - self._best.deviance, 0.0), slope, at
