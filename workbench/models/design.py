"""Variables, and the map that ties each column of a design matrix to its feature."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.caching import cached_property

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# Rows are read in pieces of about this many cells, so that memory does not grow with the table.
_CELLS_PER_PIECE = 60_000


@dataclass(frozen=True, eq=False)
class Variable:
    """One column, ready for a model: numbers, or codes into `levels` with the reference first."""

    name: str
    values: NDArray[Any]
    levels: tuple[str, ...] = ()
    logged: bool = False

    @property
    def label(self) -> str:
        return f"log({self.name})" if self.logged else self.name

    @property
    def terms(self) -> tuple[str, ...]:
        return tuple(f"{self.name}[{level}]" for level in self.levels[1:]) or (self.label,)

    @property
    def width(self) -> int:
        return max(len(self.levels) - 1, 1)

    @cached_property
    def centres(self) -> Floats:
        """Near each term's mean. Subtracting it first keeps the digits of values such as 2e14."""
        if self.levels:
            counts = np.bincount(self.values, minlength=self.width + 1)
            return counts[1:] / len(self.values)
        return np.array([self.values.mean()])

    def columns(self, rows: slice | Indices) -> Floats:
        """Its terms in these rows, less their centres."""
        values = self.values[rows][:, None]
        if self.levels:
            values = values == np.arange(1, self.width + 1)
        return np.asarray(values - self.centres)


@dataclass(frozen=True, eq=False)
class Design:
    """A response and its candidate features on the same, complete rows."""

    response: Variable
    variables: Sequence[Variable]
    row_numbers: NDArray[np.int64]
    # A yes/no response: its values are codes, and the second level is the event.
    binary: bool = False

    @property
    def rows(self) -> int:
        return len(self.row_numbers)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(variable.name for variable in self.variables)

    @cached_property
    def position(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.names)}

    @cached_property
    def widths(self) -> Indices:
        return np.array([variable.width for variable in self.variables], dtype=np.intp)

    def variable(self, name: str) -> Variable:
        return self.variables[self.position[name]]

    def positions(self, names: Sequence[str]) -> Indices:
        return np.array([self.position[name] for name in names], dtype=np.intp)

    def with_features(self, names: Sequence[str]) -> "Design":
        return replace(self, variables=[self.variable(name) for name in names])

    def matrix(self, rows: slice | Indices = slice(None)) -> Floats:
        """A column of ones, the centred terms, and last the centred response."""
        response = self.response.columns(rows)
        matrix = np.empty((len(response), int(self.widths.sum()) + 2), order="F")
        matrix[:, 0] = 1.0
        start = 1
        for variable in self.variables:
            matrix[:, start : start + variable.width] = variable.columns(rows)
            start += variable.width
        matrix[:, -1:] = response
        return matrix

    def pieces(self, rows: Indices | None = None) -> Iterator[Floats]:
        """`matrix`, a few rows at a time."""
        step = _rows_per_piece(int(self.widths.sum()))
        for start in range(0, self.rows if rows is None else len(rows), step):
            piece = slice(start, start + step)
            yield self.matrix(piece if rows is None else rows[piece])


def piece_bytes(rows: int, terms: int) -> int:
    """The size of one of a design's `pieces`."""
    return 8 * min(rows, _rows_per_piece(terms)) * (terms + 2)


def _rows_per_piece(terms: int) -> int:
    return max(_CELLS_PER_PIECE // (terms + 2), 8 * (terms + 2))
