"""`read_table`: from a file to a Table."""

import io
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd

from workbench.tables.frames import as_table
from workbench.tables.table import Table


def read_table(
    source: str | Path | bytes | BinaryIO, *, name: str | None = None, **options: Any
) -> Table:
    if isinstance(source, str | Path):
        name, source = name or Path(source).name, Path(source).read_bytes()
    data = source if isinstance(source, bytes) else source.read()
    separator = max(",;\t", key=data.partition(b"\n")[0].decode().count)
    table = as_table(pd.read_csv(io.BytesIO(data), sep=separator), name or "table")
    return replace(table, row_numbers=table.row_numbers + 1, options=options)
