"""A large, regular file, without making a text of every number.

The layout is found from the file's two ends, and Arrow parses the rows. Any surprise
gives the file back to the general reader, so the table is the same either way.
"""

import codecs
import mmap
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from itertools import compress
from operator import attrgetter
from pathlib import Path

import numpy as np

from workbench.runtime.limits import MAX_FILE_MB, MEGABYTE
from workbench.tables.columns.convention import file_marks
from workbench.tables.columns.markers import AMONG_NUMBERS
from workbench.tables.columns.marks import Marks
from workbench.tables.columns.numbers import loses_digits, read_plain, whole_if_possible
from workbench.tables.columns.raw import Array, Cells, Raw, RawTable
from workbench.tables.formats import Format, detect_format
from workbench.tables.notes import Notes
from workbench.tables.options import Options
from workbench.tables.text.delimited import text_table
from workbench.tables.text.pieces import Content, parse_rows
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
            return _read(_content(source), options, pool)
    except (OSError, ValueError):
        # A WorkbenchError too: the general reader raises it, with the right row numbers.
        return None


def _content(source: Path | bytes) -> Content:
    if isinstance(source, bytes):
        return source
    with source.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def _read(content: Content, options: Options, pool: Executor) -> tuple[RawTable, Notes] | None:
    ends, notes = _ends(content), Notes()
    ends.decode()
    if detect_format(ends, "") is not Format.TEXT or b"\x00" in ends:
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
    start = len(ends) - len(ends.removeprefix(codecs.BOM_UTF8).split(b"\n", skipped)[-1])
    rows = parse_rows(content, start, separator, numeric, pool)
    last_row = notes.settings["last_row"] = skipped + rows.numbers.shape[1]
    numbers, texts = pool.map(_whole_in_place, rows.numbers), map(Cells, rows.texts)
    columns: list[Raw] = [next(numbers) if is_number else next(texts) for is_number in numeric]
    # Typing takes one column at a time, so its slowest part is done here, on both threads.
    wordy = [
        column
        for column, few in zip(columns, cells, strict=True)
        if isinstance(column, Cells) and read_plain(few, marks, AMONG_NUMBERS) is None
    ]
    list(pool.map(attrgetter("words"), wordy))
    return replace(
        sample,
        columns=dict(zip(sample.columns, columns, strict=True)),
        row_numbers=np.arange(skipped + 1, last_row + 1, dtype=np.int64),
        marks=marks,
        extremes=dict(zip(compress(sample.columns, numeric), rows.extremes, strict=True)),
    ), notes


def _ends(content: Content) -> bytes:
    head = 0
    for _ in range(_HEAD_LINES):
        head = content.find(b"\n", head, head + MEGABYTE // 16) + 1
        if not head:
            raise ValueError("the lines are too few or too long")
    tail = max(head, len(content) - head * _TAIL_LINES // _HEAD_LINES)
    return content[:head] + content[content.find(b"\n", tail) + 1 or len(content) :]


def _is_plain(cells: Cells, marks: Marks, separator: str) -> bool:
    """Whether the column is bare numbers that need no note."""
    numbers = read_plain(cells, marks, frozenset())
    if numbers is None or (numbers.either_way and separator != ","):
        return False
    return not np.isnan(numbers.values).all() and not loses_digits(cells, numbers.values)


def _whole_in_place(values: Array) -> Array:
    """The columns share one block of memory, which a copy would not free."""
    whole = whole_if_possible(values)
    if whole is values:
        return values
    values = values.view(whole.dtype)
    values[:] = whole
    return values
