"""Any table as vectors: chosen number columns are the dimensions, and every column is metadata."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import listed
from workbench.projector.arrays import Floats, centred
from workbench.projector.limits import check_size
from workbench.projector.vectors import Vectors, make_vectors
from workbench.tables import Kind, Table

# A wider table is an embedding, whose single dimensions are not worth colouring by.
_MOST_DIMENSIONS_AS_METADATA = 50


def number_columns(table: Table) -> list[str]:
    return [
        name
        for name, kind in table.kinds.items()
        if kind in (Kind.NUMBER, Kind.YES_NO) and pd.api.types.is_numeric_dtype(table.frame[name])
    ]


def identifiers(table: Table) -> list[str]:
    return [name for name, kind in table.kinds.items() if kind in (Kind.IDENTIFIER, Kind.TEXT)]


def naming_column(table: Table) -> str | None:
    """The column most likely to say what each row is."""
    names = identifiers(table)
    words = [name for name in names if not pd.api.types.is_numeric_dtype(table.frame[name])]
    return next(iter(words or names), None)


def table_vectors(
    table: Table,
    columns: Sequence[str] | None = None,
    standardize: bool = False,
    skip_incomplete: bool = False,
) -> Vectors:
    chosen = _checked_columns(table, columns)
    check_size(len(table.frame), len(chosen))
    values = table.frame[chosen].to_numpy(dtype=np.float64)
    notes = [notice.finding for notice in table.notices]
    notes.append(f"The vectors are made of the columns {listed(chosen, 12)}.")

    blank = np.isnan(values)
    complete = ~blank.any(axis=1)
    if not complete.all():
        gappy = [name for name, gaps in zip(chosen, blank.any(axis=0), strict=True) if gaps]
        rows = table.row_numbers[~complete]
        where = (
            f"missing (NaN) values in {listed(gappy)}: "
            f"{len(rows):,} of {len(values):,} rows, starting at row {rows[0]}"
        )
        if complete.sum() < 2:
            raise WorkbenchError(f"{table.name} has {where}. Leave out the emptiest columns.")
        if not skip_incomplete:
            raise WorkbenchError(
                f"{table.name} has {where}. Leave out those columns, or the incomplete rows."
            )
        notes.append(f"Left out for {where}.")
        values = values[complete]
    if standardize and len(values) > 1:
        values = _standardized(values)
        notes.append("Each column was standardised to mean 0 and standard deviation 1.")

    metadata = table.frame
    if len(chosen) > _MOST_DIMENSIONS_AS_METADATA:
        metadata = metadata.drop(columns=chosen)
    categories = [name for name, kind in table.kinds.items() if kind is Kind.CATEGORY]
    label = naming_column(table) or next(
        (name for name in categories if table.frame[name].is_unique), None
    )
    return make_vectors(
        values,
        metadata[complete],
        name=table.name,
        label_column=label if label in metadata.columns else None,
        ids=pd.Series(table.row_numbers[complete], name="row"),
        notes=tuple(notes),
        dimension_names=tuple(chosen),
        not_targets=frozenset(chosen),
        identifiers=frozenset(identifiers(table)),
    )


def _checked_columns(table: Table, columns: Sequence[str] | None) -> list[str]:
    chosen = number_columns(table) if columns is None else list(dict.fromkeys(columns))
    if not chosen:
        raise WorkbenchError(f"{table.name} needs at least one number column to make vectors from.")
    for name in chosen:
        if name not in table.kinds or not pd.api.types.is_numeric_dtype(table.frame[name]):
            raise WorkbenchError(f"{table.name} has no number column named '{name}'.")
    return chosen


def _standardized(values: Floats) -> Floats:
    constant = np.ptp(values, axis=0) == 0
    values = centred(values)
    values[:, constant] = 0
    values /= np.where(constant, 1, values.std(axis=0, ddof=1))
    return values
