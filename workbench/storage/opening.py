"""Opens a study file, or the zip that holds one and perhaps its data."""

import io
import lzma
import zipfile
import zlib
from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.runtime.limits import MAX_FILE_MB, MEGABYTE
from workbench.runtime.memory import room_for
from workbench.storage.source import Source
from workbench.storage.study_file import (
    DATA_FOLDER,
    JOINED_FOLDER,
    STUDY_FILE,
    SavedStudy,
    parse_study,
)
from workbench.tables.changes.base import MOST_CHANGES
from workbench.tables.size_limits import READING

# What `zipfile` raises for damaged, encrypted or exotic members.
_ZIP_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    RuntimeError,
    EOFError,
    OSError,
    ValueError,
)


def is_saved_study(name: str, content: bytes) -> bool:
    """A zip may also be a compressed table, which is the reader's business."""
    name = name.lower()
    return name.endswith(".json") or (name.endswith(".zip") and STUDY_FILE.encode() in content)


def open_saved(content: bytes) -> tuple[SavedStudy, Source | None]:
    """The study, with its data where that is a sample or lies in the zip."""
    files: dict[str, list[Source]] = {DATA_FOLDER: [], JOINED_FOLDER: []}
    if content.startswith(b"PK"):
        content = _unzip(content, files)
    with room_for(20 * len(content), READING):
        saved = parse_study(content)
    own = [Source.of_sample(saved.data.sample)] if saved.data.sample else files[DATA_FOLDER]
    return saved, replace(own[0], beside=tuple(files[JOINED_FOLDER])) if own else None


def _unzip(content: bytes, files: dict[str, list[Source]]) -> bytes:
    """Returns the study file, and adds each folder's data to `files`."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if STUDY_FILE not in archive.namelist():
                raise WorkbenchError(f"This zip holds no {STUDY_FILE}, so it is not a saved study.")
            members = [member for member in archive.infolist() if not member.is_dir()]
            for folder, found in files.items():
                own = [member for member in members if member.filename.startswith(folder)]
                own = own[: 1 if folder == DATA_FOLDER else MOST_CHANGES]
                MAX_FILE_MB.check(sum(member.file_size for member in own) / MEGABYTE, "MB")
                found += [Source(m.filename.rpartition("/")[2], _read(archive, m)) for m in own]
            return _read(archive, archive.getinfo(STUDY_FILE))
    except WorkbenchError:
        raise
    except _ZIP_FAULTS:
        raise WorkbenchError("This zip is damaged or encrypted, so it cannot be opened.") from None


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    MAX_FILE_MB.check(member.file_size / MEGABYTE, "MB")
    with room_for(2 * member.file_size, READING), archive.open(member) as file:
        return file.read(member.file_size)
