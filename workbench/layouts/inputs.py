"""Turn lists, arrays and DataFrames into checked arrays, without copying large ones."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from workbench.errors import WorkbenchError

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.intp]
Mask = NDArray[np.bool_]


def as_floats(values: ArrayLike, what: str) -> Floats:
    """Float64, except that float32 is kept: it halves the memory of a wide table's matrix."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biufO":
            return array if array.dtype == np.float32 else array.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        pass
    raise WorkbenchError(f"{what} must hold only numbers, with the same count in every row.")


def as_vector(values: ArrayLike, what: str) -> Floats:
    vector = as_floats(values, what).astype(np.float64, copy=False)
    if vector.ndim != 1:
        raise WorkbenchError(f"{what} must be one list of numbers, not of shape {vector.shape}.")
    if not np.isfinite(vector).all():
        raise WorkbenchError(f"{what} has missing or infinite values. Fill or remove them.")
    return vector


def as_pair_matrix(values: ArrayLike, what: str) -> Floats:
    """A symmetric, non-negative matrix with one row and one column for each feature."""
    matrix = as_floats(values, what)
    if matrix.shape in ((0,), (0, 0)):
        return matrix.reshape(0, 0)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise WorkbenchError(f"{what} must be a square matrix, not of shape {matrix.shape}.")
    lowest, highest = matrix.min(), matrix.max()
    if not (np.isfinite(lowest) and np.isfinite(highest)):
        raise WorkbenchError(
            f"{what} has missing or infinite values. A constant column has no correlations: "
            "leave it out."
        )
    if lowest < 0:
        raise WorkbenchError(f"{what} has negative values. Use absolute or squared correlations.")
    if not _is_symmetric(matrix, tolerance=1e-5 * float(highest)):
        raise WorkbenchError(f"{what} must be symmetric: the same for (a, b) as for (b, a).")
    # A DataFrame's values lie column by column, and the layouts read rows.
    return matrix.T if matrix.flags.f_contiguous else matrix


def as_cells(values: ArrayLike) -> Integers:
    cells = as_floats(values, "The cells")
    if cells.size == 0:
        return np.empty((0, 2), dtype=np.intp)
    whole = np.isfinite(cells).all() and (cells == np.rint(cells)).all()
    if cells.ndim != 2 or cells.shape[1] != 2 or not whole:
        raise WorkbenchError("Each cell must be a pair of whole numbers.")
    return cells.astype(np.intp)


def as_order(values: ArrayLike, count: int) -> Integers:
    order = as_vector(values, "The order")
    if not np.array_equal(np.sort(order), np.arange(count)):
        raise WorkbenchError(f"The order must list each of the {count} features once, from 0.")
    return order.astype(np.intp)


def _is_symmetric(matrix: Floats, tolerance: float) -> bool:
    # Tile by tile, so that the transpose stays in the cache and nothing large is allocated.
    tiles = [slice(start, start + 128) for start in range(0, len(matrix), 128)]
    return all(
        np.abs(matrix[rows, columns] - matrix[columns, rows].T).max() <= tolerance
        for index, rows in enumerate(tiles)
        for columns in tiles[index:]
    )
