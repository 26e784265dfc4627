"""Take or drop the leading columns of many QR triangles at once, stacked along the last axis."""

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.least_squares.qr import DEPENDENCE


def take_columns(triangles: Floats, width: int) -> Floats:
    """Project out the leading columns. One that depends on those before it explains nothing."""
    for _ in range(width):
        dependent = np.abs(triangles[0, 0]) < DEPENDENCE
        rest = triangles[1:, 1:]
        if dependent.any():
            rest = rest.copy()
            rest[:, :, dependent] = drop_columns(triangles.compress(dependent, axis=2), 1)
        triangles = rest
    return triangles


def best_single_misfit(triangles: Floats) -> Floats:
    """The least misfit after taking any one column. Dependence can only make it too low."""
    lengths = np.einsum("ijn,ijn->jn", triangles, triangles)
    cross = np.einsum("ijn,in->jn", triangles[:-1, :-1], triangles[:-1, -1])
    misfits: Floats = lengths[-1] - (cross**2 / (lengths[:-1] + 1e-200)).max(axis=0)
    return misfits


def drop_columns(triangles: Floats, width: int) -> Floats:
    """Remove the leading columns. Householder reflections clear the band that this leaves."""
    banded = triangles[:, width:].copy()
    size = banded.shape[1]
    for column in range(size):
        band = slice(column, column + width + 1)
        mirror = banded[band, column]
        pivot = np.copysign(np.sqrt(np.einsum("in,in->n", mirror, mirror)), mirror[0])
        if column < size - 1:
            mirror[0] += pivot
            rest = banded[band, column + 1 :]
            along = np.einsum("in,ijn->jn", mirror, rest)
            # The tiny term makes a column of zeros reflect nothing.
            along /= pivot * mirror[0] + 1e-200
            rest -= mirror[:, None] * along
        np.negative(pivot, out=mirror[0])
        mirror[1:] = 0
    return banded[:size]
