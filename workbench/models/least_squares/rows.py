"""The rows of a solution in its orthonormal basis, for the work that the factor cannot do."""

from collections.abc import Iterator

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.design import LARGE_PIECE, Design
from workbench.models.least_squares.solution import Solution

_FULL_LEVERAGE = 1 - 1e-9


def orthonormal_rows(design: Design, solution: Solution) -> Iterator[tuple[Floats, Floats]]:
    """Pieces of Q, each with its unit response. `design` has the solution's terms alone."""
    qr = solution.qr
    for piece in design.pieces():
        yield (
            solution.orthonormal(piece),
            (piece[:, -1] - qr.offsets[-1] * piece[:, 0]) / qr.lengths[-1],
        )


def orthonormal_matrix(design: Design, solution: Solution) -> Floats:
    """All of Q times √n, without weights, so that its columns have unit variance."""
    matrix, root = np.empty((design.rows, 1 + solution.rank), order="F"), np.sqrt(solution.qr.rows)
    change = root * solution.to_orthonormal
    for rows in design.slices(cells=LARGE_PIECE):
        piece = design.encode(design.values(rows), len(matrix[rows]))
        np.matmul(change.T, piece.T, out=matrix[rows].T)
    return matrix


def residual_rows(design: Design, solution: Solution) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Pieces of Q, with each row's unit residual and its leverage h = |q|²."""
    projections = solution.triangle[: solution.rank, -1]
    for basis, response in orthonormal_rows(design, solution):
        leverage = np.einsum("ij,ij->i", basis, basis)
        leverage[leverage > _FULL_LEVERAGE] = 1.0
        yield basis, response - basis[:, 1:] @ projections, leverage
