"""How much more than its width each feature gains by chance, where rows are not a plain sample."""

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.solution import Solution


def design_effects(design: Design, qr: DesignQR) -> Floats:
    """One a feature: the product of three factors, each 1 where it does not apply.

    Kish's mean w² for weights; Moulton's 1 + (m - 1) ρ_x ρ_e for groups; and 1 / (1 - f) for a
    feature of which the share f was imputed from the response.
    """
    outcome = design.outcome
    effects = np.full(
        len(design.terms), np.mean(outcome.row_weights**2) if outcome.weights else 1.0
    )
    for place, term in enumerate(design.terms if design.imputations else ()):
        if (filled := design.variable(term.features[0]).filled) is not None:
            effects[place] /= max(1 - filled.mean(), 0.05)
    if outcome.clusters is None or outcome.group_count == design.rows:
        return effects
    sizes = np.bincount(outcome.groups).astype(float)
    sums, squares = np.zeros((len(sizes), len(qr.lengths))), np.zeros(len(qr.lengths))
    for rows in design.slices():
        piece = (design.matrix(rows)[:, 1:] - qr.offsets) / np.where(
            qr.lengths > 0, qr.lengths, np.inf
        )
        np.add.at(sums, outcome.groups[rows], piece)
        squares += np.einsum("ij,ij->j", piece, piece)
    pairs = sizes @ (sizes - 1) / design.rows

    def alike(between: Floats, total: Floats) -> Floats:
        return np.asarray(((between / np.maximum(total, 1e-300) - 1) / pairs).clip(0.0, 1.0))

    within = alike(np.sum(sums**2, axis=0), squares)
    residual = within[-1]
    # Features that vary within groups can hide how alike a group's residuals are.
    inner = np.flatnonzero(np.maximum.reduceat(within[:-1], qr.starts) < 0.5)
    if 0 < qr.widths[inner].sum() < design.rows / 4:
        fit = Solution.of(qr, inner)
        left = sums[:, -1] - sums[:, fit.columns] @ fit.slopes
        residual = alike(left @ left, squares[-1] * fit.unexplained)
    by_column = 1 + pairs * within[:-1] * residual
    return np.asarray(effects * np.add.reduceat(by_column, qr.starts) / qr.widths)
