"""The hidden rows of an ods or xls sheet, counted from 1."""

import io
import struct
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
# The record that opens an Excel 97 workbook, and the codes of the records needed here.
_WORKBOOK_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"
_SHEET, _ROW, _END, _HIDDEN_FLAG = 0x85, 0x208, 0x0A, 0x20


def hidden_rows(data: bytes, position: int, name: str, height: int) -> list[int]:
    if not data.startswith(b"PK"):
        return _in_xls(data, position)
    archive = zipfile.ZipFile(io.BytesIO(data))
    return _in_ods(archive, name, height) if "content.xml" in archive.NameToInfo else []


def _in_ods(archive: zipfile.ZipFile, name: str, height: int) -> list[int]:
    content = archive.read("content.xml")
    if b'visibility="collapse"' not in content and b'visibility="filter"' not in content:
        return []
    hidden: list[int] = []
    row, is_wanted = 1, False
    for event, element in ElementTree.iterparse(io.BytesIO(content), ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            is_wanted = element.get(f"{_TABLE}name") == name
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            if is_wanted:
                end = row + int(element.get(f"{_TABLE}number-rows-repeated", 1))
                if element.get(f"{_TABLE}visibility", "visible") != "visible":
                    hidden += range(row, min(end, height + 1))
                row = end
            element.clear()
    return hidden


def _in_xls(data: bytes, position: int) -> list[int]:
    """Spreadsheets write the records in one stretch. Where they are not, none are reported."""
    start = data.find(_WORKBOOK_START)
    offsets = [body[:4] for code, body in _records(data, start) if code == _SHEET]
    if position >= len(offsets):
        return []
    start += int.from_bytes(offsets[position], "little")
    if data[start : start + 2] != _WORKBOOK_START[:2]:
        return []
    rows = [body for code, body in _records(data, start) if code == _ROW and len(body) == 16]
    return [int.from_bytes(row[:2], "little") + 1 for row in rows if row[12] & _HIDDEN_FLAG]


def _records(data: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while 0 <= at <= len(data) - 4:
        code, size = struct.unpack_from("<HH", data, at)
        if code in (0, _END):
            return
        yield code, data[at + 4 : at + 4 + size]
        at += 4 + size
