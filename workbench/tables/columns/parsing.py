"""From a raw column to numbers, dates or words, with a note for all that was assumed."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from workbench.messages.wording import counted, joined
from workbench.tables.answers import offer
from workbench.tables.columns import remarks
from workbench.tables.columns.annotations import without_annotations
from workbench.tables.columns.categories import merged_by_case, no_and_yes
from workbench.tables.columns.context import Context
from workbench.tables.columns.dates import DATE_LIKE, read_dates, share_matching
from workbench.tables.columns.durations import try_durations
from workbench.tables.columns.kinds import is_code
from workbench.tables.columns.lists import are_lists, ask_about_lists
from workbench.tables.columns.markers import AMONG_NUMBERS, AMONG_WORDS, MAYBE_WORDS
from workbench.tables.columns.marks import to_floats
from workbench.tables.columns.numbers import (
    Numbers,
    are_numbers,
    loses_digits,
    read_plain,
    read_written,
    whole_if_possible,
)
from workbench.tables.columns.raw import Array, Cells, Labelled, Raw
from workbench.tables.columns.words import Words
from workbench.tables.grid import mask
from workbench.tables.notes import number_text, quoted
from workbench.tables.table import Kind

_WORDY = (Kind.CATEGORY, Kind.IDENTIFIER, Kind.TEXT)
_AS_ASKED = "As asked, further values were read as missing in {columns}."


def parse_column(raw: Raw, context: Context) -> Array | Words:
    if isinstance(raw, Cells):
        return _from_cells(raw, context)
    if isinstance(raw, Labelled):
        return _from_labelled(raw, context)
    if isinstance(raw, Words):
        if context.wanted in (Kind.NUMBER, Kind.DATE):
            texts = raw.levels.take(pa.array(raw.codes, mask=raw.codes < 0))
            return _from_cells(Cells(pa.chunked_array([texts])), context)
        asked = pa.array(context.missing_texts(), raw.levels.type)
        return _drop_levels(raw, mask(pc.is_in(raw.levels, asked)), _AS_ASKED, context)
    return raw if raw.dtype.kind == "M" else _without_codes(raw, context)


def _from_cells(cells: Cells, context: Context) -> Array | Words:
    asked = 0
    if context.missing:
        texts = pc.utf8_trim_whitespace(cells.texts)
        is_asked = pc.is_in(texts, pa.array(context.missing_texts(), texts.type))
        asked = pc.sum(is_asked).as_py()
        cells = replace(cells, texts=pc.if_else(is_asked, None, cells.texts))
    values = _as_numbers(cells, context)
    if values is not None:
        return whole_if_possible(_without_codes(values, context, asked))
    if asked:
        context.note(_AS_ASKED, counted(asked, "cell"))
    dates = None if context.wanted in _WORDY else _try_dates(cells, context)
    return _without_markers(cells.words, context) if dates is None else dates


def _as_numbers(cells: Cells, context: Context) -> Array | None:
    """The values of a column of numbers or durations, with their notes."""
    plain = read_plain(cells, context.marks, context.markers(AMONG_NUMBERS))
    if context.options.edition > 1 and (plain is None or plain.decimal == ","):
        if context.wanted is not Kind.NUMBER and are_lists(cells, context):
            if context.wanted is None:
                ask_about_lists(cells.words, context)
            return None
        if plain is None and context.wanted in (None, Kind.NUMBER):
            for reading in (try_durations, _try_annotated):
                if (values := reading(cells, context)) is not None:
                    return values
    numbers = _try_numbers(cells, plain, context)
    if numbers is None:
        return None
    remarks.on_numbers(numbers, cells, context)
    return numbers.values


def _try_annotated(cells: Cells, context: Context) -> Array | None:
    found = without_annotations(cells) if context.options.symbols else None
    numbers = None if found is None else _try_numbers(found.bare, None, context)
    if found is None or numbers is None:
        return None
    remarks.on_numbers(numbers, cells, context)
    remarks.on_annotations(found, cells, context)
    return numbers.values


def _try_numbers(cells: Cells, numbers: Numbers | None, context: Context) -> Numbers | None:
    """The numbers, if the column is to be read as such. `numbers` is its plain reading, if any."""
    markers, stored = context.markers(AMONG_NUMBERS), cells.stored_numbers
    if numbers is None and stored is not None and stored.any():
        typed = Words.from_texts(pc.if_else(stored, None, cells.texts))
        numbers = read_written(typed, context.marks, markers, context.options.symbols)
        numbers.values[stored] = to_floats(cells.texts.filter(stored))
    elif numbers is None:
        numbers = read_written(cells.words, context.marks, markers, context.options.symbols)
    has_any = not np.isnan(numbers.values[:1]).all() or not np.isnan(numbers.values).all()
    if context.wanted is Kind.NUMBER:
        return numbers if has_any or not len(numbers.unreadable) else None
    if not are_numbers(numbers) or _differing_units(numbers):
        return None
    if not has_any and {text.lower() for text in numbers.markers} - AMONG_WORDS - {"na", "null"}:
        return None  # such as "None" and "Unknown"
    if context.wanted in _WORDY and (len(numbers.unreadable) or numbers.symbols):
        return None
    if has_any and loses_digits(cells, numbers.values):
        if context.wanted in _WORDY:
            return None
        if context.wanted is None and is_code(context.name, cells.words):
            return None
        context.note(
            "Digits that may be codes were read as numbers, without leading zeros and to about "
            "16 digits, in {columns}.",
            "",
            context.as_kind("Read them as categories", Kind.CATEGORY),
        )
    return numbers


def _differing_units(numbers: Numbers) -> bool:
    """5 mg and 5 g are not the same number."""
    return len(numbers.symbols) > 1 and any(sign[-1].isalpha() for sign in numbers.symbols)


def _without_codes(values: Array, context: Context, already: int = 0) -> Array:
    if not context.missing:
        return values
    is_asked = np.isin(values, context.as_numbers(context.missing))
    if count := already + int(is_asked.sum()):
        context.note(_AS_ASKED, counted(count, "cell"))
    return np.where(is_asked, np.nan, values) if is_asked.any() else values


def _try_dates(cells: Cells, context: Context) -> Array | None:
    words = cells.words
    is_marker = words.among(context.markers(AMONG_NUMBERS))
    dated = words.without(is_marker)
    least = 0.0 if context.wanted is Kind.DATE else 0.75
    if share_matching(dated, DATE_LIKE) <= least:
        return None
    reading = read_dates(dated, context.options.date_order)
    unreadable = np.flatnonzero(np.isnat(reading.values) & (dated.codes >= 0))
    if len(unreadable) >= (1 - least) * dated.counts.sum():
        return None
    remarks.on_markers(words.counts_of(is_marker), context)
    remarks.on_dates(reading, context)
    remarks.on_unreadable(unreadable, cells, "dates", context)
    return reading.values


def _without_markers(words: Words, context: Context) -> Words:
    is_marker = words.among(context.markers(AMONG_WORDS))
    # "Nan" is a name and a river; not-a-number is never spelled that way.
    is_marker &= ~mask(pc.equal(words.levels, "Nan"))
    # Beside yes and no, NA can only be a missing answer.
    with_na = is_marker | words.among(context.markers(frozenset({"na", "null", "-"})))
    if len(words.levels) < 20 and no_and_yes(merged_by_case(words.without(with_na))[0]):
        is_marker = with_na
    remarks.on_markers(words.counts_of(is_marker), context)
    words = words.without(is_marker)
    if kept := words.levels.filter(words.among(context.markers(MAYBE_WORDS))).to_pylist():
        context.note(
            "Words that can also mean missing were kept as values, since they stand among other "
            "words, in {columns}.",
            joined(kept),
            offer("Treat them as missing", "missing", {context.name: kept}),
        )
    return words


def _drop_levels(words: Words, dropped: Array, text: str, context: Context) -> Words:
    if dropped.any():
        context.note(text, counted(int(words.counts[dropped].sum()), "cell"))
    return words.without(dropped)


def _from_labelled(column: Labelled, context: Context) -> Array | Words:
    asked = context.missing_texts()
    coded = [code for code, label in column.labels.items() if label.strip() in asked]
    codes = _without_codes(column.codes, replace(context, missing=[*context.missing, *coded]))
    used, positions = np.unique(codes, return_inverse=True)
    used = used[~np.isnan(used)]
    labels = [column.labels.get(code, "").strip() for code in used.tolist()]
    named = [
        (number_text(code), label)
        for code, label in zip(used.tolist(), labels, strict=True)
        if label not in ("", number_text(code))
    ]
    if not named or context.wanted in (Kind.NUMBER, Kind.DATE):
        return whole_if_possible(codes)
    if context.wanted is None and not all(labels):
        context.note(
            "Only some values have labels, so the numbers were kept, in {columns}.",
            f"{named[-1][0]} is {quoted(named[-1][1])}",
            offer("Treat a labelled value as missing", "missing"),
        )
        return whole_if_possible(codes)
    repeats = Counter(labels)
    levels = [
        f"{label} ({code})" if label and repeats[label] > 1 else label or code
        for code, label in zip(map(number_text, used.tolist()), labels, strict=True)
    ]
    context.note("Codes were replaced by their labels, in the order of the codes, in {columns}.")
    return Words.from_codes(levels, np.where(np.isnan(codes), -1, positions), ordered=True)
