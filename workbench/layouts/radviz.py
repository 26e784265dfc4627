"""Radviz: each row hangs on springs from one anchor for each feature."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from workbench.errors import WorkbenchError
from workbench.layouts.anchor_order import FLAT, best_anchor_order
from workbench.layouts.inputs import Floats, as_floats, as_order, as_vector
from workbench.models.blas import one_thread

CACHED_NUMBERS = 65_536


def anchors(count: int) -> Floats:
    """Points evenly spaced on the unit circle, the first at (1, 0), anticlockwise."""
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def scale_to_unit(values: ArrayLike) -> Floats:
    """Each column from 0 at its minimum to 1 at its maximum. A constant column is 0."""
    table, low, span = _with_range(values)
    return (table - low) / span


def radviz(frame: ArrayLike, rows: ArrayLike | None = None) -> Floats:
    """The n x 2 positions of a table's rows, with anchors in column order.

    A constant column pulls on nothing, and a row at every minimum lies at the centre. `rows`
    picks the row numbers to place; the scaling still comes from the whole table.
    """
    table, low, span = _with_range(frame)
    circle = anchors(table.shape[1])
    chosen = table if rows is None else _pick(table, rows)
    points = np.empty((len(chosen), 2))
    for chunk, weights in _weights(chosen, low, span):
        points[chunk] = weights @ circle
    return points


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
    @one_thread()
    def of(cls, values: ArrayLike, response: ArrayLike) -> Self:
        table, low, span = _with_range(values)
        outcome = as_vector(response, "The response")
        rows, count = table.shape
        if len(outcome) != rows:
            raise WorkbenchError(f"The table has {rows} rows, but the response {len(outcome)}.")
        products, cross, sums = np.zeros((count, count)), np.zeros(count), np.zeros(count)
        if rows == 0 or outcome.min() == outcome.max():
            return cls(products, cross)
        outcome = outcome - outcome[0]
        outcome = (outcome - outcome.mean()) / outcome.std()
        # Sums are taken around a point near the mean, so that no digits cancel at the end.
        origin = None
        for chunk, weights in _weights(table, low, span):
            origin = weights.mean(axis=0) if origin is None else origin
            weights -= origin
            products += weights.T @ weights
            cross += outcome[chunk] @ weights
            sums += weights.sum(axis=0)
        return cls((products - np.outer(sums, sums) / rows) / rows, cross / rows)

    def plane(self, order: ArrayLike | None = None) -> Plane:
        """The plane with feature `order[k]` at anchor k. The default is column order."""
        count = len(self.with_response)
        circle = anchors(count)
        if order is not None:
            circle = circle[np.argsort(as_order(order, count))]
        cross = self.with_response @ circle
        spreads, axes = np.linalg.eigh(circle.T @ self.covariance @ circle)
        # With two anchors, or copies of a column, the points lie on a line.
        real = spreads > max(FLAT * spreads[-1], FLAT**2)
        gradient = axes[:, real] @ (cross @ axes[:, real] / spreads[real])
        r2 = float(gradient @ cross)
        if r2 < FLAT**2:
            return Plane(np.array([1.0, 0.0]), 0.0, np.zeros(count))
        direction = gradient / np.linalg.norm(gradient)
        return Plane(direction, min(r2, 1.0), circle @ direction)

    @one_thread()
    def best_order(self) -> tuple[int, ...]:
        """The order with the highest R²: proven up to 9 features, the best found above."""
        circle = anchors(len(self.with_response))
        return tuple(best_anchor_order(self.covariance, self.with_response, circle).tolist())


def _pick(table: Floats, rows: ArrayLike) -> Floats:
    numbers = np.asarray(rows)
    if numbers.size == 0:
        return table[:0]
    whole = numbers.ndim == 1 and numbers.dtype.kind in "iu"
    if not whole or numbers.min() < 0 or numbers.max() >= len(table):
        raise WorkbenchError(f"The rows must be a list of numbers from 0 to {len(table) - 1}.")
    picked: Floats = table[numbers]
    return picked


def _chunks(table: Floats) -> Iterator[tuple[slice, Floats]]:
    """Column-major copies that fit the cache: numpy is slow along rows of a few numbers."""
    step = max(256, CACHED_NUMBERS // max(table.shape[1], 1))
    for start in range(0, len(table), step):
        chunk = slice(start, start + step)
        yield chunk, np.array(table[chunk], dtype=np.float64, order="F")


def _weights(table: Floats, low: Floats, span: Floats) -> Iterator[tuple[slice, Floats]]:
    for chunk, scaled in _chunks(table):
        scaled -= low
        scaled /= span
        totals = scaled.sum(axis=1, keepdims=True)
        scaled /= np.where(totals > 0, totals, 1)
        yield chunk, scaled


def _with_range(values: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """The checked table, each column's minimum, and its span (1 for a constant column)."""
    for name, dtype in getattr(getattr(values, "dtypes", None), "items", tuple)():
        if dtype.kind not in "biuf":
            raise WorkbenchError(f'Radviz needs numbers, but "{name}" is {dtype}. Leave it out.')
    if hasattr(values, "to_numpy") and hasattr(values, "columns"):
        table = values.to_numpy(dtype=np.float64, na_value=np.nan)
    else:
        table = as_floats(values, "The table")
    if table.shape == (0,):
        table = table.reshape(0, 0)
    if table.ndim != 2:
        raise WorkbenchError("Radviz needs a table: rows, with one column for each feature.")
    if len(table) == 0:
        return table, np.zeros(table.shape[1]), np.ones(table.shape[1])
    extremes = np.vstack([(part.min(axis=0), part.max(axis=0)) for _, part in _chunks(table)])
    low, high = extremes.min(axis=0), extremes.max(axis=0)
    for column in np.flatnonzero(~(np.isfinite(low) & np.isfinite(high))):
        name = f'"{values.columns[column]}"' if hasattr(values, "columns") else column + 1
        raise WorkbenchError(
            f"Column {name} has missing or infinite values. Fill them or remove those rows."
        )
    return table, low, np.where(high > low, high - low, 1)
