"""One sheet of a workbook, as a flag for each cell that is a number, then the cells as CSV."""

import csv
import datetime
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_PLENTY = 100
_ERROR_CELL = re.compile(rb'<c (?=[^>]*t="e")[^>]*?r="([A-Z]+)(\d+)"[^>]*(?<!/)>(.*?)</c>', re.S)
_UNCALCULATED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def read(data: bytes, request: dict[str, Any]) -> tuple[dict[str, Any], list[Any]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    listed = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in listed]
    answer: dict[str, Any] = {"sheets": names}
    if request["sheet"] is None:
        visible = [sheet.name for sheet in listed if sheet.visible == SheetVisibleEnum.Visible]
        sheet = _first_with_data(book, visible or names)
    elif request["sheet"] in names:
        sheet = book.get_sheet_by_name(request["sheet"])
    else:
        return answer, []
    answer["sheet"] = sheet.name
    if sheet.start is None or sheet.end is None:
        return answer, []
    answer["shape"] = height, width = sheet.end[0] + 1, sheet.width
    cells = (height - request["spare_rows"]) * width
    if height > request["max_rows"] or width > request["max_columns"]:
        return answer, []
    if cells > request["max_cells"]:
        return answer, []
    errors, answer["uncalculated"] = _hidden_from_calamine(data, sheet.name)
    answer["merged"] = 0
    flags, text = bytearray(), io.TextIOWrapper(io.BytesIO(), "utf-8", "replace", newline="")
    writer, size = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL), 0
    for row in _rows(sheet, errors, answer):
        flags.extend([type(cell) in (float, int) for cell in row])
        size += writer.writerow([_text(cell) for cell in row])
        # One long shared text can be used by any number of cells.
        if size > request["max_unpacked"]:
            return {"unpacked": size}, []
    text.flush()
    return answer, [flags, text.detach().getvalue()]


def _first_with_data(book: CalamineWorkbook, names: list[str]) -> CalamineSheet:
    """Pass over cover sheets and notes, which have few numbers beside the sheet of data."""
    scores = []
    for name in names:
        sheet = book.get_sheet_by_name(name)
        rows = islice(sheet.iter_rows(), 200) if sheet.start else iter(())
        cells = [str(cell) for row in rows for cell in row[:100] if cell != ""]
        numbers = sum(bool(re.fullmatch(r"[-+$(]?[\d.,e -]+[%)]?", cell)) for cell in cells)
        scores.append(numbers + len(cells) / 100)
        if scores[-1] >= _PLENTY:
            break
    chosen = next(at for at, score in enumerate(scores) if score >= min(max(scores) / 4, _PLENTY))
    return sheet if chosen == len(scores) - 1 else book.get_sheet_by_name(names[chosen])


def _rows(
    sheet: CalamineSheet, errors: dict[int, dict[int, str]], answer: dict[str, Any]
) -> Iterator[list[Any]]:
    """Rows from the top of the sheet. A cell merged down its column counts for each row."""
    left = sheet.start[1] if sheet.start else 0
    merges = defaultdict(list)
    for (top, first), (bottom, last) in sheet.merged_cell_ranges or []:
        if first == last and top < bottom and 0 <= first - left < sheet.width:
            merges[top].append((first - left, bottom))
    running: dict[int, tuple[Any, int]] = {}
    for index, cells in enumerate(sheet.iter_rows()):
        row: list[Any] = cells[-sheet.width :]
        for column, error in errors.get(index, {}).items():
            if 0 <= column - left < len(row):
                row[column - left] = error
        for column, (value, bottom) in running.items():
            if index <= bottom and row[column] == "" != value:
                row[column] = value
                answer["merged"] += 1
        running |= {column: (row[column], bottom) for column, bottom in merges.get(index, [])}
        yield row


def _text(cell: object) -> str:
    if type(cell) is float:
        return repr(cell).removesuffix(".0")
    if type(cell) is bool:
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)


def _hidden_from_calamine(data: bytes, name: str) -> tuple[dict[int, dict[int, str]], int]:
    """Error cells by row and column, and a count of formulas without a result.

    calamine shows both as empty cells, so they are looked up in the sheet's XML (xlsx only).
    """
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        entry = next(sheet for sheet in sheets if sheet.get("name") == name)
        key = next(value for field, value in entry.items() if field.endswith("}id"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
        part = archive.open(target[1:] if target.startswith("/") else f"xl/{target}")
    except (zipfile.BadZipFile, KeyError, StopIteration):
        return {}, 0
    errors: dict[int, dict[int, str]] = defaultdict(dict)
    uncalculated, rest = 0, b""
    # Reading to the end also checks the part against its checksum.
    while piece := part.read(1 << 22):
        rows, _, rest = (rest + piece).rpartition(b"</row>")
        rest = rest[-(1 << 22) :]
        if b"<f>" in rows:
            uncalculated += len(_UNCALCULATED.findall(rows))
        for letters, number, content in _ERROR_CELL.findall(rows) if b't="e"' in rows else []:
            column = sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))
            value = re.search(rb"<v>([^<]+)</v>", content)
            errors[int(number) - 1][column - 1] = value[1].decode() if value else "#N/A"
    return errors, uncalculated
