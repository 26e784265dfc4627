"""A compact description of each column, for step 1 and `workbench inspect`."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.tables.arrays import plain_numbers
from workbench.tables.names import find_column
from workbench.tables.table import Kind, Table

_BARS = 12
_FIELDS = ["name", "kind", "missing", "missing_share", "mean", "levels", "histogram"]
# Missing count, mean, number of levels and histogram.
_Summary = tuple[int, float | None, int | None, list[int]]


def profile(table: Table, columns: Iterable[str] | None = None) -> pd.DataFrame:
    """One row a column: name, kind, missing, missing_share, mean, levels and histogram.

    The cells are plain Python values. `mean` is None unless the column holds numbers, and
    `levels` is None for numbers and dates. The histogram has up to 12 counts: equal bins of
    numbers or dates, the levels of a category in order (the commonest, if there are more), and
    none for identifiers and text.
    """
    frame = table.frame
    if columns is not None:
        names = frame.columns.tolist()
        frame = frame[[c if c in table.kinds else find_column(names, c) for c in columns]]
    numbers = plain_numbers(frame)
    rows = []
    for position, name in enumerate(frame.columns.tolist()):
        kind = table.kinds[name]
        if position in numbers:
            missing, mean, levels, counts = _of_numbers(numbers[position], kind)
        else:
            missing, mean, levels, counts = _of_others(frame.iloc[:, position])
        rows.append((name, kind.value, missing, missing / len(frame), mean, levels, counts))
    return pd.DataFrame(rows, columns=_FIELDS, dtype=object)


def _of_numbers(values: NDArray[Any], kind: Kind) -> _Summary:
    values = np.ascontiguousarray(values)
    gaps = np.isnan(values)
    missing = int(np.count_nonzero(gaps))
    present = values[~gaps] if missing else values
    if not len(present):
        return missing, None, None, []
    low, high = float(present.min()), float(present.max())
    # Near the largest float, a plain sum would overflow.
    is_huge = max(-low, high) > 1e300
    mean = float((present / len(present)).sum() if is_huge else present.mean())
    if kind is Kind.IDENTIFIER:
        return missing, mean, len(pd.unique(present)), []
    return missing, mean, 2 if kind is Kind.YES_NO else None, _histogram(present, low, high)


def _histogram(values: NDArray[Any], low: float, high: float) -> list[int]:
    half_span = high / 2 - low / 2
    if half_span == 0:
        return [len(values)]
    if half_span < _BARS / 2 and low % 1 == 0 and (np.floor(values) == values).all():
        bars = (values - values.min()).astype(np.intp)
    else:
        bars = ((values / 2 - low / 2) / half_span * _BARS).astype(np.intp)
        np.minimum(bars, _BARS - 1, out=bars)
    counts: list[int] = np.bincount(bars).tolist()
    return counts


def _of_others(values: "pd.Series[Any]") -> _Summary:
    missing = int(values.isna().sum())
    if isinstance(values.dtype, pd.CategoricalDtype):
        codes = values.cat.codes.to_numpy()
        counts = np.bincount(codes[codes >= 0], minlength=len(values.cat.categories)).tolist()
        shown = counts if len(counts) <= _BARS else sorted(counts, reverse=True)[:_BARS]
        return missing, None, len(counts), shown
    if values.dtype.kind == "M":
        ticks = values.dropna().to_numpy().astype(np.int64)
        return missing, None, None, _of_numbers(ticks, Kind.NUMBER)[3]
    return missing, None, int(values.nunique()), []
