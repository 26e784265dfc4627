"""Exact nearest neighbours in the original space."""

from enum import StrEnum

import numpy as np

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Floats, Points, blocks


class Metric(StrEnum):
    COSINE = "cosine"
    EUCLIDEAN = "euclidean"

    @classmethod
    def named(cls, name: str) -> "Metric":
        if name not in tuple(cls):
            raise WorkbenchError(f"The distance must be 'cosine' or 'euclidean', not '{name}'.")
        return cls(name)

    @property
    def label(self) -> str:
        return "Euclidean" if self is Metric.EUCLIDEAN else "cosine"


def lengths_of(values: Floats) -> Floats:
    lengths: Floats = np.sqrt(np.einsum("ij,ij->i", values, values, dtype=np.float64))
    return lengths


def squared_distances(values: Floats, squares: Floats, block: slice) -> Floats:
    """From each point of the block to every point, given centred values and squared lengths.

    A point's distance to itself is infinite, so that it is never its own neighbour.
    """
    apart: Floats = (-2 * values[block]) @ values.T
    apart += squares
    apart += squares[block, None]
    apart[np.arange(len(apart)), np.arange(block.start, block.stop)] = np.inf
    return apart


def nearest(
    values: Floats, lengths: Floats, point: int, k: int, metric: Metric
) -> tuple[Points, Floats]:
    """The k nearest other points and their distances. Ties go to the earlier point."""
    candidates = _candidates(values, lengths, point, k, metric)
    distances = np.empty(len(candidates))
    for block in blocks(len(candidates), values.shape[1]):
        distances[block] = _distances(values, lengths, point, candidates[block], metric)
    order = np.argsort(distances, kind="stable")[:k]
    return candidates[order], distances[order]


def _candidates(values: Floats, lengths: Floats, point: int, k: int, metric: Metric) -> Points:
    """One matrix product is fast but loses digits, so keep all that its rounding leaves open."""
    rounding = 2 * (values.shape[1] + 4) * float(np.finfo(values.dtype).eps)
    products = values @ values[point]
    if metric is Metric.COSINE:
        scores = np.full(len(values), np.inf)
        np.divide(-products, lengths, out=scores, where=lengths > 0)
        slack = rounding * lengths[point]
    else:
        products *= 2
        scores = lengths**2
        scores -= products
        slack = rounding * (lengths.max() + lengths[point]) ** 2
    scores[point] = np.inf
    last = min(k, len(values)) - 1
    # The k-th best of a few thousand is a bound that spares sorting through them all.
    some = scores[:: max(len(scores) // (200 * k), 1)]
    near = np.flatnonzero(scores <= np.partition(some, last)[last] + slack)
    scores = scores[near]
    return near.compress((scores <= np.partition(scores, last)[last] + slack) & (scores < np.inf))


def _distances(
    values: Floats, lengths: Floats, point: int, others: Points, metric: Metric
) -> Floats:
    if metric is Metric.EUCLIDEAN:
        return lengths_of(values[others].astype(np.float64) - values[point])
    # Half the squared chord equals 1 − cos, and keeps its digits near zero.
    return (
        lengths_of(values[others] / lengths[others, None] - values[point] / lengths[point]) ** 2 / 2
    )
