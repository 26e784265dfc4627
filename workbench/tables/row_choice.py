"""Rows that are left out after the table has been found: hidden ones, named ones and summaries."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.errors import WorkbenchError
from workbench.tables.answers import offer
from workbench.tables.columns.raw import RawTable, taken
from workbench.tables.notes import Notes, rows_named
from workbench.tables.options import Options
from workbench.tables.summaries.search import find_summaries
from workbench.tables.table import Kind


def without_rows(raw: RawTable, numbers: Collection[int]) -> RawTable:
    if not len(numbers):
        return raw
    kept = np.flatnonzero(~np.isin(raw.row_numbers, list(numbers)))
    if not len(kept):
        raise WorkbenchError("Every row of this table would be left out.")
    columns = {name: taken(column, kept) for name, column in raw.columns.items()}
    return replace(raw, columns=columns, row_numbers=raw.row_numbers[kept], extremes={})


def unwanted_rows(raw: RawTable, options: Options, notes: Notes) -> set[int]:
    """The numbers of the rows that the person wants left out. Asks about hidden ones."""
    named = np.intersect1d(options.skip_rows, raw.row_numbers).tolist() if options.skip_rows else []
    if named:
        notes.add(f"As asked, these rows were left out: {rows_named(named)}.")
    if absent := sorted(set(options.skip_rows) - set(named)):
        notes.add(f"The table has no {rows_named(absent)} to leave out.")
    hidden = np.intersect1d(raw.hidden_rows, raw.row_numbers).tolist() if raw.hidden_rows else []
    if not hidden:
        return set(named)
    found = f"Rows that are hidden or filtered out in the sheet were %s: {rows_named(hidden)}."
    leave_out = offer("Leave them out", "skip_hidden", True)
    keep = offer("Keep them", "skip_hidden", False)
    if options.skip_hidden:
        notes.add(found % "left out", keep)
        return {*named, *hidden}
    if options.skip_hidden is None:
        why = " They may have been hidden to exclude them."
        notes.ask(found % "read like the others" + why, leave_out, keep)
    else:
        notes.add(found % "read like the others", leave_out)
    return set(named)


def summary_rows(
    raw: RawTable,
    kinds: Mapping[str, Kind],
    columns: Mapping[str, Any],
    options: Options,
) -> tuple[list[int], list[int]]:
    """The numbers of the rows that are summaries, and of those that may be."""
    if options.keep_all_rows:
        return [], []
    found = find_summaries(columns, kinds, raw.row_numbers)
    certain, doubtful, end = found.certain, found.doubtful, len(raw.row_numbers)
    if options.last_row == raw.row_numbers[-1]:
        # The person has said that the data go on to here.
        while end - 1 in (*certain, *doubtful):
            end -= 1
    numbers = raw.row_numbers
    return (
        [int(numbers[row]) for row in certain if row < end],
        [int(numbers[row]) for row in doubtful if row < end],
    )


def note_summaries(left_out: list[int], kept: list[int], notes: Notes) -> None:
    if left_out:
        notes.add(
            "Rows that hold totals, means or other summaries of the data were left out: "
            f"{rows_named(left_out)}.",
            offer("Keep all rows", "keep_all_rows", True),
        )
    if kept:
        notes.ask(
            "Rows that seem to hold totals, means or other summaries were kept as data: "
            f"{rows_named(kept)}. A summary would count as one more observation.",
            offer("Leave them out", "skip_rows", kept),
        )
