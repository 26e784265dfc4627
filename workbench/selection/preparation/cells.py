"""The cells of some of a table's rows."""

from dataclasses import dataclass, field
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.errors import WorkbenchError
from workbench.messages.notices import Answer
from workbench.messages.wording import counted, joined
from workbench.models.arrays import Flags, Floats, Indices, Rows
from workbench.models.variables import Variable
from workbench.runtime.caching import cached_property
from workbench.tables import Table
from workbench.tables.notes import number_text

_FEW_COLUMNS = 20


def is_numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "iufb"


def numbers(column: pd.Series) -> Floats:
    """Without a copy where the column already holds floats."""
    if column.dtype == np.float64:
        return column.to_numpy()
    return column.to_numpy(dtype=np.float64, na_value=np.nan)


def has_fractions(column: pd.Series) -> bool:
    """The first rows nearly always settle it."""
    if column.dtype.kind != "f":
        return False
    values = numbers(column)
    return any((np.modf(part)[0] ** 2 > 0).any() for part in (values[:50], values))


def level_text(cell: object) -> str:
    """As the reader spells a level: 2.0 is "2"."""
    is_number = isinstance(cell, int | float | np.number) and not isinstance(cell, bool)
    return number_text(cast(float, cell)) if is_number else str(cell).strip()


def levels_of(column: pd.Series) -> tuple[str, ...]:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return tuple(map(str, column.cat.categories))
    return tuple(map(level_text, np.sort(column.dropna().unique()).tolist()))


@dataclass(frozen=True, eq=False)
class Cells:
    table: Table
    rows: Rows = field(default_factory=lambda: slice(None))

    @classmethod
    def at(cls, table: Table, positions: Indices) -> "Cells":
        """All the rows of a table are read without a copy."""
        return cls(table) if len(positions) == len(table.frame) else cls(table, positions)

    @cached_property
    def row_numbers(self) -> NDArray[np.int64]:
        return self.table.row_numbers[self.rows]

    @cached_property
    def _columns(self) -> dict[str, pd.Series]:
        return {}

    def column(self, name: str) -> pd.Series:
        """With every row of the table."""
        known, frame = self._columns, self.table.frame
        if name not in known:
            # pandas makes a column anew each time, and thousands are quicker made together.
            is_many = len(known) >= _FEW_COLUMNS
            known |= {str(n): one for n, one in frame.items()} if is_many else {name: frame[name]}
        return known[name]

    def numbers(self, name: str) -> Floats:
        return numbers(self.column(name))[self.rows]

    def blank(self, name: str) -> Flags:
        column = self.column(name)
        if is_numeric(column):
            return np.isnan(numbers(column)[self.rows])
        return np.asarray(column.isna().to_numpy()[self.rows])

    def places(self, name: str) -> Indices:
        """In `levels_of`, or -1 for a blank."""
        column = self.column(name)
        if isinstance(column.dtype, pd.CategoricalDtype):
            return np.asarray(column.cat.codes.to_numpy()[self.rows])
        return np.asarray(pd.factorize(column, sort=True)[0][self.rows])

    def refuse(self, name: str, fault: str, rows: Flags, remedy: str, *answers: Answer) -> None:
        if count := int(rows.sum()):
            numbers = pd.unique(self.row_numbers[rows])
            first = f"row{'s' * (len(numbers) > 1)} {joined(list(map(str, numbers)), 6)}"
            raise WorkbenchError(
                f"'{name}' is {fault} in {counted(count, 'row')}: {first} of the file. {remedy}",
                *answers,
            )

    def amounts(self, name: str, role: str, may_be_any: bool = False) -> Variable:
        """Such as weights and exposures. Rows with a blank or a zero have been left out."""
        if not is_numeric(self.column(name)):
            raise WorkbenchError(f"'{name}' cannot be {role}: it is not a column of numbers.")
        values = self.numbers(name)
        if not may_be_any:
            self.refuse(name, "negative", values < 0, f"As {role}, it cannot be below zero.")
        return Variable(name, values)
