"""`read_table`: from a file to a Table."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from workbench.errors import WorkbenchError
from workbench.limits import MAX_FILE_MB, MEGABYTE
from workbench.memory import more_room, room_for
from workbench.tables.binary.typed_files import typed_table
from workbench.tables.binary.workbooks import sheet_grid
from workbench.tables.columns.assembly import finished, new_frame, type_columns
from workbench.tables.columns.raw import RawTable
from workbench.tables.editions import better_reading
from workbench.tables.formats import PACKED, Format, detect_format, not_a_table
from workbench.tables.layout.extraction import extract_table
from workbench.tables.notes import Notes
from workbench.tables.options import EDITION, OPTIONS_BY_NAME, Markers, Options, checked_options
from workbench.tables.size_limits import READING, reading_bytes
from workbench.tables.sources import Source, load, opened, unpack
from workbench.tables.table import Table
from workbench.tables.text.delimited import text_table
from workbench.tables.text.shortcut import read_regular
from workbench.wording import listed

_LAYOUT = ("header_row", "header_rows", "last_row", "keep_all_rows")
_UNUSED = {
    Format.TEXT: ("sheet",),
    Format.WORKBOOK: ("encoding", "separator"),
    Format.PARQUET: ("sheet", "encoding", "separator", *_LAYOUT),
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
    missing: Markers | None = None,
    not_missing: Markers | None = None,
    real: Markers | None = None,
    symbols: bool | None = None,
    merge_case: bool | None = None,
    date_order: str | None = None,
    kinds: Mapping[str, str] | None = None,
    edition: int | None = None,
    **unknown: object,
) -> Table:
    """Read a path, bytes or a binary file. `name` is the file's name, where `source` has none.

    An option that is left out is detected, and `Table.notes` says what was assumed.
    `READING_OPTIONS` describes each option. Any problem with the file or the options, an
    unknown option included, is a `WorkbenchError`.
    """
    given = checked_options(
        {
            "sheet": sheet,
            "encoding": encoding,
            "separator": separator,
            "decimal": decimal,
            "thousands": thousands,
            "header_row": header_row,
            "header_rows": header_rows,
            "last_row": last_row,
            "keep_all_rows": keep_all_rows,
            "missing": missing,
            "not_missing": not_missing,
            "real": real,
            "symbols": symbols,
            "merge_case": merge_case,
            "date_order": date_order,
            "kinds": kinds,
            "edition": edition,
            **unknown,
        }
    )
    if name is not None and not isinstance(name, str):
        raise WorkbenchError(f"The name of a table must be text, not {name!r:.60}.")
    content, own_name = opened(source)
    table = _read(content, name or own_name, given)
    if given.get("edition", EDITION) < EDITION:
        with suppress(WorkbenchError):  # a reading that fails is not a better one
            now = _read(content, table.name, {**given, "edition": EDITION})
            return table.with_notices(*better_reading(table, now))
    return table


def _read(content: Path | bytes, name: str, given: Mapping[str, Any]) -> Table:
    options, sheets = Options(**given), tuple[str, ...]()
    with room_for(reading_bytes(len(content) if isinstance(content, bytes) else 0), READING):
        if regular := read_regular(content, options):
            raw, notes = regular
        else:
            notes = Notes()
            raw, sheets = _raw_table(load(content), name, options, notes)
        column_kinds, columns = type_columns(raw, options, notes)
        return finished(new_frame(columns), column_kinds, raw, name, given, notes, sheets)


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
    unused = _UNUSED.get(found, ("sheet", "separator", *_LAYOUT))
    ignored = [name for name in unused if getattr(options, name) != getattr(Options, name)]
    if ignored:
        labels = [OPTIONS_BY_NAME[name].label for name in ignored]
        notes.add(f"A {found} file has no use for {listed(labels)}.")
    if found is Format.TEXT:
        return text_table(data, options, notes), ()
    if found is Format.WORKBOOK:
        grid, sheets = sheet_grid(data, options.sheet, notes)
        return extract_table(grid, options, notes), sheets
    return typed_table(data, found, options.encoding, notes, catalogue), ()
