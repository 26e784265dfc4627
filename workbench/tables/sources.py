"""Getting the bytes: from a path, an upload or a compressed file, within the size limits."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from workbench.errors import WorkbenchError
from workbench.messages.wording import joined
from workbench.runtime.limits import MAX_FILE_MB, MEGABYTE
from workbench.tables.formats import Format
from workbench.tables.notes import Notes, quoted

Source = str | Path | bytes | BinaryIO


def opened(source: Source) -> tuple[Path | bytes, str]:
    """`source` as a path or as its content, and its own name if it has one."""
    if isinstance(source, bytes | bytearray | memoryview):
        _check_size(len(source))
        return bytes(source), "table"
    if isinstance(source, str | Path):
        return Path(source), Path(source).name
    if not hasattr(source, "read") or isinstance(source, io.TextIOBase):
        raise WorkbenchError(
            "A table is read from a path, from bytes or from a file opened in binary mode, "
            f"not from a {type(source).__name__}."
        )
    # An upload that was read once, as on an earlier run of a page, stands at its end.
    if getattr(source, "seekable", bool)():
        source.seek(0)
    name = getattr(source, "name", None)
    # An upload is in memory already, and getvalue() shares it.
    content = source.getvalue() if isinstance(source, io.BytesIO) else _read_bounded(source)
    _check_size(len(content))
    return content, Path(name).name if isinstance(name, str) else "table"


def load(source: Path | bytes) -> bytes:
    if isinstance(source, bytes):
        return source
    try:
        path = source.expanduser()
        if path.is_dir():
            raise WorkbenchError(f"'{source}' is a folder. Name a file inside it.")
        size = path.stat().st_size
        _check_size(size)
        with path.open("rb") as file:
            # A pipe reports a size of 0.
            return file.read(size) if size else _read_bounded(file)
    except WorkbenchError:
        raise
    except FileNotFoundError:
        raise WorkbenchError(f"There is no file '{source!s:.300}'.") from None
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise WorkbenchError(f"'{source!s:.300}' could not be opened: {reason}.") from None


def unpack(data: bytes, packing: Format, notes: Notes) -> tuple[bytes, bytes]:
    """The one file inside a gzip, bzip2, xz or zip file, and any SAS catalogue beside it."""
    try:
        if packing is Format.ZIP:
            return _members(zipfile.ZipFile(io.BytesIO(data)), notes)
        if packing is Format.GZIP:
            return _read_bounded(gzip.GzipFile(fileobj=io.BytesIO(data))), b""
        opener = bz2.BZ2File if packing is Format.BZIP2 else lzma.LZMAFile
        return _read_bounded(opener(io.BytesIO(data))), b""
    except WorkbenchError:
        raise
    except (
        OSError,
        EOFError,
        RuntimeError,
        ValueError,
        zlib.error,
        lzma.LZMAError,
        zipfile.BadZipFile,
    ):
        raise WorkbenchError(
            f"This {packing} file could not be unpacked: it is damaged, cut short or has a "
            "password. Unpack it yourself, or get a fresh copy."
        ) from None


def _members(archive: zipfile.ZipFile, notes: Notes) -> tuple[bytes, bytes]:
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir() and not PurePosixPath(member.filename).name.startswith(".")
    ]
    members.sort(key=_is_catalogue)
    if [*map(_is_catalogue, members)] not in ([False], [False, True]):
        names = joined([quoted(member.filename) for member in members]) or "nothing"
        raise WorkbenchError(f"This zip file holds {names}. Unpack it and choose one table.")
    _check_size(sum(member.file_size for member in members))
    notes.add(f"{quoted(members[0].filename)} was read from the zip file.")
    table, *catalogue = (_read_bounded(archive.open(member)) for member in members)  # type: ignore[arg-type]
    return table, b"".join(catalogue)


def _is_catalogue(member: zipfile.ZipInfo) -> bool:
    return member.filename.lower().endswith(".sas7bcat")


def _read_bounded(file: BinaryIO | io.BufferedIOBase) -> bytes:
    content = io.BytesIO()
    while piece := file.read(4 * MEGABYTE):
        _check_size(content.tell() + len(piece))
        content.write(piece)
    return content.getvalue()


def _check_size(size: int) -> None:
    MAX_FILE_MB.check(size / MEGABYTE, "MB")
