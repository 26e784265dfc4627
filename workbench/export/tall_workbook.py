"""A workbook of many rows, made several times faster than XlsxWriter's one call for each cell.

XlsxWriter still makes the file, and writes each distinct text, date or truth value once, so the
escaping is its own. Those cells are then repeated down the rows, beside the plain numbers.
"""

import io
import re
import zipfile

import numpy as np
import pandas as pd

from workbench.export.spreadsheet import require_one_sheet, workbook_bytes
from workbench.runtime.memory import room_for

_SHEET = "xl/worksheets/sheet1.xml"
# A cell below the header: its column, its row, and all that follows its address.
_CELL = re.compile(r'<c r="([A-Z]+)([2-9]|\d\d+)"(.*?</c>)', re.DOTALL)


def tall_workbook(name: str, frame: pd.DataFrame) -> bytes:
    from xlsxwriter.utility import xl_col_to_name

    require_one_sheet(frame)
    with room_for(350 * frame.size, "The workbook"):
        coded = {n: pd.factorize(column) for n, column in frame.items() if not _is_plain(column)}
        distinct = {n: pd.Series(coded[n][1] if n in coded else (), dtype=object) for n in frame}
        pattern = zipfile.ZipFile(io.BytesIO(workbook_bytes({name: pd.DataFrame(distinct)})))
        sheet = pattern.read(_SHEET).decode()
        written = {(letters, int(row) - 2): rest for letters, row, rest in _CELL.findall(sheet)}
        numbers, columns = range(2, len(frame) + 2), []
        for position, (label, column) in enumerate(frame.items()):
            letters = xl_col_to_name(position)
            if label in coded:
                rests = [written.get((letters, code), "/>") for code in coded[label][0].tolist()]
            else:
                rests = [f"><v>{value!r}</v></c>" for value in column.tolist()]
            columns.append(
                [f'<c r="{letters}{row}"{rest}' for row, rest in zip(numbers, rests, strict=True)]
            )
        rows = "".join(
            f'<row r="{row}">{"".join(cells)}</row>'
            for row, *cells in zip(numbers, *columns, strict=True)
        )
        head, tail = sheet[: sheet.index("</row>") + 6], sheet[sheet.index("</sheetData>") :]
        extent = f'<dimension ref="A1:{xl_col_to_name(frame.shape[1] - 1)}{len(frame) + 1}"'
        return _with_sheet(pattern, re.sub(r'<dimension ref="[^"]*"', extent, head) + rows + tail)


def _is_plain(column: pd.Series) -> bool:
    is_number = column.dtype.kind in "iuf"
    return is_number and bool(np.isfinite(column.to_numpy(float, na_value=np.nan)).all())


def _with_sheet(pattern: zipfile.ZipFile, sheet: str) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as book:
        for part in pattern.infolist():
            content = sheet.encode() if part.filename == _SHEET else pattern.read(part)
            book.writestr(part, content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return file.getvalue()
