"""The cells of a text file or a sheet, as text, before anything is known about the table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Rows = NDArray[np.intp]


@dataclass(frozen=True)
class Grid:
    """Row i is row i + 1 of the file. A cell that is empty or absent is ""."""

    columns: list[pa.ChunkedArray]
    # How many cells each row of a text file had.
    widths: NDArray[np.int32] | None = None
    separator: str | None = None
    ends_mid_line: bool = False
    # The cells that a workbook stored as numbers: no decimal mark has to be guessed for those.
    stored_numbers: NDArray[np.bool_] | None = None
    duration_columns: Sequence[int] = ()
    # Counted from 1.
    hidden_rows: Sequence[int] = ()

    @property
    def height(self) -> int:
        return len(self.columns[0])

    def cells(self, rows: Sequence[int] | Rows, columns: Sequence[int]) -> list[list[str]]:
        """A few rows, with the spaces around each cell removed."""
        wanted = np.asarray(rows, dtype=np.intp)
        picked = [take(self.columns[column], wanted).to_pylist() for column in columns]
        return [[cell.strip() for cell in row] for row in zip(*picked, strict=True)]

    def rows_where(self, rows: Rows, test: Callable[[int, pa.ChunkedArray], pa.Array]) -> Rows:
        """Those of `rows` whose every cell passes. Quick, as most fail in the first column."""
        for position, column in enumerate(self.columns):
            if not len(rows):
                break
            cells = pc.utf8_trim_whitespace(take(column, rows))
            rows = rows[mask(test(position, cells))]
        return rows


def take(column: pa.ChunkedArray, rows: Rows) -> pa.ChunkedArray:
    """`rows` are in rising order. A run of them is not copied."""
    if not len(rows):
        return column.slice(0, 0)
    span = column.slice(rows[0], rows[-1] - rows[0] + 1)
    return span if len(span) == len(rows) else span.take(rows - rows[0])


def mask(flags: pa.Array | pa.ChunkedArray) -> NDArray[np.bool_]:
    flags = flags.fill_null(False) if flags.null_count else flags
    return np.array(flags.to_numpy(zero_copy_only=False), dtype=bool)


def is_blank(column: pa.ChunkedArray) -> bool:
    return not any(
        pc.max(pc.binary_length(pc.utf8_trim_whitespace(part))).as_py()
        for part in (column.slice(0, 20), column)
    )
