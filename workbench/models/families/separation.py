"""Finds the rows that a logistic model can predict perfectly, for which no finite slope is best."""

import numpy as np

from workbench.models.arrays import Flags, Floats
from workbench.models.least_squares.qr import triangular

_NOISE = 1e-7
_FEW_ROWS = 10_000


def spans(matrix: Floats) -> tuple[Floats, Floats]:
    """Orthonormal columns for the directions that the rows inform, and for the rest."""
    if not len(matrix):
        return np.zeros((matrix.shape[1], 0)), np.eye(matrix.shape[1])
    _, sizes, directions = np.linalg.svd(triangular(matrix))
    rank = int((sizes > _NOISE * sizes[0]).sum())
    return directions[:rank].T, directions[rank:].T


def separated_rows(matrix: Floats, events: Flags, slopes: Floats) -> Flags:
    """`slopes` are Newton's: only rows that they fit almost perfectly can be separated."""
    from scipy.optimize import linprog

    signs = np.where(events, 1.0, -1.0)
    margins = signs * (matrix @ slopes)
    if (margins > _NOISE).all():
        return np.ones(len(events), dtype=bool)
    separated = np.zeros(len(events), dtype=bool)
    suspects = np.flatnonzero(margins > 6)
    if not len(suspects):
        return separated
    # A separating direction leaves every other row on its boundary. A few usually rule that out.
    others = np.flatnonzero(margins <= 6)
    step = 1 + len(others) // _FEW_ROWS
    free = spans(matrix[others[::step]])[1]
    if free.size and step > 1:
        free = spans(matrix[others])[1]
    pushes = signs[suspects, None] * (matrix[suspects] @ free)
    while pushes.size:
        best = linprog(
            -pushes.sum(axis=0), A_ub=-pushes, b_ub=np.zeros(len(pushes)), bounds=(-1, 1)
        )
        moved = pushes @ best.x > 10 * _NOISE if best.success else np.zeros(len(pushes), dtype=bool)
        if not moved.any():
            break
        separated[suspects[moved]] = True
        suspects, pushes = suspects[~moved], pushes[~moved]
    return separated


def separated_alone(values: Floats, events: Flags, categorical: bool) -> Flags:
    """The rows that one feature predicts perfectly: all but ties at the cut, or mixed levels."""
    yes, no = values[events], values[~events]
    if categorical or yes.min() >= no.max() or no.min() >= yes.max():
        return ~np.isin(values, np.intersect1d(yes, no))
    return np.zeros(len(values), dtype=bool)
