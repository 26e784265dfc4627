"""Parquet, SPSS, Stata and SAS files, whose columns come with names and types."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted, joined
from workbench.runtime.limits import MEGABYTE
from workbench.tables.binary.isolation import damaged, run_worker
from workbench.tables.columns.raw import Cells, Labelled, Raw, RawTable
from workbench.tables.columns.series import raw_column
from workbench.tables.columns.words import Words
from workbench.tables.formats import Format
from workbench.tables.names import unique_names
from workbench.tables.notes import Notes
from workbench.tables.options import Options
from workbench.tables.size_limits import check_shape
from workbench.tables.text.decoding import OTHER_ENCODING

_READERS = {
    Format.SPSS: "read_sav",
    Format.SPSS_PORTABLE: "read_por",
    Format.STATA: "read_dta",
    Format.SAS: "read_sas7bdat",
    Format.SAS_TRANSPORT: "read_xport",
}


def typed_table(
    data: bytes, found: Format, options: Options, notes: Notes, catalogue: bytes
) -> RawTable:
    """`catalogue` is the file in which SAS keeps value labels, or empty."""
    what, seconds = f"{found} file", 10 + 3 * len(data) / MEGABYTE
    _check_ending(data, found)
    if found is Format.PARQUET:
        answer, payload = run_worker("parquet", data, what, seconds)
    else:
        reader = _READERS[found]
        answer, payload = run_worker(
            "packages",
            data + catalogue,
            what,
            seconds,
            reader=reader,
            encoding=options.encoding,
            size=len(data),
            long_times=options.edition > 2,
        )
    table = pa.ipc.open_stream(pa.py_buffer(payload)).read_all()
    if not table.num_rows or not table.num_columns:
        raise WorkbenchError(f"This {what} has no rows of data.")
    check_shape(*table.shape)
    if answer.get("guessed_encoding"):
        notes.add("Text was read as cp1252.", OTHER_ENCODING)
    for name, codes in answer.get("coded", {}).items():
        notes.about(
            name,
            "The file's own codes for missing values were read as missing in {columns}.",
            f"{counted(Counter(codes).total(), 'cell')}: {joined(sorted(codes))}",
        )
    for name, count in answer.get("impossible", {}).items():
        text = "Dates that no calendar has were read as missing in {columns}."
        notes.about(name, text, counted(count, "cell"))
    names = unique_names(table.column_names, notes)
    try:
        columns = {
            name: _raw(name, column, dict(answer.get("labels", {}).get(name, [])), options, notes)
            for name, column in zip(names, table.columns, strict=True)
        }
    except (pa.ArrowException, ValueError, OverflowError, KeyError) as error:
        raise damaged(what, f"{error!s:.100}") from None
    descriptions = {name: text for name, text in answer.get("descriptions", {}).items() if name}
    return RawTable(
        columns, np.arange(1, len(table) + 1, dtype=np.int64), descriptions, labels=descriptions
    )


def _check_ending(data: bytes, found: Format) -> None:
    """The parser takes these formats' early end for the end of the data."""
    if (
        (found is Format.SAS_TRANSPORT and len(data) % 80)
        or (found is Format.SPSS_PORTABLE and not data.rstrip().endswith(b"Z"))
        or (data.startswith(b"<stata_dta>") and b"</stata_dta>" not in data[-4096:])
    ):
        raise damaged(f"{found} file", "its end is missing")


def _code_order(code: str) -> tuple[int, str]:
    return len(code) if code.isdigit() else 0, code


def _raw(
    name: str, column: pa.ChunkedArray, labels: dict[Any, str], options: Options, notes: Notes
) -> Raw:
    is_integer = pa.types.is_integer(column.type)
    if labels and (is_integer or pa.types.is_floating(column.type)):
        numbered = {code: label for code, label in labels.items() if not isinstance(code, str)}
        return Labelled(column.cast(pa.float64(), safe=False).to_numpy(), numbered)
    if labels and pa.types.is_string(column.type):
        notes.about(name, "Codes were replaced by their labels in {columns}.")
        texts = [labels.get(text, text) for text in column.to_pylist()]
        used = sorted({code for code in column.unique().to_pylist() if code}, key=_code_order)
        if options.edition > 1 and all(code in labels for code in used):
            levels = list(dict.fromkeys(labels[code] for code in used))
            codes = pd.Index(levels).get_indexer(pd.Index(texts))
            return Words.from_codes(levels, codes, ordered=True)
        return Cells(pa.chunked_array([texts], pa.string()))
    # As floats, long whole numbers with gaps would lose their last digits.
    series = column.to_pandas(types_mapper=pd.ArrowDtype if is_integer else None)
    raw = raw_column(name, series, notes)
    return raw.copy() if isinstance(raw, np.ndarray) else raw
