"""A large, regular file, without making a text of every number.

The layout is found from the file's two ends, and pandas parses the rows. Any surprise
gives the file back to the general reader, so the table is the same either way.
"""

import io
from dataclasses import replace
from itertools import compress, islice
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa

from workbench.tables.columns.marks import Marks, file_marks
from workbench.tables.columns.numbers import loses_digits, read_plain, whole_if_possible
from workbench.tables.columns.raw import Array, Cells, Raw, RawTable
from workbench.tables.formats import Format, detect_format
from workbench.tables.notes import Notes
from workbench.tables.options import Options
from workbench.tables.size_limits import MAX_FILE_MB, MEGABYTE, check_shape
from workbench.tables.text.delimited import text_table
from workbench.tables.text.splitting import count_lines

LARGE = 5 * MEGABYTE
_HEAD_LINES, _TAIL_LINES = 400, 70


def read_regular(source: Path | bytes, options: Options) -> tuple[RawTable, Notes] | None:
    """None unless the file is large and regular."""
    if options.last_row or options.sheet is not None or options.encoding:
        return None
    try:
        size = len(source) if isinstance(source, bytes) else source.stat().st_size
        MAX_FILE_MB.check(size / MEGABYTE, "MB")
        return _read(source, size, options) if size > LARGE else None
    except (OSError, ValueError):
        # A WorkbenchError too: the general reader raises it, with the right row numbers.
        return None


def _read(source: Path | bytes, size: int, options: Options) -> tuple[RawTable, Notes] | None:
    ends, notes = _ends(source, size), Notes()
    ends.decode()
    if detect_format(ends, "") is not Format.TEXT:
        return None
    sample = text_table(ends, options, notes)
    separator, skipped = sample.separator or "", int(sample.row_numbers[0]) - 1
    if not separator.strip(" ") or skipped > _HEAD_LINES / 2:
        return None
    if skipped + len(sample.row_numbers) != count_lines(ends):
        return None
    cells = [column for column in sample.columns.values() if isinstance(column, Cells)]
    marks = file_marks(cells, separator, options)
    numeric = [_is_plain(column, marks, separator) for column in cells]
    if marks.decimal != "." or not any(numeric):
        return None
    lines, has_quotes = _scan(source, skipped, b"\n")
    check_shape(lines, len(cells))
    frame = pd.read_csv(
        # Given a path, pandas works on several threads.
        source.resolve() if isinstance(source, Path) else _opened(source),
        sep=separator,
        header=None,
        skiprows=skipped,
        compression=None,
        dtype={at: "float64" if is_number else "str" for at, is_number in enumerate(numeric)},
        keep_default_na=False,
        na_values=[""],
        skip_blank_lines=False,
        skipinitialspace=has_quotes,
    )
    if frame.shape != (lines, len(cells)):
        return None
    # pandas pads a short row in silence.
    if frame.iloc[:, -1].hasnans and (
        has_quotes or _scan(source, skipped, separator.encode())[0] != lines * (len(cells) - 1)
    ):
        return None
    notes.settings["last_row"] = skipped + lines
    columns = dict(zip(sample.columns, _columns(frame, numeric), strict=True))
    row_numbers = np.arange(skipped + 1, skipped + lines + 1, dtype=np.int64)
    return replace(sample, columns=columns, row_numbers=row_numbers, marks=marks), notes


def _opened(source: Path | bytes) -> BinaryIO:
    return io.BytesIO(source) if isinstance(source, bytes) else source.open("rb")


def _ends(source: Path | bytes, size: int) -> bytes:
    with _opened(source) as file:
        head = b"".join(file.readline(MEGABYTE // 16) for _ in range(_HEAD_LINES))
        if not head.endswith(b"\n") or head.count(b"\n") < _HEAD_LINES:
            raise ValueError("the lines are too few or too long")
        file.seek(max(len(head), size - len(head) * _TAIL_LINES // _HEAD_LINES))
        file.readline(MEGABYTE)
        return head + file.read()


def _is_plain(cells: Cells, marks: Marks, separator: str) -> bool:
    """Whether the column is bare numbers that need no note."""
    numbers = read_plain(cells, marks, frozenset())
    if numbers is None or (numbers.either_way and separator != ","):
        return False
    return not np.isnan(numbers.values).all() and not loses_digits(cells, numbers.values)


def _scan(source: Path | bytes, skipped: int, mark: bytes) -> tuple[int, bool]:
    """How often `mark` occurs below the skipped lines, and whether any quote does."""
    count, has_quotes, last = 0, False, b"\n"
    with _opened(source) as file:
        list(islice(file, skipped))
        while piece := file.read(MEGABYTE // 4):
            if b"\x00" in piece:
                raise ValueError("pandas would end a cell at a NUL")
            count += int(np.count_nonzero(np.frombuffer(piece, np.uint8) == mark[0]))
            has_quotes, last = has_quotes or b'"' in piece, piece[-1:]
    return count + (mark == b"\n" != last), has_quotes


def _columns(frame: pd.DataFrame, numeric: list[bool]) -> list[Raw]:
    series = [column for _, column in frame.items()]
    numbers = [_numbers(column) for column in compress(series, numeric)]
    without_numbers = np.flatnonzero(np.isnan(numbers[0]))
    for values in numbers[1:]:
        without_numbers = without_numbers[np.isnan(values[without_numbers])]
    if len(without_numbers):
        raise ValueError("a row may be empty, or a comment")
    arrays = iter(numbers)
    return [
        next(arrays) if is_number else Cells(pa.table({"texts": column})["texts"])
        for column, is_number in zip(series, numeric, strict=True)
    ]


def _numbers(column: "pd.Series[Any]") -> Array:
    values = np.asarray(column.array)
    if np.fmax.reduce(values) >= 2**53 or np.fmin.reduce(values) == -np.inf:
        raise ValueError("these numbers are infinite, or may be long codes")
    return whole_if_possible(values)
