"""A pandas column of any dtype as a raw column."""

import datetime
import decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api import types

from workbench.tables.columns.raw import Cells, Raw
from workbench.tables.columns.words import Words
from workbench.tables.notes import Notes, number_text


def raw_column(name: str, series: "pd.Series[Any]", notes: Notes) -> Raw:
    dtype = series.dtype
    if isinstance(dtype, pd.ArrowDtype) and pa.types.is_dictionary(dtype.pyarrow_dtype):
        return raw_column(name, pa.chunked_array(pa.array(series)).to_pandas(), notes)
    if isinstance(dtype, pd.SparseDtype):
        return raw_column(name, pd.Series(np.asarray(series)), notes)
    if isinstance(dtype, pd.CategoricalDtype):
        levels = [_text(level) for level in dtype.categories.tolist()]
        ordered = bool(dtype.ordered) or isinstance(dtype.categories, pd.IntervalIndex)
        return Words.from_codes(levels, series.cat.codes.to_numpy(), ordered)
    if isinstance(dtype, pd.PeriodDtype):
        return np.asarray(series.dt.to_timestamp())
    if dtype.kind == "b":
        notes.about(name, "False and true were read as 0 and 1 in {columns}.")
    if dtype.kind in "biu" and not series.hasnans and int(series.max()) < 2**63:
        return series.to_numpy(np.int64)
    if dtype.kind in "iu" and series.count() and max(int(series.max()), -int(series.min())) > 2**53:
        return _cells(series.astype(object).tolist(), as_text=True)
    if dtype.kind in "biuf":
        return series.to_numpy(np.float64, na_value=np.nan)
    if dtype.kind == "M":
        dates = pd.to_datetime(
            series.astype(object) if isinstance(dtype, pd.ArrowDtype) else series
        )
        if dates.dt.tz is not None:
            notes.about(name, "Times with a time zone were converted to UTC in {columns}.")
            dates = dates.dt.tz_convert(None)
        return dates.to_numpy()
    if dtype.kind == "m":
        notes.about(name, "Durations were turned into seconds in {columns}.")
        return raw_column(name, series.dt.total_seconds(), notes)
    if not types.is_object_dtype(dtype) and types.is_string_dtype(dtype):
        texts = pa.array(series.astype("str"))
        return Cells(texts if isinstance(texts, pa.ChunkedArray) else pa.chunked_array([texts]))
    return _from_objects(name, series.astype(object), notes)


def _from_objects(name: str, series: "pd.Series[Any]", notes: Notes) -> Raw:
    held = types.infer_dtype(series, skipna=True)
    if held == "boolean":
        return raw_column(name, series.astype("boolean"), notes)
    if held == "timedelta":
        return raw_column(name, pd.to_timedelta(series), notes)
    values = series.tolist()
    if held.startswith(("mixed", "complex", "bytes", "unknown")) and any(
        isinstance(value, list | dict | set | tuple | np.ndarray | complex | bytes)
        for value in values[:1000]
    ):
        notes.about(name, "Values that are neither numbers nor words became text in {columns}.")
    return _cells(values)


def _cells(values: list[Any], as_text: bool = False) -> Cells:
    texts = [None if _is_missing(value) else _text(value) for value in values]
    stored = [
        text is not None and not as_text and _is_finite_number(value)
        for value, text in zip(values, texts, strict=True)
    ]
    return Cells(pa.chunked_array([texts], pa.large_string()), np.array(stored, bool))


def _is_missing(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or value is pd.NA or value is pd.NaT


def _is_finite_number(value: object) -> bool:
    if isinstance(value, decimal.Decimal):
        return value.is_finite()
    if isinstance(value, float | np.floating):
        return bool(np.isfinite(value))
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def _text(value: object) -> str:
    if isinstance(value, float | np.floating):
        return number_text(float(value))
    if isinstance(value, bytes):
        return value.decode("utf-8", "backslashreplace")
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    text = str(value)
    return text if text.isascii() else text.encode("utf-8", "replace").decode()
