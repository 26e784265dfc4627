"""A CSV, TSV or space-separated file as a table of raw columns."""

import re

from workbench.errors import WorkbenchError
from workbench.tables.columns.raw import RawTable
from workbench.tables.columns.symbols import undress
from workbench.tables.grid import Grid
from workbench.tables.layout.extraction import extract_table
from workbench.tables.notes import Notes
from workbench.tables.options import Options
from workbench.tables.text.decoding import to_utf8
from workbench.tables.text.preamble import with_units_placed
from workbench.tables.text.separators import (
    ALIGNED,
    ONE_COLUMN,
    Split,
    choose_split,
    named_separator,
    single_character,
)
from workbench.tables.text.splitting import split_cells

_NO_CELLS = re.compile(rb"[\s,;]*+")
_EXCEL_HINT = re.compile(rb'"?sep=([\t -~])"?[,;\t]*(?=\n)', re.IGNORECASE)


def text_table(data: bytes, options: Options, notes: Notes) -> RawTable:
    data = to_utf8(data, options, notes)
    separator = named_separator(options.separator) if options.separator else None
    if hint := _EXCEL_HINT.match(data):
        # The line end stays, so that rows keep their numbers.
        data = data[hint.end() :]
        separator = named_separator(hint[1].decode()) if separator is None else separator
    if _NO_CELLS.fullmatch(data):
        raise WorkbenchError("This file is empty.")
    split = choose_split(data, separator, options.header_row or 1)
    if separator is None and split.width == 1 and _is_wrapped(data, split):
        (lines, *_), _ = split_cells(*single_character(data, ONE_COLUMN), 1)
        data = "".join(f"{line}\n" for line in lines.to_pylist()).encode()
        split = choose_split(data, None, options.header_row or 1)
        notes.add("Each row was wrapped whole in quotation marks, which were removed.")
    if separator is None and options.edition > 2 and _is_one_dressed_column(split):
        split = choose_split(data, ONE_COLUMN)
    if split.separator == " " and options.edition > 1:
        data = with_units_placed(data)
    named = {ALIGNED: "aligned", ONE_COLUMN: "none"}
    notes.settings["separator"] = named.get(split.separator, split.separator)
    columns, widths = split_cells(*single_character(data, split.separator), split.width)
    grid = Grid(columns, widths, split.separator, ends_mid_line=not data.endswith(b"\n"))
    return extract_table(grid, options, notes)


def _is_one_dressed_column(split: Split) -> bool:
    """Lines such as "400 mg" or "$ 12", whose space parts no cells."""
    if split.separator != " " or split.width != 2:
        return False
    parts = [undress(" ".join(row)) for row in split.rows[1:] if len(row) == 2]
    return bool(parts) and all(part.bare and part.symbol for part in parts)


def _is_wrapped(data: bytes, split: Split) -> bool:
    """As when a spreadsheet opened a CSV file into one column, and saved it again."""
    lines = [row[0] for row in split.rows]
    is_in_all = any(all(mark in line for line in lines) for mark in ",;\t")
    return data.startswith(b'"') and len(lines) > 1 and is_in_all
