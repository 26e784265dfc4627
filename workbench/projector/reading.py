"""Opens a file of vectors, in whichever of the known formats it is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path, PurePath

import pandas as pd

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Floats
from workbench.projector.metadata import as_numbers, unused_name
from workbench.projector.npy_files import MAGIC, read_npy
from workbench.projector.table_vectors import table_vectors
from workbench.projector.text_files import read_metadata, read_text_vectors
from workbench.projector.vectors import Vectors, make_vectors
from workbench.tables import Table, read_table

_BINARY_TABLES = {
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet", ".feather", ".zip", ".gz"),
    *(".sav", ".zsav", ".por", ".dta", ".sas7bdat", ".xpt"),
}
_NEVER_OPENED = {".pkl", ".pickle", ".pt", ".pth", ".joblib", ".npz", ".ckpt"}


@dataclass(frozen=True)
class File:
    name: str
    content: bytes

    @classmethod
    def at(cls, path: str | PathLike[str]) -> "File":
        try:
            return cls(Path(path).name, Path(path).read_bytes())
        except OSError as problem:
            raise WorkbenchError(f"Cannot read {path}: {problem.strerror}.") from None

    @property
    def suffix(self) -> str:
        return PurePath(self.name).suffix.lower()


@dataclass(frozen=True, eq=False)
class Matrix:
    """Vectors as a file held them, before any metadata is joined."""

    name: str
    values: Floats
    labels: list[str] | None = None
    notes: tuple[str, ...] = ()


def read_vectors(
    path: str | PathLike[str],
    metadata: str | PathLike[str] | None = None,
    *,
    columns: Sequence[str] | None = None,
    standardize: bool = False,
    skip_incomplete: bool = False,
) -> Vectors:
    """Read TensorBoard TSV, GloVe or word2vec text, .npy, or any table.

    `metadata` is a file with one row for each vector. The other options are for tables: which
    number columns make the vectors, whether to standardise them, and whether to leave out rows
    with a missing value.
    """
    found = open_file(File.at(path))
    described = None if metadata is None else File.at(metadata)
    if isinstance(found, Table):
        return from_table(found, described, columns, standardize, skip_incomplete)
    if columns is not None or standardize or skip_incomplete:
        raise WorkbenchError(
            f"{found.name} is not a table with a header, so `columns`, `standardize` and "
            "`skip_incomplete` do not apply."
        )
    return from_matrix(found, described)


def open_file(file: File) -> Matrix | Table:
    if file.content.startswith(MAGIC) or file.suffix == ".npy":
        return Matrix(file.name, read_npy(file.content, file.name))
    if file.suffix in _NEVER_OPENED:
        raise WorkbenchError(
            f"{file.suffix} files are not opened. Save one array as .npy, or as text."
        )
    is_table = file.suffix in _BINARY_TABLES or file.suffix == ".csv"
    if not is_table and (text := read_text_vectors(file.content, file.name)):
        return Matrix(file.name, text.values, text.labels, text.notes)
    return read_table(file.content, name=file.name)


def from_matrix(matrix: Matrix, metadata: File | None) -> Vectors:
    frame, notes = (None, ()) if metadata is None else _read_metadata(metadata)
    label = None if frame is None else _label_column(frame)
    # Metadata of another length is left as it is, for `make_vectors` to report.
    if matrix.labels is not None and (frame is None or len(frame) == len(matrix.labels)):
        label = unused_name("label", [] if frame is None else frame.columns)
        frame = pd.concat([pd.DataFrame({label: matrix.labels}, dtype="str"), frame], axis=1)
    return make_vectors(
        matrix.values, frame, name=matrix.name, label_column=label, notes=matrix.notes + notes
    )


def from_table(
    table: Table,
    metadata: File | None,
    columns: Sequence[str] | None,
    standardize: bool,
    skip_incomplete: bool,
) -> Vectors:
    vectors = table_vectors(table, columns, standardize, skip_incomplete)
    if metadata is None:
        return vectors
    extra, notes = _read_metadata(metadata)
    own = vectors.metadata
    if len(extra) != len(table.frame):
        raise WorkbenchError(
            f"There are {len(table.frame):,} vectors under the header of {table.name}, but "
            f"{len(extra):,} rows of metadata. They must describe the same points, in order."
        )
    extra = extra[pd.Index(table.row_numbers).isin(own[vectors.id_column])].reset_index(drop=True)
    extra = extra.rename(columns=lambda name: unused_name(name, own.columns))
    joined = pd.concat([own, extra], axis=1)
    return replace(
        vectors, metadata=joined, label_column=_label_column(extra), notes=vectors.notes + notes
    )


def _read_metadata(file: File) -> tuple[pd.DataFrame, tuple[str, ...]]:
    first_line = file.content.partition(b"\n")[0]
    several_columns = b"," in first_line or b";" in first_line
    if file.suffix in _BINARY_TABLES or (file.suffix == ".csv" and several_columns):
        table = read_table(file.content, name=file.name)
        return table.frame, tuple(notice.finding for notice in table.notices)
    return read_metadata(file.content, file.name)


def _label_column(frame: pd.DataFrame) -> str:
    """The first column of words, as in TensorBoard; failing that, the first column."""
    words = (name for name in frame.columns if as_numbers(frame[name]) is None)
    return str(next(words, frame.columns[0]))
