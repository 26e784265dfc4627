"""Heat: the share of a class's attention that falls on a pair of levels."""

from collections.abc import Sequence
from enum import StrEnum

import numpy as np
import pandas as pd

from workbench.sequences.arrays import Floats, Ints
from workbench.sequences.slices import Slice


class Show(StrEnum):
    DIFFERENCE = "difference"
    POSITIVE = "positive"
    NEGATIVE = "negative"
    BOTH = "both"


def per_id(view: Slice, cells: Ints, cell_count: int, weights: Floats | None) -> Floats:
    """Class (negative, positive) by cell: the events' summed weights, over the ids in the class."""
    sums = np.bincount(view.side * cell_count + cells, weights, minlength=2 * cell_count)
    return sums.reshape(2, cell_count) / view.class_sizes[:, np.newaxis]


def heat_over_time(view: Slice, row: str, column: str) -> Floats:
    """Class by step by level of `row` by level of `column`."""
    shape = (len(view.step_labels), len(view.levels[row].labels), len(view.levels[column].labels))
    cells = np.ravel_multi_index((view.step, view.codes(row), view.codes(column)), shape)
    return per_id(view, cells, int(np.prod(shape)), view.share).reshape(2, *shape)


def level_heat(view: Slice, name: str) -> Floats:
    """Class by level."""
    return per_id(view, view.codes(name), len(view.levels[name].labels), view.share)


def heat(over_time: Floats, show: Show) -> Floats:
    return _signed(over_time.sum(axis=1), show)


def variance(over_time: Floats, show: Show) -> Floats:
    """Of the heat over time steps. The difference says which class's heat varies more."""
    if show is Show.BOTH:
        return np.asarray(over_time.mean(axis=0).var(axis=0))
    return _signed(over_time.var(axis=1), show)


def _signed(by_class: Floats, show: Show) -> Floats:
    weights = {
        Show.DIFFERENCE: (-1, 1),
        Show.POSITIVE: (0, 1),
        Show.NEGATIVE: (-1, 0),
        Show.BOTH: (0.5, 0.5),
    }[show]
    return np.asarray(weights[0] * by_class[0] + weights[1] * by_class[1])


def matrix_grid(view: Slice, names: Sequence[str], show: Show) -> pd.DataFrame:
    """A row for each cell with any attention. Heat is in percent, variance in its square.

    `row` and `column` index `names`. Heat lies on and below the diagonal, variance above it.
    """
    parts = []
    for row, row_name in enumerate(names):
        for column, column_name in enumerate(names[: row + 1]):
            over_time = 100 * heat_over_time(view, row_name, column_name)
            down, across = np.nonzero(over_time.sum(axis=(0, 1)))
            below = heat(over_time, show)[down, across]
            parts.append(np.broadcast_arrays(row, column, down, across, below))
            if row != column:
                above = variance(over_time, show)[down, across]
                parts.append(np.broadcast_arrays(column, row, across, down, above))
    places = ["row", "column", "row_level", "column_level"]
    cells = pd.DataFrame(np.hstack(parts).T, columns=[*places, "value"])
    return cells.astype(dict.fromkeys(places, int))
