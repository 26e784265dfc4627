"""Reading a column of text as numbers."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from workbench.tables.columns.markers import BELOW_LIMIT
from workbench.tables.columns.marks import OTHER_MARK, Marks, read_bare, to_floats
from workbench.tables.columns.raw import Array, Cells
from workbench.tables.columns.symbols import undress
from workbench.tables.columns.words import Words, text_set
from workbench.tables.grid import mask

# Failing is slow on a column longer than this, so its start is tried first.
_LONG = 1000
EXACT_WHOLE = 2.0**53
_BARE = r"^[-+]?[\d.,]+([eE][-+]?\d+)?$"
_NEARLY_NUMBER = r"^.{0,7}[0-9０-９٠-٩]"
_BEYOND_LIMIT = rf"(?i)^([<>≤≥]=? ?[-+]?[\d.,]+.{{0,8}}|{BELOW_LIMIT})$"
_EITHER_WAY = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"


@dataclass
class Numbers:
    """The values of a column, NaN where there is none, and what it took to read them."""

    values: NDArray[np.float64]
    decimal: str = "."
    markers: Counter[str] = field(default_factory=Counter)
    # Rows whose text is neither a number nor a missing marker, and how many kinds of such text.
    unreadable: NDArray[np.intp] = field(default_factory=lambda: np.empty(0, np.intp))
    unreadable_texts: int = 0
    # How many of those are like "<0.05".
    beyond_limit: int = 0
    symbols: Counter[str] = field(default_factory=Counter)
    # An example of each thing worth a note, with the number that it was read as.
    grouped: tuple[str, float] | None = None
    either_way: tuple[str, float] | None = None
    respelled: tuple[str, float] | None = None
    other_mark: tuple[str, float] | None = None


def read_plain(cells: Cells, marks: Marks, markers: frozenset[str]) -> Numbers | None:
    """The quick way, for bare numbers and missing markers. None if there is anything else."""
    texts, decimal = cells.texts, marks.decimal
    stored = cells.stored_numbers
    if stored is not None and stored.any():
        if decimal == "," and not stored.all():
            return None
        decimal = "."
    found: Counter[str] = Counter()
    values = _cast(texts, decimal)
    if values is None:
        if len(texts) > _LONG and _cast(_blanked(texts[:50], markers)[0], decimal) is None:
            return None
        blanked, found = _blanked(texts, markers)
        values = _cast(blanked, decimal)
        if values is None:
            return None
    numbers = Numbers(values, decimal if decimal == "." or _has_decimals(values) else ".", found)
    if marks.guessed and (stored is None or not stored.any()):
        first = pc.utf8_trim_whitespace(texts.slice(0, 200))
        open_cells = mask(pc.match_substring_regex(first, _EITHER_WAY))
        if open_cells.any() and (open_cells == mask(pc.match_substring(first, decimal))).all():
            row = int(open_cells.argmax())
            numbers.either_way = first[row].as_py(), values[row]
    return numbers


def _has_decimals(values: NDArray[np.float64]) -> bool:
    return bool((np.floor(values) < values).any())


def _blanked(texts: pa.ChunkedArray, markers: frozenset[str]) -> tuple[pa.Array, Counter[str]]:
    texts = pc.ascii_trim_whitespace(texts)
    is_marker = pc.is_in(pc.ascii_lower(texts), text_set(markers | {""}))
    counts = texts.filter(is_marker).value_counts().to_pylist()
    found = Counter({count["values"]: count["counts"] for count in counts if count["values"]})
    return pc.if_else(is_marker, None, texts), found


def _cast(texts: pa.ChunkedArray, decimal: str) -> NDArray[np.float64] | None:
    for part in (texts.slice(0, 50), texts) if len(texts) > _LONG else (texts,):
        if decimal == ",":
            if pc.any(pc.match_substring(part, ".")).as_py():
                return None
            part = pc.replace_substring(part, ",", ".")
        try:
            values = to_floats(part)
        except pa.ArrowInvalid:
            return None
    # Arrow reads "nan" and "inf" as numbers; here they are markers, to be counted.
    return values if np.isfinite(values).sum() == len(values) - texts.null_count else None


def read_written(words: Words, marks: Marks, markers: frozenset[str], symbols: bool) -> Numbers:
    """The thorough way: each distinct text is read once."""
    levels, counts = words.levels, words.counts
    is_marker = words.among(markers)
    bare, signs, respelled = _undressed(levels, symbols)
    fits = {mark: marks.fits(bare, mark) for mark in OTHER_MARK}
    only = {mark: fits[mark] & ~fits[other] for mark, other in OTHER_MARK.items()}
    decimal, other = marks.decimal, OTHER_MARK[marks.decimal]
    either = mask(pc.match_substring_regex(bare, _EITHER_WAY)) & fits["."] & fits[","]
    # One "2,5" among many "1,234" is a slip, not the column's convention.
    against = counts[only[other]].sum()
    if not marks.given and against > max(counts[only[decimal]].sum(), counts[either].sum() / 4):
        decimal, other = other, decimal
    strays = only[other] & (not marks.given)
    values = np.full(len(levels), np.nan)
    values[fits[decimal]] = read_bare(bare.filter(fits[decimal]), decimal)
    values[strays] = read_bare(bare.filter(strays), other)
    values[np.isinf(values)] = np.nan
    is_read = ~np.isnan(values)
    unreadable = ~is_read & ~is_marker

    def example(which: NDArray[np.bool_]) -> tuple[str, float] | None:
        level = int(which.argmax()) if which.any() else None
        return None if level is None else (levels[level].as_py(), float(values[level]))

    sign_counts: Counter[str] = Counter()
    for level, sign in signs.items():
        if is_read[level]:
            sign_counts[sign] += int(counts[level])
    is_open = not marks.given and not only[decimal].any()
    has_decimal = (is_read & mask(pc.match_substring(bare, decimal))).any()
    limits = mask(pc.match_substring_regex(levels.filter(unreadable), _BEYOND_LIMIT))
    return Numbers(
        words.by_row(values, np.nan),
        decimal if has_decimal else ".",
        Counter(dict(zip(levels.filter(is_marker).to_pylist(), counts[is_marker], strict=True))),
        np.flatnonzero(words.by_row(unreadable, False)),
        int(unreadable.sum()),
        int(counts[unreadable][limits].sum()),
        sign_counts,
        grouped=example(fits[decimal] & mask(pc.match_substring_regex(bare, f"[{other} ']"))),
        either_way=example(either & is_open),
        respelled=example(respelled & is_read),
        other_mark=example(strays),
    )


def _undressed(
    levels: pa.Array, symbols: bool
) -> tuple[pa.Array, dict[int, str], NDArray[np.bool_]]:
    """The bare texts, the symbol of each level that has one, and which levels were respelled."""
    respelled = np.zeros(len(levels), bool)
    if not symbols:
        return levels, {}, respelled
    dressed = mask(pc.match_substring_regex(levels, _NEARLY_NUMBER))
    dressed &= ~mask(pc.match_substring_regex(levels, _BARE))
    texts = levels.filter(dressed)
    # Many thousand codes such as "A17" need not each be tried.
    if not any(undress(text).bare for text in texts[:: len(texts) // 500 + 1].to_pylist()):
        return levels, {}, respelled
    parts = [undress(text) for text in texts.to_pylist()]
    respelled[dressed] = [part.respelled for part in parts]
    bare = pc.replace_with_mask(levels, dressed, pa.array([p.bare for p in parts], levels.type))
    positions = np.flatnonzero(dressed).tolist()
    signs = {at: part.symbol for at, part in zip(positions, parts, strict=True) if part.symbol}
    return bare, signs, respelled


def are_numbers(numbers: Numbers) -> bool:
    """Whether this is a column of numbers with some slips, or of text with some numbers."""
    bad = len(numbers.unreadable)
    if not bad:
        return True
    read = numbers.values[~np.isnan(numbers.values)]
    distinct = len(np.unique(read[:5000]))
    is_measured = distinct >= 10 or _has_decimals(read)
    if not is_measured and bad >= 3 * numbers.unreadable_texts:
        return False  # such as 0, 1, 2, 3+
    slips = bad - numbers.beyond_limit
    if distinct >= 10 and numbers.unreadable_texts <= 3:
        return True
    return len(read) > 0 and (slips <= 0.25 * len(read) or (slips == 1 and len(read) > 1))


def loses_digits(cells: Cells, values: Array) -> bool:
    """Whether the cells are all digits, with leading zeros or more than a float can hold."""
    if (values[:20] % 1 > 0).any():
        return False
    texts = cells.texts
    if np.nanmax(values) < EXACT_WHOLE:
        padded = pc.and_(pc.starts_with(texts, "0"), pc.greater(pc.binary_length(texts), 2))
        if not pc.any(padded).as_py():
            return False
    digits = pc.ascii_is_decimal(pc.ascii_trim_whitespace(texts.filter(~np.isnan(values))))
    return bool(pc.all(digits).as_py())


def whole_if_possible(values: Array) -> Array:
    for part in (values[:5], values):
        if not (np.floor(part) == part).all():
            return values
    return values.astype(np.int64) if np.abs(values).max() < EXACT_WHOLE else values
