"""A hash that says whether two tables hold the same data.

Study files store it, so this encoding must never change. The SHA-256 runs over the number of
rows, then over each column in the order of its name's UTF-8 bytes: the name's length, the name,
a letter for the type, and the values. Counts are little-endian 64-bit integers.

    N  numbers and yes/no: little-endian doubles; zero is +0 and missing is 0x7FF8000000000000
    D  dates: microseconds since 1970; missing is the least integer
    T  text, categories and whole numbers beyond 2**53: each length in bytes (-1 for missing),
       then all the UTF-8
"""

import hashlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from workbench.tables.arrays import plain_numbers
from workbench.tables.table import Kind, Table

_MISSING_BITS = 0x7FF8000000000000


def fingerprint(table: Table) -> str:
    """The same for the same names and values, whatever the format or the order of columns."""
    frame = table.frame
    numbers = plain_numbers(frame)
    digest = hashlib.sha256(_count(len(frame)))
    names = [name.encode("utf-8", "replace") for name in frame.columns.tolist()]
    for position in sorted(range(len(names)), key=names.__getitem__):
        digest.update(_count(len(names[position])) + names[position])
        if position in numbers:
            parts = _numbers(numbers[position])
        else:
            parts = _others(frame.iloc[:, position], table.kinds[frame.columns[position]])
        for part in parts:
            digest.update(part)
    return digest.hexdigest()


def _count(number: int) -> bytes:
    return number.to_bytes(8, "little")


def _numbers(values: NDArray[Any]) -> Iterator[Any]:
    if values.dtype.kind == "i" and max(int(values.max()), -int(values.min())) > 2**53:
        yield from _texts(pa.array(values))
        return
    doubles = (values + 0.0).astype("<f8", copy=False)
    doubles.view("<u8")[np.isnan(doubles)] = _MISSING_BITS
    yield b"N"
    yield doubles


def _others(values: "pd.Series[Any]", kind: Kind) -> Iterator[Any]:
    if kind is Kind.YES_NO:
        codes = values.cat.codes.to_numpy()
        yield from _numbers(np.where(codes < 0, np.nan, codes))
    elif values.dtype.kind == "M":
        yield b"D"
        yield values.to_numpy().astype("datetime64[us]").astype("<i8")
    else:
        yield from _texts(pa.array(values))


def _texts(values: pa.Array | pa.ChunkedArray) -> Iterator[Any]:
    texts = values.cast(pa.large_string())
    texts = texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts
    yield b"T"
    yield pc.binary_length(texts).fill_null(-1).to_numpy().astype("<i8")
    whole = pa.LargeListArray.from_arrays([0, len(texts)], texts.fill_null(""))
    yield pc.binary_join(whole, pa.scalar("", pa.large_string()))[0].as_buffer()
