"""Estimate at once the misfit of every subset that is one addition or exchange away.

The estimates come from inner products, so they lose digits on nearly dependent columns. They
only say which subsets are worth an accurate fit.
"""

from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.products import safe_root
from workbench.models.search.problem import Features, Problem

# Keeps a dependent column's 0 / 0 at 0.
RIDGE = 1e-12


@dataclass(frozen=True, eq=False)
class _Blocks:
    """Features of about one width, which are solved together. Columns of zeros fill the gaps."""

    features: Indices
    # features x width. One past the last column stands for the zeros.
    columns: Indices
    grams: Floats

    @classmethod
    def of(cls, problem: Problem, features: Indices) -> "_Blocks":
        steps = np.arange(problem.widths[features].max())
        is_real = steps < problem.widths[features, None]
        columns = np.where(is_real, problem.starts[features, None] + steps, -1)
        blocks = problem.columns.T[columns] * is_real[:, :, None]
        return cls(features, columns, blocks @ blocks.mT + RIDGE * np.eye(len(steps)))


class Neighbours:
    def __init__(self, problem: Problem) -> None:
        self._problem, widths = problem, problem.widths
        self._own = np.einsum("ij,ij->j", problem.columns, problem.columns)[problem.starts] + RIDGE
        sizes = np.searchsorted(3 ** np.arange(12), widths)
        self._blocks = [
            _Blocks.of(problem, np.flatnonzero(sizes == size))
            for size in np.unique(sizes[widths > 1])
        ]

    def misfits(self, subset: Features, exchange: bool) -> Floats:
        """[i, j]: feature j in place of subset[i]. Without `exchange`, one row: j added."""
        problem, members = self._problem, list(subset)
        kept, inverse, inside, fitted = self._projected(subset)
        cross = problem.cross - fitted @ inside
        # A feature's rows of the inverse span the directions that leave with it.
        counts = np.bincount(problem.owner[kept], minlength=len(problem.widths))[members]
        counts = counts if exchange else np.zeros(1, np.intp)
        directions = _orthonormal(inverse, counts) if exchange else inverse[:0]
        lost, lost_fit = directions @ inside, directions @ fitted
        # membership[i, d] is 1 where direction d leaves with subset[i].
        membership = np.repeat(np.eye(len(counts)), counts, axis=1)

        firsts = problem.starts if len(problem.starts) < len(cross) else slice(None)
        regained = lost[:, firsts]
        left = self._own - np.einsum("ij,ij->j", inside, inside)[firsts] + membership @ regained**2
        pulls = cross[firsts] + (membership * lost_fit) @ regained
        gains = pulls**2 / np.maximum(left, RIDGE)
        if self._blocks:
            # A row for each column, and a last one of zeros.
            parts = np.zeros((len(cross) + 1, len(inside) + len(lost) + 1))
            np.concatenate([inside, lost, cross[None]], out=parts[:-1].T)
            for blocks in self._blocks:
                gains[:, blocks.features] = _of_blocks(blocks, parts, len(inside), lost_fit, counts)
        misfits = (1 - fitted @ fitted + membership @ lost_fit**2)[:, None] - gains
        room = problem.max_terms - problem.widths[members].sum()
        if room < problem.widest:
            freed = problem.widths[members] if exchange else counts
            misfits[problem.widths > room + freed[:, None]] = np.inf
        misfits[:, members] = np.inf
        return np.asarray(misfits)

    def pulls(self, subset: Features) -> Floats:
        """Each column's product with what the subset leaves of the response."""
        _, _, inside, fitted = self._projected(subset)
        return np.asarray(self._problem.cross - fitted @ inside)

    def _projected(self, subset: Features) -> tuple[Indices, Floats, Floats, Floats]:
        """The independent columns and their R⁻¹; all columns, and the response, in their Q."""
        problem = self._problem
        kept = problem.columns_of(subset)
        if (root := safe_root(problem.products.among(kept))) is not None:
            back = np.asarray(np.linalg.inv(root), float)
            return kept, back.T, back @ problem.products.with_all(kept), back @ problem.cross[kept]
        kept, _ = problem.factor(subset)
        basis, triangle = np.linalg.qr(problem.columns[:, kept])
        return kept, np.linalg.inv(triangle), basis.T @ problem.columns, problem.response @ basis


def _of_blocks(
    blocks: _Blocks, parts: Floats, rank: int, lost_fit: Floats, counts: Indices
) -> Floats:
    """What each block takes off the misfit once each member has left: members x blocks."""
    within, lost = parts[blocks.columns, :rank], parts[blocks.columns, rank:-1]
    left, pulls = blocks.grams - within @ within.mT, parts[blocks.columns, -1:]
    starts, single = np.cumsum(counts) - counts, counts == 1
    gains = np.empty((len(counts), len(left)))
    if single.any():
        # Sherman and Morrison's formula serves all members of one column with one inverse.
        sides = np.concatenate([lost[:, :, starts[single]], pulls], axis=2)
        moved, fits = sides.mT @ (np.linalg.inv(left) @ sides), lost_fit[starts[single]]
        spreads = moved.diagonal(axis1=1, axis2=2)
        costs = (fits - moved[:, -1, :-1]) ** 2 / (1 + spreads[:, :-1])
        gains[single] = (spreads[:, -1:] + fits**2 - costs).T
    if not single.all():
        spans = map(slice, starts[~single].tolist(), (starts + counts)[~single].tolist())
        pairs = [(lost[:, :, span], lost_fit[span, None]) for span in spans]
        grams = np.array([left + own @ own.mT for own, _ in pairs])
        raised = np.array([pulls + own @ fit for own, fit in pairs])
        gains[~single] = (raised.mT @ np.linalg.solve(grams, raised))[..., 0, 0]
    return gains


def _orthonormal(rows: Floats, counts: Indices) -> Floats:
    """Within each run of `counts` rows. One row, the usual case, needs no factoring."""
    rows, start = rows / np.sqrt(np.vecdot(rows, rows))[:, None], 0
    for count in counts.tolist():
        if count > 1:
            rows[start : start + count] = np.linalg.qr(rows[start : start + count].T).Q.T
        start += count
    return np.asarray(rows)
