"""Rubin's rules: one fit from the fits of several imputations."""

from dataclasses import replace

import numpy as np

from workbench.errors import WorkbenchError
from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.models.fit import Fit, lengths
from workbench.models.least_squares.solution import Solution


def pooled(fits: list[Fit], design: Design, solution: Solution) -> Fit:
    """The mean of m estimates, with the covariance W + (1 + 1/m) B, in the basis of `solution`."""
    first, count = fits[0], len(fits)
    if any(not np.array_equal(fit.solution.estimated, solution.estimated) for fit in fits):
        raise WorkbenchError(
            "The imputations cannot be pooled, because a feature is an exact combination of others "
            "in some of them only. Drop it, or use the complete rows."
        )
    result = replace(first, design=design, solution=solution)
    moves = [np.linalg.solve(result.to_own_units, fit.to_own_units) for fit in fits]
    both = list(zip(moves, fits, strict=True))
    estimates = np.array([move @ fit.coefficients for move, fit in both])
    within = np.mean(
        [m @ f.covariance @ m.T * (f.scale / first.scale) ** 2 for m, f in both], axis=0
    )
    deviations = (estimates - estimates.mean(axis=0)) / first.scale
    between = (1 + 1 / count) * deviations.T @ deviations / (count - 1)

    def carried(name: str) -> Floats | None:
        found = [move @ part for move, fit in both if (part := getattr(fit, name)) is not None]
        return np.hstack(found) if found else None

    def degrees(weights: Floats) -> Floats:
        """Barnard and Rubin's (1999)."""
        share = _share(weights, between, within + between).clip(1e-9, 1 - 1e-9)
        complete = np.minimum(first.degrees_of(weights @ moves[0]), 1e12)
        observed = (complete + 1) / (complete + 3) * complete * (1 - share)
        return np.asarray(1 / (share**2 / (count - 1) + 1 / observed))

    return replace(
        result,
        coefficients=estimates.mean(axis=0),
        covariance=within + between,
        between=between,
        degrees=degrees,
        deviance=float(np.mean([fit.deviance for fit in fits])),
        extra={name: float(np.mean([fit.extra[name] for fit in fits])) for name in first.extra},
        unbounded=carried("unbounded"),
        without_error=carried("without_error"),
        separated=max(fit.separated for fit in fits),
    )


def missing_information(fit: Fit, weights: Floats) -> Floats:
    """For each combination, the fraction of its information that the blanks have cost."""
    if fit.between is None:
        return np.zeros(len(weights))
    share = _share(weights, fit.between, fit.covariance)
    return np.asarray(share + (1 - share) * 2 / (fit.degrees_of(weights) + 3))


def _share(weights: Floats, part: Floats, whole: Floats) -> Floats:
    rows = weights / np.maximum(lengths(weights), 1e-300)[:, None]
    top, bottom = (np.einsum("ij,ij->i", rows @ matrix, rows) for matrix in (part, whole))
    return np.asarray(top / np.maximum(bottom, 1e-300))
