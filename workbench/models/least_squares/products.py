"""The inner products of a factor's columns, of which a search asks for the same ones many times."""

import numpy as np

from workbench.models.arrays import Floats, Indices

_MOST_IN_FULL, _MOST_CELLS_KEPT = 500, 400_000
# Below this pivot, inner products lose digits that a QR factoring would keep.
_WELL_APART = 0.03


class Products:
    def __init__(self, columns: Floats) -> None:
        self._columns = columns
        self._all = columns.T @ columns if columns.shape[1] <= _MOST_IN_FULL else None
        self._rows: dict[int, Floats] = {}

    def among(self, some: Indices) -> Floats:
        if self._all is not None:
            return self._all.take(some, axis=0).take(some, axis=1)
        chosen = self._columns[:, some]
        return np.asarray(chosen.T @ chosen)

    def with_all(self, some: Indices) -> Floats:
        """some x all the columns."""
        if self._all is not None:
            return self._all.take(some, axis=0)
        rows, count = self._rows, self._columns.shape[1]
        if (len(rows) + len(some)) * count > _MOST_CELLS_KEPT:
            rows = self._rows = {}
        for column in some.tolist():
            if column not in rows:
                rows[column] = self._columns[:, column] @ self._columns
        return np.array([rows[column] for column in some.tolist()]).reshape(len(some), count)


def safe_root(products: Floats) -> Floats | None:
    """Cholesky's lower triangle, unless a unit column is too near a combination of the others."""
    try:
        root = np.linalg.cholesky(products)
    except np.linalg.LinAlgError:
        return None
    return np.asarray(root) if root.diagonal().min(initial=1.0) > _WELL_APART else None
