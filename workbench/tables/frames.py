"""A DataFrame as a Table."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from workbench.tables.table import Kind, Table


def as_table(
    frame: pd.DataFrame,
    name: str = "table",
    *,
    kinds: Mapping[str, str] | None = None,
    missing: Sequence[str | float] | Mapping[str, Sequence[str | float]] | None = None,
) -> Table:
    frame = frame.reset_index(drop=True).rename(columns=str)
    found = {}
    for column in frame:
        values = frame[column]
        if pd.api.types.is_bool_dtype(values):
            values = frame[column] = values.astype("int64")
        if pd.api.types.is_numeric_dtype(values):
            binary = set(values.dropna().unique()) == {0, 1}
            kind = Kind.YES_NO if binary else Kind.NUMBER
        elif pd.api.types.is_datetime64_any_dtype(values):
            kind = Kind.DATE
        elif values.is_unique:
            kind = Kind.IDENTIFIER
        else:
            kind = Kind.CATEGORY
            if {str(v).lower() for v in values.dropna().unique()} == {"no", "yes"}:
                kind = Kind.YES_NO
            frame[column] = values.astype("str").astype("category")
        found[str(column)] = kind
    return Table(frame, found, np.arange(1, len(frame) + 1), name)
