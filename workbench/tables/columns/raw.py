"""Columns as the formats hand them over, before they have a kind."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from workbench.caching import cached_property
from workbench.tables.columns.marks import Marks
from workbench.tables.columns.words import Words

# int64, float64 or datetime64.
Array = NDArray[Any]


@dataclass(frozen=True)
class Cells:
    """Text that may turn out to be numbers, dates or words."""

    texts: pa.ChunkedArray
    # Cells that were stored as numbers, and so are written with a point whatever the others use.
    stored_numbers: NDArray[np.bool_] | None = None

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
