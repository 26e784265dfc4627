"""What a file is, judged by its content: extensions are often wrong."""

import io
import re
import zipfile
from enum import StrEnum
from pathlib import PurePath

from workbench.errors import WorkbenchError


class Format(StrEnum):
    TEXT = "text"
    WORKBOOK = "workbook"
    PARQUET = "Parquet"
    SPSS = "SPSS"
    SPSS_PORTABLE = "SPSS portable"
    STATA = "Stata"
    SAS = "SAS"
    SAS_TRANSPORT = "SAS transport"
    ZIP = "zip"
    GZIP = "gzip"
    BZIP2 = "bzip2"
    XZ = "xz"


PACKED = (Format.ZIP, Format.GZIP, Format.BZIP2, Format.XZ)

_SIGNATURES = {
    rb"\xd0\xcf\x11\xe0": Format.WORKBOOK,
    rb"PAR1[\x00-\x08\x15-\x1f]": Format.PARQUET,
    rb"\$FL[23]": Format.SPSS,
    rb".{0,200}ASCII SPSS PORT FILE": Format.SPSS_PORTABLE,
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01": Format.STATA,
    rb"\x00{12}\xc2\xea\x81\x60": Format.SAS,
    rb"HEADER RECORD\*{7}LIB": Format.SAS_TRANSPORT,
    rb"\x1f\x8b": Format.GZIP,
    rb"BZh\d1AY&SY": Format.BZIP2,
    rb"\xfd7zXZ": Format.XZ,
}
_NOT_TABLES = {
    rb"\x00{12}\xc2\xea\x81\x63": "a SAS catalogue of labels, which goes in one zip with its data",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP": "an image",
    rb"\{\\rtf": "a word processor document",
    rb"SQLite format 3": "an SQLite database",
    rb"\x89HDF|CDF[\x01\x02]|MATLAB \d\.\d MAT": "an HDF5, NetCDF or MATLAB file",
    rb"RD[XA][23]\n|X\n\x00\x00\x00": "an R data file",
    rb"\x93NUMPY|\x80[\x02-\x05]": "a NumPy or pickle file",
    rb"ARROW1\x00|FEA1\x00": "an Arrow file",
    rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar[\x00 ]": "an archive",
    rb"version https://git-lfs": "a Git LFS pointer to a file that was not downloaded",
}
# These extensions are never given to text, unlike .xls, which many instruments write as text.
_NEVER_TEXT = {".parquet", ".sav", ".zsav", ".por", ".dta", ".sas7bdat", ".xpt"}


def detect_format(data: bytes, name: str) -> Format:
    if not data:
        raise WorkbenchError("This file is empty.")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_format(data)
    for signature, found in _SIGNATURES.items():
        if re.match(signature, data[:512], re.DOTALL):
            return found
    for signature, what in _NOT_TABLES.items():
        if re.match(signature, data[:512], re.DOTALL):
            raise not_a_table(what)
    if (suffix := PurePath(name).suffix.lower()) in _NEVER_TEXT:
        raise WorkbenchError(
            f"This file does not begin as a {suffix} file does: it is damaged, or has the wrong "
            "extension. Save it again, or export it as CSV."
        )
    return Format.TEXT


def not_a_table(what: str) -> WorkbenchError:
    return WorkbenchError(
        f"This looks like {what}, not a table that can be read here. "
        "Save the data as CSV or as an Excel workbook, with one row for each observation."
    )


def _zip_format(data: bytes) -> Format:
    try:
        names = {name.lower() for name in zipfile.ZipFile(io.BytesIO(data)).namelist()}
    except (zipfile.BadZipFile, OSError, ValueError, RuntimeError):
        raise WorkbenchError(
            "This workbook or zip file is damaged or cut short. Save or download it again."
        ) from None
    if names & {"word/document.xml", "ppt/presentation.xml"} or b"opendocument.text" in data[:99]:
        raise not_a_table("a document or a presentation")
    if names & {"[content_types].xml", "xl/workbook.xml", "content.xml"}:
        return Format.WORKBOOK
    return Format.ZIP
