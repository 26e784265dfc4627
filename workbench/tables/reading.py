"""`read_table`: from a file to a Table."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any

from workbench.errors import WorkbenchError
from workbench.messages.wording import listed
from workbench.runtime.limits import MAX_FILE_MB, MEGABYTE
from workbench.runtime.memory import more_room, room_for
from workbench.tables.binary.typed_files import typed_table
from workbench.tables.binary.workbooks import sheet_grid, sheet_names
from workbench.tables.columns.assembly import finished, new_frame, type_columns
from workbench.tables.columns.censoring import with_censoring_split
from workbench.tables.columns.filling import filled_down
from workbench.tables.columns.lists import with_lists_split
from workbench.tables.columns.raw import RawTable
from workbench.tables.columns.records import with_records_filled
from workbench.tables.editions import better_reading
from workbench.tables.formats import PACKED, Format, detect_format, not_a_table
from workbench.tables.layout.extraction import extract_table
from workbench.tables.notes import Notes
from workbench.tables.options import EDITION, OPTIONS_BY_NAME, Markers, Options, checked_options
from workbench.tables.row_choice import note_summaries, summary_rows, unwanted_rows, without_rows
from workbench.tables.size_limits import READING, reading_bytes
from workbench.tables.sources import Source, load, opened, unpack
from workbench.tables.table import Kind, Table
from workbench.tables.text.delimited import text_table
from workbench.tables.text.shortcut import read_regular

# A larger table's text is freed as it is typed, and read from the file again if need be.
_MOST_CELLS_HELD = 1_000_000
_LAYOUT = ("header_row", "header_rows", "last_row", "keep_all_rows", "block_titles")
_UNUSED = {
    Format.TEXT: ("sheet", "skip_hidden"),
    Format.WORKBOOK: ("encoding", "separator"),
    Format.PARQUET: ("sheet", "encoding", "separator", "skip_hidden", *_LAYOUT),
}


def read_table(
    source: Source,
    *,
    name: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    thousands: str | None = None,
    header_row: int | None = None,
    header_rows: int | None = None,
    last_row: int | None = None,
    keep_all_rows: bool | None = None,
    skip_rows: Sequence[int] | None = None,
    skip_hidden: bool | None = None,
    block_titles: bool | None = None,
    fill_down: Sequence[str] | None = None,
    fill_records: bool | None = None,
    split_lists: Sequence[str] | None = None,
    missing: Markers | None = None,
    not_missing: Markers | None = None,
    real: Markers | None = None,
    symbols: bool | None = None,
    merge_case: bool | None = None,
    date_order: str | None = None,
    durations: str | None = None,
    kinds: Mapping[str, str] | None = None,
    edition: int | None = None,
    **unknown: object,
) -> Table:
    """Read a path, bytes or a binary file. `name` is the file's name, where `source` has none.

    An option that is left out is detected, and `Table.notes` says what was assumed.
    `READING_OPTIONS` describes each option. Any problem with the file or the options, an
    unknown option included, is a `WorkbenchError`.
    """
    arguments = locals()
    given = checked_options({name: arguments[name] for name in OPTIONS_BY_NAME} | unknown)
    if name is not None and not isinstance(name, str):
        raise WorkbenchError(f"The name of a table must be text, not {name!r:.60}.")
    content, own_name = opened(source)
    if isinstance(content, Path) and not os.path.isfile(content):  # noqa: PTH113 (never raises)
        content = load(content)  # a pipe can be read only once
    table = _read(content, name or own_name, given)
    if given.get("edition", EDITION) < EDITION:
        with suppress(WorkbenchError):  # a reading that fails is not a better one
            now = _read(content, table.name, {**given, "edition": EDITION})
            return table.with_notices(*better_reading(table, now))
    if table.sheets[1:] and not {"sheet", "edition"} & set(given):
        from workbench.tables.other_sheets import join_offers  # a join reads tables

        offers = join_offers(
            table, content, lambda sheet: _read(content, table.name, {"sheet": sheet})
        )
        return table.with_notices(*offers)
    return table


def sheets_of(data: bytes, name: str) -> tuple[str, ...]:
    """For a file that could not be read as a table: the sheets that it has, if any."""
    with suppress(WorkbenchError):
        if detect_format(data, name) is Format.WORKBOOK:
            return sheet_names(data)
    return ()


def _read(content: Path | bytes, name: str, given: Mapping[str, Any]) -> Table:
    options = Options(**given)
    with room_for(reading_bytes(len(content) if isinstance(content, bytes) else 0), READING):
        raw, notes, sheets = _cut_out(content, name, options)
        unwanted = unwanted_rows(raw, options, notes)
        # Summaries show only in typed columns, and they count the unwanted rows too. So all rows
        # are typed first, and the rest again if some must go.
        is_small = len(raw.columns) * len(raw.row_numbers) <= _MOST_CELLS_HELD
        spare = (replace(raw, columns=dict(raw.columns)), deepcopy(notes)) if is_small else None
        kinds, columns = _typed(raw, options, notes)
        certain, doubtful = summary_rows(raw, kinds, columns, options)
        if options.edition == 1 or "header_row" not in notes.settings:
            # Nobody types a total into a Parquet or statistics file, so there it is a question.
            certain, doubtful = [], sorted(certain + doubtful)
        if certain or unwanted:
            del columns
            if spare is None:
                raw, notes, _ = _cut_out(content, name, options)
                unwanted_rows(raw, options, notes)
            else:
                raw, notes = spare
            raw = without_rows(raw, {*certain, *unwanted})
            if certain:
                notes.settings["last_row"] = int(raw.row_numbers[-1])
            kinds, columns = _typed(raw, options, notes)
        note_summaries(certain, [row for row in doubtful if row not in unwanted], notes)
        return finished(new_frame(columns), kinds, raw, name, given, notes, sheets)


def _cut_out(
    content: Path | bytes, name: str, options: Options
) -> tuple[RawTable, Notes, tuple[str, ...]]:
    if regular := read_regular(content, options):
        return *regular, ()
    notes = Notes()
    raw, sheets = _raw_table(load(content), name, options, notes)
    return raw, notes, sheets


def _typed(raw: RawTable, options: Options, notes: Notes) -> tuple[dict[str, Kind], dict[str, Any]]:
    raw = with_lists_split(filled_down(raw, options, notes), options, notes)
    if options.edition > 2:
        raw = with_censoring_split(with_records_filled(raw, options, notes), options, notes)
    return type_columns(raw, options, notes)


def _raw_table(
    data: bytes, name: str, options: Options, notes: Notes
) -> tuple[RawTable, tuple[str, ...]]:
    """The file's columns, and its sheets if it has any."""
    found, catalogue = detect_format(data, name), b""
    if found in PACKED:
        more_room(MAX_FILE_MB.value * MEGABYTE, READING)
        data, catalogue = unpack(data, found, notes)
        more_room(reading_bytes(len(data)), READING)
        found = detect_format(data, "")
        if found in PACKED:
            raise not_a_table("an archive inside an archive")
    unused = _UNUSED.get(found, ("sheet", "separator", "skip_hidden", *_LAYOUT))
    ignored = [name for name in unused if getattr(options, name) != getattr(Options, name)]
    if ignored:
        labels = [OPTIONS_BY_NAME[name].label for name in ignored]
        notes.add(f"A {found} file has no use for {listed(labels)}.")
    if found is Format.TEXT:
        return text_table(data, options, notes), ()
    if found is Format.WORKBOOK:
        grid, sheets = sheet_grid(data, options, notes)
        return extract_table(grid, options, notes), sheets
    return typed_table(data, found, options, notes, catalogue), ()
