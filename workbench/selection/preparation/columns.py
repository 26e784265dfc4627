"""A table's column as a model's variable."""

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.models.arrays import Floats, Indices, Rows
from workbench.models.variables import Variable
from workbench.tables import Kind, Table
from workbench.tables.events import default_event
from workbench.tables.names import find_name
from workbench.wording import counted


def is_numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "iufb"


def numbers(column: pd.Series) -> Floats:
    """Without a copy where the column already holds floats."""
    if column.dtype == np.float64:
        return column.to_numpy()
    return column.to_numpy(dtype=np.float64, na_value=np.nan)


def missing_level(column: pd.Series) -> str:
    """The name of the level that blank cells form, different from every real one."""
    name, taken = "(missing)", set(column.cat.categories)
    while name in taken:
        name = f"({name})"
    return name


def category_variable(name: str, column: pd.Series, rows: Rows) -> Variable:
    """Only the levels seen in these rows count. Blanks are a level of their own, the last."""
    levels = [*map(str, column.cat.categories), missing_level(column)]
    codes = column.cat.codes.to_numpy()[rows].astype(np.int32) % len(levels)
    seen = np.bincount(codes, minlength=len(levels)) > 0
    renumbered = (np.cumsum(seen) - 1).astype(np.int16)[codes]
    return Variable(name, renumbered, tuple(np.array(levels, dtype=object)[seen]))


def number_variable(name: str, values: Floats, row_numbers: Indices, logged: bool) -> Variable:
    if not logged:
        return Variable(name, values)
    if (bad := np.flatnonzero(values <= 0)).size:
        raise WorkbenchError(
            f"'{name}' cannot be logged: it is zero or negative in {counted(len(bad), 'row')}, "
            f"first in row {row_numbers[bad[0]]} of the file ({values[bad[0]]:g})."
        )
    return Variable(name, np.log(values), logged=True)


def response_levels(table: Table, response: str, event: str | None = None) -> tuple[str, ...]:
    """The two outcomes of a yes/no response, the event second; none for a number."""
    levels = outcomes(table, response)
    if len(levels) < 2:
        if event is not None:
            raise WorkbenchError(f"'{response}' is not a yes/no response, so it has no event.")
        return levels
    event = default_event(levels) if event is None else find_name(levels, event, "outcome")
    return levels[::-1] if event == levels[0] else levels


def outcomes(table: Table, response: str) -> tuple[str, ...]:
    column, kind = table.frame[response], table.kinds[response]
    if is_numeric(column):
        return ("0", "1") if kind is Kind.YES_NO else ()
    if not isinstance(column.dtype, pd.CategoricalDtype):
        holds = "dates" if kind is Kind.DATE else "text"
        raise WorkbenchError(
            f"The response '{response}' holds {holds}, not numbers. Choose a column of numbers, "
            "or one with two values such as yes and no."
        )
    levels = tuple(map(str, column.cat.categories))
    if len(levels) > 2:
        raise WorkbenchError(
            f"The response '{response}' is text with {len(levels):,} unordered categories. The "
            "model needs a number or two outcomes: choose another column, or recode this one."
        )
    return levels


def response_values(table: Table, response: str, event: str | None) -> Floats:
    """Numbers, or 1 for the event and 0 for the other outcome; NaN where missing."""
    column = table.frame[response]
    if is_numeric(column):
        values = numbers(column)
    else:
        codes = column.cat.codes.to_numpy()
        values = np.where(codes < 0, np.nan, codes)
    turned = response_levels(table, response, event) != outcomes(table, response)
    return 1 - values if turned else values
