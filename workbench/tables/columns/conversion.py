"""Giving values the form that `Table` promises for their kind."""

from typing import Any

import numpy as np
import pandas as pd

from workbench.tables.answers import offer
from workbench.tables.columns.categories import level_order, merged_by_case, near_twins, no_and_yes
from workbench.tables.columns.context import Context
from workbench.tables.columns.dates import TIME_OF_DAY, dates_from_numbers, share_matching
from workbench.tables.columns.kinds import decide_kind, is_code
from workbench.tables.columns.raw import Array
from workbench.tables.columns.words import Words
from workbench.tables.notes import number_text, quoted, rows_named
from workbench.tables.table import Kind

_MOST_OFFERED = 100
_TOTALS = frozenset({"total", "subtotal", "sub-total", "grand total"})


def typed(values: Array | Words, context: Context) -> tuple[Kind, Any]:
    """The column's kind, as wanted or decided, and its values for the frame."""
    if isinstance(values, Words):
        return _typed_words(values, context)
    kind = context.wanted or decide_kind(context.clue, values)
    if values.dtype.kind == "M":
        return kind, _from_dates(values, kind, context)
    return kind, _from_numbers(values, kind, context)


def _typed_words(words: Words, context: Context) -> tuple[Kind, Any]:
    merged, example = merged_by_case(words) if context.options.merge_case else (words, "")
    kind = context.wanted or decide_kind(context.name, merged)
    if context.wanted is None and _are_digit_codes(words, context):
        kind = Kind.IDENTIFIER
    if kind in (Kind.IDENTIFIER, Kind.TEXT):
        return kind, words.strings()
    if kind is Kind.DATE:
        if share_matching(words, TIME_OF_DAY) < 0.5:
            raise context.refusal(f"{_example(words)} is not a date such as 2024-01-31")
        return kind, words.strings()
    if example:
        context.note(
            "Categories that differ only by case were merged in {columns}.",
            example,
            offer("Keep them apart", "merge_case", False),
        )
    if words.trimmed:
        context.note("Categories that differ only by stray spaces were merged in {columns}.")
    if twins := near_twins(merged):
        context.note(
            "Categories that differ only by punctuation were kept apart in {columns}. "
            "If they are one, correct the file.",
            " and ".join(map(quoted, twins)),
        )
    if (is_total := merged.among(_TOTALS)).any():
        rows = context.row_numbers[merged.by_row(is_total, False)].tolist()
        context.note(
            "Rows labelled as totals were kept as data in {columns}.",
            rows_named(rows),
            *[offer("Leave them out", "skip_rows", rows)] * (len(rows) <= _MOST_OFFERED),
        )
    order = no_and_yes(merged)
    if kind is Kind.NUMBER:
        if order is None:
            raise context.refusal(f"it holds words such as {_example(words)}")
        context.note("No and yes were read as 0 and 1 in {columns}.")
        numbers = merged.by_row(np.array(merged.levels.to_pylist()) == order[1], False) * 1
        return kind, np.where(
            merged.codes < 0, np.nan, numbers
        ) if merged.codes.min() < 0 else numbers
    if kind is Kind.YES_NO and order is None:
        if len(merged.levels) != 2:
            raise context.refusal(f"it needs 2 different values and has {len(merged.levels):,}")
        order = level_order(merged)
        context.note("The second of two values counts as yes in {columns}.", quoted(order[1]))
    return kind, merged.categorical(order or level_order(merged))


def _are_digit_codes(words: Words, context: Context) -> bool:
    is_digits = not words.ordered and share_matching(words, r"^\d+$") == 1
    return is_digits and is_code(context.name, words)


def _example(words: Words) -> str:
    return quoted(words.levels[0].as_py() if len(words.levels) else "")


def _from_numbers(values: Array, kind: Kind, context: Context) -> Any:
    if kind is Kind.NUMBER or (context.wanted is None and kind is not Kind.DATE):
        return values
    if kind is Kind.DATE:
        found = dates_from_numbers(values.astype(float))
        if found is None:
            raise context.refusal("its numbers are neither like 20240131 nor a spreadsheet's days")
        context.note("Numbers were read as dates in {columns}.", found[1])
        return found[0]
    codes, levels = pd.factorize(values, sort=True)
    if kind is Kind.YES_NO and levels.tolist() == [0, 1]:
        return values
    if kind is Kind.IDENTIFIER and not (levels % 1).any():
        return values
    words = Words.from_codes([number_text(level) for level in levels.tolist()], codes)
    return _typed_words(words, context)[1]


def _from_dates(values: Array, kind: Kind, context: Context) -> Any:
    if kind is Kind.DATE:
        return values
    if kind is Kind.NUMBER:
        context.note("Dates were turned into days since 1 January 1970 in {columns}.")
        return (values - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")
    codes, levels = pd.factorize(pd.DatetimeIndex(values), sort=True)
    return _typed_words(Words.from_codes(list(levels.astype("str")), codes), context)[1]
