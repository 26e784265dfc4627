"""Frames as CSV and xlsx, in which no user's text can run as a formula."""

import codecs
import io
import math
import re
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.runtime.memory import room_for

_FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_XLSX_ROWS, _XLSX_COLUMNS = 1_048_575, 16_384


def guarded(text: str) -> str:
    """CSV has no cell types, so text that a spreadsheet would run gets a leading apostrophe."""
    runs = _FORMULA_START.match(text) and not _PLAIN_NUMBER.fullmatch(text)
    # Guarding apostrophes too keeps different texts different.
    return f"'{text}" if runs or text.startswith("'") else text


def csv_bytes(frame: pd.DataFrame) -> bytes:
    with room_for(40 * frame.size, "The CSV file"):
        columns = {guarded(str(name)): _csv_column(column) for name, column in frame.items()}
        file = io.BytesIO()
        pd.DataFrame(columns, copy=False).to_csv(file, index=False, lineterminator="\n")
        content = file.getvalue()
        # Excel reads UTF-8 only after a byte-order mark, which plain ASCII can do without.
        return content if content.isascii() else codecs.BOM_UTF8 + content


def _csv_column(column: pd.Series) -> pd.Series:
    if pd.api.types.is_float_dtype(column):
        values = column.dropna().to_numpy()
        whole = np.all((values == np.round(values)) & (np.abs(values) < 2**53))
        return column.astype("Int64") if whole else column
    if column.dtype.kind in "iubM":
        return column
    return column.map(lambda cell: guarded(cell) if isinstance(cell, str) else cell)


def require_one_sheet(frame: pd.DataFrame) -> None:
    if len(frame) > _XLSX_ROWS or frame.shape[1] > _XLSX_COLUMNS:
        raise WorkbenchError("The table is too large for one xlsx sheet. Use the CSV instead.")


def workbook_bytes(
    sheets: Mapping[str, pd.DataFrame],
    more: Mapping[str, Callable[[Any, object], None]] | None = None,
) -> bytes:
    """Each of `more` fills a sheet of its own, given that and the bold format."""
    import xlsxwriter

    for frame in sheets.values():
        require_one_sheet(frame)
    file, size = io.BytesIO(), sum(frame.size for frame in sheets.values())
    options = {"in_memory": True, "default_date_format": "yyyy-mm-dd", "remove_timezone": True}
    with room_for(350 * size, "The workbook"), xlsxwriter.Workbook(file, options) as book:
        # With today's date, the same study would not give the same file.
        book.set_properties({"created": datetime(2000, 1, 1)})
        bold = book.add_format({"bold": True})
        for name, frame in sheets.items():
            _fill(book.add_worksheet(name), frame, bold)
        for name, fill in (more or {}).items():
            fill(book.add_worksheet(name), bold)
    return file.getvalue()


def _fill(cells: Any, frame: pd.DataFrame, bold: object) -> None:
    cells.freeze_panes(1, 0)
    for position, (name, column) in enumerate(frame.items()):
        write_text(cells, 0, position, str(name), bold)
        texts = [str(name), *(cell for cell in column.head(200) if isinstance(cell, str))]
        cells.set_column(position, position, min(max(10, *map(len, texts)) + 2, 60))
        for row, (cell, blank) in enumerate(zip(column, column.isna(), strict=True), start=1):
            # `write` alone would turn "=1+1" and "{=1+1}" into formulas.
            if isinstance(cell, str):
                write_text(cells, row, position, cell)
            elif isinstance(cell, float) and math.isinf(cell):
                cells.write_string(row, position, "∞" if cell > 0 else "−∞")
            elif not blank:
                cells.write(row, position, cell)


def write_text(cells: Any, row: int, position: int, text: str, *style: object) -> None:
    # XlsxWriter takes text of this form for its own formatting, and writes it unescaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        cells.write_rich_string(row, position, text[0], text[1], text[2:], *style)
    else:
        cells.write_string(row, position, text, *style)
