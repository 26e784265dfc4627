"""Estimate at once the misfit of every subset that is one addition or exchange away.

The estimates come from inner products, so they lose digits on nearly dependent columns. They
only say which subsets are worth an accurate fit.
"""

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.least_squares.qr import DEPENDENCE
from workbench.models.search.problem import Features, Problem

# Keeps a dependent column's 0 / 0 at 0.
RIDGE = 1e-12


class Neighbours:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._cross = problem.response @ problem.columns
        # Blocks of equal width are solved together: (features, their columns, Gram matrices).
        self._groups = []
        for width in np.unique(problem.widths):
            features = np.flatnonzero(problem.widths == width)
            columns = problem.columns_of(features.tolist()).reshape(-1, width)
            blocks = problem.columns.T[columns]
            grams = blocks @ blocks.transpose(0, 2, 1) + RIDGE * np.eye(width)
            self._groups.append((features, columns, grams))

    def misfits(self, subset: Features, exchange: bool) -> Floats:
        """[i, j]: feature j in place of subset[i]. Without `exchange`, one row: j added."""
        problem = self._problem
        kept = problem.columns_of(subset)
        basis, triangle = np.linalg.qr(problem.columns[:, kept])
        if len(triangle) < len(kept) or (np.abs(triangle.diagonal()) < DEPENDENCE).any():
            kept, _ = problem.factor(subset)
            basis, triangle = np.linalg.qr(problem.columns[:, kept])
        inside, fitted = basis.T @ problem.columns, problem.response @ basis
        if exchange:
            # A feature's rows of the inverse span the directions that leave with it.
            inverse, owners = np.linalg.inv(triangle), problem.owner[kept]
            leaving = [_orthonormal(inverse[owners == feature]) for feature in subset]
            freed = problem.widths[list(subset)]
        else:
            leaving, freed = [np.empty((0, len(kept)))], np.zeros(1, np.intp)
        # membership[i, d] is 1 where direction d leaves with subset[i].
        membership = np.repeat(np.eye(len(leaving)), [len(rows) for rows in leaving], axis=1)
        directions = np.vstack(leaving)
        lost, lost_fit = directions @ inside, directions @ fitted
        cross = self._cross - fitted @ inside + (membership * lost_fit) @ lost

        misfits = np.empty((len(leaving), len(problem.widths)))
        for features, columns, grams in self._groups:
            if columns.shape[1] == 1:
                single = columns[:, 0]
                left = grams[:, 0, 0] - (inside**2).sum(axis=0)[single]
                left = left + (membership @ lost**2)[:, single]
                misfits[:, features] = -(cross[:, single] ** 2) / np.maximum(left, RIDGE)
            else:
                within, regained = inside.T[columns], lost.T[columns]
                left = grams - within @ within.transpose(0, 2, 1)
                parts = [regained[:, :, row > 0] for row in membership]
                left = left + np.array([part @ part.transpose(0, 2, 1) for part in parts])
                slopes = np.linalg.solve(left, cross[:, columns, None])[..., 0]
                misfits[:, features] = -(slopes * cross[:, columns]).sum(axis=2)
        misfits += (1 - fitted @ fitted + membership @ lost_fit**2)[:, None]
        room = problem.max_terms - problem.widths[list(subset)].sum() + freed
        misfits[problem.widths > room[:, None]] = np.inf
        misfits[:, list(subset)] = np.inf
        return misfits


def _orthonormal(rows: Floats) -> Floats:
    """One row, the usual case, needs no factoring."""
    return rows / np.sqrt(rows @ rows.T) if len(rows) == 1 else np.linalg.qr(rows.T).Q.T
