"""A compact description of each column, for step 1 and `workbench inspect`."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from workbench.tables.table import Table


def profile(table: Table, columns: Iterable[str] | None = None) -> pd.DataFrame:
    """One row a column: name, kind, missing, missing_share, mean, levels and histogram."""
    rows = []
    for name in table.frame.columns if columns is None else columns:
        values = table.frame[name].dropna()
        numeric = pd.api.types.is_numeric_dtype(values) and len(values) > 0
        counts = np.histogram(values, 12)[0] if numeric else values.value_counts().to_numpy()[:12]
        missing = len(table.frame) - len(values)
        mean = float(values.mean()) if numeric else None
        levels = None if numeric else values.nunique()
        share = missing / len(table.frame)
        rows.append((name, table.kinds[name].value, missing, share, mean, levels, counts.tolist()))
    fields = ["name", "kind", "missing", "missing_share", "mean", "levels", "histogram"]
    return pd.DataFrame(rows, columns=fields, dtype=object)
