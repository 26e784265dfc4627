"""What a selection cost: the share of each row's nearest neighbours that are still its nearest."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Floats, Points, Progress, blocks, centred, unreported
from workbench.projector.neighbours import Metric, lengths_of, squared_distances
from workbench.projector.vectors import Vectors

# Squared distances closer than this, relative to the points' spread, are a tie.
_TIE = 1e-11


@dataclass(frozen=True, eq=False)
class KeptNeighbours:
    shares: Floats
    # The median rank, in the second space, of the row's neighbours in the first.
    ranks: Points
    k: int

    @property
    def chance(self) -> float:
        """The mean share if the second set of neighbours were drawn at random."""
        return self.k / (len(self.shares) - 1)

    def moved_most(self, count: int) -> Points:
        return np.lexsort((-self.ranks, self.shares.round(12)))[:count]


def count_kept_neighbours(
    before: Vectors, after: Vectors, k: int, metric: Metric, progress: Progress = unreported
) -> KeptNeighbours:
    """Rows tied for the last places share them equally, so the order of the rows cannot matter."""
    count = len(before)
    if count < 3:
        raise WorkbenchError(f"Too few rows: comparing neighbours needs 3, and there are {count}.")
    # With every other row as a neighbour, nothing could be lost.
    k = min(k, count - 2)
    spaces = [_space(vectors, metric) for vectors in (before, after)]
    shares, ranks = np.empty(count), np.empty(count, np.intp)
    for block in blocks(count, count):
        progress(block.start / count)
        first, second = (_measured(*space, block) for space in spaces)
        neighbours = _membership(*first, k)
        shares[block] = np.minimum(neighbours, _membership(*second, k)).sum(axis=1) / k
        ranks[block] = _median_rank(*second, neighbours)
    return KeptNeighbours(shares, ranks, k)


def _space(vectors: Vectors, metric: Metric) -> tuple[Floats, Floats]:
    """On unit vectors, Euclidean distance ranks neighbours as cosine distance does."""
    vectors.require_directions(np.arange(len(vectors)), metric)
    values = vectors.values
    values = values / vectors.lengths[:, None] if metric is Metric.COSINE else centred(values)
    return values, lengths_of(values) ** 2


def _measured(values: Floats, squares: Floats, block: slice) -> tuple[Floats, Floats]:
    """Squared distances from the rows of the block, and how close two must be to tie."""
    return squared_distances(values, squares, block), _TIE * (squares[block, None] + squares.mean())


def _median_rank(distances: Floats, slack: Floats, neighbours: Floats) -> Points:
    rows, others = np.nonzero(neighbours)
    middle = pd.Series(distances[rows, others]).groupby(rows).quantile(0.5, interpolation="lower")
    ranks: Points = 1 + (distances < middle.to_numpy()[:, None] - slack).sum(axis=1)
    return ranks


def _membership(distances: Floats, slack: Floats, k: int) -> Floats:
    """For each row of the block: 1 for a neighbour, 0 for any other row, a fraction for a tie."""
    last = np.partition(distances, k - 1, axis=1)[:, k - 1 : k]
    inside = distances < last - slack
    tied = (distances <= last + slack) & ~inside
    places_left = (k - inside.sum(axis=1)) / tied.sum(axis=1)
    weights: Floats = inside + tied * places_left[:, None]
    return weights
