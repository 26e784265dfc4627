"""A sheet of an xlsx, xlsb, xls or ods workbook as a grid."""

import io
import zipfile

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted, joined
from workbench.runtime.limits import MEGABYTE
from workbench.tables.answers import offer
from workbench.tables.binary.isolation import run_worker
from workbench.tables.grid import Grid
from workbench.tables.names import find_name
from workbench.tables.notes import Notes, quoted
from workbench.tables.options import Options
from workbench.tables.size_limits import check_unpacked
from workbench.tables.text.splitting import split_cells


def sheet_grid(data: bytes, options: Options, notes: Notes) -> tuple[Grid, tuple[str, ...]]:
    """The grid of the wanted sheet, or of the first with data, and the names of all sheets."""
    seconds = _seconds_allowed(data)
    sheet, is_anew = options.sheet, options.edition > 1
    rules = {"drop_strays": is_anew and not options.keep_all_rows, "whole_seconds": not is_anew}
    answer, payload = run_worker("sheets", data, "workbook", seconds, sheet=sheet, **rules)
    sheets = tuple(answer["sheets"])
    if sheet is not None and "sheet" not in answer:
        meant = _sheet_meant(sheets, sheet)
        answer, payload = run_worker("sheets", data, "workbook", seconds, sheet=meant, **rules)
    name = notes.settings["sheet"] = answer["sheet"]
    others = joined([quoted(other) for other in sheets if other != name])
    if not payload:
        hint = f" The workbook also has {others}." if others and sheet is not None else ""
        raise WorkbenchError(f"The sheet {quoted(name)} is empty.{hint}")
    if others and sheet is None:
        notes.add(
            f"The sheet {quoted(name)} was read. The workbook also has {others}.",
            offer("Read another", "sheet"),
        )
    if answer["merged"]:
        notes.add("Cells merged down a column were read as the same value in each of their rows.")
    if answer["uncalculated"]:
        notes.add(
            f"The sheet has {counted(answer['uncalculated'], 'formula')} without a saved result, "
            "read as missing. Open the workbook in a spreadsheet and save it to calculate them."
        )
    if strays := answer["strays"]:
        cells = "A stray cell" if len(strays) == 1 else "Stray cells"
        verb = "was" if len(strays) == 1 else "were"
        notes.add(f"{cells} far from the table {verb} left out: {joined(strays)}.")
    height, width = answer["shape"]
    stored = np.frombuffer(payload[: height * width], bool).reshape(height, width).copy()
    columns, _ = split_cells(bytes(payload[height * width :]), ",", width)
    grid = Grid(
        columns,
        stored_numbers=stored,
        duration_columns=answer["durations"],
        hidden_rows=answer["hidden_rows"],
    )
    return grid, sheets


def sheet_names(data: bytes) -> tuple[str, ...]:
    # No sheet has an empty name, so none is read.
    request = {"sheet": "", "drop_strays": False}
    return tuple(
        run_worker("sheets", data, "workbook", _seconds_allowed(data), **request)[0]["sheets"]
    )


def _seconds_allowed(data: bytes) -> float:
    size = len(data)
    if data.startswith(b"PK"):
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        check_unpacked(size)
    return 5 + size / MEGABYTE


def _sheet_meant(sheets: tuple[str, ...], wanted: str | int) -> str:
    text = str(wanted)
    if text not in sheets and text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(sheets):
        return sheets[int(text) - 1]
    return find_name(sheets, text, "sheet")
