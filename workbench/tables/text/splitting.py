"""Splitting text into cells: by Arrow, which is fast, or by `csv`, which forgives more."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv
from numpy.typing import NDArray

from workbench.errors import WorkbenchError
from workbench.runtime.limits import MEGABYTE
from workbench.tables.answers import offer
from workbench.tables.size_limits import MAX_COLUMNS, SPARE_ROWS, check_shape
from workbench.tables.text.decoding import one_cell

Columns = list[pa.ChunkedArray]
Widths = NDArray[np.int32]

_MOST_ODD_ROWS = 5000
_BATCH_CELLS = 500_000


def split_cells(data: bytes, separator: str, width: int) -> tuple[Columns, Widths]:
    """Every row's cells, by column, and how many each row had (a blank line: any number)."""
    MAX_COLUMNS.check(width, "columns")
    has_quotes = b'"' in data
    if not _fits_limits(count_lines(data), width, has_quotes) or (
        has_quotes and not _is_well_quoted(data, separator)
    ):
        return split_forgivingly(data, separator)
    return split_quickly(data, separator, width) or split_forgivingly(data, separator)


def count_lines(data: bytes | memoryview) -> int:
    codes = np.frombuffer(data, np.uint8)
    pieces = (codes[start : start + MEGABYTE] for start in range(0, len(codes), MEGABYTE))
    unended = len(data) > 0 and data[-1] != ord("\n")
    return unended + sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


def _fits_limits(lines: int, width: int, has_quotes: bool) -> bool:
    """Lines are rows, unless quoted cells hold line breaks; then only splitting can tell."""
    try:
        check_shape(lines, width, SPARE_ROWS)
    except WorkbenchError:
        if has_quotes:
            return False
        raise
    return True


def split_quickly(data: bytes, separator: str, width: int) -> tuple[Columns, Widths] | None:
    """None when too many rows are not `width` cells long."""
    odd_rows: dict[int, str] = {}

    def set_aside(row: arrow_csv.InvalidRow) -> str:
        odd_rows[row.number - 1] = row.text
        return "skip" if len(odd_rows) <= _MOST_ODD_ROWS else "error"

    # Arrow numbers the odd rows only when it works on one thread.
    table = _by_arrow(data, separator, width, None) if len(data) > 8 * MEGABYTE else None
    table = table or _by_arrow(data, separator, width, set_aside)
    if not table:
        return None
    height = len(table)
    regular = table.columns, np.full(height, width, np.int32)
    if not odd_rows:
        return regular
    odd = _by_column(_records(odd_rows.values(), separator))
    columns, widths = _stacked([regular, odd])
    is_odd = np.zeros(len(widths), bool)
    is_odd[list(odd_rows)] = True
    order = np.where(is_odd, height + np.cumsum(is_odd), np.cumsum(~is_odd)) - 1
    del table, regular
    for position, column in enumerate(columns):
        columns[position] = column.take(order)
    return columns, widths[order]


def _by_arrow(
    data: bytes, separator: str, width: int, on_odd_row: Callable[[Any], str] | None
) -> pa.Table | None:
    names = [str(position) for position in range(width)]
    try:
        return arrow_csv.read_csv(
            pa.BufferReader(data),
            arrow_csv.ReadOptions(
                column_names=names,
                use_threads=on_odd_row is None,
                block_size=MEGABYTE * (1 + width // 500),
            ),
            arrow_csv.ParseOptions(
                delimiter=separator,
                newlines_in_values=b'"' in data,
                ignore_empty_lines=False,
                invalid_row_handler=on_odd_row,
            ),
            arrow_csv.ConvertOptions(default_column_type=pa.string(), check_utf8=False),
        )
    except ValueError:
        return None


def split_forgivingly(data: bytes, separator: str) -> tuple[Columns, Widths]:
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="\n")
    return _by_column(_records(lines, separator))


def _is_well_quoted(data: bytes, separator: str) -> bool:
    """Arrow lets a stray quote swallow rows in silence, so it only gets files with none."""
    mark = rf"\x{ord(separator):02x}"
    cell = rf'(?:"(?:[^"]|"")*"|[^"\n{mark}]*)'
    pattern = rf"\A(?:{cell}[\n{mark}])*{cell}\z"
    # Many files quote their header alone.
    quoted_part = memoryview(data)[: data.find(b"\n", data.rfind(b'"')) + 1 or None]
    return bool(pc.match_substring_regex(one_cell(quoted_part), pattern)[0].as_py())


def _records(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    pending: list[str] = []

    def remembered() -> Iterator[str]:
        for line in lines:
            pending.append(line)
            yield line

    reader = csv.reader(remembered(), delimiter=separator, skipinitialspace=True)
    # A cell that runs over several lines is believed only if it closes where a cell can end.
    mark = re.escape(separator)
    cell = rf'(?: *+"(?:[^"]|"")*+" *|(?! *")[^{mark}\n]*)'
    closes = re.compile(rf"(?:{cell}{mark})*+{cell}\n?")
    number = 0
    try:
        for record in reader:
            runs_on = len(pending) > 1 or (record and record[-1].endswith("\n"))
            unfinished = not pending[-1].endswith("\n") and pending[-1].count('"') % 2
            if (runs_on or unfinished) and not closes.fullmatch("".join(pending)):
                raise csv.Error
            pending.clear()
            number += 1
            yield record
    except csv.Error:
        raise WorkbenchError(
            f"Row {number + 1} opens a quotation mark that is not closed, or has an endless cell. "
            "The file may be cut short; otherwise correct that row.",
            offer("Split the cells another way", "separator"),
        ) from None


def _by_column(records: Iterable[list[str]]) -> tuple[Columns, Widths]:
    blocks, batch = [], list[list[str]]()
    width = 1
    for height, record in enumerate(records, 1):
        if len(record) > width:
            width = len(record)
            check_shape(height, width, SPARE_ROWS)
        batch.append(record or [""])
        if len(batch) * (width + 10) >= _BATCH_CELLS:
            check_shape(height, width, SPARE_ROWS)
            blocks.append(_block(batch))
            batch = []
    return _stacked([*blocks, _block(batch)])


def _block(rows: list[list[str]]) -> tuple[Columns, Widths]:
    columns = [pa.chunked_array([cells], pa.string()) for cells in zip_longest(*rows, fillvalue="")]
    return columns, np.array([len(row) for row in rows], np.int32)


def _stacked(blocks: list[tuple[Columns, Widths]]) -> tuple[Columns, Widths]:
    widths = np.concatenate([block_widths for _, block_widths in blocks])
    width = max(len(columns) for columns, _ in blocks)
    check_shape(len(widths), width, SPARE_ROWS)
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    for columns, block_widths in blocks:
        padding = [pa.repeat("", len(block_widths))]
        for position in range(width):
            chunks[position] += columns[position].chunks if position < len(columns) else padding
    return [pa.chunked_array(parts, pa.string()) for parts in chunks], widths
