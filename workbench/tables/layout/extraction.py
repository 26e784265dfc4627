"""Cutting the table out of a grid."""

from dataclasses import replace
from operator import attrgetter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.tables.answers import offer
from workbench.tables.columns.raw import Cells, RawTable
from workbench.tables.grid import Grid, Rows, is_blank, take
from workbench.tables.layout.blocks import block_titles, main_table, titles_by_row
from workbench.tables.layout.body import data_rows, whole_rows
from workbench.tables.layout.extra_rows import is_sentence, with_extra_rows, with_numbered_row
from workbench.tables.layout.header import Header, find_header
from workbench.tables.layout.naming import Meaning, aligned_names, header_texts
from workbench.tables.layout.rows import Pattern, Row
from workbench.tables.names import unique_names
from workbench.tables.notes import Notes, quoted, rows_named
from workbench.tables.options import Options
from workbench.tables.shapes import Shape
from workbench.tables.size_limits import check_shape
from workbench.tables.text.preamble import end_of_prose

# The line under a header in Markdown, or in the output of a database.
_RULE = r"^(:?[-=_+]{3,}[-=_+:| ]*|:-+:?|-+:|)$"
_MOST_PROSE = 200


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
    if options.edition > 1 and not options.keep_all_rows:
        filled = main_table(grid, filled, options, notes)
    prose, pattern, header = _below_prose(grid, filled, options)
    rows = np.setdiff1d(filled[filled >= header.first_data], prose, assume_unique=True)
    titles: dict[int, str] = {}
    if options.edition > 1 and not options.keep_all_rows:
        titles, header = block_titles(grid, rows, pattern, header)
        rows = np.setdiff1d(rows, [*titles], assume_unique=True) if titles else rows
    above = [row for row in pattern.head if row.index not in titles]
    _note_header(pattern.rows(prose), above, header, options, notes)
    if len(rows) and not options.keep_all_rows:
        rows = data_rows(grid, rows, pattern, header, options, notes)
    if not len(rows):
        raise WorkbenchError(
            "This file has a header but no rows of data.",
            offer("Read its first row as data", "header_rows", 0),
        )
    if header.names is None:
        names, meanings = [""] * len(grid.columns), [Meaning()] * len(grid.columns)
        width = pattern.usual_width or len(names)
    else:
        names, meanings = header_texts(grid, header, notes)
        names, width = aligned_names(grid, names, header.names, rows, notes)
    rows = whole_rows(grid, rows, width, options, notes)
    gaps = np.union1d(empty, rules)
    gaps = gaps[(gaps >= header.first_data) & (gaps < rows[-1])]
    if options.keep_all_rows:
        rows = np.union1d(rows, gaps)
    elif len(gaps):
        notes.add(f"Empty rows were left out: {rows_named(gaps + 1)}.")
    notes.settings["last_row"] = int(rows[-1]) + 1
    raw = _columns(grid, rows, names[:width], meanings, header, notes)
    if titles and (texts := titles_by_row(titles, rows, options, notes)):
        name = unique_names([*raw.columns, "block"], Notes())[-1]
        return replace(raw, columns={name: Cells(pa.chunked_array([texts])), **raw.columns})
    return raw


def _below_prose(grid: Grid, filled: Rows, options: Options) -> tuple[Rows, Pattern, Header]:
    """The rows of prose, and the pattern and header of the others."""
    prose = filled[:0]
    if grid.separator == " " and grid.widths is not None and options.header_row is None:
        prose, filled = np.split(filled, [end_of_prose(grid.widths[filled[:400]].tolist())])
    while True:
        pattern = Pattern(grid, filled, options.edition)
        header = find_header(pattern, options)
        if options.edition == 1 or options.header_rows is not None:
            return prose, pattern, header
        named = [row for row in pattern.head if row.index in header.rows]
        sentences = [row.index for row in named if is_sentence(row, grid.separator)]
        is_hopeless = len(sentences) == len(filled) or len(prose) > _MOST_PROSE
        if not sentences or is_hopeless or options.header_row is not None:
            header = with_numbered_row(header, pattern) if options.edition > 2 else header
            return prose, pattern, with_extra_rows(header, pattern)
        prose, filled = np.union1d(prose, sentences), np.setdiff1d(filled, sentences)


def _note_header(
    prose: list[Row], rows: list[Row], header: Header, options: Options, notes: Notes
) -> None:
    start = header.rows[0] if header.rows else header.first_data
    notes.settings.update(header_row=start + 1, header_rows=header.first_data - start)
    titles = sorted([*prose, *(row for row in rows if row.index < start)], key=attrgetter("index"))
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
    if names and is_detected and names.is_comment and names.cells[0].split()[0] == "#":
        notes.add(
            f"The column names were taken from the comment in row {names.index + 1}.",
            offer("Name the columns by position", "header_rows", 0),
        )
    if header.names is None and options.header_rows is None:
        notes.add(
            f"No header was found: row {start + 1} looks like data, so the columns were named by "
            "position.",
            offer("Take that row for names", "header_rows", 1),
        )


def _columns(
    grid: Grid, rows: Rows, names: list[str], meanings: list[Meaning], header: Header, notes: Notes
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
    descriptions, labels, units = (
        {name: text for name, text in zip(unique, part, strict=True) if text}
        for part in zip(*(meanings[at] for at in kept), strict=True)
    )
    return RawTable(
        {
            name: Cells(
                take(grid.columns[at], rows),
                None if stored is None else stored[:, at],
                at in grid.duration_columns,
            )
            for name, at in zip(unique, kept, strict=True)
        },
        rows.astype(np.int64) + 1,
        descriptions,
        grid.separator,
        unique[0] if header.rows and not names[kept[0]] else None,
        labels=labels,
        units=units,
        hidden_rows=grid.hidden_rows,
    )
