"""Standard errors that do not assume an equal spread."""

from dataclasses import replace

import numpy as np

from workbench.memory import room_for
from workbench.models.design import piece_bytes
from workbench.models.fit import Fit
from workbench.models.least_squares.rows import residual_rows


def with_hc3(fit: Fit) -> Fit:
    """The covariance Σ qq' (e / (1 - h))² over the rows q of the orthonormal design."""
    covariance, deciding = np.zeros_like(fit.covariance), []
    with room_for(8 * piece_bytes(fit.design.rows, fit.rank), "Computing HC3 errors"):
        for basis, residuals, leverage in residual_rows(fit.design, fit.solution):
            free = leverage < 1
            scores = basis[free] * (residuals[free] / (1 - leverage[free]))[:, None]
            covariance += scores.T @ scores
            # A row with leverage 1 gives 0/0, but only in the estimates that it moves.
            deciding.append(basis[~free])
    scale = float(fit.solution.qr.lengths[-1])
    return replace(
        fit, covariance=covariance, scale=scale, without_error=np.vstack(deciding).T, is_robust=True
    )
