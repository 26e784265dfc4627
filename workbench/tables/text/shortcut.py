"""A large, regular file, without making a text of every number.

The layout is found from the file's two ends, and Arrow parses the rows. Any surprise
gives the file back to the general reader, so the table is the same either way.
"""

import io
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from functools import partial, reduce
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv
from numpy.typing import NDArray

from workbench.limits import MAX_FILE_MB
from workbench.tables.columns.marks import Marks, file_marks
from workbench.tables.columns.numbers import loses_digits, read_plain, whole_if_possible
from workbench.tables.columns.raw import Cells, Raw, RawTable
from workbench.tables.formats import Format, detect_format
from workbench.tables.notes import Notes
from workbench.tables.options import Options
from workbench.tables.size_limits import MEGABYTE, check_shape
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
        if size <= LARGE:
            return None
        with ThreadPoolExecutor(2) as pool:
            return _read(source, size, options, pool)
    except (OSError, ValueError):
        # A WorkbenchError too: the general reader raises it, with the right row numbers.
        return None


def _read(
    source: Path | bytes, size: int, options: Options, pool: Executor
) -> tuple[RawTable, Notes] | None:
    all_lines = pool.submit(_count_lines, source)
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
    lines = all_lines.result() - skipped
    check_shape(lines, len(cells))
    parsed = _parse(source, separator, skipped, numeric)
    if len(parsed[0]) != lines:
        return None
    notes.settings["last_row"] = skipped + lines
    columns = dict(zip(sample.columns, _columns(parsed, pool), strict=True))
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


def _count_lines(source: Path | bytes) -> int:
    count, last = 0, b"\n"
    with _opened(source) as file:
        while piece := file.read(MEGABYTE // 4):
            if b"\x00" in piece:
                raise ValueError("a NUL is the general reader's business")
            count += int(np.count_nonzero(np.frombuffer(piece, np.uint8) == ord("\n")))
            last = piece[-1:]
    return count + (last != b"\n")


def _parse(
    source: Path | bytes, separator: str, skipped: int, numeric: list[bool]
) -> list[pa.ChunkedArray]:
    """Arrow raises a ValueError for a row of another length, or a cell that is no number."""
    types = {
        str(at): pa.float64() if is_number else pa.string() for at, is_number in enumerate(numeric)
    }
    # Small blocks stay in the processor's cache.
    block = MEGABYTE // 4 * (1 + len(types) // 100)
    with pa.BufferReader(source) if isinstance(source, bytes) else pa.OSFile(str(source)) as file:
        table = arrow_csv.read_csv(
            file,
            arrow_csv.ReadOptions(column_names=list(types), skip_rows=skipped, block_size=block),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=types, null_values=[""]),
        )
    return list(table.columns)


def _columns(parsed: list[pa.ChunkedArray], pool: Executor) -> list[Raw]:
    """Empties `parsed`, so that each column is freed once it is converted."""
    converted = pool.map(_column, parsed)
    parsed.clear()
    columns, blanks = zip(*converted, strict=True)
    numeric = [rows for rows in blanks if rows is not None]
    if len(reduce(partial(np.intersect1d, assume_unique=True), numeric)):
        raise ValueError("a row may be empty, or a comment")
    return list(columns)


def _column(column: pa.ChunkedArray) -> tuple[Raw, NDArray[np.intp] | None]:
    """The column, and for numbers the rows that are blank."""
    if column.type == pa.string():
        if pc.any(pc.match_substring(column, '"')).as_py():
            raise ValueError("Arrow is too easy on stray quotation marks")
        return Cells(column), None
    values = column.to_numpy()
    blank = np.flatnonzero(~(np.abs(values) < 2**53))
    if len(blank) != column.null_count:
        raise ValueError("some numbers are infinite or NaN, or may be long codes")
    return whole_if_possible(values), blank
