"""Which character separates the cells, and whether the text is a table at all."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from workbench.errors import WorkbenchError
from workbench.tables.formats import not_a_table
from workbench.tables.options import SEPARATORS
from workbench.tables.shapes import Shape, shape_of
from workbench.tables.size_limits import MAX_COLUMNS
from workbench.tables.text.preamble import end_of_prose

ALIGNED = "  "
ONE_COLUMN = ""
# How much better than the others each must fit. Commas and spaces also occur inside cells.
_HANDICAPS = {"\t": 0.0, ";": 0.001, "|": 0.002, ",": 0.003, " ": 0.06, ALIGNED: 0.07}
_SAMPLE_BYTES, _SAMPLE_ROWS = 200_000, 400
_MARKUP = {
    r"<(!doctype|html|head|body|table|div|meta|\?xml|svg|!--)": "a web page or an XML file",
    r"\{\s*(\"[^\"\n]*\"\s*:|\}\s*$)|\[\s*([\[{]|\]\s*$)|\[[^\[\]]*,[^\[\]]*\]\s*$": "JSON",
}
_MARKS = re.compile(r'[\t;|,"]')
_SPACED_NUMBERS = re.compile(r"[-+.\deE]*\d\.?( +[-+.\deE]*\d\.?)+")
_DECIMAL_COMMA = re.compile(r"[-+]?\d+(,\d+)?")


@dataclass(frozen=True)
class Split:
    """The start of a file, split one way."""

    separator: str
    rows: list[list[str]]
    # The usual number of cells in a row.
    width: int


def named_separator(given: str) -> str:
    separator = "\t" if given == r"\t" else SEPARATORS.get(given.lower(), given)
    if separator not in SEPARATORS.values() and (
        len(separator) != 1 or not separator.isascii() or separator in '"\r\n\x00'
    ):
        raise WorkbenchError(
            f"The separator must be one plain character or one of {', '.join(SEPARATORS)}, "
            f"not {given!r:.40}."
        )
    return separator


def single_character(data: bytes, separator: str) -> tuple[bytes, str]:
    """`data`, rewritten where needed so that one character stands between cells."""
    if separator == ONE_COLUMN:
        return data, "\x00"
    if separator == " ":
        data = data.replace(b"\t", b" ")
        while b"  " in data:
            data = data.replace(b"  ", b" ")
        return data.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" "), " "
    if separator == ALIGNED:
        data = data.replace(b"\t", b"  ")
        while b"   " in data:
            data = data.replace(b"   ", b"  ")
        data = data.replace(b"\n  ", b"\n").replace(b"  \n", b"\n").strip(b" ")
        return data.replace(b"  ", b"\t"), "\t"
    return data, separator


def choose_split(data: bytes, separator: str | None, first_row: int = 1) -> Split:
    start = 0
    for _ in range(min(first_row - 1, 100_000)):
        start = data.find(b"\n", start) + 1 or start
    sample = _sample(data, start) or _sample(data, 0)
    if separator is not None:
        return _split(sample, separator)
    opening = sample.decode(errors="ignore").lstrip()
    for pattern, what in _MARKUP.items():
        if re.match(pattern, opening, re.IGNORECASE):
            raise not_a_table(what)
    splits = [_split(sample, mark) for mark in _HANDICAPS if mark.encode() in sample]
    lines = _split(sample, ONE_COLUMN)
    best = max(splits, key=_fit, default=lines)
    if best is lines or _fit(best) < 0.3 or _is_one_column(lines, best):
        best = lines
    if _is_prose(best, lines):
        raise not_a_table("running text")
    return best


def _sample(data: bytes, start: int) -> bytes:
    """Whole lines from `start`, at least a few however long they are."""
    end = start
    for _ in range(5):
        end = data.find(b"\n", end) + 1 or len(data)
    if end - start > 25 * _SAMPLE_BYTES:
        MAX_COLUMNS.check(max(data.count(mark, start, end) for mark in b",;\t| ") / 5, "columns")
        raise not_a_table("text without line breaks")
    if len(data) - start <= _SAMPLE_BYTES:
        return data[start:]
    return data[start : max(end, data.rfind(b"\n", start, start + _SAMPLE_BYTES) + 1)]


def _split(sample: bytes, separator: str) -> Split:
    sample, mark = single_character(sample, separator)
    reader = csv.reader(
        io.StringIO(sample.decode(errors="ignore")), delimiter=mark, skipinitialspace=True
    )
    rows: list[list[str]] = []
    try:
        rows.extend(islice((row for row in reader if "".join(row).strip()), _SAMPLE_ROWS))
    except csv.Error:
        # A quote that never closes; the rows before it are enough to judge by.
        rows = rows or [[""]]
    data_rows = [row for row in rows if not row[0].startswith(("#", "```"))]
    rows = data_rows if len(data_rows) > 1 else rows
    if separator == " ":
        rest = rows[end_of_prose([len(row) for row in rows]) :]
        if rest and all(shape_of(cell) is not Shape.WORD for cell in rest[len(rest) // 2][1:]):
            rows = rest
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width = max(widths, key=lambda cells: (widths[cells], cells), default=1)
    return Split(separator, rows, width)


def _fit(split: Split) -> float:
    """Near 1 when the rows are equally long and no cell looks like several."""
    if split.width == 1:
        return 0.0
    usual = [index for index, row in enumerate(split.rows) if len(row) == split.width]
    # Rows of another length count for less when they may be titles, or have lost empty cells.
    inside = split.rows[usual[0] : usual[-1] + 1]
    ragged = 0 if split.separator.isspace() and split.separator != "\t" else 0.5
    agree = len(usual) + ragged * sum(1 < len(row) != split.width for row in inside)
    regularity = agree / len(inside) * (len(inside) / len(split.rows)) ** 0.5
    cells = [
        cell.strip() for index in usual[:: len(usual) // 25 + 1] for cell in split.rows[index][:20]
    ]
    whole = sum(_is_one_cell(cell, split.separator) for cell in cells) / len(cells)
    return float(regularity * (0.4 + 0.6 * whole) - _HANDICAPS[split.separator])


def _is_one_cell(cell: str, separator: str) -> bool:
    others = _MARKS.search(cell.replace(separator, "_"))
    if not others and not _SPACED_NUMBERS.fullmatch(cell):
        return True
    return shape_of(cell) is not Shape.WORD and not cell.endswith(",")


def _is_one_column(lines: Split, best: Split) -> bool:
    """Whether the separator that fits best is really a part of each line's one value."""
    cells = [row[0].strip() for row in lines.rows]
    if best.separator == ",":
        if len(best.rows[0]) > 1 or len(cells) < 2:
            return False
        return all(map(_DECIMAL_COMMA.fullmatch, cells[1:]))
    if best.separator.strip(" "):
        return False
    if all(shape_of(cell) is Shape.DATE for cell in cells[1:]):
        return True
    regular = sum(len(row) == best.width for row in best.rows) / len(best.rows)
    return regular < 1 and not _has_value_column(best)


def _has_value_column(split: Split) -> bool:
    rows = [row for row in split.rows if len(row) == split.width][-60:]
    return any(
        sum(shape_of(cell.strip()) in (Shape.NUMBER, Shape.DATE) for cell in column)
        >= max(0.5 * len(rows), 1 if len(split.rows) < 3 else 2)
        for column in islice(zip(*rows, strict=True), 200)
    )


def _is_prose(split: Split, lines: Split) -> bool:
    if not lines.rows or _has_value_column(split):
        return False
    texts = [row[0].strip() for row in lines.rows]
    sentences = sum(text.endswith((".", "!", "?", "。")) and " " in text for text in texts)
    if split.separator == " ":
        return sentences > len(texts) / 2 or len(set(texts)) == 1
    words_a_cell = sum(len(text.split()) for text in texts) / sum(map(len, split.rows))
    if split.width == 1:
        code = sum(bool(re.search(r"[=;{}]|\w\(|:$", text)) for text in texts[1:])
        return words_a_cell > 3.5 or max(sentences, code) > len(texts) / 2
    regular = sum(len(row) == split.width for row in split.rows) / len(split.rows)
    if split.separator == "," and sentences == len(texts):
        return True
    return regular < 0.8 and words_a_cell > 2.5
