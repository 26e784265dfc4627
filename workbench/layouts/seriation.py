"""The order of the gapped matrix, its score and its gaps."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workbench.errors import WorkbenchError
from workbench.layouts import arrangement, wide_arrangement
from workbench.layouts.inputs import Floats, Integers, as_floats, as_pair_matrix
from workbench.models.blas import one_thread

MOST_PROVEN = 16
MOST_RESTARTED = 150
# Gaps are over 95% of a cell below a strength of 0.3, and under 5% above 0.7.
GAP_STEEPNESS = 14.72


@dataclass(frozen=True)
class Seriation:
    """`order[k]` is the feature in place k. `proven` says that no order has a higher `score`."""

    order: tuple[int, ...]
    score: float
    proven: bool


@one_thread()
def seriate(strength: ArrayLike, like: ArrayLike | None = None) -> Seriation:
    """Order features so that strongly related ones lie together.

    `strength` is a symmetric p x p matrix such as |r|; its diagonal plays no part. An order and
    its reverse score the same. The more strongly connected end comes first, unless `like` gives
    each feature's earlier position (NaN for a newcomer): then the closer direction is taken.
    """
    matrix = as_pair_matrix(strength, "The strength matrix")
    count = len(matrix)
    degrees = matrix.sum(axis=1, dtype=np.float64) - matrix.diagonal()
    # Searching from an order that the values alone decide makes the input order irrelevant.
    by_degree = np.argsort(-degrees.round(9), kind="stable")
    if count <= 2:
        order = by_degree
    elif count <= MOST_RESTARTED:
        weights = matrix[np.ix_(by_degree, by_degree)].astype(np.float64)
        np.fill_diagonal(weights, 0)
        search = arrangement.proven_order if count <= MOST_PROVEN else arrangement.restarted_order
        order = by_degree[search(weights)]
    else:
        order = wide_arrangement.swept_order(matrix, degrees, by_degree)
    order = _rising(order, np.argsort(by_degree).astype(np.float64))
    if like is not None:
        order = _rising(order, _earlier_positions(like, count))
    return Seriation(tuple(order.tolist()), _score(matrix, order), count <= MOST_PROVEN)


def gapped_positions(ordered_strength: ArrayLike) -> Floats:
    """Where each cell starts, in cell units, for a matrix that is already in its order."""
    matrix = as_pair_matrix(ordered_strength, "The strength matrix")
    neighbours = np.minimum(matrix.diagonal(1), 1).astype(np.float64)
    gaps = 1 / (1 + np.exp(GAP_STEEPNESS * (neighbours - 0.5)))
    return np.concatenate([[0.0], np.cumsum(1 + gaps)])[: len(matrix)]


def _earlier_positions(like: ArrayLike, count: int) -> Floats:
    positions = as_floats(like, "The earlier positions")
    if positions.shape != (count,):
        raise WorkbenchError(f"Give one earlier position for each of the {count} features.")
    return positions


def _rising(order: Integers, rank: Floats) -> Integers:
    """The order or its reverse, whichever `rank` rises along."""
    ranks = rank[order]
    places = np.flatnonzero(np.isfinite(ranks))
    if len(places) > 1 and (places - places.mean()) @ ranks[places] < 0:
        return order[::-1]
    return order


def _score(matrix: Floats, order: Integers) -> float:
    """The weighted gradient of 1 - strength. Its weights sum to zero, so the 1 drops out."""
    count = len(order)
    places = np.argsort(order).astype(np.float64)
    total = -(count + 1) * float(matrix.trace(dtype=np.float64))
    for start in range(0, count, 16):
        rows = slice(start, start + 16)
        weights = count + 1 - 3 * np.abs(places[rows, None] - places)
        total += float(np.einsum("ij,ij->", matrix[rows], weights))
    return total / 2 if count > 2 else 0.0
