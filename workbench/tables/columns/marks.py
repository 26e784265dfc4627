"""Decimal and thousands marks, and numbers read by them."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from workbench.tables.grid import mask

OTHER_MARK = {".": ",", ",": "."}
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
