"""Columns as the formats hand them over, before they have a kind."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from workbench.runtime.caching import cached_property
from workbench.tables.columns.marks import Marks
from workbench.tables.columns.words import Words
from workbench.tables.grid import Rows, mask

# int64, float64 or datetime64.
Array = NDArray[Any]


@dataclass(frozen=True)
class Cells:
    """Text that may turn out to be numbers, dates or words."""

    texts: pa.ChunkedArray
    # Cells that were stored as numbers, and so are written with a point whatever the others use.
    stored_numbers: NDArray[np.bool_] | None = None
    # Whether a workbook stored them as lengths of time.
    stored_durations: bool = False

    @cached_property
    def words(self) -> Words:
        return Words.from_texts(self.texts)


@dataclass(frozen=True)
class Labelled:
    """Numbers, some of which have labels, as SPSS and Stata store categories."""

    codes: Array
    labels: Mapping[float, str]


Raw = Array | Cells | Words | Labelled


@dataclass(frozen=True)
class RawTable:
    columns: dict[str, Raw]
    row_numbers: NDArray[np.int64]
    descriptions: Mapping[str, str] = field(default_factory=dict)
    separator: str | None = None
    # A first column whose header cell was empty.
    row_names: str | None = None
    # Set when some columns of text have been read as numbers already.
    marks: Marks | None = None
    # The least and greatest values of arrays, where they are known already.
    extremes: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # The descriptions in their two parts.
    labels: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    hidden_rows: Sequence[int] = ()


def taken(column: Raw, rows: Rows) -> Raw:
    if isinstance(column, Cells):
        stored = None if column.stored_numbers is None else column.stored_numbers[rows]
        return replace(column, texts=column.texts.take(rows), stored_numbers=stored)
    if isinstance(column, Words):
        return Words.from_codes(column.levels, column.codes[rows], column.ordered)
    return (
        replace(column, codes=column.codes[rows]) if isinstance(column, Labelled) else column[rows]
    )


def blanks(column: Raw, first: int | None = None) -> NDArray[np.bool_]:
    """Which cells are empty, among all or only the `first` few."""
    if isinstance(column, Cells):
        return ~mask(pc.not_equal(pc.utf8_trim_whitespace(column.texts[:first]), ""))
    if isinstance(column, Words):
        return column.codes[:first] < 0
    return np.asarray(np.isnan((column.codes if isinstance(column, Labelled) else column)[:first]))
