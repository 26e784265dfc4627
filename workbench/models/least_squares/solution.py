"""Least squares on the factor, with exact dependence found by rank and named."""

from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Flags, Floats, Indices
from workbench.models.least_squares.qr import DEPENDENCE, DesignQR, triangular
from workbench.runtime.caching import cached_property
from workbench.runtime.memory import room_for

# A term takes part in a dependence when its standardised weight is above rounding noise.
INVOLVED = 1e-6
# Below this share of unexplained variance, the residuals are only rounding error.
EXACT_FIT = 1e-24


def independent_columns(matrix: Floats) -> Indices:
    """The unit-length columns that are not a combination of the ones before them."""
    found: list[int] = []
    pending = np.arange(matrix.shape[1])
    while matrix.size:
        matrix = triangular(matrix)
        small = np.flatnonzero(np.abs(np.diag(matrix)) < DEPENDENCE)
        good = small[0] if len(small) else len(matrix)
        found.extend(pending[:good])
        rest = matrix[good:, good:]
        alive = np.linalg.norm(rest, axis=0) >= DEPENDENCE
        matrix, pending = rest[:, alive], pending[good:][alive]
    return np.array(found, dtype=np.intp)


@dataclass(frozen=True, eq=False)
class Solution:
    """One linear model in standardised units. `columns` leaves out the redundant ones."""

    qr: DesignQR
    features: Indices
    columns: Indices
    redundant: Indices
    # The triangular factor of the terms, with the response as a last column.
    triangle: Floats

    @classmethod
    def of(cls, qr: DesignQR, features: Indices) -> "Solution":
        with room_for(5 * qr.unit[:, 0].nbytes * qr.widths[features].sum(), "The model"):
            return cls._solved(qr, features)

    @classmethod
    def _solved(cls, qr: DesignQR, features: Indices) -> "Solution":
        terms = wanted = qr.columns(features)
        triangle = triangular(qr.unit[:, np.append(terms, -1)])
        if (
            len(triangle) < len(terms)
            or (np.abs(np.diag(triangle)[: len(terms)]) < DEPENDENCE).any()
        ):
            independent = independent_columns(triangle[:, :-1])
            terms = wanted[independent]
            triangle = triangular(triangle[:, np.append(independent, -1)])
            return cls(qr, features, terms, np.delete(wanted, independent), triangle)
        return cls(qr, features, terms, wanted[:0], triangle)

    @property
    def rank(self) -> int:
        return len(self.columns)

    @property
    def residual_df(self) -> int:
        return self.qr.rows - self.rank - 1 - self.qr.absorbed

    @cached_property
    def unexplained(self) -> float:
        """1 - R², taken from the factor so that it keeps its digits when it is tiny."""
        if (outcomes := self.qr.outcomes) is not None:
            fitted = outcomes.T @ self.qr.unit[:, self.columns] @ self.inverse
            return max(1 - float(np.sum(fitted**2)) / outcomes.shape[1], 0.0)
        return min(float(np.sum(self.triangle[self.rank :, -1] ** 2)), 1.0)

    @cached_property
    def joint(self) -> "Solution":
        return self if self.qr.outcomes is None else Solution.of(self.qr.joint, self.features)

    @property
    def r2(self) -> float:
        return 1.0 - self.unexplained if self.rank else 0.0

    @cached_property
    def inverse(self) -> Floats:
        """The inverse triangle: times its transpose, the inverse of the terms' correlations."""
        with room_for(3 * self.triangle.nbytes, "The model"):
            return np.asarray(
                np.linalg.inv(self.triangle[: self.rank, : self.rank]), dtype=np.float64
            )

    @cached_property
    def slopes(self) -> Floats:
        square, target = self.triangle[: self.rank, : self.rank], self.triangle[: self.rank, -1]
        return np.asarray(np.linalg.solve(square, target), dtype=np.float64)

    @cached_property
    def inflation(self) -> Floats:
        """Each term's variance for a unit error variance: its VIF."""
        return np.asarray(np.einsum("ij,ij->i", self.inverse, self.inverse))

    @property
    def sigma(self) -> float:
        return float(np.sqrt(self.unexplained / self.residual_df))

    @cached_property
    def estimated(self) -> Flags:
        """For each column of the features, whether it is not redundant."""
        if not len(self.redundant):
            return np.ones(self.rank, dtype=bool)
        return ~np.isin(self.qr.columns(self.features), self.redundant)

    def orthonormal(self, matrix: Floats) -> Floats:
        """Rows of `Design.encode` in the basis Q = [1/√n, XD⁻¹R⁻¹]: rows x (1 + rank)."""
        change = self.to_orthonormal
        return np.asarray((change.T @ matrix[:, : len(change)].T).T)

    @cached_property
    def to_orthonormal(self) -> Floats:
        qr, change = self.qr, np.zeros((1 + len(self.estimated), 1 + self.rank))
        change[1:][self.estimated, 1:] = slopes = self.inverse / qr.lengths[self.columns, None]
        change[0] = np.append(1 / np.sqrt(qr.rows), -qr.offsets[self.columns] @ slopes)
        return change

    def owners(self, terms: Indices) -> Indices:
        """The feature of each term."""
        return np.searchsorted(self.qr.starts, terms, side="right") - 1

    @cached_property
    def combinations(self) -> Floats:
        """The weights that make each redundant term from the estimated ones: rank x redundant."""
        if not len(self.redundant):
            return np.empty((self.rank, 0))
        stack = triangular(self.qr.unit[:, np.append(self.columns, self.redundant)])[: self.rank]
        return np.asarray(np.linalg.solve(stack[:, : self.rank], stack[:, self.rank :]))

    @cached_property
    def dependences(self) -> dict[int, Indices]:
        """For each redundant term, the terms of which it is an exact combination."""
        return {
            int(term): self.columns[np.abs(column) > INVOLVED]
            for term, column in zip(self.redundant, self.combinations.T, strict=True)
        }

    @cached_property
    def entangled(self) -> Indices:
        """The features that take part in an exact dependence."""
        if not len(self.redundant):
            return self.redundant
        return np.unique(self.owners(np.concatenate([self.redundant, *self.dependences.values()])))
