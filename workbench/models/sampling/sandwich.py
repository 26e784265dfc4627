"""Standard errors that assume neither an equal spread nor independent rows."""

from dataclasses import replace

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.fit import Fit
from workbench.models.least_squares.rows import residual_rows
from workbench.runtime.memory import room_for


def with_sandwich(fit: Fit, scores: Floats, roots: Floats, is_exact: bool = True) -> Fit:
    """bread · meat · bread, where the bread is the fit's covariance and the meat the sampling's.

    `scores` is rows x parameters. `roots`'`roots` is the information, or unless `is_exact` only has
    its pattern over the rows.
    """
    flat = roots.reshape(-1, roots.shape[-1])
    sizes, directions = np.linalg.eigh(flat.T @ flat)
    real = sizes > 1e-12 * sizes.max(initial=0.0)
    whiten = directions[:, real] / np.sqrt(sizes[real])
    back = fit.covariance @ (directions[:, real] * np.sqrt(sizes[real]))
    meat = fit.outcome.sampling.meat(scores @ whiten, roots @ whiten, back, fit.df, is_exact)
    errors, unknown = meat.sums @ back.T, back @ meat.deciding.T
    # A direction with no finite estimate has no variance, and leaves only rounding error here.
    reach = np.linalg.norm(unknown, axis=0)
    unknown = (unknown / reach.clip(min=1e-300))[:, reach > 1e-5 * np.abs(back).max(initial=0.0)]
    return replace(
        fit, covariance=errors.T @ errors, df=meat.df, degrees=meat.degrees, without_error=unknown
    )


def least_squares_sandwich(fit: Fit) -> Fit:
    with room_for(48 * fit.design.rows * (fit.rank + 2), "Computing robust errors"):
        pieces = list(residual_rows(fit.design, fit.solution))
        basis, residuals = np.vstack([p[0] for p in pieces]), np.concatenate([p[1] for p in pieces])
        fit = replace(fit, scale=float(fit.solution.qr.lengths[-1]))
        return with_sandwich(fit, basis * residuals[:, None], basis)
