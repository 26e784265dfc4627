"""What a selection cost: the share of each row's nearest neighbours that are still its nearest."""

from dataclasses import dataclass

import numpy as np

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Floats, Points, Progress, blocks, centred, unreported
from workbench.projector.neighbours import Metric, lengths_of, squared_distances
from workbench.projector.vectors import Vectors

# Squared distances closer than this, relative to the points' spread, are a tie.
_TIE = 1e-11


@dataclass(frozen=True, eq=False)
class Survival:
    shares: Floats
    k: int

    @property
    def chance(self) -> float:
        """The mean share if the second set of neighbours were drawn at random."""
        return self.k / (len(self.shares) - 1)

    def moved_most(self, count: int) -> Points:
        return np.argsort(self.shares.round(12), kind="stable")[:count]


def neighbour_survival(
    before: Vectors, after: Vectors, k: int, metric: Metric, progress: Progress = unreported
) -> Survival:
    """Rows tied for the last places share them equally, so the order of the rows cannot matter."""
    count = len(before)
    if count < 3:
        raise WorkbenchError(f"Too few rows: comparing neighbours needs 3, and there are {count}.")
    # With every other row as a neighbour, nothing could be lost.
    k = min(k, count - 2)
    spaces = [_space(vectors, metric) for vectors in (before, after)]
    shares = np.empty(count)
    for block in blocks(count, count):
        progress(block.start / count)
        first, second = (_membership(*space, block, k) for space in spaces)
        shares[block] = np.minimum(first, second).sum(axis=1) / k
    return Survival(shares, k)


def _space(vectors: Vectors, metric: Metric) -> tuple[Floats, Floats]:
    """On unit vectors, Euclidean distance ranks neighbours as cosine distance does."""
    vectors.require_directions(np.arange(len(vectors)), metric)
    values = vectors.values
    values = values / vectors.lengths[:, None] if metric is Metric.COSINE else centred(values)
    return values, lengths_of(values) ** 2


def _membership(values: Floats, squares: Floats, block: slice, k: int) -> Floats:
    """For each row of the block: 1 for a neighbour, 0 for any other row, a fraction for a tie."""
    distances = squared_distances(values, squares, block)
    distances -= np.partition(distances, k - 1, axis=1)[:, k - 1 : k]
    slack = _TIE * (squares[block, None] + squares.mean())
    inside, tied = distances < -slack, np.abs(distances) <= slack
    places_left = (k - inside.sum(axis=1)) / tied.sum(axis=1)
    weights: Floats = inside + tied * places_left[:, None]
    return weights
