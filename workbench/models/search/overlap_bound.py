"""A ceiling on the VIFs of the sets that a search may return."""

import numpy as np

from workbench.models.arrays import Flags, Floats, Indices
from workbench.models.least_squares.qr import DesignQR
from workbench.models.search.neighbours import RIDGE

# Required features that are over the limit among themselves may rise by this factor.
_LEEWAY = 1.1
_MOST_IN_GRAM = 500


class OverlapBound:
    """Terms past those of `qr` are shapes, which are left out of the VIFs.

    The VIFs are those of `collinearity.vifs`, except that a level which a fold lacks is no overlap.
    """

    def __init__(self, qr: DesignQR, limit: float, required: Indices) -> None:
        self._qr, self._limits = qr, np.full(len(qr.widths), limit)
        self._varies = np.einsum("ij,ij->j", qr.basis, qr.basis) > 0.5
        self._owners = np.repeat(np.arange(len(qr.widths)), qr.widths)
        self._gram = qr.basis.T @ qr.basis if qr.basis.shape[1] <= _MOST_IN_GRAM else None
        self._known: dict[bytes, bool] = {}
        features, own = self._vifs(required)
        self._limits[features] = np.where(own > limit, _LEEWAY * own, limit)

    def exceeding(self, terms: Indices) -> Indices:
        features, found = self._vifs(terms)
        return np.asarray(features[found > self._limits[features]])

    def allows(self, terms: Indices) -> bool:
        if (key := terms.tobytes()) not in self._known:
            self._known[key] = not len(self.exceeding(terms))
        return self._known[key]

    def rules_out(self, terms: Indices, newcomers: Indices) -> Flags:
        """For each feature, whether it surely cannot join. Only one-column VIFs are looked at."""
        qr, (columns, inverse) = self._qr, self._inverse(terms)
        shared = self._products(columns, qr.starts[newcomers])
        slopes, owners = inverse @ shared, self._owners[columns]
        own = np.maximum(1 - np.einsum("ij,ij->j", shared, slopes), RIDGE)
        raised = inverse.diagonal()[:, None] + slopes**2 / own
        limits = np.where(qr.widths[owners] == 1, self._limits[owners], np.inf)
        is_over = (qr.widths[newcomers] == 1) & (1 / own > self._limits[newcomers])
        return np.asarray(is_over | (raised > limits[:, None]).any(axis=0))

    def _inverse(self, terms: Indices) -> tuple[Indices, Floats]:
        """The features' columns that vary, and the inverse of their correlations."""
        columns = self._qr.columns(terms[terms < len(self._limits)])
        columns = columns[self._varies[columns]]
        products = self._products(columns, columns) + RIDGE * np.eye(len(columns))
        return columns, np.asarray(np.linalg.inv(products))

    def _products(self, first: Indices, second: Indices) -> Floats:
        if self._gram is not None:
            return np.asarray(self._gram[first][:, second])
        return np.asarray((self._qr.basis[:, first].T @ self._qr.basis)[:, second])

    def _vifs(self, terms: Indices) -> tuple[Indices, Floats]:
        columns, inverse = self._inverse(terms)
        features, starts, widths = np.unique(
            self._owners[columns], return_index=True, return_counts=True
        )
        found = inverse.diagonal()[starts]
        for place in np.flatnonzero(widths > 1):
            block = slice(starts[place], starts[place] + widths[place])
            found[place] = np.exp(np.linalg.slogdet(inverse[block, block])[1] / widths[place])
        return features, found
