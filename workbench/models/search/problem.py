"""The checked input of a subset search, and the accurate fit of any one subset."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from workbench.errors import WorkbenchError
from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.products import Products
from workbench.models.least_squares.qr import DEPENDENCE, DesignQR, triangular
from workbench.runtime.caching import cached_property

Features = tuple[int, ...]


@dataclass(frozen=True)
class Problem:
    """Columns and response have unit length, so a subset's misfit (its RSS) is 1 - R²."""

    columns: Floats  # side by side in feature order
    response: Floats
    widths: Indices
    starts: Indices  # each feature's first column
    max_terms: int
    # Those of `columns`, where something else has them already.
    known: Products | None = None

    @classmethod
    def on_factor(cls, qr: DesignQR) -> Self:
        """Columns that repeat their own block are left out of `widths`, and hold zeros."""
        _require_variation(qr.response)
        return cls(qr.basis, qr.response, qr.ranks.clip(min=1), qr.starts, qr.rows - 2, qr.products)

    @classmethod
    def of(
        cls,
        columns: ArrayLike,
        response: ArrayLike,
        blocks: Iterable[Sequence[int] | Indices],
        max_terms: int | None,
    ) -> Self:
        matrix, outcome = np.asarray(columns, np.float64), np.asarray(response, np.float64)
        if matrix.ndim != 2 or outcome.shape != (len(matrix),):
            raise WorkbenchError("The columns and the response need the same number of rows.")
        if not (np.isfinite(matrix).all() and np.isfinite(outcome).all()):
            raise WorkbenchError("Best subsets need rows with no missing or infinite values.")
        _require_variation(outcome)
        given = [list(block) for block in blocks]
        used = np.array([column for block in given for column in block], dtype=np.intp)
        if not all(given) or ((used < 0) | (used >= matrix.shape[1])).any():
            raise WorkbenchError("Each feature needs one or more of the given columns.")
        # Row-major, like the products that are formed from it.
        matrix = matrix.take(used, axis=1)
        lengths = np.sqrt(np.einsum("ij,ij->j", matrix, matrix))
        matrix /= np.where(lengths > 0, lengths, 1)
        outcome = outcome / np.linalg.norm(outcome)
        if len(matrix) > 2 * (len(used) + 1):
            factor = triangular(np.column_stack([matrix, outcome]))
            matrix, outcome = factor[:, :-1].copy(), factor[:, -1].copy()
        widths = np.array([len(block) for block in given], dtype=np.intp)
        most = len(used) if max_terms is None else max_terms
        return cls(matrix, outcome, widths, np.cumsum(widths) - widths, most)

    @cached_property
    def owner(self) -> Indices:
        """Each column's feature."""
        return np.searchsorted(self.starts, np.arange(self.columns.shape[1]), side="right") - 1

    @cached_property
    def widest(self) -> int:
        return int(self.widths.max(initial=0))

    @cached_property
    def products(self) -> Products:
        return self.known or Products(self.columns)

    @cached_property
    def cross(self) -> Floats:
        return np.asarray(self.response @ self.columns)

    @cached_property
    def _spans(self) -> tuple[list[int], list[int]]:
        return self.starts.tolist(), (self.starts + self.widths).tolist()

    def on_own_span(self) -> Self:
        """The same problem with one row for each unit of rank, and a last for the residual.

        Otherwise rounding gives dependent columns a direction of their own, and among millions
        of subsets one would be found that uses it.
        """
        kept, _ = self.factor(tuple(range(len(self.widths))))
        basis = np.linalg.qr(self.columns[:, kept]).Q
        fitted = self.response @ basis
        return replace(
            self,
            columns=np.vstack([basis.T @ self.columns, np.zeros(len(self.owner))]),
            response=np.append(fitted, np.linalg.norm(self.response - basis @ fitted)),
            known=None,
        )

    def columns_of(self, features: Iterable[int]) -> Indices:
        starts, ends = self._spans
        return np.array([c for f in features for c in range(starts[f], ends[f])], dtype=np.intp)

    def factor(self, features: Features) -> tuple[Indices, Floats]:
        """The subset's independent columns, and the QR triangle of those and the response."""
        kept = self.columns_of(features)
        triangle = np.column_stack([self.columns[:, kept], self.response])
        while True:
            triangle = triangular(triangle)
            # Only the first small pivot can be trusted: later ones follow an arbitrary direction.
            small = np.flatnonzero(np.abs(triangle.diagonal()[: len(kept)]) < DEPENDENCE)
            if len(small):
                kept, triangle = np.delete(kept, small[0]), np.delete(triangle, small[0], axis=1)
            else:
                kept = kept[: len(triangle)]
                return kept, np.column_stack([triangle[:, : len(kept)], triangle[:, -1]])

    def misfit(self, features: Features) -> float:
        kept, triangle = self.factor(features)
        return float((triangle[len(kept) :, -1] ** 2).sum())


def _require_variation(response: Floats) -> None:
    if not response.any():
        raise WorkbenchError("The response is constant, so there is nothing to explain.")
