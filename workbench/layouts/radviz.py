"""Radviz: each row hangs on springs from one anchor for each feature."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from workbench.errors import WorkbenchError
from workbench.layouts.anchor_order import FLAT, best_anchor_order
from workbench.layouts.inputs import Floats, as_order, as_vector
from workbench.layouts.unit_table import UnitTable
from workbench.models.blas import one_thread


def anchors(count: int) -> Floats:
    """Points evenly spaced on the unit circle, the first at (1, 0), anticlockwise."""
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def scale_to_unit(values: ArrayLike) -> Floats:
    """Each column from 0 at its minimum to 1 at its maximum. A constant column is 0."""
    return UnitTable.of(values).scaled()


def radviz(frame: ArrayLike, rows: ArrayLike | None = None) -> Floats:
    """The n x 2 positions of a table's rows, with anchors in column order.

    A constant column pulls on nothing, and a row at every minimum lies at the centre. `rows`
    picks the row numbers to place; the scaling still comes from the whole table.
    """
    table = UnitTable.of(frame)
    return (table if rows is None else table.take(rows)).positions(anchors(table.width))


def standard_scores(response: ArrayLike, rows: int) -> Floats:
    """The checked response with mean 0 and variance 1, or all zeros if it never varies."""
    outcome = as_vector(response, "The response")
    if len(outcome) != rows:
        raise WorkbenchError(f"The table has {rows} rows, but the response {len(outcome)}.")
    if rows == 0 or outcome.min() == outcome.max():
        return np.zeros(rows)
    scores: Floats = outcome - outcome[0]
    scores -= scores.mean()
    scores /= scores.std()
    return scores


def plane_of(covariance: Floats, cross: Floats) -> tuple[Floats, float]:
    """The gradient and R², from the two coordinates' covariances and those with the scores."""
    spreads, axes = np.linalg.eigh(covariance)
    # With two anchors, or copies of a column, the points lie on a line.
    real = spreads > max(FLAT * spreads[-1], FLAT**2)
    gradient = axes[:, real] @ (cross @ axes[:, real] / spreads[real])
    return gradient, float(gradient @ cross)


@dataclass(frozen=True)
class Plane:
    """The response regressed on the two Radviz coordinates."""

    direction: Floats  # unit vector in which the response rises; (1, 0) where there is no slope
    r2: float
    alignment: Floats  # cosine of each feature's anchor with the gradient; 0 with no slope


@dataclass(frozen=True)
class RadvizMoments:
    """All that a plane needs of the rows. A position is linear in the weights x / sum(x)."""

    covariance: Floats  # of the weights
    with_response: Floats  # of each weight with the response at unit variance

    @classmethod
    def of(cls, values: ArrayLike, response: ArrayLike) -> Self:
        table = UnitTable.of(values)
        return cls.of_scaled(table, standard_scores(response, len(table)))

    @classmethod
    @one_thread()
    def of_scaled(cls, table: UnitTable, scores: Floats) -> Self:
        """`scores` is the response, as `standard_scores` gives it."""
        rows, count = len(table), table.width
        products, cross, sums = np.zeros((count, count)), np.zeros(count), np.zeros(count)
        if not scores.any():
            return cls(products, cross)
        # Sums are taken around a point near the mean, so that no digits cancel at the end.
        origin = None
        for chunk, weights in table.weights():
            origin = weights.mean(axis=0) if origin is None else origin
            weights -= origin
            products += weights.T @ weights
            cross += scores[chunk] @ weights
            sums += weights.sum(axis=0)
        return cls((products - np.outer(sums, sums) / rows) / rows, cross / rows)

    def plane(self, order: ArrayLike | None = None) -> Plane:
        """The plane with feature `order[k]` at anchor k. The default is column order."""
        count = len(self.with_response)
        circle = anchors(count)
        if order is not None:
            circle = circle[np.argsort(as_order(order, count))]
        gradient, r2 = plane_of(circle.T @ self.covariance @ circle, self.with_response @ circle)
        if r2 < FLAT**2:
            return Plane(np.array([1.0, 0.0]), 0.0, np.zeros(count))
        direction = gradient / np.linalg.norm(gradient)
        return Plane(direction, min(r2, 1.0), circle @ direction)

    @one_thread()
    def best_order(self) -> tuple[int, ...]:
        """The order with the highest R²: proven up to 9 features, the best found above."""
        circle = anchors(len(self.with_response))
        return tuple(best_anchor_order(self.covariance, self.with_response, circle).tolist())
