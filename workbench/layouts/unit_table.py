"""A table whose columns Radviz reads on a scale from 0 to 1, a cache-sized piece at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from workbench.errors import WorkbenchError
from workbench.layouts.inputs import Floats, Mask, as_floats
from workbench.runtime.slicing import slices

CACHED_NUMBERS = 65_536


@dataclass(frozen=True, eq=False)
class UnitTable:
    """Each column reads 0 at its value in `zero` and 1 at that in `one`; a constant one reads 0."""

    values: Floats
    zero: Floats
    one: Floats

    @classmethod
    def of(cls, values: ArrayLike) -> Self:
        """The checked table, from 0 at each column's minimum to 1 at its maximum."""
        table = _as_table(values)
        if len(table) == 0:
            return cls(table, np.zeros(table.shape[1]), np.zeros(table.shape[1]))
        extremes = np.vstack([(part.min(axis=0), part.max(axis=0)) for _, part in _chunks(table)])
        low, high = extremes.min(axis=0), extremes.max(axis=0)
        for column in np.flatnonzero(~(np.isfinite(low) & np.isfinite(high))):
            name = f'"{values.columns[column]}"' if hasattr(values, "columns") else column + 1
            raise WorkbenchError(
                f"Column {name} has missing or infinite values. Fill them or remove those rows."
            )
        return cls(table, low, high)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def width(self) -> int:
        return len(self.zero)

    @property
    def _span(self) -> Floats:
        return np.where(self.one != self.zero, self.one - self.zero, 1)

    def flip(self, columns: Mask) -> Self:
        """These columns read 1 − x."""
        return replace(
            self,
            zero=np.where(columns, self.one, self.zero),
            one=np.where(columns, self.zero, self.one),
        )

    def take(self, rows: ArrayLike) -> Self:
        """Some of the rows, on the scale of them all."""
        numbers = np.asarray(rows)
        if numbers.size == 0:
            return replace(self, values=self.values[:0])
        whole = numbers.ndim == 1 and numbers.dtype.kind in "iu"
        if not whole or numbers.min() < 0 or numbers.max() >= len(self):
            raise WorkbenchError(f"The rows must be a list of numbers from 0 to {len(self) - 1}.")
        return replace(self, values=np.asfortranarray(self.values[numbers]))

    def scaled(self) -> Floats:
        return (self.values - self.zero) / self._span

    def weights(self) -> Iterator[tuple[slice, Floats]]:
        """Each row's scaled values over their sum. A row of zeros stays so."""
        span = self._span
        for chunk, scaled in _chunks(self.values):
            scaled -= self.zero
            scaled /= span
            totals = scaled.sum(axis=1, keepdims=True)
            scaled /= np.where(totals > 0, totals, 1)
            yield chunk, scaled

    def positions(self, anchors: Floats) -> Floats:
        """Where each row comes to rest, given one anchor for each column."""
        points = np.empty((len(self), 2))
        for chunk, weights in self.weights():
            points[chunk] = weights @ anchors
        return points


def _chunks(table: Floats) -> Iterator[tuple[slice, Floats]]:
    """Column-major copies that fit the cache: numpy is slow along rows of a few numbers."""
    for chunk in slices(len(table), max(256, CACHED_NUMBERS // max(table.shape[1], 1))):
        yield chunk, np.array(table[chunk], dtype=np.float64, order="F")


def _as_table(values: ArrayLike) -> Floats:
    for name, dtype in getattr(getattr(values, "dtypes", None), "items", tuple)():
        if dtype.kind not in "biuf":
            raise WorkbenchError(f'Radviz needs numbers, but "{name}" is {dtype}. Leave it out.')
    table: Floats
    if hasattr(values, "to_numpy") and hasattr(values, "columns"):
        table = values.to_numpy(dtype=np.float64, na_value=np.nan)
    else:
        table = as_floats(values, "The table")
    if table.shape == (0,):
        table = table.reshape(0, 0)
    if table.ndim != 2:
        raise WorkbenchError("Radviz needs a table: rows, with one column for each feature.")
    return table
