"""A CSV, TSV or space-separated file as a grid."""

import re

from workbench.errors import WorkbenchError
from workbench.tables.grid import Grid
from workbench.tables.notes import Notes
from workbench.tables.options import Options
from workbench.tables.text.decoding import to_utf8
from workbench.tables.text.separators import (
    ALIGNED,
    ONE_COLUMN,
    choose_split,
    named_separator,
    single_character,
)
from workbench.tables.text.splitting import split_cells

_EXCEL_HINT = re.compile(rb'"?sep=([\t -~])"?[,;\t]*(?=\n)', re.IGNORECASE)


def text_grid(data: bytes, options: Options, notes: Notes) -> Grid:
    data = to_utf8(data, options.encoding, notes)
    separator = named_separator(options.separator) if options.separator else None
    if hint := _EXCEL_HINT.match(data):
        # The line end stays, so that rows keep their numbers.
        data = data[hint.end() :]
        separator = named_separator(hint[1].decode()) if separator is None else separator
    if not data or data.isspace():
        raise WorkbenchError("This file is empty.")
    split = choose_split(data, separator, options.header_row or 1)
    named = {ALIGNED: "aligned", ONE_COLUMN: "none"}
    notes.settings["separator"] = named.get(split.separator, split.separator)
    columns, widths = split_cells(*single_character(data, split.separator), split.width)
    return Grid(columns, widths, split.separator, ends_mid_line=not data.endswith(b"\n"))
