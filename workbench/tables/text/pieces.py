"""The rows of a regular text file, parsed a few megabytes at a time on two threads.

Each piece goes straight into the finished columns, so the table is never held twice. Anything
irregular raises a ValueError.
"""

import codecs
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import accumulate, pairwise
from mmap import mmap

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv
from numpy.typing import NDArray

from workbench.runtime.limits import MEGABYTE
from workbench.tables.columns.numbers import EXACT_WHOLE
from workbench.tables.size_limits import check_shape
from workbench.tables.text.splitting import count_lines

Floats = NDArray[np.float64]
Content = bytes | mmap

PIECE = 6 * MEGABYTE


@dataclass(frozen=True)
class Rows:
    # One row of the array for each column of numbers, NaN where a cell is blank.
    numbers: Floats
    extremes: list[tuple[float, float]]
    texts: list[pa.ChunkedArray]


def parse_rows(
    content: Content, start: int, separator: str, numeric: list[bool], pool: Executor
) -> Rows:
    """From byte `start` to the end. `numeric` says which columns hold bare numbers."""
    # Small blocks stay in the processor's cache.
    block = MEGABYTE // 4 * (1 + len(numeric) // 100)
    spans, view = _spans(content, start), memoryview(content)
    ends = [*accumulate(pool.map(count_lines, [view[span] for span in spans]))]
    check_shape(ends[-1], len(numeric))
    numbers = np.empty((sum(numeric), ends[-1]))
    kinds = {str(at): pa.float64() if is_so else pa.string() for at, is_so in enumerate(numeric)}
    reading = arrow_csv.ReadOptions(use_threads=False, block_size=block, column_names=list(kinds))
    converting = arrow_csv.ConvertOptions(column_types=kinds, null_values=[""])
    number_places = [at for at, is_number in enumerate(numeric) if is_number]
    text_places = [at for at, is_number in enumerate(numeric) if not is_number]

    def parse(span: slice, into: Floats) -> tuple[Floats, Floats, pa.Table]:
        has_nul, has_quotes = (content.find(c, span.start, span.stop) >= 0 for c in (b"\0", b'"'))
        if has_nul or content[span.start : span.start + 3] == codecs.BOM_UTF8:
            raise ValueError("a NUL or a byte-order mark is the general reader's business")
        parsing = arrow_csv.ParseOptions(
            delimiter=separator, quote_char=has_quotes and '"', ignore_empty_lines=False
        )
        # Arrow raises for a row of another length, or a cell that is no number.
        table = arrow_csv.read_csv(pa.BufferReader(view[span]), reading, parsing, converting)
        if len(table) != into.shape[1]:
            raise ValueError("a cell holds a line break")
        texts = table.select(text_places)
        if has_quotes and any(map(_has_stray_quotes, texts.columns)):
            raise ValueError("Arrow is too easy on stray quotation marks")
        return *_copy_numbers(table.select(number_places), into), texts

    parts = pool.map(parse, spans, np.split(numbers, ends[:-1], axis=1))
    lows, highs, texts = zip(*parts, strict=True)
    extremes = zip(np.fmin.reduce(lows).tolist(), np.fmax.reduce(highs).tolist(), strict=True)
    return Rows(numbers, list(extremes), pa.concat_tables(texts).columns)


def _spans(content: Content, start: int) -> list[slice]:
    """Runs of whole lines, each of about a piece's length."""
    cuts = [start]
    while cuts[-1] < len(content):
        cuts.append(content.find(b"\n", cuts[-1] + PIECE) + 1 or len(content))
    return [slice(*span) for span in pairwise(cuts)]


def _has_stray_quotes(texts: pa.ChunkedArray) -> bool:
    """A line break shows a quotation mark that was still open at the piece's end."""
    return bool(pc.any(pc.match_substring_regex(texts, '["\n]')).as_py())


def _copy_numbers(table: pa.Table, into: Floats) -> tuple[Floats, Floats]:
    """Gives each column's least and greatest value."""
    row = 0
    for batch in table.to_batches():
        values = batch.to_tensor(null_to_nan=True, row_major=False).to_numpy()
        into[:, row : row + len(batch)] = values.T
        row += len(batch)
    lows, highs = into.min(axis=1), into.max(axis=1)
    if np.isnan(lows).any():
        blank = np.isnan(into)
        if np.count_nonzero(blank) != sum(column.null_count for column in table.columns):
            raise ValueError("a cell says NaN")
        if blank.all(axis=0).any():
            raise ValueError("a row may be empty, or a comment")
        lows, highs = np.fmin.reduce(into, axis=1), np.fmax.reduce(into, axis=1)
    if (lows <= -EXACT_WHOLE).any() or (highs >= EXACT_WHOLE).any():
        raise ValueError("some numbers are infinite, or may be long codes")
    return lows, highs
