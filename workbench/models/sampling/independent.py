"""Rows that were each drawn on their own."""

from dataclasses import replace

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.design import piece_bytes
from workbench.models.fit import Fit
from workbench.models.least_squares.rows import residual_rows
from workbench.models.sampling.base import ALONE, Meat, Sampling
from workbench.models.sampling.errors import Errors
from workbench.models.sampling.sandwich import least_squares_sandwich
from workbench.models.variables import Variable
from workbench.runtime.memory import room_for


class IndependentRows(Sampling):
    name, unit = "independent", "row"

    @property
    def units(self) -> Indices:
        return np.arange(self.rows)

    @property
    def unit_count(self) -> int:
        return self.rows

    def by_unit(self, rows: Floats) -> Floats:
        return rows

    def spread_parts(self, scores: Floats) -> Floats:
        return scores if self.repeats is None else (scores.T / np.sqrt(self.repeats)).T

    @property
    def independent_count(self) -> int:
        return self.size

    @property
    def needs_sandwich(self) -> bool:
        return self.weights is not None

    def errors(self, of_family: Errors) -> Errors:
        return of_family

    def meat(self, scores: Floats, roots: Floats, back: Floats, df: float, is_exact: bool) -> Meat:
        """Each score over 1 - h, as in HC3. Roots that are not exact give no h."""
        scores = self.spread_parts(scores)
        if not is_exact:
            return Meat(scores, scores[:0], df)
        free = 1 - np.einsum("ij,ij->i", roots, roots) / self.observations
        return Meat(
            scores / np.where(free > ALONE, free, np.inf)[:, None], roots[free <= ALONE], df
        )

    def least_squares_errors(self, fit: Fit) -> Fit:
        """HC3 a few rows at a time: Σ qq' (e / (1 - h))² over the orthonormal design's rows q."""
        if self.repeats is not None:
            return least_squares_sandwich(fit)
        covariance, deciding = np.zeros_like(fit.covariance), []
        with room_for(8 * piece_bytes(self.rows, fit.rank), "Computing HC3 errors"):
            for basis, residuals, leverage in residual_rows(fit.design, fit.solution):
                free = leverage < 1
                scores = basis[free] * (residuals[free] / (1 - leverage[free]))[:, None]
                covariance += scores.T @ scores
                # A row with leverage 1 gives 0/0, but only in the estimates that it moves.
                deciding.append(basis[~free])
        scale = float(fit.solution.qr.lengths[-1])
        return replace(fit, covariance=covariance, scale=scale, without_error=np.vstack(deciding).T)

    def folds(self, count: int, seed: int, kinds: Variable | None) -> list[Indices]:
        order, count = self.shuffled_units(seed), min(count, self.rows)
        if kinds:
            order = order[np.argsort(kinds.values[order], kind="stable")]
        return [np.sort(order[fold::count]) for fold in range(count)]
