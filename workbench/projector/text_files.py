"""Vectors as text (TensorBoard, GloVe, word2vec, a plain matrix), and TensorBoard's metadata."""

import codecs
import io
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.projector.arrays import Floats
from workbench.projector.limits import POINTS, VALUES, check_size
from workbench.projector.metadata import unused_name

Line = tuple[int, bytes]


@dataclass(frozen=True, eq=False)
class TextVectors:
    values: Floats
    labels: list[str] | None
    notes: tuple[str, ...]


def read_text_vectors(content: bytes, name: str) -> TextVectors | None:
    """None when the first line is not a vector, which makes the file a table."""
    lines = _lines(content)
    start = list(islice(lines, 2))
    if not start:
        raise WorkbenchError(f"{name} is empty.")
    announced = _word2vec_header(start)
    if announced:
        check_size(*announced)
        start = start[1:]
    notes: tuple[str, ...] = ()
    if not announced and _numbers_the_columns(start):
        start, notes = start[1:], (f"The first line of {name} was taken as column numbers.",)
    # None splits at runs of spaces.
    separator = b"\t" if b"\t" in start[0][1] else None
    first = _fields(start[0][1], separator)
    if not all(map(_is_number, first[1:] or first)):
        if announced:
            raise WorkbenchError(f"{name} is not word2vec text. If it is binary, save it as text.")
        return None

    heads, rest = _read_rows(chain(start, lines), separator, len(first), name)
    if announced and announced != rest.shape:
        raise WorkbenchError(
            f"The first line of {name} announces {announced[0]:,} vectors of {announced[1]:,} "
            f"numbers, but {rest.shape[0]:,} of {rest.shape[1]:,} follow."
        )
    if announced or _are_labels(heads, first, separator):
        text, encoding = _decoded(b"\n".join(head for _, head in heads), name)
        how = f"Each line of {name} was read as a label and {rest.shape[1]:,} numbers."
        return TextVectors(rest, text.split("\n"), (how, *notes, *encoding))
    leading = [_numbers([head], number, name)[0] for number, head in heads]
    how = f"Each line of {name} was read as {len(first):,} numbers, with no header and no label."
    return TextVectors(np.column_stack([leading, rest]), None, (how, *notes))


def read_metadata(content: bytes, name: str) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Tab-separated, without quoting. There is a header only if there are several columns."""
    text, notes = _decoded(_plain(content), name)
    POINTS.check(text.count("\n") - 1, "rows of metadata")
    VALUES.check(text.count("\t"), "cells of metadata")
    if not text:
        raise WorkbenchError(f"{name} is empty.")
    rows = [line.removesuffix("\r").split("\t") for line in text.removesuffix("\n").split("\n")]
    width = len(rows[0])
    while width > 1 and rows[-1] == [""]:
        rows.pop()
    for number, row in enumerate(rows, start=1):
        if len(row) != width:
            raise WorkbenchError(_ragged(name, number, len(row), width))
    if width == 1:
        return pd.DataFrame(rows, columns=["label"], dtype="str"), notes
    names: list[str] = []
    for position, given in enumerate(rows[0], start=1):
        names.append(unused_name(given or f"column {position}", names))
    if names != rows[0]:
        notes += (f"Empty or repeated column names in {name} were made unique.",)
    return pd.DataFrame(rows[1:], columns=names, dtype="str"), notes


def _plain(content: bytes) -> bytes:
    """Bytes in which tabs, spaces and line ends are those of ASCII."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        try:
            content = content.decode("utf-16").encode()
        except UnicodeError:
            raise WorkbenchError("The file starts as UTF-16 text, but is damaged.") from None
    if b"\n" not in content:
        content = content.replace(b"\r", b"\n")
    return content.removeprefix(codecs.BOM_UTF8)


def _decoded(content: bytes, name: str) -> tuple[str, tuple[str, ...]]:
    if b"\0" in content:
        raise WorkbenchError(f"{name} is not a text file.")
    try:
        return content.decode(), ()
    except UnicodeDecodeError:
        note = f"{name} is not UTF-8, so it was read as Windows-1252. Check any accented labels."
    try:
        return content.decode("cp1252"), (note,)
    except UnicodeDecodeError:
        raise WorkbenchError(f"The text of {name} is not UTF-8. Save it as UTF-8.") from None


def _lines(content: bytes) -> Iterator[Line]:
    for number, line in enumerate(io.BytesIO(_plain(content)), start=1):
        if line.strip():
            yield number, line.rstrip(b" \r\n")


def _fields(line: bytes, separator: bytes | None) -> list[bytes]:
    # Writers often end each line with one more tab.
    return line.removesuffix(b"\t").split(separator)


def _is_number(field: bytes) -> bool:
    try:
        float(field)
    except ValueError:
        return False
    return True


def _word2vec_header(start: list[Line]) -> tuple[int, int] | None:
    first = start[0][1].split(b" ")
    counts = len(first) == 2 and all(field.isdigit() and len(field) < 12 for field in first)
    if counts and len(start) == 2 and len(start[1][1].split()) > 2:
        return int(first[0]), int(first[1])
    return None


def _numbers_the_columns(start: list[Line]) -> bool:
    """pandas heads the columns of a labelled matrix 0, 1, 2 and so on."""
    label, *rest = _fields(start[0][1], b"\t")
    counting = len(rest) > 1 and rest == [str(number).encode() for number in range(len(rest))]
    return counting and not _is_number(label) and len(start) == 2 and b"." in start[1][1]


def _read_rows(
    lines: Iterator[Line], separator: bytes | None, width: int, name: str
) -> tuple[list[Line], Floats]:
    """Each line's first field, which may be a label, and the numbers after it."""
    heads: list[Line] = []
    numbers = array("d")
    for number, line in lines:
        fields = _fields(line, separator)
        if len(fields) != width:
            raise WorkbenchError(_ragged(name, number, len(fields), width))
        if len(heads) % 1000 == 0:
            check_size(len(heads) + 1, width - 1)
        heads.append((number, fields[0]))
        numbers.fromlist(_numbers(fields[1:], number, name))
    return heads, np.frombuffer(numbers).reshape(len(heads), width - 1)


def _numbers(fields: list[bytes], line: int, name: str) -> list[float]:
    try:
        return list(map(float, fields))
    except ValueError:
        text = next(field for field in fields if not _is_number(field)).decode(errors="replace")
        found = f"'{text[:30]}'" if text.strip() else "an empty cell"
        raise WorkbenchError(
            f"Line {line:,} of {name} has {found} where a number should be."
        ) from None


def _are_labels(heads: list[Line], first: list[bytes], separator: bytes | None) -> bool:
    """Words are labels, and so are distinct whole numbers before decimals, in GloVe's layout."""
    texts = [head for _, head in heads]
    # A typo among numbers must be reported, not turn a dimension into labels.
    if len(first) > 1 and 2 * sum(not _is_number(text) for text in texts) >= len(texts):
        return True
    if not _is_number(first[0]) and separator is None:
        return True
    ids = all(text.isdigit() for text in texts) and len(set(texts)) == len(texts)
    return separator is None and ids and any(b"." in field for field in first[1:])


def _ragged(name: str, line: int, found: int, expected: int) -> str:
    return (
        f"The rows of {name} differ in length: line {line:,} has {counted(found, 'field')}, "
        f"and the lines before it have {expected:,}."
    )
