"""The differences of close pairs, which can matter where neither member does alone."""

from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.qr import DesignQR
from workbench.runtime.memory import room_for

# Below this, a difference that matters also shows in its members' own correlations.
_CLOSE = 0.5
_ROWS_AT_ONCE = 512


@dataclass(frozen=True, eq=False)
class ClosePairs:
    """Each one-column feature with its nearest partner. `first` and `second` are features."""

    first: Indices
    second: Indices
    signs: Floats

    @classmethod
    def of(cls, qr: DesignQR, by_name: Indices) -> "ClosePairs":
        singles = by_name[qr.widths[by_name] == 1]
        found = set()
        with room_for(
            len(singles) * (12 * len(qr.unit) + 8 * _ROWS_AT_ONCE), "Finding close pairs"
        ):
            columns = qr.unit[:, qr.starts[singles]].astype(np.float32)
            for start in range(0, len(singles), _ROWS_AT_ONCE):
                sizes = np.abs(columns[:, start : start + _ROWS_AT_ONCE].T @ columns)
                own = np.arange(len(sizes))
                sizes[own, own + start] = 0.0
                peaks = sizes.max(axis=1)
                for row in np.flatnonzero(peaks > _CLOSE).tolist():
                    # Of partners that tie but for rounding, the first by name.
                    partner = int(np.argmax(sizes[row] >= peaks[row] - 1e-6))
                    found.add((min(start + row, partner), max(start + row, partner)))
        first, second = singles[np.array(sorted(found), dtype=np.intp).reshape(-1, 2).T]
        products = np.einsum(
            "ij,ij->j", qr.unit[:, qr.starts[first]], qr.unit[:, qr.starts[second]]
        )
        differ = np.abs(products) < 1 - 1e-10
        return cls(first[differ], second[differ], np.sign(products[differ]))

    def among(self, features: Indices) -> "ClosePairs":
        given = np.bincount(features, minlength=np.max([self.first, self.second], initial=0) + 1)
        both = (given[self.first] > 0) & (given[self.second] > 0)
        return ClosePairs(self.first[both], self.second[both], self.signs[both])

    def differences(self, qr: DesignQR, columns: Floats) -> Floats:
        """The last axis of `columns` is like that of `qr.unit`."""
        first, second = qr.starts[self.first], qr.starts[self.second]
        return np.asarray(columns[..., first] - self.signs * columns[..., second])

    def lengths(self, qr: DesignQR) -> Floats:
        differences = self.differences(qr, qr.unit)
        return np.asarray(np.sqrt(np.einsum("ij,ij->j", differences, differences)).clip(min=1e-12))
