"""Decimal and thousands marks: which a file uses, and numbers read by them."""

import re
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from workbench.tables.columns.raw import Cells
from workbench.tables.columns.symbols import undress
from workbench.tables.grid import mask
from workbench.tables.options import Options

OTHER_MARK = {".": ",", ",": "."}
_SAMPLE_CELLS = 1800
_WORTH_TWO_THREADS = 50_000


@dataclass(frozen=True)
class Marks:
    """The convention of a file. A column whose own cells say otherwise follows those."""

    decimal: str
    thousands: str | None = None
    # Whether the person chose, so that nothing else is tried.
    given: bool = False
    # Whether nothing in the file tells 1.234 from 1,234.
    guessed: bool = False

    def pattern(self, decimal: str) -> str:
        grouping = {None: OTHER_MARK[decimal] + " '", "none": ""}.get(
            self.thousands, self.thousands
        )
        wholes = [r"\d+"]
        wholes += [rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+" for mark in grouping or ""]
        if decimal == "." and "," in (grouping or ""):
            wholes.append(r"[1-9]\d?(?:,\d\d)+,\d{3}")  # lakhs and crores
        whole = "|".join(wholes)
        return rf"^[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?$"

    def fits(self, bare: pa.Array, decimal: str) -> NDArray[np.bool_]:
        return mask(pc.match_substring_regex(bare, self.pattern(decimal)))


def file_marks(columns: Iterable[Cells], separator: str | None, options: Options) -> Marks:
    """Each column of numbers votes, if its cells can be read only one way."""
    decimal = options.decimal or OTHER_MARK.get(options.thousands or "")
    if decimal:
        return Marks(decimal, options.thousands, given=True)
    columns = list(columns)
    marks = Marks(".", options.thousands)
    point, comma = re.compile(marks.pattern(".")), re.compile(marks.pattern(","))
    votes = {".": 0, ",": 0}
    open_commas = bare_hundreds = False
    for cells in columns[:: len(columns) // 300 + 1]:
        texts = _sample(cells, max(20, _SAMPLE_CELLS // len(columns)))
        bare = [text if point.match(text) else undress(text).bare for text in texts]
        fits = [(bool(point.match(text)), bool(comma.match(text))) for text in bare]
        if 2 * fits.count((False, False)) > len(fits):
            continue
        only_point, only_comma = fits.count((True, False)), fits.count((False, True))
        if only_point or only_comma:
            votes["." if only_point >= only_comma else ","] += 1
        elif any("," in text for text in bare):
            open_commas = True
            bare_hundreds |= any(len(text) == 3 and text.isdigit() for text in bare)
    if votes["."] != votes[","]:
        return Marks(
            max(votes, key=votes.__getitem__), options.thousands, guessed=all(votes.values())
        )
    # Semicolons are the separator of countries that write a decimal comma.
    is_comma = separator == ";" and (votes[","] or (open_commas and not bare_hundreds))
    return Marks("," if is_comma else ".", options.thousands, guessed=True)


def _sample(cells: Cells, size: int) -> list[str]:
    texts, height = cells.texts, len(cells.texts)
    if cells.stored_numbers is not None:
        texts = texts.filter(~cells.stored_numbers)
        height = len(texts)
    if height > size:
        parts = [texts.slice(start, size // 3) for start in (0, height // 2, height - size // 3)]
    else:
        parts = [texts]
    return [text.strip() for part in parts for text in part.to_pylist() if text and len(text) < 60]


def read_bare(bare: pa.Array, decimal: str) -> NDArray[np.float64]:
    """Texts that fit the convention, correctly rounded."""
    for mark in OTHER_MARK[decimal] + " '":
        bare = pc.replace_substring(bare, mark, "")
    return to_floats(pc.replace_substring(bare, ",", "."))


def to_floats(texts: pa.Array | pa.ChunkedArray) -> NDArray[np.float64]:
    if len(texts) < _WORTH_TWO_THREADS:
        return _cast(texts).copy()  # Arrow's own memory is read-only.
    half = len(texts) // 2
    with ThreadPoolExecutor(1) as pool:
        later = pool.submit(_cast, texts.slice(half))
        return np.concatenate([_cast(texts.slice(0, half)), later.result()])


def _cast(texts: pa.Array | pa.ChunkedArray) -> NDArray[np.float64]:
    return np.asarray(texts.cast(pa.float64()).to_numpy(zero_copy_only=False))
