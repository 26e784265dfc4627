"""The few rows that hold much of what is known about a term."""

import numpy as np

from workbench.models.arrays import Flags, Floats

HANDFUL = 5
# A term rests on some rows when less than this share of its gain is left without them.
# A model to explain with asks for more than one that only has to predict.
LEAST_LEFT, LEAST_LEFT_TO_EXPLAIN = 0.2, 0.5
# Each row of a level of m rows has about 1 / m, so this is passed by a handful and little more.
_HIGH = 0.15


def is_high(leverages: Floats, width: int, rows: int) -> Flags:
    """In a small table every row has much, so it must also be far above the mean, width / rows."""
    return np.asarray(leverages > max(_HIGH, (2 * width + 8) / rows))


def own_basis(columns: Floats) -> Floats:
    """Orthonormal columns with the same span. A row's squares add up to its leverage."""
    sizes, directions = np.linalg.eigh(columns.T @ columns)
    real = sizes > 1e-10 * max(sizes.max(), 1e-10)
    return np.asarray(columns @ (directions[:, real] / np.sqrt(sizes[real])))


def high_leverage(columns: Floats) -> Flags:
    basis = own_basis(columns)
    return is_high(np.einsum("ij,ij->i", basis, basis), basis.shape[1], len(basis))
