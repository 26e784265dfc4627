"""Cutting the table out of a grid."""

import numpy as np
import pyarrow.compute as pc

from workbench.errors import WorkbenchError
from workbench.tables.answers import offer
from workbench.tables.columns.raw import Cells, RawTable
from workbench.tables.grid import Grid, Rows, is_blank, take
from workbench.tables.layout.body import data_rows, whole_rows
from workbench.tables.layout.header import Header, find_header
from workbench.tables.layout.naming import aligned_names, header_texts
from workbench.tables.layout.rows import Pattern, Row
from workbench.tables.names import unique_names
from workbench.tables.notes import Notes, quoted, rows_named
from workbench.tables.options import Options
from workbench.tables.shapes import Shape
from workbench.tables.size_limits import check_shape
from workbench.tables.text.preamble import end_of_prose
from workbench.wording import counted

# The line under a header in Markdown, or in the output of a database.
_RULE = r"^(:?[-=_+]{3,}[-=_+:| ]*|:-+:?|-+:|)$"


def extract_table(grid: Grid, options: Options, notes: Notes) -> RawTable:
    span = np.arange((options.header_row or 1) - 1, min(options.last_row or 2**31, grid.height))
    empty = grid.rows_where(span, lambda _, cells: pc.equal(cells, ""))
    edges = np.union1d(span[:10], span[-3:])
    rules = grid.rows_where(edges, lambda _, cells: pc.match_substring_regex(cells, _RULE))
    filled = span[~np.isin(span, np.union1d(empty, rules))]
    if not len(filled):
        if options.header_row or options.last_row:
            raise WorkbenchError(
                "No cells lie between the header row and the last row that were given. "
                f"The file has {counted(grid.height, 'row')}."
            )
        raise WorkbenchError("Every cell of this file is empty.")
    prose = filled[:0]
    if grid.separator == " " and grid.widths is not None and options.header_row is None:
        prose, filled = np.split(filled, [end_of_prose(grid.widths[filled[:400]].tolist())])
    pattern = Pattern(grid, filled)
    header = find_header(pattern, options)
    _note_header([*pattern.rows(prose), *pattern.head], header, options, notes)

    rows = filled[filled >= header.first_data]
    if len(rows) and not options.keep_all_rows:
        rows = data_rows(grid, rows, pattern, header, options, notes)
    if not len(rows):
        raise WorkbenchError(
            "This file has a header but no rows of data.",
            offer("Read its first row as data", "header_rows", 0),
        )
    if header.names is None:
        names = descriptions = [""] * len(grid.columns)
        width = pattern.usual_width or len(names)
    else:
        names, descriptions = header_texts(grid, header, notes)
        names, width = aligned_names(grid, names, header.names, rows, notes)
    rows = whole_rows(grid, rows, width, options, notes)
    gaps = np.union1d(empty, rules)
    gaps = gaps[(gaps >= header.first_data) & (gaps < rows[-1])]
    if options.keep_all_rows:
        rows = np.union1d(rows, gaps)
    elif len(gaps):
        notes.add(f"Empty rows were left out: {rows_named(gaps + 1)}.")
    notes.settings["last_row"] = int(rows[-1]) + 1
    return _columns(grid, rows, names[:width], descriptions, header, notes)


def _note_header(rows: list[Row], header: Header, options: Options, notes: Notes) -> None:
    start = header.rows[0] if header.rows else header.first_data
    notes.settings.update(header_row=start + 1, header_rows=header.first_data - start)
    titles = [row for row in rows if row.index < start]
    if titles:
        notes.add(
            f"Text above the table was left out: {rows_named(row.index + 1 for row in titles)}, "
            f"starting {quoted(' '.join(titles[0].filled))}.",
            offer(f"Start the table elsewhere than in row {start + 1}", "header_row"),
        )
    names = next((row for row in rows if row.index == header.names), None)
    is_detected = options.header_row is None and options.header_rows is None
    if names and is_detected and names.shapes.count(Shape.NUMBER) >= len(names.filled) / 2:
        notes.add(
            f"The numbers in row {names.index + 1} were taken for column names.",
            offer("Read them as data", "header_rows", 0),
        )
    if header.names is None and options.header_rows is None:
        notes.add(
            f"No header was found: row {start + 1} looks like data, so the columns were named by "
            "position.",
            offer("Take that row for names", "header_rows", 1),
        )


def _columns(
    grid: Grid, rows: Rows, names: list[str], descriptions: list[str], header: Header, notes: Notes
) -> RawTable:
    kept = [
        at for at, name in enumerate(names) if name or not is_blank(take(grid.columns[at], rows))
    ]
    if not kept:
        raise WorkbenchError("Every cell of this table is empty.")
    if len(kept) < len(names):
        notes.add(f"Left out {counted(len(names) - len(kept), 'empty column')} without a name.")
    check_shape(len(rows), len(kept))
    unique = unique_names([names[at] for at in kept], notes if header.rows else Notes())
    stored = None if grid.stored_numbers is None else grid.stored_numbers[rows]
    return RawTable(
        {
            name: Cells(take(grid.columns[at], rows), None if stored is None else stored[:, at])
            for name, at in zip(unique, kept, strict=True)
        },
        rows.astype(np.int64) + 1,
        {name: descriptions[at] for name, at in zip(unique, kept, strict=True) if descriptions[at]},
        grid.separator,
        unique[0] if header.rows and not names[kept[0]] else None,
    )
