"""Standard errors that assume neither an equal spread nor independent rows."""

from dataclasses import replace
from functools import partial

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.design import piece_bytes
from workbench.models.fit import Fit, lengths
from workbench.models.least_squares.rows import residual_rows
from workbench.runtime.memory import more_room, room_for

# One row or group decides a direction when it leaves the others less than this share of it.
_ALONE = 1e-9
# Past this many groups the correction is too small to matter, and G / (G - 1) stands for it.
MOST_CORRECTED, _MOST_CELLS = 2000, 8_000_000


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


def with_sandwich(
    fit: Fit, scores: Floats, roots: Floats, bread: Floats, is_exact: bool = True
) -> Fit:
    """For groups or sampling weights: bread · Σ uu' · bread, over each group's summed scores u.

    `scores` is rows x parameters, and `roots`'`roots` is about the information, whose inverse is
    `bread`. With M a group's share of that information, u is corrected by (I - M)^(-1/2), which is
    Bell and McCaffrey's CR2. A row on its own is corrected by (1 - h)⁻¹, which is HC3,
    unless the roots only estimate the information (`is_exact`), and so its h would be mostly noise.
    """
    outcome = fit.design.outcome
    sizes, directions = np.linalg.eigh(roots.T @ roots)
    real = sizes > 1e-12 * sizes.max(initial=0.0)
    whiten = directions[:, real] / np.sqrt(sizes[real])
    back = bread @ (directions[:, real] * np.sqrt(sizes[real]))
    roots, sums, count = roots @ whiten, outcome.by_group(scores) @ whiten, outcome.group_count
    deciding, degrees, df = roots[:0], None, float(count - 1)
    if outcome.clusters is None:
        free = 1 - is_exact * np.einsum("ij,ij->i", roots, roots)
        sums, deciding, df = (
            sums / np.where(free > _ALONE, free, np.inf)[:, None],
            roots[free <= _ALONE],
            fit.df,
        )
    elif count > MOST_CORRECTED:
        sums = sums * np.sqrt(count / (count - 1))
    else:
        more_room(40 * count * roots.shape[1] ** 2, "Computing robust errors")
        parts = np.split(
            roots[np.argsort(outcome.groups)], np.cumsum(np.bincount(outcome.groups))[:-1]
        )
        shares, axes = np.linalg.eigh(np.array([part.T @ part for part in parts]))
        is_free = shares < 1 - _ALONE
        stretch = np.where(is_free, 1 - shares, np.inf) ** -0.5
        sums = np.einsum("gij,gj,gkj,gk->gi", axes, stretch, axes, sums, optimize=True)
        deciding = axes.transpose(0, 2, 1)[~is_free]
        degrees = partial(_satterthwaite, back, axes, shares.clip(min=0.0), stretch)
    errors = sums @ back.T
    unknown = back @ deciding.T
    unknown /= np.maximum(np.linalg.norm(unknown, axis=0), 1e-300)
    covariance = errors.T @ errors
    return replace(
        fit, covariance=covariance, df=df, degrees=degrees, without_error=unknown, is_robust=True
    )


def _satterthwaite(
    back: Floats, axes: Floats, shares: Floats, stretch: Floats, weights: Floats
) -> Floats:
    """(tr Ω)² / tr Ω², where Ω is the covariance of the groups' corrected parts of one estimate."""
    found = np.empty(len(weights))
    step = max(_MOST_CELLS // (8 * shares.size + 1), 1)
    for start in range(0, len(weights), step):
        rows = weights[start : start + step]
        parts = (rows / np.maximum(lengths(rows), 1e-300)[:, None] @ back) @ axes * stretch[:, None]
        own = np.einsum("gci,gi->cg", parts**2, shares)
        shared = ((parts * shares[:, None]) @ axes.transpose(0, 2, 1)).transpose(1, 0, 2)
        removed, cross = np.sum(shared**2, axis=2), shared.transpose(0, 2, 1) @ shared
        squares = np.sum(own**2 - 2 * own * removed, axis=1) + np.sum(cross**2, axis=(1, 2))
        found[start : start + step] = np.sum(own - removed, axis=1) ** 2 / np.maximum(
            squares, 1e-300
        )
    return np.asarray(found.clip(1.0, len(shares) - 1))
