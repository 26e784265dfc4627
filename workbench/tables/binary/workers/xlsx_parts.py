"""What calamine does not tell of an xlsx sheet, or cannot cope with, from the sheet's own XML."""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from xml.etree import ElementTree

from workbench.tables.binary.workers.strays import Cell, address, column_index, find_strays

_ERROR_CELL = re.compile(rb'<c (?=[^>]*t="e")[^>]*?r="([A-Z]+)(\d+)"[^>]*(?<!/)>(.*?)</c>', re.S)
_UNCALCULATED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_HIDDEN_ROW = re.compile(rb'<row (?=[^>]*\b(?:hidden="(?:1|true)"|ht="0"))[^>]*?\br="(\d+)"')
_FILLED_CELL = re.compile(rb'<c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>(?!</c>).*?</c>', re.S)
_EXTENT = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]{1,3})(\d+)"')
_SMALL = 2 << 20


@dataclass
class Unseen:
    """calamine shows error cells and formulas without a result as empty, and hidden rows as any."""

    errors: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    uncalculated: int = 0
    hidden_rows: list[int] = field(default_factory=list)


def sheet_parts(data: bytes) -> dict[str, str]:
    """Where each sheet's XML is in the archive. Empty unless the workbook is xlsx."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    except (zipfile.BadZipFile, KeyError):
        return {}
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in sheets:
        key = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        target = targets.get(key, "")
        parts[sheet.get("name", "")] = target[1:] if target.startswith("/") else f"xl/{target}"
    return {name: part for name, part in parts.items() if part in archive.NameToInfo}


def unseen(data: bytes, part: str) -> Unseen:
    found = Unseen()
    for rows in _pieces(zipfile.ZipFile(io.BytesIO(data)), part):
        if b"<f>" in rows:
            found.uncalculated += len(_UNCALCULATED.findall(rows))
        found.hidden_rows += map(int, _HIDDEN_ROW.findall(rows))
        for letters, number, content in _ERROR_CELL.findall(rows) if b't="e"' in rows else []:
            value = re.search(rb"<v>([^<]+)</v>", content)
            text = value[1].decode() if value else "#N/A"
            found.errors[int(number) - 1][column_index(letters)] = text
    return found


def _pieces(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """Runs of whole rows. Reading to the end also checks the part against its checksum."""
    file, rest = archive.open(part), b""
    while piece := file.read(1 << 22):
        rows, _, rest = (rest + piece).rpartition(b"</row>")
        rest = rest[-(1 << 22) :]
        yield rows


def without_strays(data: bytes, parts: dict[str, str]) -> tuple[bytes, dict[str, list[Cell]]]:
    """The workbook without its stray cells, which calamine would pad out to a full rectangle."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    strays = {
        name: find_strays(_filled_rows(archive, part))[0]
        for name, part in parts.items()
        if _may_have_strays(archive, part)
    }
    by_part = {parts[name]: cells for name, cells in strays.items() if cells}
    if not by_part:
        return data, {}
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as written:
        for member in archive.namelist():
            content = archive.read(member)
            for cell in by_part.get(member, []):
                pattern = rb'<c [^>]*?\br="%b"[^>]*>.*?</c>' % address(*cell).encode()
                content = re.sub(pattern, b"", content, count=1, flags=re.S)
            written.writestr(member, content)
    return copy.getvalue(), strays


def _may_have_strays(archive: zipfile.ZipFile, part: str) -> bool:
    """A large sheet is searched only if it claims far more cells than its bytes could hold."""
    size = archive.getinfo(part).file_size
    extent = _EXTENT.search(archive.open(part).read(4096))
    cells = (column_index(extent[1]) + 1) * int(extent[2]) if extent else 0
    return size < _SMALL or cells > size / 10


def _filled_rows(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[int, list[int]]]:
    for rows in _pieces(archive, part):
        for number, cells in groupby(_FILLED_CELL.findall(rows), key=lambda cell: cell[1]):
            yield int(number) - 1, [column_index(letters) for letters, _ in cells]
