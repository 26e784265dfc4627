"""The Picasso grid: important features near the centre, interacting ones near each other."""

import numpy as np
from numpy.typing import ArrayLike

from workbench.errors import WorkbenchError
from workbench.layouts.grid_loss import CENTRE_WEIGHT, SEQUENCE_WEIGHT, GridLoss
from workbench.layouts.inputs import Integers, as_cells
from workbench.layouts.window_search import search_windows
from workbench.models.blas import one_thread


@one_thread()
def place_on_grid(importance: ArrayLike, interaction: ArrayLike) -> Integers:
    """Give each feature its own cell; the most important gets (0, 0). Cells are in input order.

    `interaction` is a symmetric, non-negative p x p matrix such as r²; its diagonal plays no
    part. Equal importances rank in input order. A negative one ranks as given and weighs nothing.
    """
    loss = GridLoss.of(importance, interaction)
    return search_windows(loss, _greedy_cells(loss))


def place_greedily(importance: ArrayLike, interaction: ArrayLike) -> Integers:
    """The first stage of `place_on_grid` alone."""
    return _greedy_cells(GridLoss.of(importance, interaction))


def grid_loss(importance: ArrayLike, interaction: ArrayLike, cells: ArrayLike) -> float:
    """The quantity that `place_on_grid` lowers."""
    loss = GridLoss.of(importance, interaction)
    points = as_cells(cells).astype(np.float64)
    if len(points) != len(loss.ranking):
        raise WorkbenchError(f"Give one cell for each of the {len(loss.ranking)} features.")
    return float((points * loss.times(np.arange(len(points)), points)).sum())


def _greedy_cells(loss: GridLoss) -> Integers:
    """A feature's own terms are a bowl around a weighted centroid: take the nearest free cell."""
    # Rows of x, y and 1 for placed features, so that one product gives the centroid's sums.
    placed = np.zeros((3, len(loss.ranking)))
    free = _FreeCells(len(loss.ranking))
    x = y = 0
    for feature in loss.ranking.tolist():
        pull_x, pull_y, weight = (placed @ loss.interaction[feature]).tolist()
        weight += CENTRE_WEIGHT + SEQUENCE_WEIGHT
        x, y = free.take_nearest(
            (pull_x + SEQUENCE_WEIGHT * x) / weight, (pull_y + SEQUENCE_WEIGHT * y) / weight
        )
        placed[:, feature] = x, y, 1
    return placed[:2].T.astype(np.intp, order="C")


class _FreeCells:
    """The nearest free cell to a point is the one under it, or else touches a taken cell."""

    def __init__(self, count: int) -> None:
        self._taken: set[complex] = set()
        self._border = np.empty(4 * count, dtype=np.complex128)
        self._border_index: dict[complex, int] = {}

    def take_nearest(self, x: float, y: float) -> tuple[int, int]:
        cell = complex(round(x), round(y))
        if cell in self._taken:
            border = self._border[: len(self._border_index)]
            # Rounded, so that noise in the last digit does not choose between equal cells.
            cell = complex(border[np.abs(border - complex(x, y)).astype(np.float32).argmin()])
        self._taken.add(cell)
        if cell in self._border_index:
            last = complex(self._border[len(self._border_index) - 1])
            index = self._border_index[last] = self._border_index[cell]
            self._border[index] = last
            del self._border_index[cell]
        for neighbour in (cell + 1, cell + 1j, cell - 1, cell - 1j):
            if neighbour not in self._taken and neighbour not in self._border_index:
                self._border[len(self._border_index)] = neighbour
                self._border_index[neighbour] = len(self._border_index)
        return int(cell.real), int(cell.imag)
