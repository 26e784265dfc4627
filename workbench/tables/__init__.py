"""Bytes or a DataFrame in, a typed `Table` out, with notes on what was assumed."""

from workbench.tables.answers import answered
from workbench.tables.fingerprints import fingerprint
from workbench.tables.frames import as_table
from workbench.tables.names import find_column
from workbench.tables.options import READING_OPTIONS, ReadingOption
from workbench.tables.profiles import profile
from workbench.tables.reading import read_table
from workbench.tables.table import Kind, Suspect, Table

__all__ = [
    "READING_OPTIONS",
    "Kind",
    "ReadingOption",
    "Suspect",
    "Table",
    "answered",
    "as_table",
    "find_column",
    "fingerprint",
    "profile",
    "read_table",
]
