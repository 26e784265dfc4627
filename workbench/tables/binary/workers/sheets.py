"""One sheet of a workbook, as a flag for each cell that is a number, then the cells as CSV."""

import csv
import datetime
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from workbench.tables.binary.workers.hidden_rows import hidden_rows
from workbench.tables.binary.workers.strays import Cell, address, find_strays
from workbench.tables.binary.workers.xlsx_parts import Unseen, sheet_parts, unseen, without_strays

_PLENTY = 100


def read(data: bytes, request: dict[str, Any]) -> tuple[dict[str, Any], list[Any]]:
    parts, strays = sheet_parts(data), dict[str, list[Cell]]()
    if parts and request["drop_strays"]:
        data, strays = without_strays(data, parts)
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
    end = sheet.end
    if not parts and request["drop_strays"]:
        strays[sheet.name], end = find_strays(_filled_rows(sheet))
        end = end if strays[sheet.name] else sheet.end
    answer["strays"] = [address(*cell) for cell in strays.get(sheet.name, [])]
    answer["shape"] = height, width = end[0] + 1, end[1] + 1 - sheet.start[1]
    cells = (height - request["spare_rows"]) * width
    if height > request["max_rows"] or width > request["max_columns"]:
        return answer, []
    if cells > request["max_cells"]:
        return answer, []
    if sheet.name in parts:
        extra = unseen(data, parts[sheet.name])
    else:
        position = book.sheet_names.index(sheet.name)
        extra = Unseen(hidden_rows=hidden_rows(data, position, sheet.name, height))
    answer |= {"uncalculated": extra.uncalculated, "hidden_rows": extra.hidden_rows, "merged": 0}
    durations: set[int] = set()
    flags, text = bytearray(), io.TextIOWrapper(io.BytesIO(), "utf-8", "replace", newline="")
    writer, size = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL), 0
    for whole_row in islice(_rows(sheet, extra.errors, answer), height):
        row = whole_row[:width]
        types = [*map(type, row)]
        flags.extend([kind in (float, int) for kind in types])
        if datetime.timedelta in types:
            durations.update(at for at, kind in enumerate(types) if kind is datetime.timedelta)
        size += writer.writerow([_text(cell, request["whole_seconds"]) for cell in row])
        # One long shared text can be used by any number of cells.
        if size > request["max_unpacked"]:
            return {"unpacked": size}, []
    text.flush()
    answer["durations"] = sorted(durations)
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


def _filled_rows(sheet: CalamineSheet) -> Iterator[tuple[int, list[int]]]:
    left, width = sheet.start[1] if sheet.start else 0, sheet.width
    for index, cells in enumerate(sheet.iter_rows()):
        if cells.count("") < len(cells):
            yield index, [at for at, cell in enumerate(cells[-width:], left) if cell != ""]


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


def _text(cell: object, whole_seconds: bool) -> str:
    if type(cell) is float:
        return repr(cell).removesuffix(".0")
    if type(cell) is bool:
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, datetime.timedelta) and not whole_seconds:
        minutes, rest = divmod(round(abs(cell.total_seconds()), 3), 60)
        clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{rest:06.3f}"
        return "-" * (cell.days < 0) + clock.removesuffix(".000")
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
